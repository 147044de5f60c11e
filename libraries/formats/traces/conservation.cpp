// Changes of the total energy are measured as shares of the kinetic energy. A crystal that loses a
// tenth of that cools by 5%, which is a little less than the smallest drop that counts as a melt.
#include "traces/conservation.hpp"

#include <algorithm>
#include <cmath>
#include <string_view>

#include "quantiles/quantiles.hpp"
#include "text/units.hpp"

namespace zmelt::traces {
namespace {

constexpr double largest_drift = 0.1;
constexpr double notable_drift = 0.02;
/// A single jump this large starts a new run.
constexpr double largest_jump = 0.03;
/// Within `moment_ps`, or from row to row, an integrator's error moves the energy by less than this
/// share, plus this share of the kinetic energy's own change. A thermostat moves both alike.
constexpr double error_in_kinetic = 0.01;
constexpr double error_in_change = 0.2;
constexpr double moment_ps = 0.2;
/// A thermostat may leave the energy alone for this long by chance.
constexpr double pause_ps = 0.5;
constexpr std::size_t pause_rows = 16;

/// The first at that time or later.
std::size_t row_at(const History& trace, double time_ps) {
  return static_cast<std::size_t>(std::ranges::lower_bound(trace.time_ps, time_ps) -
                                  trace.time_ps.begin());
}

/// Where the file has no kinetic energy, the temperature's fluctuations give the number of atoms:
/// in a crystal, σ/T = 1/√(3N). Averaged rows make that too large, and so the tests too lenient.
double kinetic_energy_per_K(const History& trace) {
  if (trace.kinetic_energy_per_K > 0 || !trace.energy_is_in_eV) {
    return trace.kinetic_energy_per_K;
  }
  const std::vector<double>& times = trace.time_ps;
  std::vector<double> changes;
  for (std::size_t i = 0; i < times.size(); i += 1 + times.size() / 250) {
    const std::size_t later = row_at(trace, times[i] + moment_ps);
    if (later < times.size() && trace.temperature_K[i] > 0) {
      changes.push_back(std::abs(trace.temperature_K[later] / trace.temperature_K[i] - 1));
    }
  }
  if (changes.size() < pause_rows / 2) {
    return missing;
  }
  // The median of these differences is close to σ/T.
  return text::eV_per_K / 2 / std::pow(numerics::high_median(changes), 2);
}

class Energies {
 public:
  explicit Energies(const History& trace) : trace_(trace), per_K_(kinetic_energy_per_K(trace)) {}

  /// The energy may move as a lattice starts to vibrate, if a shell of neighbours lies at the
  /// cutoff.
  std::size_t first_row() const {
    return std::min(row_at(trace_, moment_ps), trace_.time_ps.size() - 1);
  }
  /// The mean change from the row `from`, over the rows up to `to`.
  double variation(std::size_t from, std::size_t to) const {
    double sum = 0;
    for (std::size_t i = from; i <= to; ++i) {
      sum += change(from, i);
    }
    return sum / static_cast<double>(to - from);
  }
  /// From row `from` to row `to`. It is `missing` if either is not known.
  double change(std::size_t from, std::size_t to) const {
    return std::abs(trace_.energy[to] - trace_.energy[from]) / (per_K_ * hotter_K(from, to));
  }
  /// The same, in what an integrator's error could do.
  double excess(std::size_t from, std::size_t to) const {
    const double swing =
        std::abs(trace_.temperature_K[to] - trace_.temperature_K[from]) / hotter_K(from, to);
    return change(from, to) / (error_in_kinetic + error_in_change * swing);
  }
  /// The first row from `begin` up to `end` that has moved from the row `from` by `share`, or else
  /// `end`. One stray row, such as a step whose electrons did not converge, does not count.
  std::size_t first_adrift(std::size_t from, std::size_t begin, std::size_t end,
                           double share) const {
    for (std::size_t i = begin; i + 1 < end; ++i) {
      from = std::isnan(trace_.energy[from]) ? i : from;
      if (change(from, i) > share && change(from, i + 1) > share) {
        return i;
      }
    }
    return end;
  }

 private:
  double hotter_K(std::size_t a, std::size_t b) const {
    return std::max(trace_.temperature_K[a], trace_.temperature_K[b]);
  }

