#include "support/potential_driver.hpp"

namespace zmelt::test {
namespace {

Comparison morse_in(const Atoms& atoms, double depth_eV, double alpha_per_A, double distance_A,
                    double cutoff_A) {
  return {fmt::format(R"({{"plugin": "morse", "depth_eV": {}, "alpha_per_A": {}, )"
                      R"("distance_A": {}, "cutoff_A": {}}})",
                      depth_eV, alpha_per_A, distance_A, cutoff_A),
          fmt::format("pair_style morse {}\npair_coeff 1 1 {} {} {}", cutoff_A, depth_eV,
                      alpha_per_A, distance_A),
          atoms};
}

/// LAMMPS's own table is made fine enough to follow its spline through the file's rows.
Comparison table_in(const Atoms& atoms, const std::string& path, const std::string& keyword,
                    const std::string& cutoff_A = "") {
  return {fmt::format(R"({{"plugin": "tabulated", "file": "{}", "keyword": "{}"{}}})", path,
                      keyword, cutoff_A.empty() ? "" : R"(, "cutoff_A": )" + cutoff_A),
          fmt::format("pair_style table spline 100000\npair_coeff 1 1 {} {} {}", path, keyword,
                      cutoff_A),
          atoms};
}

TEST_CASE("Morse matches LAMMPS") {
  compare_with_lammps(
      {
          morse_in(disordered_cell("fcc", 3.615, {5, 5, 5}, 1), 0.3429, 1.3588, 2.866, 6),
          morse_in(disordered_cell("bcc", 2.87, {3, 5, 9}, 3), 0.4174, 1.3885, 2.845, 12),
          morse_in(disordered_cell("fcc", 4.2, {3, 3, 3}, 0), 0.1, 4, 3, 8),
      },
      {.oracle = 1e-9, .vector = 2e-5});
}

TEST_CASE("Pair tables match LAMMPS, whether published or written by pair_write", "[lammps-data]") {
  const Scratch scratch;
  const std::string written = scratch.path("written.table");
  run_lammps(fmt::format(
      "units metal\nregion box block 0 9 0 9 0 9\ncreate_box 1 box\nmass 1 1\n"
      "pair_style buck 12.1\npair_coeff 1 1 9000 0.27 60\n"
      "pair_write 1 1 2000 r 1.5 12 {0} EVEN\npair_write 1 1 1500 rsq 2.2 9 {0} SQUARES\n"
      "pair_write 1 1 40 r 2 7 {0} COARSE\n",
      written));
  const std::string rows = "\n\n1 2 30 60\n2 2.5 8 25\n3 3.4 -2 1\n4 4 -1.5 -1\n5 6 0 0\n";
  const std::string uneven =
      scratch.write("uneven.table", "UNEVEN rows\nN 5 FPRIME -90 0.2" + rows);
  const std::string real = scratch.write("real.table", "# UNITS: real\nKCAL\nN 5" + rows);
  const Atoms argon = disordered_cell("fcc", 4.2, {4, 4, 5}, 1);
  const Atoms helium = disordered_cell("fcc", 2.9, {4, 4, 5}, 1);
  compare_with_lammps(
      {
          table_in(argon, written, "EVEN"),
          table_in(argon, written, "SQUARES", "8.5"),
          table_in(argon, written, "COARSE"),
          table_in(argon, uneven, "UNEVEN"),
          table_in(argon, real, "KCAL"),
          table_in(helium, lammps_potentials + "He_He_JW2013.table", "HeHe"),
          table_in(helium, lammps_potentials + "W_He_JW2013.table", "WHe"),
      },
      {.oracle = 1e-7, .vector = 2e-5});
}

TEST_CASE("A pair table is never used outside its rows") {
  const Scratch scratch;
  scratch.write("short.table", "T\nN 3 R 2.4 6\n\n1 0 1 1\n2 0 0 0\n3 0 0 0\n");
  const auto error_of = [&](const std::string& start, const std::string& more_keys,
                            const std::string& kernel) {
    try {
      zmelt_statics(scratch,
                    start + R"(, "mass_amu": 1, "potential": {"plugin": "tabulated",
                                 "file": "short.table", "keyword": "T")" +
                        more_keys + "}",
                    kernel);
    } catch (const Error& error) {
      return std::string(error.what());
    }
    return std::string();
  };
  Atoms atoms = disordered_cell("fcc", 5, {2, 2, 2}, 0);
  atoms.positions_A.push_back(atoms.positions_A[0]);
  atoms.positions_A.back()[0] += 2.3;
  scratch.write("cell.xyz", as_extended_xyz(atoms));
  const std::string cell = R"("structure": "cell.xyz")";
  const std::string dense = R"("lattice": {"type": "sc", "constant_A": 2, "cells": [4, 4, 4]})";
  for (const std::string& kernel : kernel_names()) {
    CHECK_THAT(error_of(cell, "", kernel), Catch::Contains("2.4 Å"));
    CHECK_THAT(error_of(dense, "", kernel), Catch::Contains("the pair table starts at 2.4 Å"));
  }
  CHECK_THAT(error_of(cell, R"(, "cutoff_A": 6.5)", "double"),
             Catch::Contains("/cutoff_A: 6.5 Å is outside the table"));
}

}  // namespace
}  // namespace zmelt::test
