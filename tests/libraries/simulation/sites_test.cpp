#include <cmath>
#include <random>

#include "atoms/near_pairs.hpp"
#include "forces/sites/site_term.hpp"
#include "support/catch.hpp"

namespace zmelt::test {
namespace {

/// Half of a pair energy that does not fade at the cutoff, so that one missed neighbour shows.
struct HalfPairs final : ManyBodyPotential {
  struct Evaluator final : SiteEvaluator {
    void evaluate(std::size_t element, std::span<Site> sites) override {
      for (Site& site : sites) {
        for (std::size_t j = 0; j < site.neighbours.size(); ++j) {
          const auto& [r, other] = site.neighbours[j];
          const auto stiffness = static_cast<double>(1 + element + other);
          site.energy_eV += stiffness * atoms::dot(r, r) / 2;
          site.gradients_eV_per_A[j] = {stiffness * r[0], stiffness * r[1], stiffness * r[2]};
        }
      }
    }
  };
  double cutoff_A() const override { return cutoff; }
  std::unique_ptr<SiteEvaluator> make_evaluator(const SiteSetup& /*setup*/) const override {
    return std::make_unique<Evaluator>();
  }
  double cutoff = 0;
};

TEST_CASE("A list of neighbours misses none in any changing box, and its age changes no bit") {
  std::mt19937 random(GENERATE(range(0U, 16U)));
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  const std::array<std::size_t, 3> sites = {1 + random() % 5, 1 + random() % 5, 2 + random() % 8};
  const std::size_t count = sites[0] * sites[1] * sites[2];
  HalfPairs potential;
  potential.cutoff = between(3.5, 7);
  const forces::Interactions interactions(potential, {0, 0});
  CAPTURE(sites, potential.cutoff);
  std::vector<double> phases(3 * count);
  std::ranges::generate(phases, [&] { return between(0, 7); });
  std::vector<std::uint32_t> elements(count);
  std::ranges::generate(elements, [&] { return random() % 2; });

  std::unique_ptr<forces::ForceTerm> old;
  for (int frame = 0; frame < 40; ++frame) {
    const double spacing_A = 3 - 0.01 * frame;
    forces::Cell cell{{}, count, 3};
    std::vector<Vector3> points(count);
    std::vector<double> position(3 * cell.stride());
    for (std::size_t axis = 0; axis < 3; ++axis) {
      cell.box.edges_A[axis] = spacing_A * static_cast<double>(sites[axis]);
      for (std::size_t i = 0; i < count; ++i) {
        const std::array site = {i % sites[0], i / sites[0] % sites[1], i / sites[0] / sites[1]};
        position[axis * cell.stride() + i] = points[i][axis] =
            spacing_A * (static_cast<double>(site[axis]) - 30) +
            0.9 * std::sin(phases[3 * i + axis] + 0.05 * frame);
      }
    }
    auto fresh =
        forces::make_site_term(cell, interactions, potential.make_evaluator({}), {0, 0, 0, 0});
    std::vector<double> found(position.size());
    forces::Energies energies;
    fresh->forces({position, {}, {}, elements}, 1, found, &energies);

    std::vector<atoms::NearPair> pairs;
    atoms::find_near_pairs(points, cell.box.edges_A, potential.cutoff, pairs);
    double energy_eV = 0;
    std::vector<double> expected(position.size());
    for (const auto& [i, j, r] : pairs) {
      const double stiffness = 1.0 + elements[i] + elements[j];
      energy_eV += stiffness * atoms::dot(r, r);
      for (std::size_t axis = 0; axis < 3; ++axis) {
        expected[axis * cell.stride() + i] -= 2 * stiffness * r[axis];
        expected[axis * cell.stride() + j] += 2 * stiffness * r[axis];
      }
    }
    REQUIRE(energies.potential_eV == Approx(energy_eV).epsilon(1e-10));
    REQUIRE(energies.virial_eV == Approx(-2 * energy_eV).epsilon(1e-10));
    REQUIRE_THAT(found, Catch::Matchers::Approx(expected).margin(1e-9));

    if (old == nullptr) {
      old = std::move(fresh);
    }
    std::vector<double> again(position.size());
    old->follow_box(cell.box);
    old->forces({position, {}, {}, elements}, 1, again, nullptr);
    REQUIRE((again == found));
  }
}

TEST_CASE("Atoms that have collapsed or have flown apart never reach a many-body potential") {
  HalfPairs potential;
  potential.cutoff = 4;
  const forces::Cell cell{Vector3{9, 9, 9}, 2, 3};
  const auto [x_A, cause] =
      GENERATE(table<double, std::string>({{10.4, "collapsed onto each other, to 1.4 Å"},
                                           {missing, "flown apart"},
                                           {1e300, "flown apart"}}));
  std::vector<double> position(3 * cell.stride());
  position[1] = x_A;
  CHECK_THROWS_WITH(forces::make_site_term(cell, potential, potential.make_evaluator({}), {1.5})
                        ->forces({position, {}, {}}, 1, position, nullptr),
                    Catch::Contains(cause));
}

}  // namespace
}  // namespace zmelt::test
