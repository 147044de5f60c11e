// What pair styles need from LAMMPS, and the settings that it ignores or that suit only one cell.
#include <fmt/ranges.h>

#include <cmath>

#include "support/lammps.hpp"
#include "systems.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

constexpr double copper_A = 3.615;

/// `potential` is members of the system.
std::string copper(const std::string& potential, int cells = 3) {
  return fmt::format(R"({{"plugin": "lammps", "timestep_fs": 1, {0}, "lattice": {{"type": "fcc",
      "constant_A": {1}, "cells": [{2}, {2}, {2}], "element": "Cu"}}}})",
                     potential, copper_A, cells);
}

std::string rock_salt(const std::string& potential) {
  return fmt::format(R"({{"plugin": "lammps", "timestep_fs": 1, "structure": "{}",
      "cells": [2, 2, 2], "pair_coeff": "* *", {}}})",
                     source_path("pipelines/data/NaCl.xyz"), potential);
}

std::string warnings_of(const std::string& system) {
  return fmt::format("{}", fmt::join(create<System>(system)->warnings(), "\n"));
}

/// For one atom of copper, out to the cutoff.
template <class Energy>
double lattice_sum_eV(double cutoff_A, const Energy& pair_energy_eV) {
  const int steps = static_cast<int>(2 * cutoff_A / copper_A);
  double sum_eV = 0;
  for (int x = -steps; x <= steps; ++x) {
    for (int y = -steps; y <= steps; ++y) {
      for (int z = -steps; z <= steps; ++z) {
        const double r_A = std::hypot(x, y, z) * copper_A / 2;
        sum_eV += (x + y + z) % 2 == 0 && r_A > 0 && r_A < cutoff_A ? pair_energy_eV(r_A) / 2 : 0;
      }
    }
  }
  return sum_eV;
}

double morse_eV(double r_A) {
  const double decay = std::exp(-1.3588 * (r_A - 2.866));
  return 0.3429 * (decay * decay - 2 * decay);
}

const std::string morse_with_tail = R"("pair_style": "morse 5.5", "pair_modify": "tail yes",
    "pair_coeff": "* * 0.3429 1.3588 2.866")";
const std::string unit_charges = R"("charges_e": {"Na": 1, "Cl": -1})";

TEST_CASE("A style gets the communication cutoff that it asks for", "[lammps-data]") {
  const Scratch scratch;
  const std::string cell = scratch.write(
      "cell",
      "zinc blende\n6.83\n1 0 0\n0 1 0\n0 0 1\nCd Te\n4 4\nDirect\n0 0 0\n0 .5 .5\n.5 0 .5\n"
      ".5 .5 0\n.25 .25 .25\n.25 .75 .75\n.75 .25 .75\n.75 .75 .25\n");
  const auto system = create<System>(fmt::format(R"({{"plugin": "lammps", "structure": "{}",
      "cells": [5, 5, 5], "pair_style": "bop", "pair_coeff": "* * CdTe.bop.table Cd Te",
      "timestep_fs": 1}})",
                                                 cell));
  // From lmp, with "comm_modify cutoff 14.7".
  CHECK(system->start(0, 0, 0)->sample().potential_energy_eV == Approx(-2173.1077).margin(1e-4));
}

TEST_CASE("A style that asks for it runs with newton off") {
  // Neither tested build has such a style for plain atoms, so the wrapper answers as one would.
  const Scratch scratch;
  const Outcome outcome = scratch.run(
      pipeline_of(lammps_argon(), at_rest), {},
      {rewriting_wrapper(scratch, fmt::format("/^newton/w {}\ns/^newton on/print \"ERROR: Pair "
                                              "style x requires newton pair off\"\\nquit/",
                                              scratch.path("last")))});
  INFO(outcome.err);
  CHECK(outcome.status == 0);
  CHECK(read_file(scratch.path("last")) == "newton off\n");
}

TEST_CASE("A long cutoff gets room for its neighbours, and an absurd one is refused") {
  const std::string coefficients = R"(, "pair_coeff": "* * 0.4 2.3")";
  const auto system = create<System>(copper(R"("pair_style": "lj/cut 30")" + coefficients, 2));
  CHECK(system->start(0, 0, 0)->sample().potential_energy_eV / 32 ==
        Approx(lattice_sum_eV(30, [](double r_A) {
          return 1.6 * (std::pow(2.3 / r_A, 12) - std::pow(2.3 / r_A, 6));
        })));
  CHECK_THROWS_WITH(create<System>(copper(R"("pair_style": "lj/cut 850")" + coefficients)),
                    Contains("/pair_style: the cutoff of 850 Å") && Contains("limit is 100000"));
}

TEST_CASE("A style that ignores a tail correction is shifted, so that energy and forces agree") {
  const auto system = create<System>(copper(morse_with_tail));
  CHECK_THAT(fmt::format("{}", fmt::join(system->warnings(), "")),
             Contains("ignores \"tail yes\"") && !Contains("does not go with"));
  const auto run = system->coupling()->start_coupled(system->start(0, 0, 0)->snapshot(), 0, 0);
  CHECK(run->sample().energy_eV / 108 ==
        Approx(lattice_sum_eV(5.5, [](double r_A) { return morse_eV(r_A) - morse_eV(5.5); })));
}

