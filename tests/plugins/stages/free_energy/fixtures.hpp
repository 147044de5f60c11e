// What the tests of tasks and of whole pipelines share.
#pragma once

#include "protocols/task_set.hpp"
#include "support/campaign.hpp"
#include "support/support.hpp"

namespace zmelt::test {

struct NoControl final : RunControl {
  const std::string& checkpoint() const override { return none; }
  bool poll() override { return false; }
  void save(std::string /*state*/) override {}
  std::string none;
};

inline protocols::Material material_of(const std::string& system) {
  const auto made = create<System>(system);
  return {made, 1, protocols::find_unit_cell(made->start(0, 0, 0)->snapshot()).value()};
}

inline protocols::CellPlan cube(double temperature_K, double constant_A, int cells) {
  return {0, temperature_K, {constant_A, constant_A, constant_A}, {cells, cells, cells}};
}

/// Lennard-Jones argon, which melts at 95.84 K at this pressure (Pedersen, J. Chem. Phys. 139,
/// 104102). `stage` is more settings and `later` is more stages, each with a comma before it.
inline std::string melting_argon(const std::string& lattice, const std::string& stage,
                                 const std::string& later = "") {
  return fmt::format(
      R"({{"system": {{"lattice": {{{}, "element": "Ar"}}, "mass_amu": 39.948,
      "potential": {{"plugin": "lennard-jones", "epsilon_K": 119.8, "sigma_A": 3.41, "cutoff_A": 8.525}},
      "integrator": {{"plugin": "beeman", "timestep_fs": 24}}}},
      "stages": [{{"name": "phases", "plugin": "free-energy", "pressures_GPa": 0.09114 {}}} {}]}})",
      lattice, stage, later);
}

inline const std::string fcc = R"("type": "fcc", "constant_A": 5.4)";
inline const std::string rough = R"(, "atoms": 108, "precision_K": 3)";

inline std::string tables_of(const Campaign& campaign,
                             const std::vector<std::string>& arguments = {},
                             const std::vector<std::string>& launcher = {}) {
  const Outcome outcome = campaign.run(arguments, launcher);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return read_file(campaign.scratch.path("out/phases/curve.csv")) +
         read_file(campaign.scratch.path("out/phases/phases.csv"));
}

}  // namespace zmelt::test
