// Which column of a trace holds which quantity, and in what unit.
#pragma once

#include <array>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "traces/headings.hpp"
#include "traces/reading.hpp"

namespace zmelt::traces {

/// One for each column, and empty where a column has no name.
using ColumnNames = std::vector<std::string>;

/// The one that the user chose, or else the one named so. Throws InputError if that is ambiguous.
std::optional<std::size_t> find_temperature(const Reading& reading, const ColumnNames& names);
/// The cause to give when there is none.
std::string lack_of_temperature(const Options& options, const ColumnNames& names);

class Columns {
 public:
  /// Throws InputError if the temperature or the time cannot be known.
  Columns(Reading& reading, const ColumnNames& names, const Units& units);

  std::size_t temperature() const { return place(Role::temperature).index; }

  /// Adds the row whose cell in each column is `number(index, role)`.
  template <class Number>
  void add_row(const Number& number) {
    const auto value = [&](Role role) {
      const Place& column = place(role);
      return std::isnan(column.factor) ? missing : number(column.index, role) * column.factor;
    };
    add({value(Role::time), value(Role::step), value(Role::temperature), value(Role::pressure),
         std::isnan(place(Role::energy).factor) ? value(Role::potential) + value(Role::kinetic)
                                                : value(Role::energy)});
  }
  void add_words(std::span<const std::string_view> words);

 private:
  struct Place {
    std::size_t index = 0;
    /// `missing` if there is no such column, or if its unit is not known.
    double factor = missing;
  };

  const Place& place(Role role) const { return places_[static_cast<std::size_t>(role)]; }
  Place& place(Role role) { return places_[static_cast<std::size_t>(role)]; }
  void choose_clock(const ColumnNames& names, const Units& units);
  void add(Row row);

  Reading& reading_;
  std::array<Place, static_cast<std::size_t>(Role::other)> places_;
  /// The time of one step or, where there are no steps, of one row.
  double tick_ps_ = missing;
};

}  // namespace zmelt::traces