  const History& trace_;
  double per_K_;
};

/// Rows between two jumps of the energy.
struct Piece {
  std::size_t begin = 0;
  bool is_steady = false;
};

/// The last one is empty, and marks the end.
std::vector<Piece> pieces_between_jumps(const History& trace, const Energies& energies) {
  const std::vector<double>& times = trace.time_ps;
  std::vector<Piece> pieces(1);
  double squares = 0;
  for (std::size_t from = energies.first_row(), i = from + 1; i <= times.size(); ++i) {
    const double excess = i < times.size() ? energies.excess(from, i) : 0;
    if (i == times.size() ||
        (excess > 1 && i + 1 < times.size() && energies.excess(from, i + 1) > 1)) {
      const std::size_t rows = i - pieces.back().begin;
      pieces.back().is_steady = rows >= pause_rows && times[i - 1] - times[i - rows] >= pause_ps &&
                                squares < 0.1 * static_cast<double>(rows);
      pieces.push_back({i});
      squares = 0;
      from = i;
    } else {
      squares += excess > 0 ? std::min(excess * excess, 1.0) : 0;
      from = times[i] - times[from] >= moment_ps && !(excess > 1) ? i : from;
    }
  }
  return pieces;
}

/// Cuts where two commands or jobs meet, if the energy varies on one side only. This finds a
/// thermostat that is too gentle to make jumps.
std::vector<Stretch> split_at_joins(const History& trace, const Energies& energies) {
  constexpr double least_variation = 0.01;
  constexpr double least_ratio = 10;
  std::vector<Stretch> stretches(1);
  std::vector<std::size_t> rows = {energies.first_row()};
  for (const double join_ps : trace.joins_ps) {
    rows.push_back(std::max(rows.back(), row_at(trace, join_ps - 1e-9 * std::abs(join_ps))));
  }
  rows.push_back(std::max(rows.back(), trace.time_ps.size() - 1));
  for (std::size_t i = 1; i + 1 < rows.size(); ++i) {
    const std::size_t join = rows[i];
    const std::size_t reach = std::min(join - rows[i - 1], rows[i + 1] - join);
    if (reach < pause_rows || trace.time_ps[join] - trace.time_ps[join - reach] < pause_ps) {
      continue;
    }
    const double before = energies.variation(join - reach, join);
    const double after = energies.variation(join + 1, join + reach);
    if (std::max(before, after) >
            std::max(least_variation, least_ratio * std::min(before, after)) &&
        std::isfinite(before + after)) {
      // The state that a thermostat leaves is the run's first sample.
      stretches.back().conserves_energy = before < after;
      stretches.push_back({before < after ? join + 1 : join, trace.time_ps[join], after < before});
    }
  }
  return stretches;
}

/// Whether one change from row to row is over `least_share` of the value, and far above the usual.
/// The ring-down does not count, nor does a fall that takes `melt_ps` or more.
bool has_jump(const History& run, const std::vector<double>& values, double least_share,
              double melt_ps) {
  double sum = 0;
  double count = 0;
  double largest = 0;
  for (std::size_t i = 4; i < values.size(); ++i) {
    const double change = std::abs(values[i] - values[i - 1]);
    if (run.time_ps[i] > pause_ps && std::isfinite(change)) {
      sum += change;
      ++count;
      const bool may_be_melt =
          values[i] < values[i - 1] && run.time_ps[i] - run.time_ps[i - 1] >= melt_ps;
      largest = !may_be_melt && change > least_share * std::abs(values[i])
                    ? std::max(largest, change)
                    : largest;
    }
  }
  return count >= pause_rows && largest > 10 * (sum - largest) / count;
}

}  // namespace

std::vector<Stretch> split_by_energy(const History& trace) {
  const Energies energies(trace);
  std::vector<Stretch> stretches = split_at_joins(trace, energies);
  if (stretches.size() > 1) {
    return stretches;
  }
  const std::vector<Piece> pieces = pieces_between_jumps(trace, energies);
  std::size_t first_row = 0;
  const auto open = [&](std::size_t row, bool conserves_energy) {
    if (row > stretches.back().begin) {
      stretches.push_back({row, trace.time_ps[row - 1]});
    }
    stretches.back().conserves_energy = conserves_energy;
    first_row = row;
  };
  bool has_thermostat = false;
  for (std::size_t i = 0; i + 1 < pieces.size(); ++i) {
    // Three unsteady pieces in a row are a thermostat's work, which lasts until a steady one.
    const std::size_t begin = pieces[i].begin;
    const bool had_thermostat = has_thermostat;
    has_thermostat = !pieces[i].is_steady &&
                     (had_thermostat || (i + 3 < pieces.size() && !pieces[i + 1].is_steady &&
                                         !pieces[i + 2].is_steady));
    if (has_thermostat != had_thermostat ||
        (!has_thermostat && i > 0 && energies.change(begin - 1, begin) > largest_jump)) {
      open(begin, !has_thermostat);
    }
    if (stretches.back().conserves_energy) {
      if (const std::size_t row = energies.first_adrift(std::max(first_row, energies.first_row()),
                                                        std::max(begin, energies.first_row()),
                                                        pieces[i + 1].begin, largest_drift);
          row < pieces[i + 1].begin) {
        open(row, false);
      }
    }
  }
  return stretches;
}

void warn_of_changes(const History& run, Warnings& warnings) {
  constexpr std::string_view advice =
      "two rows, which were read as one run; if a new run starts there, split the file";
  if (std::ranges::none_of(run.energy, [](double each) { return std::isfinite(each); })) {
    if (has_jump(run, run.temperature_K, 0.05, 0.09)) {
      warnings.insert(
          std::string("there is no total energy to judge by, and the temperature jumps between ")
              .append(advice));
    }
  } else if (has_jump(run, run.energy, 1e-4, HUGE_VAL)) {
    warnings.insert(std::string("the total energy jumps between ").append(advice));
  } else if (const Energies energies(run);
             energies.first_adrift(energies.first_row(), energies.first_row(), run.energy.size(),
                                   notable_drift) < run.energy.size()) {
    warnings.emplace(
        "the total energy is not well conserved: it drifts by over 2% of the kinetic energy");
  }
}

}  // namespace zmelt::traces
