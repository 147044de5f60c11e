// The simulations of one round: what tasks they are, what they cost, and where their results go.
#pragma once

#include "survey.hpp"
#include "zmelt/tasks.hpp"

namespace zmelt::free_energy {

struct Job {
  /// The last three are only for a phase that has a fitted EAM. They take the costly potential.
  enum class Kind { ramp, state, cycle, series, costly_cycle, probe };

  Kind kind = Kind::ramp;
  std::size_t phase = 0;
  /// Of an isobar.
  double pressure_GPa = 0;
  /// For a ramp, of a rough T_m. A cycle or a correction needs a point where the phase lasts.
  int level = 0;
  /// Of one switch.
  double duration = 0;

  bool operator==(const Job& other) const = default;
};

Work expected_work(const Survey& survey, const Job& job);

/// Notes in the survey that the job has been asked for, so that the next one like it is
/// independent.
Value begin_job(Survey& survey, const Job& job);
/// Takes the results of one state point in the order of their jobs.
Work finish_job(Survey& survey, const Job& job, const TaskResult& result);

}  // namespace zmelt::free_energy
