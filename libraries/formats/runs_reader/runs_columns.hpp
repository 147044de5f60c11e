// Which column of a user's table holds which quantity.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "runs_reader/column_names.hpp"
#include "text/table_reader.hpp"

namespace zmelt::runs {

struct PlacedColumn : ColumnMeaning {
  std::size_t index = 0;
};

/// Whether a line above bare numbers may say that they are something other than times in ps.
bool may_name_column(const std::string& title);

class RunsColumns {
 public:
  /// Throws InputError if the header has no waiting times, or is ambiguous.
  explicit RunsColumns(const text::TableReader& table);

  const std::optional<PlacedColumn>& operator[](Quantity quantity) const {
    return columns_.at(static_cast<std::size_t>(quantity));
  }
  /// Every table has this one.
  const PlacedColumn& waiting_time() const { return waiting_time_; }
  /// The names of the columns that are not read, as a list for a message.
  const std::string& ignored() const { return ignored_; }

 private:
  void place(const text::TableReader& table, const PlacedColumn& column);

  std::array<std::optional<PlacedColumn>, static_cast<std::size_t>(Quantity::count)> columns_;
  PlacedColumn waiting_time_;
  std::string ignored_;
};

}  // namespace zmelt::runs
