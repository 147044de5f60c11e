#include <cmath>
#include <random>

#include "atoms/near_pairs.hpp"
#include "forces/reference_kernel.hpp"
#include "forces/tiles/clusters.hpp"
#include "forces/tiles/vector_kernels.hpp"
#include "support/argon.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

using forces::Cell;

/// A force that does not fade towards the cutoff, so that one missed pair shows in the forces.
class ConstantRepulsion final : public Potential {
 public:
  explicit ConstantRepulsion(double cutoff_A) : cutoff_A_(cutoff_A) {}
  double cutoff_A() const override { return cutoff_A_; }
  ValueAndSlope pair(double r) const override { return {20 - r, -1}; }

 private:
  double cutoff_A_;
};

std::vector<double> flatten(const Cell& cell, const std::vector<Vector3>& points,
                            const forces::Order& order) {
  std::vector<double> flat(3 * cell.stride());
  for (std::size_t slot = 0; slot < cell.atoms; ++slot) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      flat[axis * cell.stride() + slot] = points[order[slot]][axis];
    }
  }
  return flat;
}

double rms_error(const std::vector<double>& values, const std::vector<double>& exact) {
  double error = 0;
  double size = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    error += std::pow(values[i] - exact[i], 2);
    size += std::pow(exact[i], 2);
  }
  return std::sqrt(error / size);
}

/// Pairs so near the cutoff that single precision may put them on either side.
double borderline_pairs(const Cell& cell, const std::vector<Vector3>& points, double cutoff_A) {
  std::vector<atoms::NearPair> outer;
  atoms::find_near_pairs(points, cell.box.edges_A, cutoff_A * (1 + 1e-6), outer);
  return static_cast<double>(std::ranges::count_if(outer, [&](const atoms::NearPair& pair) {
    return atoms::dot(pair.separation, pair.separation) > std::pow(cutoff_A * (1 - 1e-6), 2);
  }));
}

/// One kernel for each vector target, each of which keeps its list from call to call.
class KernelsUnderTest {
 public:
  KernelsUnderTest(const Cell& cell, const Potential& potential)
      : cell_(cell),
        plan_(cell, potential, VectorTarget::avx512),
        oracle_(forces::make_reference_kernel(cell, potential)) {
    for (const VectorTarget target : available_vector_targets()) {
      kernels_.push_back(forces::make_vector_kernel(plan_, target));
    }
  }

  void check(const std::vector<Vector3>& points, const std::vector<Vector3>& velocities,
             const forces::Order& order) {
    const std::vector<double> position = flatten(cell_, points, order);
    const std::vector<double> velocity = flatten(cell_, velocities, order);
    std::vector<double> exact(position.size());
    const forces::Kinematics phase{position, velocity, velocity};
    forces::Energies expected;
    oracle_->forces(phase, 1, exact, &expected);
    for (const auto& kernel : kernels_) {
      std::vector<double> forces(position.size());
      std::vector<double> again(position.size());
      forces::Energies energies;
      kernel->forces(phase, 1, forces, nullptr);
      kernel->forces(phase, 1, again, &energies);
      REQUIRE((forces == again));
      if (const double missed = std::abs(energies.pairs - expected.pairs); missed > 0) {
        REQUIRE(missed <= borderline_pairs(cell_, points, plan_.cutoff_A));
        continue;
      }
      REQUIRE(rms_error(forces, exact) < 2e-5);
      REQUIRE(energies.potential_eV == Approx(expected.potential_eV).epsilon(1e-5));
      REQUIRE(energies.virial_eV == Approx(expected.virial_eV).epsilon(1e-5));
    }
  }

 private:
  Cell cell_;
  forces::VectorPlan plan_;
  std::unique_ptr<forces::ForceTerm> oracle_;
  std::vector<std::unique_ptr<forces::ForceTerm>> kernels_;
};

TEST_CASE("No vector target misses a pair along a hot trajectory, through melting") {
  const auto [cells, cutoff_A] = GENERATE(table<int, double>({{5, 8.5}, {4, 8.5}, {3, 6.3}}));
  const auto system = create<System>(argon_system(cells, cutoff_A));
  const auto potential = create<Potential>(fmt::format(
      R"({{"plugin": "lennard-jones", "epsilon_K": 119.8, "sigma_A": 3.41, "cutoff_A": {}}})",
      cutoff_A));
  const auto run = system->start(20000, 1, 0);
  Snapshot before = run->snapshot();
  const Cell cell{before.box_A, system->atoms(), 2.97};
  const forces::Order order = forces::group_into_clusters(cell, before.positions_A);
  KernelsUnderTest kernels(cell, *potential);
  for (int frame = 0; frame < 300; ++frame) {
    run->advance(3);
    const Snapshot now = run->snapshot();
    std::vector<Vector3> moves(cell.atoms);
    std::ranges::transform(now.positions_A, before.positions_A, moves.begin(), atoms::difference);
    kernels.check(now.positions_A, moves, order);
    before = now;
  }
  CHECK(run->sample().order < 0.1);
}

TEST_CASE("No vector target misses a pair in any box, however wrong the velocity hint is") {
  std::mt19937 random(GENERATE(range(0U, 24U)));
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  // A jittered grid with holes, from a box smaller than the cutoff to one of many blocks.
  const double most = between(2, 13);
  const std::array<int, 3> sites = {static_cast<int>(between(1, most)),
                                    static_cast<int>(between(1, most)),
                                    static_cast<int>(between(2, 2 * most))};
  std::vector<Vector3> homes;
  for (int i = 0; i < sites[0] * sites[1] * sites[2]; ++i) {
    const std::array site = {i % sites[0], i / sites[0] % sites[1], i / sites[0] / sites[1]};
    if (i < 2 || between(0, 1) < 0.9) {
      homes.push_back({3.0 * site[0], 3.0 * site[1] - 100, 3.0 * site[2]});
    }
  }
  const Cell cell{Vector3{3.0 * sites[0], 3.0 * sites[1], 3.0 * sites[2]}, homes.size(), 3};
  const ConstantRepulsion potential(between(3.5, 8));
  CAPTURE(sites, cell.atoms, potential.cutoff_A());
  const forces::Order order = forces::group_into_clusters(cell, homes);
  KernelsUnderTest kernels(cell, potential);
  std::vector<Vector3> phases(cell.atoms);
  std::vector<Vector3> hints(cell.atoms);
  for (std::size_t atom = 0; atom < cell.atoms; ++atom) {
    phases[atom] = {between(0, 7), between(0, 7), between(0, 7)};
    hints[atom] = {between(-1, 1), between(-1, 1), between(-1, 1)};
  }
  for (int frame = 0; frame < 20; ++frame) {
    std::vector<Vector3> points = homes;
    for (std::size_t i = 0; i < 3 * cell.atoms; ++i) {
      points[i / 3][i % 3] += 0.9 * std::sin(phases[i / 3][i % 3] + 0.04 * frame);
    }
    kernels.check(points, hints, order);
  }
}

}  // namespace
}  // namespace zmelt::test
