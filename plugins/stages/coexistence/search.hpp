// The search for the melting point at one pressure. Every choice is a function of the results so
// far, so a search that is restarted, or spread over other threads, asks for the same simulations.
#pragma once

#include <vector>

#include "point.hpp"
#include "two_phase/protocol.hpp"

namespace zmelt::coexistence {

struct Goal {
  /// `missing` for 0.5% of T_m.
  double precision_K = missing;
  double budget_atom_steps = 0;
  two_phase::Repeats one_phase_repeats = {};
  two_phase::Repeats two_phase_repeats = {};
  /// Of the crystal as it was given, whatever its pressure.
  double rough_melting_K = 0;
};

/// What a search takes, roughly, if the crystal melts at its rough temperature.
struct Effort {
  two_phase::Task replica;
  /// For a first estimate, and then the range for the precision that is wanted.
  double first_atom_steps = 0;
  double least_atom_steps = 0;
  double most_atom_steps = 0;
};

Effort expected_effort(const Goal& goal, const two_phase::Protocol& protocol);

/// Each request's results, in the order in which a search made them.
using Answers = std::vector<std::vector<TaskResult>>;

struct Progress {
  Point point;
  /// The next request; empty once the search has ended.
  std::vector<Value> tasks = {};
};

/// Runs the search from its start, as far as the answers reach. So searches at several pressures
/// can take turns, and share each batch of tasks.
Progress search(double pressure_GPa, const Goal& goal, const two_phase::Protocol& protocol,
                const Answers& answers);

}  // namespace zmelt::coexistence
