// Turns one row of a table into a run, and refuses a row that no run could have given.
#pragma once

#include <optional>

#include "runs_reader/runs_columns.hpp"
#include "text/table_reader.hpp"
#include "zmelt/runs.hpp"

namespace zmelt::runs {

class RowReader {
 public:
  RowReader(text::TableReader& table, const RunsColumns& columns, double default_window_ps)
      : table_(table), columns_(columns), default_window_ps_(default_window_ps) {}

  /// The table's current row.
  Run read();

  bool took_window_as_unmelted() const { return took_window_as_unmelted_; }
  bool overrode_window() const { return overrode_window_; }

 private:
  /// `missing` if the cell is empty or there is no such column.
  double number(Quantity quantity);
  double positive_number(Quantity quantity);
  /// What the columns "melted" and "censored" say, if there is one.
  std::optional<bool> stated_outcome() const;
  void read_outcome(Run& run);
  void refuse_summary_row() const;

  text::TableReader& table_;
  const RunsColumns& columns_;
  double default_window_ps_;
  bool took_window_as_unmelted_ = false;
  bool overrode_window_ = false;
};

}  // namespace zmelt::runs
