// Where a fitted EAM cannot answer for the costly potential.
#pragma once

#include "diagram.hpp"
#include "goal.hpp"
#include "jobs.hpp"

namespace zmelt::free_energy {

/// Whether only the costly potential can tell if this crystal matters at T_m: the fit gives it no G
/// there, and has not shown it to melt below.
bool is_undecided(const Survey& survey, std::size_t crystal, const Melting& melting);

/// For each such crystal, one short run of the costly potential.
std::vector<Job> missing_probes(const Survey& survey, const Goal& goal);

struct Shortfall {
  /// Those that must be simulated with the costly potential itself.
  std::vector<std::size_t> phases;
  /// For the user.
  std::string sentence;
};
/// For a search that has nothing more to do. There are no phases if its answer stands.
Shortfall shortfall_of_fit(const Survey& survey, const Goal& goal);

}  // namespace zmelt::free_energy
