#include "bracket.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace zmelt::adaptive {
namespace {

/// Too few to be fitted, so that a probe's luck, which steers the search, stays out of the result.
constexpr std::int64_t probe_runs = 4;
constexpr double stride = 1.25;
/// How far from the guess the search goes, as a factor.
constexpr double farthest = 30;
/// The bracket is tight enough once this many probes lie inside it.
constexpr std::ptrdiff_t probes_inside = 3;

/// The coldest probe that is too hot, and the hottest below it that is too cold. Either may be
/// missing.
Bracket edges_of(const Campaign& campaign) {
  Bracket edges = {missing, missing};
  for (const auto& [temperature_K, tally] : campaign.tallies()) {
    if (tally.rough_mean_ps() < campaign.terms().range.shortest_mean_ps) {
      edges.hot_K = temperature_K;
      break;
    }
    if (tally.rough_mean_ps() > campaign.terms().window_ps) {
      edges.cold_K = temperature_K;
    }
  }
  return edges;
}

double step_outwards(const Campaign& campaign, bool hotter, double guess_K) {
  const auto& tallies = campaign.tallies();
  const double last_K = hotter ? tallies.rbegin()->first : tallies.begin()->first;
  if (last_K > farthest * guess_K || last_K < guess_K / farthest) {
    throw Error(hotter
                    ? fmt::format("even at T0 = {:g} K the crystal does not melt within "
                                  "\"shortest_mean_ps\"; check the system, or raise that setting",
                                  last_K)
                    : fmt::format("the crystal melts even at T0 = {:g} K; check that the "
                                  "lattice is stable under this potential",
                                  last_K));
  }
  return on_grid(hotter ? last_K * stride : last_K / stride, round_step(last_K / 50));
}

/// The middle of the widest gap between probes, or nothing if the bracket is tight enough.
std::optional<double> step_inwards(const Campaign& campaign, const Bracket& edges) {
  const auto first = campaign.tallies().find(edges.cold_K);
  const auto last = campaign.tallies().find(edges.hot_K);
  double gap_K = 0;
  double middle_K = 0;
  for (auto probe = first; probe != last; ++probe) {
    if (const double width_K = std::next(probe)->first - probe->first; width_K >= gap_K) {
      gap_K = width_K;
      middle_K = probe->first + width_K / 2;
    }
  }
  if (std::distance(first, last) > probes_inside || gap_K < 1e-4 * middle_K) {
    return std::nullopt;
  }
  return on_grid(middle_K, round_step(gap_K / 5));
}

}  // namespace

double round_step(double step) {
  const double decade = std::pow(10, std::floor(std::log10(step)));
  const double digit = step / decade;
  return decade * (digit < 1.42 ? 1 : digit < 3.17 ? 2 : digit < 7.08 ? 5 : 10);
}

double on_grid(double temperature_K, double step_K) {
  return std::round(std::round(temperature_K / step_K) * step_K * 1e9) / 1e9;
}

double Bracket::step_K() const { return round_step((hot_K - cold_K) / 12); }

Round Bracket::even_round(double step, std::int64_t runs) const {
  Round round;
  for (double at_K = on_grid(cold_K + step, step); at_K < hot_K;
       at_K = on_grid(at_K + step, step)) {
    round[at_K] = runs;
  }
  return round;
}

std::optional<Bracket> find_bracket(Campaign& campaign, double guess_K) {
  double next_K = on_grid(guess_K, round_step(guess_K / 50));
  while (campaign.add({{next_K, probe_runs}})) {
    const Bracket edges = edges_of(campaign);
    if (std::isnan(edges.hot_K + edges.cold_K)) {
      next_K = step_outwards(campaign, std::isnan(edges.hot_K), guess_K);
    } else if (const std::optional<double> inner_K = step_inwards(campaign, edges)) {
      next_K = *inner_K;
    } else {
      return edges;
    }
  }
  return std::nullopt;
}

}  // namespace zmelt::adaptive
