#include "zmelt/coupling.hpp"

#include <cmath>
#include <cstdlib>
#include <sstream>

#include "support/argon.hpp"
#include "support/catch.hpp"
#include "support/lammps.hpp"

namespace zmelt::test {
namespace {

std::shared_ptr<System> copper_system(const std::string& integrator = "beeman",
                                      double timestep_fs = 4,
                                      const std::string& precision = "mixed") {
  return create<System>(fmt::format(R"({{"plugin": "molecular-dynamics", "precision": "{}",
      "lattice": {{"type": "fcc", "constant_A": 3.68, "cells": [4, 4, 4]}},
      "potential": {{"plugin": "eam", "file": "Cu_mishin1.eam.alloy"}},
      "integrator": {{"plugin": "{}", "timestep_fs": {}}}}})",
                                    precision, integrator, timestep_fs));
}

/// `mover` is one of the built-in integrators, or "lammps".
std::shared_ptr<System> argon_on(const std::string& mover, int cells, double cutoff_A,
                                 double timestep_fs) {
  return create<System>(
      mover != "lammps"
          ? argon_system(cells, cutoff_A, mover, timestep_fs)
          : fmt::format(R"({{"plugin": "lammps", "timestep_fs": {0}, "masses_amu": {{"X": 39.948}},
              "lattice": {{"type": "fcc", "constant_A": 4.2, "cells": [{1}, {1}, {1}]}},
              "pair_style": "lj/cut {2}", "pair_coeff": "1 1 {3} 3.41"}})",
                        timestep_fs, cells, cutoff_A, 119.8 * boltzmann_eV_per_K));
}

std::unique_ptr<CoupledSimulation> warm_run(const System& system, const Conditions& conditions) {
  auto run = system.coupling()->start_coupled(system.start(0, 0, 0)->snapshot(), 1, 0);
  run->impose(conditions);
  run->draw_velocities(2 * conditions.temperature_K);
  run->advance(2000);
  return run;
}

struct Moments {
  double mean = 0;
  double variance = 0;
};

template <class Quantity>
Moments moments_of(CoupledSimulation& run, int samples, int steps, const Quantity& quantity) {
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < samples; ++i) {
    run.advance(steps);
    const double value = quantity(run.sample());
    sum += value / samples;
    squares += value * value / samples;
  }
  return {sum, squares - sum * sum};
}

double volume_A3(const CoupledSample& sample) {
  return sample.box_A[0] * sample.box_A[1] * sample.box_A[2];
}

TEST_CASE("The thermostat gives the canonical mean and spread of the kinetic energy", "[long]") {
  const std::string mover = GENERATE("beeman", "velocity-verlet", "lammps");
  CAPTURE(mover);
  const auto system = argon_on(mover, 3, 6.3, 0.5);
  const auto run = warm_run(*system, {.temperature_K = 3000, .relaxation_ps = 0.01});
  const Moments found = moments_of(*run, mover == "lammps" ? 4000 : 8000, 30,
                                   [](const CoupledSample& s) { return s.temperature_K; });
  CHECK(found.mean == Approx(3000).epsilon(0.005));
  CHECK(found.variance == Approx(2 * 3000.0 * 3000 / (3 * 108 - 3)).epsilon(0.07));
}

TEST_CASE("The volume fluctuates as the compressibility demands", "[long]") {
  const std::string mover = GENERATE("velocity-verlet", "lammps");
  CAPTURE(mover);
  const auto system = argon_on(mover, 3, 6.3, 1);
  const auto volume_at = [&](double pressure_GPa) {
    // LAMMPS is slower, and the means need far fewer samples than the variance.
    const int samples = mover != "lammps" ? 6000 : pressure_GPa == 30 ? 3000 : 400;
    return moments_of(*warm_run(*system, {2000, pressure_GPa, {true, true, true}, 0.02}), samples,
                      50, volume_A3);
  };
  const double compliance_A3_per_GPa = (volume_at(28).mean - volume_at(32).mean) / 4;
  CHECK(
      volume_at(30).variance ==
      Approx(boltzmann_eV_per_K * 2000 * GPa_per_eV_per_A3 * compliance_A3_per_GPa).epsilon(0.15));
}

