#include "search.hpp"

#include <algorithm>
#include <cmath>

#include "bracket.hpp"
#include "placement.hpp"

namespace zmelt::adaptive {
namespace {

constexpr std::int64_t pilot_runs = 10;
/// A round's cost, as a fraction of all spent before it. Each look at the interval is a chance to
/// stop on one that is narrow by luck, so looks are kept few.
constexpr double least_growth = 0.1;
constexpr double most_growth = 1;

std::optional<extrapolation::LimitFit> try_estimate(const Campaign& campaign) {
  try {
    return extrapolation::LimitFit(campaign.runs(), campaign.terms().range);
  } catch (const extrapolation::Unsupported&) {
    return std::nullopt;
  }
}

double allowance_ps(const Campaign& campaign, double half_width_K, double precision_K) {
  // The width falls as the square root of the cost.
  const double needed = std::pow(half_width_K / precision_K, 2) - 1;
  const double growth = std::isnan(needed) ? most_growth : 0.7 * needed;
  return std::min(campaign.spent_ps() * std::clamp(growth, least_growth, most_growth),
                  campaign.terms().budget_ps - campaign.spent_ps());
}

}  // namespace

std::vector<Milestone> search(Campaign& campaign, double guess_K, double precision_K) {
  std::optional<Bracket> bracket = find_bracket(campaign, guess_K);
  std::vector<Milestone> history = {{campaign.size(), campaign.spent_ps()}};
  if (!bracket) {
    return history;
  }
  const double step_K = bracket->step_K();
  Round round = bracket->even_round(step_K, pilot_runs);
  while (true) {
    const bool going = campaign.add(round);
    if (campaign.size() == history.back().runs) {
      return history;
    }
    const std::optional<extrapolation::LimitFit> estimate = try_estimate(campaign);
    const Interval melting_K = estimate ? estimate->melting_temperature_K() : Interval();
    history.push_back({campaign.size(), campaign.spent_ps(), melting_K});
    if (!going || melting_K.half_width() <= precision_K) {
      return history;
    }
    round = estimate ? place_round(campaign, *estimate,
                                   allowance_ps(campaign, melting_K.half_width(), precision_K))
                     : Round();
    if (round.empty()) {
      // Unlucky probes can leave the bracket too tight.
      *bracket = {std::max(bracket->cold_K - step_K, 0.0), bracket->hot_K + step_K};
      round = bracket->even_round(step_K, pilot_runs);
    }
  }
}

}  // namespace zmelt::adaptive
