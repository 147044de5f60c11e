#include "data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "parallel/parallel.hpp"
#include "statistics/solid_temperature.hpp"

namespace zmelt::infer {
namespace {

bool any_has(const std::vector<Run>& runs, double Run::*field) {
  return std::ranges::any_of(runs, [field](const Run& run) { return !std::isnan(run.*field); });
}

/// Settles the map. Runs that have only solid temperatures take those as their initial ones.
void choose_map(std::vector<Run>& runs, const Settings& settings, Data& data) {
  const auto given = statistics::read_solid_temperature(settings);
  const bool has_solid = any_has(runs, &Run::solid_temperature_K);
  data.map_source = "none";
  if (!any_has(runs, &Run::initial_temperature_K)) {
    if (!has_solid) {
      settings.fail("input",
                    "the runs have no temperatures, so no law can be fitted to them; add "
                    "an initial_temperature_K column, or use the stage \"compare\"");
    }
    for (Run& run : runs) {
      run.initial_temperature_K = run.solid_temperature_K;
    }
    data.grouped_by_solid = true;
    data.map = given.value_or(SolidTemperatureMap{missing, missing});
    data.map_source = given ? "given" : "none";
    data.warnings.emplace_back(
        "The runs have no initial temperatures, so each stands at its own solid temperature. Short "
        "plateaus read low, which biases the law.");
  } else if (given) {
    data.map = *given;
    data.map_source = "given";
  } else if (const auto fitted = statistics::fit_solid_temperature(runs)) {
    if (fitted->slope <= 0) {
      settings.fail("input",
                    "the solid temperatures do not rise with the initial ones; widen the "
                    "range of temperatures, or set \"solid_temperature\"");
    }
    data.map = *fitted;
    data.map_source = "fitted";
  } else {
    data.in_initial_temperature = true;
    data.warnings.emplace_back(
        "The runs have too few solid temperatures to fit T = m·T0 + b, so the law is in terms of "
        "the initial temperature. Set \"solid_temperature\" to give m and b.");
  }
}

}  // namespace

Data prepare_data(std::vector<Run> runs, const Distribution& distribution,
                  const Settings& settings) {
  Data data;
  data.likelihood = statistics::read_likelihood(settings);
  choose_map(runs, settings, data);
  const std::size_t unplaced =
      std::erase_if(runs, [](const Run& run) { return std::isnan(run.initial_temperature_K); });
  if (unplaced > 0) {
    data.warnings.push_back(fmt::format("Runs without a temperature are left out: {}.", unplaced));
  }

  data.groups = statistics::group_by_temperature(runs);
  const auto with_melts =
      std::ranges::count_if(data.groups, [](const auto& group) { return group.melts() > 0; });
  if (with_melts < 2) {
    settings.fail("input", fmt::format("a law needs melts at two or more temperatures, and these "
                                       "runs have them at {}; add hotter runs or a longer window",
                                       with_melts));
  }
  const bool censored = data.likelihood == statistics::Likelihood::censored;
  for (const auto& more : {statistics::scarce_melt_warnings(
                               data.groups, censored ? "those runs still count in the fit"
                                                     : "only melted runs count in the fit"),
                           statistics::likelihood_warnings(data.groups, data.likelihood)}) {
    data.warnings.insert(data.warnings.end(), more.begin(), more.end());
  }

  data.estimates.resize(data.groups.size());
  data.fits.resize(data.groups.size());
  numerics::for_each_in_parallel(data.groups.size(), [&](std::size_t g) {
    const statistics::RunGroup& group = data.groups[g];
    data.fits[g] = statistics::fit_distribution(distribution, group, data.likelihood)
                       .value_or(statistics::Fit{});
    const double grouped_K = group.initial_temperature_K;
    data.estimates[g] = {data.grouped_by_solid ? grouped_K : data.map(grouped_K), group.runs,
                         group.melts(), group.exposure_ps(),
                         data.fits[g].at_bound ? std::vector<double>() : data.fits[g].values};
  });
  return data;
}

}  // namespace zmelt::infer
