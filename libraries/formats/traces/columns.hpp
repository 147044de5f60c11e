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

  bool has(Role role) const { return !std::isnan(place(role).factor); }
  std::size_t temperature() const { return place(Role::temperature).index; }
  /// By which steps or rows become times; `missing` if the rows have times of their own.
  double tick_ps() const { return tick_ps_; }
  /// Call it after the last row. Warns if the rows' steps and times show another timestep than the
  /// user gave.
  void check_timestep() const;

  /// Adds the row whose cell in each column is `number(index, role)`.
  template <class Number>
  void add_row(const Number& number) {
    const auto value = [&](Role role) {
      const Place& column = place(role);
      return std::isnan(column.factor) ? missing : number(column.index, role) * column.factor;
    };
    const double total = value(Role::energy);
    const double kinetic = value(Role::kinetic);
    // Only a kinetic energy that is not given needs the potential one as well as the total.
    const double potential = std::isnan(total + kinetic) ? value(Role::potential) : missing;
    double energy = std::isnan(total) ? potential + kinetic : total;
    energy = std::isnan(energy) ? value(Role::conserved) : energy;
    const auto stress = [&](std::size_t axis) { return number(stress_[axis], Role::pressure); };
    const double pressure =
        stress_.empty() ? value(Role::pressure) : -(stress(0) + stress(1) + stress(2)) / 3;
    add({value(Role::time), value(Role::step), value(Role::temperature), pressure, energy,
         std::isnan(kinetic) ? energy - potential : kinetic, energy_is_in_eV_});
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
  void place_column(Role role, const ColumnNames& names, double usual_factor, const Units& units);
  void place_energies(const ColumnNames& names, const Units& units);
  void choose_clock(const ColumnNames& names, const Units& units);
  void warn_of_unread(const ColumnNames& names) const;
  void add(Row row);

  Reading& reading_;
  std::array<Place, static_cast<std::size_t>(Role::other)> places_;
  /// ASE's columns xx, yy, zz, yz, xz and xy, in GPa and with tension positive; or none.
  std::vector<std::size_t> stress_;
  /// The time of one step or, where there are no steps, of one row.
  double tick_ps_ = missing;
  bool energy_is_in_eV_ = true;
  /// The first row decides.
  bool may_be_reduced_ = false;
  std::optional<Row> first_;
};

}  // namespace zmelt::traces
