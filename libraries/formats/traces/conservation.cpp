// Changes of the total energy are measured as shares of the kinetic energy. A crystal that loses a
// tenth of that cools by 5%, which is a little less than the smallest drop that counts as a melt.
#include "traces/conservation.hpp"

#include <algorithm>
#include <cmath>
#include <string_view>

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

/// Where the file has no kinetic energy, the temperature's fluctuations give the number of atoms:
/// in a crystal, σ/T = 1/√(3N). Averaged rows make that too large, and so the tests too lenient.
double kinetic_energy_per_K(const History& trace) {
  if (trace.kinetic_energy_per_K > 0 || !trace.energy_is_in_eV) {
    return trace.kinetic_energy_per_K;
  }
  const std::vector<double>& times = trace.time_ps;
  std::vector<double> changes;
  for (std::size_t i = 0; i < times.size(); i += 1 + times.size() / 1000) {
    const auto later = static_cast<std::size_t>(
        std::ranges::lower_bound(times, times[i] + moment_ps) - times.begin());
    if (later < times.size() && trace.temperature_K[i] > 0) {
      changes.push_back(std::abs(trace.temperature_K[later] / trace.temperature_K[i] - 1));
    }
  }
  if (changes.size() < pause_rows / 2) {
    return missing;
  }
  // The median of these differences is close to σ/T.
  std::ranges::sort(changes);
  return text::eV_per_K / 2 / std::pow(changes[changes.size() / 2], 2);
}

class Energies {
 public:
  explicit Energies(const History& trace) : trace_(trace), per_K_(kinetic_energy_per_K(trace)) {}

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
  for (std::size_t i = 1, from = 0; i <= times.size(); ++i) {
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

/// A change that comes close to where two commands or jobs meet has happened there.
Stretch stretch_near(const History& trace, std::size_t row, bool conserves_energy) {
  const std::vector<double>& times = trace.time_ps;
  double origin_ps = times[row - 1];
  double reach_ps = std::max(pause_ps, 3 * (times[row] - origin_ps));
  const auto next = std::ranges::lower_bound(trace.joins_ps, origin_ps);
  for (auto join = next - (next == trace.joins_ps.begin() ? 0 : 1);
       join != trace.joins_ps.end() && join <= next; ++join) {
    if (std::abs(*join - times[row - 1]) < reach_ps) {
      reach_ps = std::abs(*join - times[row - 1]);
      origin_ps = *join;
    }
  }
  return {static_cast<std::size_t>(std::ranges::upper_bound(times, origin_ps) - times.begin()),
          origin_ps, conserves_energy};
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
  const std::vector<Piece> pieces = pieces_between_jumps(trace, energies);
  std::vector<Stretch> stretches(1);
  std::size_t first_row = 0;
  const auto open = [&](std::size_t row, bool conserves_energy) {
    Stretch next = row == 0 ? Stretch() : stretch_near(trace, row, conserves_energy);
    // The state that a thermostat leaves at the end of its command is the run's first sample.
    if (!stretches.back().conserves_energy && next.begin > row) {
      --next.begin;
    }
    if (next.begin <= stretches.back().begin) {
      stretches.back().conserves_energy = conserves_energy;
    } else if (next.begin < trace.time_ps.size()) {
      stretches.push_back(next);
    }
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
      if (const std::size_t row =
              energies.first_adrift(first_row, begin, pieces[i + 1].begin, largest_drift);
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
  } else if (const std::size_t rows = run.energy.size();
             Energies(run).first_adrift(1, 1, rows, notable_drift) < rows) {
    warnings.emplace(
        "the total energy is not well conserved: it drifts by over 2% of the kinetic energy");
  }
}

}  // namespace zmelt::traces