TEST_CASE("A jump at the cutoff gets a warning, unless a shift or a tail makes up for it") {
  const Scratch scratch;
  std::string table = "morse\nN 200 R 1.5 5.5\n\n";
  for (int point = 0; point < 200; ++point) {
    const double r_A = 1.5 + 4.0 * point / 199;
    table += fmt::format("{} {} {} {}\n", point + 1, r_A, morse_eV(r_A),
                         (morse_eV(r_A - 1e-5) - morse_eV(r_A + 1e-5)) / 2e-5);
  }
  // Half of the 59 neighbours of an atom among evenly spread ones, each with a jump of 0.0189 eV.
  const auto warning = Contains("does not go with the forces, by -0.56 eV");
  CHECK_THAT(warnings_of(copper(fmt::format(R"("pair_style": "table spline 1000",
      "pair_coeff": "* * {} morse", "pair_modify": "shift yes")",
                                            scratch.write("table", table)))),
             warning);
  CHECK_THAT(warnings_of(copper(R"("pair_style": "hybrid/overlay lj/cut 5.5 morse 5.5",
      "pair_coeff": ["* * lj/cut 0.4 2.3", "* * morse 0.3429 1.3588 2.866"],
      "pair_modify": "tail yes")")),
             warning);
  CHECK(warnings_of(lammps_argon(R"(, "pair_modify": "tail yes")")).empty());
}

TEST_CASE("An EAM potential gets no warning from the trial", "[lammps-data]") {
  CHECK(warnings_of(copper(R"("pair_style": "eam", "pair_coeff": "1 1 Cu_u3.eam")")).empty());
}

TEST_CASE("A fixed mesh is not carried to another cell, and a coarse one gets a warning") {
  const std::string system = rock_salt(unit_charges + R"(, "pair_style": "coul/long 6",
      "kspace_style": "pppm 1e-5", "kspace_modify": "mesh 6 6 6")");
  CHECK_THAT(warnings_of(system), Contains("among 64 atoms have a relative accuracy of only"));
  const Outcome outcome = Scratch().run(pipeline_of(system, R"({"plugin": "coexistence"})"));
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("/system/kspace_modify: \"mesh\" suits only one size of cell"));
}

TEST_CASE("Charges that do not add up, are ignored or are missing are named") {
  CHECK_THAT(warnings_of(rock_salt(
                 R"("pair_style": "coul/dsf 0.2 9", "charges_e": {"Na": 1, "Cl": -0.9})")),
             Contains("net charge of +3.2 e"));
  CHECK_THAT(warnings_of(rock_salt(R"("pair_style": "zero 6", )" + unit_charges)),
             Contains("LAMMPS ignores them"));
  CHECK_THROWS_WITH(
      create<System>(rock_salt(R"("pair_style": "coul/long 6", "kspace_style": "ewald 1e-4")")),
      Contains("All charges are zero") && Contains("\"charges_e\""));
}

TEST_CASE("A style that cannot give right energies here is refused or marked, with the cause") {
  const auto [style, cause] = GENERATE(
      table<std::string, std::string>({{"agni", "no energy"},
                                       {"mgpt", "Hartrees"},
                                       {"hybrid/overlay rebo ilp/graphene/hbn 16", "molecule IDs"},
                                       {"coul/wolf 0.2 9", "does not go with its forces"}}));
  const Outcome outcome = Scratch().run(pipeline_of(
      rock_salt(fmt::format(R"("pair_style": "{}", {})", style, unit_charges)), at_rest));
  CHECK(outcome.status == (style.starts_with("coul") ? 0 : 2));
  CHECK_THAT(outcome.err, Contains(cause));
}

TEST_CASE("A style that is not known is tried for an energy", "[lammps-data]") {
  const Scratch scratch;
  const Outcome outcome = scratch.run(
      pipeline_of(copper(R"("pair_style": "new", "pair_coeff": "* * Cu_Huan_2019_fp1.agni Cu")", 1),
                  at_rest),
      {}, {rewriting_wrapper(scratch, "s/^pair_style new/pair_style agni/")});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("forces for this style, but no energy"));
}

TEST_CASE("A Tersoff style warns of a file of another form", "[lammps-data]") {
  const auto silicon = [](const char* style) {
    return warnings_of(fmt::format(R"({{"plugin": "lammps", "timestep_fs": 1, "pair_style": "{}",
        "pair_coeff": "* * SiC.tersoff.zbl Si",
        "lattice": {{"type": "diamond", "constant_A": 5.43, "element": "Si"}}}})",
                                   style));
  };
  CHECK_THAT(silicon("tersoff"), Contains("are for the pair style \"tersoff/zbl\""));
  CHECK(silicon("tersoff/zbl").empty());
}

}  // namespace
}  // namespace zmelt::test
