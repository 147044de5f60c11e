// Which pair styles may run, from their pages in LAMMPS's manual.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "zmelt/settings.hpp"

namespace zmelt::lammps {

/// Takes the words of "pair_style", and returns warnings. Throws InputError for a style that may
/// load code, or that cannot give right energies here.
std::vector<std::string> judge_pair_style(const Settings& system,
                                          std::span<const std::string> words,
                                          const std::string& program);

/// A warning if a Tersoff style is given a file of another form.
std::optional<std::string> doubt_about_file(std::string_view style, const std::string& path);

}  // namespace zmelt::lammps
