// The funcfl, setfl and Finnis-Sinclair formats: https://docs.lammps.org/pair_eam.html
#pragma once

#include <string>
#include <vector>

#include "text/line_reader.hpp"

namespace zmelt::potential_files {

/// Each table starts at 0.
struct EamElement {
  /// Empty in a funcfl file, which names none.
  std::string name;
  /// As written, so perhaps 0.
  double mass_amu = 0;
  /// Only hints, which LAMMPS ignores: 0 and empty if the file gives none.
  double lattice_constant_A = 0;
  std::string lattice;
  std::vector<double> embedding_eV;
  /// What it gives to an atom of any element or, in a Finnis-Sinclair file, of each in turn.
  std::vector<std::vector<double>> densities;
  /// r·φ(r), with each element up to this one.
  std::vector<std::vector<double>> scaled_pairs_eV_A;
};

struct EamFile {
  double density_step = 0;
  double distance_step_A = 0;
  double cutoff_A = 0;
  /// Beyond this the embedding energy goes on as a straight line.
  double highest_density = 0;
  /// Only in a funcfl file.
  int atomic_number = 0;
  std::vector<EamElement> elements;
  /// A sentence, if values are left over.
  std::string warning = {};
};

/// Recognises the format from the content. Throws InputError.
EamFile read_eam_file(text::LineReader& lines);

}  // namespace zmelt::potential_files