TEST_CASE("Without a thermostat, the barostat holds the pressure and conserves the enthalpy",
          "[long][lammps-data]") {
  const auto [metal, mover] = GENERATE(table<bool, std::string>({{true, "beeman"},
                                                                 {true, "velocity-verlet"},
                                                                 {false, "beeman"},
                                                                 {false, "velocity-verlet"},
                                                                 {false, "lammps"}}));
  CAPTURE(metal, mover);
  const auto system =
      metal ? copper_system(mover) : argon_on(mover, 4, mover == "lammps" ? 6.3 : 8.5, 1);
  const double temperature_K = metal ? 2200 : 7000;
  const double pressure_GPa = metal ? 5 : 70;
  const auto run =
      warm_run(*system, {temperature_K, pressure_GPa, {true, true, true}, metal ? 0.3 : 0.1});
  run->impose({missing, pressure_GPa, {false, false, true}, metal ? 0.3 : 0.1});
  const auto enthalpy_K = [&](const CoupledSample& s) {
    return (s.energy_eV + pressure_GPa / GPa_per_eV_per_A3 * volume_A3(s)) /
           (3 * 256 * boltzmann_eV_per_K);
  };
  const double first_K = moments_of(*run, 200, 20, enthalpy_K).mean;
  const auto along_z_GPa = [](const CoupledSample& s) { return s.pressure_GPa[2]; };
  const double early_GPa = moments_of(*run, 1000, 20, along_z_GPa).mean;
  // Over the length of a replica, in this liquid, the drift would move T by under 0.3%.
  CHECK(moments_of(*run, 200, 20, enthalpy_K).mean ==
        Approx(first_K).margin(0.003 * temperature_K));
  // The barostat holds the mean of the pressures at its own moves, which are every 20 steps. In
  // argon, the mean of 1,000 samples scatters by 0.02 GPa.
  CHECK((early_GPa + 3 * moments_of(*run, 3000, 20, along_z_GPa).mean) / 4 ==
        Approx(pressure_GPa).margin(0.05));
}

TEST_CASE("With a thermostat, the barostat brings a crystal that is far off to its pressure") {
  const std::string mover = GENERATE("beeman", "lammps");
  CAPTURE(mover);
  const auto system = argon_on(mover, 3, 6.3, 1);
  // The cell starts at about 50 GPa. A search allows 26 relaxation times for this.
  const auto run = system->coupling()->start_coupled(system->start(0, 0, 0)->snapshot(), 1, 0);
  run->impose({1000, 20, {true, true, true}, 0.1});
  run->draw_velocities(1000);
  run->advance(2600);
  const Moments found =
      moments_of(*run, 100, 20, [](const CoupledSample& s) { return s.pressure_GPa[0]; });
  // In equilibrium, this mean scatters by 0.4 GPa, and one sample by 0.8.
  CHECK(found.mean == Approx(20).margin(1.2));
  CHECK(std::sqrt(found.variance) < 1.5);
}

TEST_CASE("A portable state carries a run from either system into the other") {
  const auto [from, to] = GENERATE(table<std::string, std::string>(
      {{"velocity-verlet", "lammps"}, {"lammps", "velocity-verlet"}}));
  const auto first_system = argon_on(from, 3, 6.3, 1);
  const auto second_system = argon_on(to, 3, 6.3, 1);
  const auto first = warm_run(*first_system, {2000, 50, {true, false, true}, 0.1});
  first->impose({});
  const auto second = second_system->coupling()->start_from_state(first->portable_state(), 2, 0);
  CHECK(second->sample().energy_eV == Approx(first->sample().energy_eV).epsilon(1e-5));
  first->advance(50);
  second->advance(50);
  const PortableState one = first->portable_state();
  const PortableState other = second->portable_state();
  CHECK(one.species == other.species);
  for (std::size_t i = 0; i < 3 * one.positions_A.size(); ++i) {
    REQUIRE(std::abs(std::remainder(one.positions_A[i / 3][i % 3] - other.positions_A[i / 3][i % 3],
                                    one.box_A[i % 3])) < 1e-3);
    REQUIRE(one.velocities_A_per_ps[i / 3][i % 3] ==
            Approx(other.velocities_A_per_ps[i / 3][i % 3]).margin(0.05));
  }
}

