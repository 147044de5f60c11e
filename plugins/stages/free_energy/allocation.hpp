// Spends further work where it narrows the answer most.
//
// Each part of the answer is a difference of two phases' G, with an error that it should reach. The
// fits are linear, so what one more run or cycle would do to those errors is known beforehand. The
// one that does most for its cost is chosen, again and again, until all would be reached.
#pragma once

#include "goal.hpp"
#include "jobs.hpp"

namespace zmelt::free_energy {

/// Empty if every error has been reached. `planned` are the runs that the round has already. The
/// jobs cost at most so many atom-steps; if there is none for that reason, it says so.
struct Allocation {
  std::vector<Job> jobs;
  bool lacks_budget = false;
};
Allocation allocate(const Survey& survey, const Goal& goal, std::span<const Job> planned,
                    double atom_steps);

}  // namespace zmelt::free_energy
