// The runs that a search needs whatever its precision: those that show where each phase lasts, and
// a first G for each.
#pragma once

#include "goal.hpp"
#include "jobs.hpp"

namespace zmelt::free_energy {

/// In thermal times. Later cycles are this long times a power of two.
inline constexpr double first_duration = 3;

/// The level at which the phase's cycles are to run: near T_m, where it lasts and is quiet.
std::optional<int> switching_level(const Survey& survey, std::size_t phase, double isobar_GPa);

/// Runs near the guess at T_m, and further away if a phase needs that.
std::vector<Job> missing_states(const Survey& survey, const Goal& goal);
/// Cycles at the lowest and the highest pressure at which each phase lasts. They are short at
/// first, and longer until they are near equilibrium.
std::vector<Job> missing_cycles(const Survey& survey);
/// For each phase that has a fitted EAM, a series near the guess at T_m on each isobar, or the run
/// that it needs first.
std::vector<Job> missing_series(const Survey& survey);

}  // namespace zmelt::free_energy
