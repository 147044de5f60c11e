// How many replicas a search runs, how long they are, and what that is likely to cost.
#pragma once

#include "point.hpp"

namespace zmelt::coexistence {

// Durations, in thermal times. After the usual length, each is three times the last.
inline constexpr double short_duration = 56;
inline constexpr double usual_duration = 200;
inline constexpr double default_longest_duration = 600;

/// Short replicas serve a precision down to this share of T_m.
inline constexpr double coarse_precision = 0.01;
/// An estimate needs this many replicas of one length.
inline constexpr std::size_t fewest_short_replicas = 6;
inline constexpr std::size_t fewest_replicas = 8;
inline constexpr std::size_t most_replicas = 5000;

/// What a search takes, roughly, if the crystal melts at its rough temperature and grows quickly.
struct Effort {
  protocols::CellPlan two_phase_cell;
  /// For a first estimate, and then the range for the precision that is wanted.
  double first_atom_steps = 0;
  double least_atom_steps = 0;
  double most_atom_steps = 0;
  /// What the stage holds of one search.
  double result_bytes = 0;
};

Effort expected_effort(const Goal& goal, const protocols::Material& material);

}  // namespace zmelt::coexistence
