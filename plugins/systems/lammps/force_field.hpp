// The commands that set up the potential. They are the only text of a pipeline that reaches LAMMPS,
// so this is where it is made sure that they stay arguments, and load no code.
#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "child.hpp"
#include "lammps_types.hpp"

namespace zmelt::lammps {

struct Command {
  /// The setting that it comes from, such as "pair_coeff/1".
  std::string key;
  /// Its name and its arguments, without quotes.
  std::vector<std::string> words;

  /// One whole line.
  std::string text() const;
};

/// What comes of "pair_modify tail yes".
enum class Tail { none, applied, ignored };

struct ForceField {
  std::vector<Command> commands;
  /// Where the potential's files are, and each of `unpacked`. LAMMPS works in the first.
  std::vector<std::string> folders;
  /// LAMMPS reads no gzipped potential.
  std::vector<MemoryFile> unpacked = {};
  Tail tail = Tail::none;
  /// The keyword of "kspace_modify" that suits only one size of cell, if it has one.
  std::string fixed_grid = {};
  /// When each of its files was last written, as of the check.
  std::map<std::string, std::filesystem::file_time_type> files = {};
  std::vector<std::string> warnings = {};

  /// Makes a truncated pair energy go with its forces. LAMMPS cannot shift one that has a tail.
  std::string shift_command() const {
    return tail == Tail::applied ? "" : "pair_modify tail no shift yes\n";
  }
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
