// What a sweep makes of its repetitions depends on their product.
#pragma once

#include <string>
#include <vector>

#include "zmelt/stage.hpp"

namespace zmelt::sweep {

struct Repetitions {
  /// The setting that varies, as a JSON pointer, and its column in sweep.csv.
  std::string pointer;
  std::string column;
  std::vector<double> values;
  /// One for each value. That of a repetition which failed is empty.
  std::vector<const StageResult*> results = {};

  std::string setting_name() const;
  /// "With cells = 5".
  std::string place(std::size_t repetition) const;
};

/// Against cell size, they are extrapolated to an infinite cell.
StageResult gather_melting_points(const Repetitions& repetitions);
/// Against cell size, the exponent of the nucleation rate is fitted. The latency may be `missing`.
StageResult gather_runs(const Repetitions& repetitions, double latency_ps);
/// For any other stage: the numbers of its summary.
StageResult gather_summaries(const Repetitions& repetitions);

}  // namespace zmelt::sweep