TEST_CASE(
    "Both systems give the same energy, forces and pressure for any cell, and run on as before") {
  const auto own = argon_on("beeman", 3, 6.3, 1);
  const auto lammps = argon_on("lammps", 3, 6.3, 1);
  const auto ours = warm_run(*own, {.temperature_K = 2000});
  const auto theirs = warm_run(*lammps, {.temperature_K = 2000});
  const std::vector before = {ours->portable_state().positions_A,
                              theirs->portable_state().positions_A};
  // The second cell has the first's atoms in another box, and the third has other atoms.
  for (const auto& [constant_A, vacancies] : {std::pair(4.2, 0U), {4.6, 0U}, {4.4, 3U}}) {
    Atoms atoms = disordered_cell("fcc", constant_A, {3, 3, 4}, vacancies);
    atoms.positions_A[5][0] -= 2 * atoms.box_A[0];
    const std::size_t count = atoms.positions_A.size();
    const PortableState cell{atoms.box_A,
                             {"X"},
                             std::vector<std::size_t>(count),
                             atoms.positions_A,
                             std::vector(count, Vector3{9, 9, 9})};
    const CellEvaluation found = ours->evaluate_cell(cell);
    const CellEvaluation expected = theirs->evaluate_cell(cell);
    CHECK(found.potential_energy_eV == Approx(expected.potential_energy_eV).epsilon(1e-5));
    for (std::size_t i = 0; i < 6; ++i) {
      CHECK(found.pressure_GPa[i] == Approx(expected.pressure_GPa[i]).margin(1e-3));
    }
    REQUIRE(found.forces_eV_per_A.size() == count);
    CHECK(relative_rms(found.forces_eV_per_A, expected.forces_eV_per_A) < 1e-5);
  }
  CHECK((ours->portable_state().positions_A == before[0]));
  CHECK((theirs->portable_state().positions_A == before[1]));
}

TEST_CASE("A state that is not whole is refused by both systems") {
  const auto system = argon_on(GENERATE("beeman", "lammps"), 3, 6.3, 1);
  const PortableState whole =
      system->coupling()->start_coupled(system->start(0, 0, 0)->snapshot(), 1, 0)->portable_state();
  std::vector<PortableState> broken(6, whole);
  broken[0].species_of_atom.pop_back();
  broken[1].species_of_atom[3] = 1;
  broken[2].velocities_A_per_ps.pop_back();
  broken[3].positions_A[7][1] = missing;
  broken[4].box_A[2] = 0;
  broken[5] = {};
  for (const PortableState& state : broken) {
    CHECK_THROWS_WITH(system->coupling()->start_from_state(state, 1, 0),
                      Catch::Contains("a state needs"));
  }
}

TEST_CASE("A state of another element is refused by both systems") {
  const auto system = create<System>(GENERATE(
      R"({"plugin": "molecular-dynamics", "mass_amu": 40, "integrator": {"plugin": "beeman", "timestep_fs": 1},
          "lattice": {"type": "fcc", "constant_A": 5, "cells": [3, 3, 3], "element": "Ar"},
          "potential": {"plugin": "lennard-jones", "epsilon_K": 120, "sigma_A": 3.4, "cutoff_A": 6}})",
      R"({"plugin": "lammps", "timestep_fs": 1, "pair_style": "lj/cut 6", "pair_coeff": "1 1 0.01 3.4",
          "lattice": {"type": "fcc", "constant_A": 5, "cells": [3, 3, 3], "element": "Ar"}})"));
  const PortableState copper{{9, 9, 9}, {"Cu"}, {0, 0}, {{0, 0, 0}, {3, 0, 0}}};
  CHECK_THROWS_WITH(system->coupling()->start_from_state(copper, 1, 0), Catch::Contains("element"));
}

TEST_CASE("A harmonic crystal has the temperature of Verlet's shadow Hamiltonian",
          "[lammps-data]") {
  // A mode that starts at rest length with the temperature T₀ has the shadow's temperature
  // T₀·(1 + (ω·dt)²/6)/2, and over all modes ⟨F²⟩ = 3·m·ω²·k_B·T.
  constexpr double dt = 0.008;
  const auto system = copper_system(GENERATE("beeman", "velocity-verlet"), 1000 * dt);
  const auto run = system->coupling()->start_coupled(system->start(0, 0, 0)->snapshot(), 1, 0);
  run->draw_velocities(2);
  const double half_K = run->sample().temperature_K / 2;
  const double mass = system->coupling()->mass_amu() * eV_per_amu_A2_per_ps2;
  double rise_K = 0;
  const Moments found = moments_of(*run, 1000, 1, [&](const CoupledSample& s) {
    for (const auto& [x, y, z] : run->snapshot().forces_eV_per_A) {
      rise_K += dt * dt * (x * x + y * y + z * z) / (18 * mass * boltzmann_eV_per_K * 256 * 1000);
    }
    return s.temperature_K;
  });
  CHECK(rise_K > 0.005 * half_K);
  CHECK(found.mean - half_K == Approx(rise_K).epsilon(0.2));
}

