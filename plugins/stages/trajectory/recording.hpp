// What is written of a run as it goes: the rows of thermo.csv, and the frames of its movie.
#pragma once

#include <optional>
#include <string>

#include "order/defects.hpp"
#include "zmelt/table.hpp"

namespace zmelt::trajectory {

class Recording {
 public:
  /// The run is at its start, and must outlive the recording.
  Recording(Simulation& run, double timestep_ps);

  void add_row(std::int64_t step, bool counts_defects);
  void add_frame(std::int64_t step);

  Table& thermo() { return thermo_; }
  std::string& movie() { return movie_; }

 private:
  double time_ps(std::int64_t step) const { return static_cast<double>(step) * timestep_ps_; }

  Simulation& run_;
  double timestep_ps_;
  /// Nothing for a cell without Bragg peaks.
  std::optional<order::DefectFinder> finder_;
  Table thermo_;
  std::string movie_;
};

/// With unwrapped positions and forces, to all their digits.
std::string final_frame(const Snapshot& frame, double energy_eV);

}  // namespace zmelt::trajectory
