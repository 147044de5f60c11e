#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "output.hpp"
#include "quantiles/quantiles.hpp"
#include "statistics/prediction.hpp"

namespace zmelt::infer {
namespace {

/// More parameters than this are left to the summary.
constexpr std::size_t most_in_a_table = 12;

std::string diagnostics_text(const mcmc::Sampling& sampling) {
  if (std::isnan(sampling.largest_rhat)) {
    return "the chains hardly moved";
  }
  return fmt::format("R-hat is at most {:.3f} and the effective sample size at least {:.0f}",
                     sampling.largest_rhat, std::floor(sampling.least_effective_samples));
}

/// Empty if the law derives nothing.
std::string derived_finding(const Inference& inference) {
  const Posterior& posterior = inference.posterior;
  std::vector<std::vector<DerivedQuantity>> draws(posterior.draws.size());
  std::ranges::transform(posterior.draws, draws.begin(), [&](const std::vector<double>& draw) {
    return posterior.curves->derived(draw);
  });
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < draws[0].size(); ++i) {
    std::vector<double> values(draws.size());
    std::ranges::transform(draws, values.begin(), [i](const auto& all) { return all.at(i).value; });
    const DerivedQuantity& quantity = draws[0][i];
    const Interval whole = numerics::central_interval(std::move(values));
    parts.push_back(fmt::format("{} is {}", quantity.name, whole.in_words(quantity.unit)));
    if (const double atoms = inference.atoms; quantity.extensive && !std::isnan(atoms)) {
      parts.back() +=
          fmt::format(", or {} for each atom",
                      Interval{whole.value / atoms, whole.low / atoms, whole.high / atoms}.in_words(
                          quantity.unit));
    }
  }
  return parts.empty() ? "" : fmt::format("With 90% intervals, {}.", fmt::join(parts, "; "));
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
  if (const std::string derived = posterior.converged ? derived_finding(inference) : "";
      !derived.empty()) {
    findings.insert(findings.begin(), derived);
  }
  const statistics::ChiSquare& test = inference.criteria.test;
  if (test.degrees_of_freedom > 0) {
    findings.insert(findings.end() - 1,
                    fmt::format("A goodness-of-fit test {} the law's best fit ({}).",
                                test.rejects() ? "rejects" : "does not reject", test.in_words()));
  }
  return findings;
}

std::vector<Table> parameter_tables(const Inference& inference) {
  if (!inference.posterior.converged || inference.free.size() > most_in_a_table) {
    return {};
  }
  Table table("Parameters", {"Parameter", "Median", "90% interval", "Unit"});
  for (std::size_t i = 0; i < inference.free.size(); ++i) {
    const Parameter& parameter = inference.posterior.parameters[inference.free[i]];
    const mcmc::Summary& summary = inference.sampling.summaries[i];
    const Interval interval{summary.q50, summary.q05, summary.q95};
    const std::string symbol = statistics::symbol_of(parameter);
    // A pipeline knows it by its name, so a symbol does not replace that.
    const bool is_symbol = symbol[0] != parameter.name[0];
    table.add_row({is_symbol ? fmt::format("{} ({})", symbol, parameter.name) : parameter.name,
                   interval.rounded(interval.value),
                   interval.rounded(interval.low) + " to " + interval.rounded(interval.high),
                   parameter.unit});
  }
  return {table};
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
  if (std::isnan(inference.criteria.bic)) {
    warnings.emplace_back(
        "The likelihood has no maximum, since the density can be infinite at a waiting time. So "
        "there is no BIC.");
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