TEST_CASE("Imposing the conditions that already hold leaves the trajectory as it is") {
  const auto system = create<System>(argon_system(3, 6.3, "beeman", 2));
  const auto energy_eV = [&](bool again) {
    const auto run = warm_run(*system, {.temperature_K = 3000});
    run->impose({});
    run->advance(30);
    if (again) {
      run->impose({});
    }
    run->advance(30);
    return run->sample().energy_eV;
  };
  CHECK(energy_eV(true) == energy_eV(false));
}

TEST_CASE("The pressure tensor is LAMMPS's, also after the box has changed", "[lammps-data]") {
  const bool metal = GENERATE(true, false);
  const std::string kernel = GENERATE(from_range(kernel_names()));
  setenv("ZMELT_VECTOR_TARGET", kernel == "double" ? "" : kernel.c_str(), 1);
  const std::string precision = kernel == "double" ? "double" : "mixed";
  const auto system = metal ? copper_system("beeman", 4, precision)
                            : create<System>(argon_system(3, 8.5, "beeman", 1,
                                                          R"(, "precision": ")" + precision + '"'));
  unsetenv("ZMELT_VECTOR_TARGET");
  const Atoms atoms = disordered_cell("fcc", metal ? 3.7 : 4.26, {3, 3, 4}, 3);
  const auto run =
      system->coupling()->start_coupled({atoms.box_A, "X", atoms.positions_A, {}}, 1, 0);
  // The box shrinks past two cutoffs, so that the number of periodic images changes.
  run->impose({1000, metal ? 30.0 : 90.0, {true, true, true}, 0.01});
  run->advance(100);
  run->draw_velocities(0);
  Snapshot now = run->snapshot();
  REQUIRE(now.box_A[0] < 0.99 * atoms.box_A[0]);
  const Scratch scratch;
  run_lammps(fmt::format(
      "units metal\nread_data {}\nmass 1 1\n{}\nthermo_style custom pxx pyy pzz pxy pxz pyz\nrun "
      "0\n"
      "print \"$(pxx) $(pyy) $(pzz) $(pxy) $(pxz) $(pyz)\" file {}\n",
      scratch.write("cell.data", as_lammps_data({now.box_A, now.positions_A})),
      metal
          ? "pair_style eam/alloy\npair_coeff * * " + lammps_potentials + "Cu_mishin1.eam.alloy Cu"
          : fmt::format("pair_style lj/cut 8.5\npair_coeff 1 1 {} 3.41",
                        119.8 * boltzmann_eV_per_K),
      scratch.path("tensor")));
  std::istringstream in(read_file(scratch.path("tensor")));
  CAPTURE(metal, kernel);
  for (const double found_GPa : run->sample().pressure_GPa) {
    double expected_bar = 0;
    REQUIRE(in >> expected_bar);
    CHECK(found_GPa == Approx(expected_bar / 1e4).margin(kernel == "double" ? 2e-5 : 1e-3));
  }
}

TEST_CASE("Held atoms stand still, and a coupled run resumes bit for bit however it is sampled",
          "[lammps-data]") {
  const auto system = copper_system();
  const Snapshot ideal = system->start(0, 0, 0)->snapshot();
  const auto start = [&] { return system->coupling()->start_coupled(ideal, 1, 0); };
  std::vector<bool> held(256);
  std::fill_n(held.begin(), 100, true);
  const Conditions conditions = GENERATE_COPY(Conditions{1500, 0, {}, 0.1, held},
                                              Conditions{1500, 3, {true, false, true}, 0.1},
                                              Conditions{missing, 3, {false, false, true}, 0.1});
  const auto whole = start();
  whole->impose(conditions);
  whole->draw_velocities(1500);
  whole->advance(333);
  const auto resumed = start();
  resumed->restore(whole->save());
  whole->advance(301);
  for (int i = 0; i < 43; ++i) {
    resumed->sample();
    resumed->advance(7);
  }
  CHECK((resumed->snapshot().positions_A == whole->snapshot().positions_A));
  CHECK(resumed->sample().temperature_K == whole->sample().temperature_K);
  const Snapshot last = whole->snapshot();
  for (const std::size_t atom : {0U, 99U, 100U}) {
    const double moved_A = std::abs(last.positions_A[atom][0] - ideal.positions_A[atom][0]);
    CHECK((moved_A < 1e-12) == (!conditions.held.empty() && held[atom]));
  }
  CHECK(last.box_A[1] == ideal.box_A[1]);
}

}  // namespace
}  // namespace zmelt::test
