#include "statistics/likelihood.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "statistics/nan_check.hpp"

namespace zmelt::statistics {
namespace {

/// In the order of the enumeration.
const std::vector<std::string>& likelihood_names() {
  static const std::vector<std::string> names = {"censored", "truncated", "melted-only"};
  return names;
}

}  // namespace

Setting likelihood_setting() {
  return setting::choice("likelihood",
                         "How unmelted runs count: as lasting beyond their window (censored), only "
                         "as a cut in the density (truncated), or not at all (melted-only).",
                         likelihood_names())
      .by_default("censored");
}

Likelihood read_likelihood(const Settings& settings) {
  const std::vector<std::string>& names = likelihood_names();
  return static_cast<Likelihood>(std::ranges::find(names, settings.text("likelihood")) -
                                 names.begin());
}

const std::string& likelihood_name(Likelihood likelihood) {
  return likelihood_names().at(static_cast<std::size_t>(likelihood));
}

// With the unmelted runs counted, a truncated density's 1/F(τ) cancels against the binomial
// probability F(τ) of each melt. What remains is the censored likelihood.
bool truncates(Likelihood likelihood, const Distribution& distribution) {
  return likelihood == Likelihood::truncated ||
         (likelihood == Likelihood::melted_only && distribution.truncated_at_window());
}

std::vector<std::string> likelihood_warnings(std::span<const RunGroup> groups,
                                             Likelihood likelihood) {
  std::size_t unmelted = 0;
  std::size_t windowless = 0;
  for (const RunGroup& group : groups) {
    unmelted += group.runs - group.melts();
    windowless += group.runs;
    for (const WindowCount& window : group.windows) {
      windowless -= window.melted + window.unmelted;
    }
  }
  if (likelihood == Likelihood::truncated && windowless > 0) {
    return {
        fmt::format("The truncated likelihood needs windows, and {} of the runs have none; "
                    "they count as watched for ever.",
                    windowless)};
  }
  if (likelihood == Likelihood::melted_only && unmelted > 0) {
    return {
        fmt::format("The melted-only likelihood leaves out the runs that did not melt ({}), "
                    "which makes the waiting times of an untruncated model too short.",
                    unmelted)};
  }
  return {};
}

GroupLikelihood::GroupLikelihood(const Distribution& distribution, const RunGroup& group,
                                 Likelihood likelihood)
    : distribution_(&distribution),
      observations_(likelihood == Likelihood::censored ? group.runs : group.melts()) {
  if (group.melts() > 0) {
    statistics_ = distribution.sufficient_statistics(group.waiting_times_ps);
  }
  const bool censors = likelihood == Likelihood::censored;
  for (const WindowCount& window : group.windows) {
    if (censors && window.unmelted > 0) {
      censored_.push_back({window.window_ps, static_cast<double>(window.unmelted)});
    }
    if (truncates(likelihood, distribution) && window.melted > 0) {
      truncated_.push_back({window.window_ps, static_cast<double>(window.melted)});
    }
  }
}

double GroupLikelihood::operator()(ParameterValues values) const {
  const NanCheck checked(*distribution_);
  double sum = checked.number("log density", values, [&] {
    return statistics_.empty() ? 0 : distribution_->log_density_sum(statistics_, values);
  });
  for (const Term& term : censored_) {
    sum += term.count * checked.number("chance of outlasting the window", values, [&] {
      return distribution_->log_survival(term.window_ps, values);
    });
  }
  for (const Term& term : truncated_) {
    sum -= term.count * checked.number("chance of melting within the window", values, [&] {
      return distribution_->log_cdf(term.window_ps, values);
    });
  }
  return std::isfinite(sum) ? sum : -HUGE_VAL;
}

double bic(double log_likelihood, std::size_t parameters, std::size_t observations) {
  return -2 * log_likelihood +
         static_cast<double>(parameters) * std::log(static_cast<double>(observations));
}

}  // namespace zmelt::statistics
