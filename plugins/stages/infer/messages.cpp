#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "output.hpp"
#include "quantiles/quantiles.hpp"

namespace zmelt::infer {
namespace {

/// More parameters than this are left to the summary.
constexpr std::size_t most_in_a_sentence = 10;

std::string diagnostics_text(const mcmc::Sampling& sampling) {
  if (std::isnan(sampling.largest_rhat)) {
    return "the chains hardly moved";
  }
  return fmt::format("R-hat is at most {:.3f} and the effective sample size at least {:.0f}",
                     sampling.largest_rhat, std::floor(sampling.least_effective_samples));
}

/// The median and the 90% interval, to the second digit of the interval's shorter side.
std::string interval_text(const Parameter& parameter, const mcmc::Summary& summary) {
  const double side = std::min(summary.q50 - summary.q05, summary.q95 - summary.q50);
  const auto rounded = [side](double value) {
    const double digits =
        std::floor(std::log10(std::abs(value))) - std::floor(std::log10(side)) + 2;
    const int precision = static_cast<int>(std::fmin(std::fmax(digits, 2), 6));
    return fmt::format("{:g}", std::stod(fmt::format("{:.{}g}", value, precision)));
  };
  return fmt::format("{} = {}{}{} ({} to {})", parameter.name, rounded(summary.q50),
                     parameter.unit.empty() ? "" : " ", parameter.unit, rounded(summary.q05),
                     rounded(summary.q95));
}

/// Whether the draws run up to a bound: the gap beyond the outermost 1% is less than a quarter of
/// the way back to the median. A normal posterior does so when a bound is within 3 sd of its mean.
bool presses_on_bound(const Posterior& posterior, std::size_t index) {
  const Parameter& parameter = posterior.parameters[index];
  // A scale that spans decades is near a positive bound only if it is so in logarithms.
  const auto scaled = [&](double value) { return parameter.lower > 0 ? std::log(value) : value; };
  std::vector<double> sorted(posterior.draws.size());
  std::ranges::transform(posterior.draws, sorted.begin(),
                         [&](const std::vector<double>& draw) { return scaled(draw[index]); });
  std::ranges::sort(sorted);
  const double low = numerics::quantile_of_sorted(sorted, 0.01);
  const double median = numerics::quantile_of_sorted(sorted, 0.5);
  const double high = numerics::quantile_of_sorted(sorted, 0.99);
  return low - scaled(parameter.lower) < (median - low) / 4 ||
         scaled(parameter.upper) - high < (high - median) / 4;
}

}  // namespace

std::vector<std::string> findings_of(const Inference& inference) {
  const Posterior& posterior = inference.posterior;
  std::vector<std::string> findings = {fmt::format(
      "The posterior of the {} law with the {} distribution {}: {}.", posterior.law,
      posterior.distribution->name(), posterior.converged ? "converged" : "did not converge",
      diagnostics_text(inference.sampling))};
  if (posterior.converged && inference.free.size() <= most_in_a_sentence) {
    std::vector<std::string> intervals(inference.free.size());
    std::ranges::transform(inference.free, inference.sampling.summaries, intervals.begin(),
                           [&](std::size_t index, const mcmc::Summary& summary) {
                             return interval_text(posterior.parameters[index], summary);
                           });
    findings.push_back(fmt::format("Medians and 90% intervals: {}.", fmt::join(intervals, "; ")));
  }
  return findings;
}

std::vector<std::string> warnings_of(const Inference& inference) {
  const Posterior& posterior = inference.posterior;
  std::vector<std::string> warnings = inference.data.warnings;
  if (!posterior.converged) {
    warnings.push_back(fmt::format(
        "The chains did not converge in {} steps each, so do not rely on this posterior: {}, "
        "against a goal of below {} and at least {:g}. Raise \"max_steps\", or add runs.",
        inference.sampling.steps(), diagnostics_text(inference.sampling), mcmc::rhat_limit,
        inference.goal.effective_samples));
  }
  std::vector<std::string> pressing;
  for (const std::size_t i : inference.free) {
    if (presses_on_bound(posterior, i)) {
      pressing.push_back(posterior.parameters[i].name);
    }
  }
  if (!pressing.empty()) {
    warnings.push_back(fmt::format(
        "The posterior presses against the bounds of {}: there the intervals reflect the prior as "
        "well as the runs. More runs or a wider range of temperatures would narrow them, and "
        "\"parameters\" can move a bound or fix a value.",
        fmt::join(pressing, ", ")));
  }
  return warnings;
}

}  // namespace zmelt::infer
