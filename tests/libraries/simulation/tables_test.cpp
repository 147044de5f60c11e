#include "forces/tables/tables.hpp"

#include "forces/reference_kernel.hpp"
#include "forces/tiles/vector_kernels.hpp"
#include "support/eam_files.hpp"

namespace zmelt::test {
namespace {

/// A third party's potential: one scalar function, and no hint of its form.
class ScalarPotential final : public Potential {
 public:
  using Function = ValueAndSlope (*)(double);
  ScalarPotential(Function function, double cutoff_A) : function_(function), cutoff_A_(cutoff_A) {}
  double cutoff_A() const override { return cutoff_A_; }
  ValueAndSlope pair(double r) const override { return function_(r); }

 private:
  Function function_;
  double cutoff_A_;
};

ValueAndSlope scalar_lennard_jones(double r) {
  const double u = std::pow(3.41 / r, 6);
  return {0.04 * u * (u - 1), 0.04 * u * (6 - 12 * u) / r};
}

ValueAndSlope scalar_buckingham(double r) {
  const double repulsion = 9000 * std::exp(-r / 0.27);
  const double attraction = 60 / std::pow(r, 6);
  return {repulsion - attraction, 6 * attraction / r - repulsion / 0.27};
}

ValueAndSlope scalar_morse(double r) {
  const double decay = std::exp(-1.7 * (r - 3.8));
  return {0.01 * decay * (decay - 2), 0.034 * decay * (1 - decay)};
}

std::vector<Vector3> forces_from(forces::ForceTerm& kernel, const forces::Cell& cell,
                                 const Atoms& atoms) {
  std::vector<double> position_A(3 * cell.stride());
  for (std::size_t i = 0; i < 3 * cell.atoms; ++i) {
    position_A[i % 3 * cell.stride() + i / 3] = atoms.positions_A[i / 3][i % 3];
  }
  std::vector<double> flat(position_A.size());
  const std::vector<double> at_rest(flat.size());
  kernel.forces({position_A, at_rest, at_rest}, 1, flat, nullptr);
  std::vector<Vector3> forces(cell.atoms);
  for (std::size_t slot = 0; slot < cell.atoms; ++slot) {
    forces[slot] = cell.vector_at(flat, slot);
  }
  return forces;
}

TEST_CASE("A smooth scalar pair function gets compact tables, and forces within 2e-5") {
  const ScalarPotential::Function function =
      GENERATE(&scalar_lennard_jones, &scalar_buckingham, &scalar_morse);
  const double cutoff_A = GENERATE(6.3, 12.0);
  const double constant_A = GENERATE(4.2, 5.3);
  CAPTURE(function(3).value, cutoff_A, constant_A);
  const ScalarPotential potential(function, cutoff_A);
  const Atoms atoms = disordered_cell("fcc", constant_A, {3, 3, 4}, 1);
  const forces::Cell cell = {atoms.box_A, atoms.positions_A.size(), constant_A / std::sqrt(2)};
  const forces::VectorPlan plan(cell, potential, VectorTarget::avx512);
  CHECK(plan.compact);
  const auto exact = forces_from(*forces::make_reference_kernel(cell, potential), cell, atoms);
  for (const VectorTarget target : available_vector_targets()) {
    CHECK(relative_rms(forces_from(*forces::make_vector_kernel(plan, target), cell, atoms), exact) <
          2e-5);
  }
}

TEST_CASE("Copper and iron get compact tables, whether compressed or expanded", "[lammps-data]") {
  for (const Metal& metal : {copper, iron, Metal{"Cu_u3.eam", "Cu", "fcc", 3.615}}) {
    const auto potential = create<Potential>(eam_json(metal));
    const double spacing_A = metal.constant_A * std::sqrt(metal.lattice == "bcc" ? 0.75 : 0.5);
    for (const double scale : {0.9, 1.0, 1.03}) {
      CAPTURE(metal.file, scale);
      CHECK(forces::fit_compact_tables(*potential, scale * spacing_A));
    }
  }
}

TEST_CASE("Tables start within the cutoff, however far apart the atoms are") {
  const ScalarPotential smooth(
      [](double r) {
        return ValueAndSlope{std::exp(-r), -std::exp(-r)};
      },
      5);
  for (const double spacing_A : {5.0, 7.3, 7.5, 30.0, 1e4}) {
    CAPTURE(spacing_A);
    CHECK(forces::fit_fine_tables(smooth, spacing_A).closest_A < 5);
    CHECK(forces::fit_compact_tables(smooth, spacing_A).value_or(forces::Tables{}).closest_A < 5);
  }
}

TEST_CASE("A metal stretched beyond its cutoff gets tables", "[lammps-data]") {
  for (const Metal& metal : {copper, iron, Metal{"Cu_u3.eam", "Cu", "fcc", 3.615}}) {
    CAPTURE(metal.file);
    const auto potential = create<Potential>(eam_json(metal));
    CHECK(forces::fit_fine_tables(*potential, 30).closest_A < potential->cutoff_A());
  }
}

TEST_CASE("A potential that tables cannot follow gets none") {
  const ScalarPotential rippled(
      [](double r) {
        return ValueAndSlope{std::sin(100 * r) / 100, std::cos(100 * r)};
      },
      8);
  CHECK_FALSE(forces::fit_compact_tables(rippled, 3));
  CHECK(forces::fit_fine_tables(rippled, 3).pieces > 256);
  const ScalarPotential noise([](double r) { return ValueAndSlope{0, std::cos(1e7 * r)}; }, 8);
  CHECK_THROWS_WITH(forces::fit_fine_tables(noise, 3), Catch::Contains("too rough"));
  const ScalarPotential root([](double r) { return ValueAndSlope{std::sqrt(r - 2), 1}; }, 8);
  CHECK_THROWS_WITH(forces::fit_fine_tables(root, 3), Catch::Contains("nan"));
}

}  // namespace
}  // namespace zmelt::test
