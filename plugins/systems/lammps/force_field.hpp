// The commands that set up the potential. They are the only text of a pipeline that reaches LAMMPS,
// so this is where it is made sure that they stay arguments, and load no code.
#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "lammps_types.hpp"

namespace zmelt::lammps {

struct Command {
  /// The setting that it comes from, such as "pair_coeff/1".
  std::string key;
  /// One whole line.
  std::string text;
};

struct ForceField {
  std::vector<Command> commands;
  /// Where the potential's files are. LAMMPS works in the first.
  std::vector<std::string> folders;
  /// LAMMPS cannot shift a pair energy that has a tail correction.
  bool has_tail = false;
  /// When each of its files was last written, as of the check.
  std::map<std::string, std::filesystem::file_time_type> files = {};
  std::vector<std::string> warnings = {};

  /// Each run reads the files anew. Throws Error if one is no longer what the store takes it for.
  void require_same_files() const;
};

/// The elements that "pair_coeff" takes the atom types for. Throws InputError if a line names more
/// types than there are.
std::vector<crystal::ElementClaim> elements_in_pair_coeff(const Settings& system,
                                                          std::size_t types);

/// Makes each file that a word names part of the physics. Throws InputError.
ForceField read_force_field(const Settings& system, std::span<const AtomType> types,
                            const std::string& program);

}  // namespace zmelt::lammps
