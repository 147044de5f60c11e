#include "support/potential_driver.hpp"

namespace zmelt::test {
namespace {

std::string argon(double cutoff_A) {
  return fmt::format(
      R"({{"plugin": "lennard-jones", "epsilon_K": 119.8, "sigma_A": 3.41, "cutoff_A": {}}})",
      cutoff_A);
}

Comparison argon_in(const Atoms& atoms, double cutoff_A) {
  return {argon(cutoff_A),
          fmt::format("pair_style lj/cut {}\npair_coeff 1 1 {} 3.41", cutoff_A,
                      119.8 * boltzmann_eV_per_K),
          atoms};
}

TEST_CASE("The ideal argon lattice has the static energies that LAMMPS gives") {
  const auto [cells, cutoff_A, energy_eV] =
      GENERATE(table<int, double, double>({{3, 6.3, 71.3769433587},
                                           {3, 8.5, 69.4566932522},
                                           {5, 6.3, 330.448811846},
                                           {5, 8.5, 321.558765056}}));
  const std::string system = fmt::format(
      R"("lattice": {{"type": "fcc", "constant_A": 4.2, "cells": [{0}, {0}, {0}]}},
         "mass_amu": 39.948, "potential": {1})",
      cells, argon(cutoff_A));
  const Scratch scratch;
  for (const std::string& kernel : kernel_names()) {
    CAPTURE(cells, cutoff_A, kernel);
    CHECK(std::abs(zmelt_statics(scratch, system, kernel).energy_eV / energy_eV - 1) <
          (kernel == "double" ? 1e-9 : 1e-5));
  }
}

TEST_CASE("Lennard-Jones matches LAMMPS in cells of any shape, size and number of atoms") {
  compare_with_lammps(
      {
          argon_in(disordered_cell("fcc", 4.2, {5, 5, 5}, 0), 8.5),
          argon_in(disordered_cell("fcc", 4.2, {7, 7, 7}, 5), 6.3),
          argon_in(disordered_cell("fcc", 4.2, {9, 5, 6}, 3), 8.5),
          argon_in(disordered_cell("fcc", 5.3, {4, 4, 4}, 2), 8.5),
          // Shorter than two cutoffs along some axes, or along all.
          argon_in(disordered_cell("fcc", 4.2, {12, 3, 2}, 1), 8.5),
          argon_in(disordered_cell("fcc", 4.2, {3, 3, 3}, 0), 6.3),
          argon_in(disordered_cell("fcc", 4.2, {3, 3, 3}, 1), 8.5),
          // Shorter than one cutoff, so that an atom meets its own images.
          argon_in(disordered_cell("fcc", 4.2, {2, 2, 2}, 3), 8.5),
          argon_in(disordered_cell("fcc", 4.2, {1, 2, 5}, 2), 8.5),
          argon_in(disordered_cell("fcc", 4.2, {1, 1, 1}, 1), 12),
          argon_in(disordered_cell("bcc", 3.4, {1, 1, 1}, 0), 8.5),
      },
      {.oracle = 1e-9, .vector = 2e-5});
}

}  // namespace
}  // namespace zmelt::test
