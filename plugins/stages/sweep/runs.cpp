#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "gather.hpp"
#include "size_exponent.hpp"
#include "statistics/empirical.hpp"
#include "statistics/goodness_of_fit.hpp"
#include "statistics/prediction.hpp"
#include "zmelt/system.hpp"

namespace zmelt::sweep {
namespace {

constexpr std::size_t most_drawn_temperatures = 8;

std::string exponent_in_words(const Interval& exponent) {
  return std::isfinite(exponent.value)  ? exponent.in_words("")
         : std::isfinite(exponent.low)  ? fmt::format("above {:.1f}", exponent.low)
         : std::isfinite(exponent.high) ? fmt::format("below {:.1f}", exponent.high)
                                        : "not known";
}

/// From each size to the next, since small cells need not follow the law of large ones.
void describe_steps(const std::vector<LateMelts>& counts, const std::set<double>& sizes,
                    StageResult& result) {
  Table table("The exponent from each size to the next", {"Atoms", "Exponent"});
  for (auto larger = std::next(sizes.begin()); larger != sizes.end(); ++larger) {
    const double smaller = *std::prev(larger);
    std::vector<LateMelts> two = counts;
    std::erase_if(two,
                  [&](const LateMelts& c) { return c.atoms != smaller && c.atoms != *larger; });
    const Interval exponent = fit_size_exponent(two).exponent;
    table.add_row({fmt::format("{} to {}", smaller, *larger), exponent_in_words(exponent)});
    result.summary["steps_in_size"].push_back(Value::Object{
        {"atoms", Value::List{smaller, *larger}}, {"size_exponent", exponent.summary()}});
  }
  result.answer.tables.push_back(table);
  result.finding_tables.push_back(std::move(table));
}

void describe_exponent(const std::vector<LateMelts>& counts, const std::set<double>& sizes,
                       StageResult& result) {
  const auto [exponent, p_value] = fit_size_exponent(counts);
  result.summary["size_exponent"] = exponent.summary();
  result.summary["p_value"] = p_value;
  if (std::isnan(exponent.value)) {
    result.warnings.emplace_back(
        "The nucleation rate has no exponent, since no initial temperature has melts after the "
        "latency at two sizes. Give all sizes the same temperatures, at which most runs melt, "
        "but not at once.");
    return;
  }
  std::string text = fmt::format(
      "From {} to {} atoms, the nucleation rate grows as N to the power {}. That is {} the 1 of "
      "nuclei that arise independently.",
      *sizes.begin(), *sizes.rbegin(), exponent_in_words(exponent),
      exponent.low > 1    ? "more than"
      : exponent.high < 1 ? "less than"
                          : "consistent with");
  if (p_value < statistics::significance) {
    text += fmt::format(" One power does not fit all sizes and temperatures ({}).",
                        statistics::p_in_words(p_value));
  }
  result.findings.push_back(text);
  result.answer = {"The nucleation rate against cell size", 25, text, "", "sweep"};
  if (sizes.size() > 2) {
    describe_steps(counts, sizes, result);
  }
}

/// Those with the most points, if there are too many to tell apart.
std::vector<Series> fullest(const std::map<double, Series>& by_temperature) {
  std::vector<Series> all;
  std::ranges::transform(by_temperature, std::back_inserter(all),
                         [](const auto& entry) { return entry.second; });
  const auto points = [](const Series& series) { return series.x.size(); };
  while (all.size() > most_drawn_temperatures) {
    all.erase(std::ranges::min_element(all, {}, points));
  }
  return all;
}

}  // namespace

StageResult gather_runs(const Repetitions& repetitions, double latency_ps) {
  StageResult result;
  Table& table = result.tables.emplace_back(
      Table("sweep", {repetitions.column, "atoms", "initial_temperature_K", "runs", "melts",
                      "mean_waiting_time_ps", "counted_from_ps", "counted_melts", "exposure_ps",
                      "rate_per_ps", "rate_low_per_ps", "rate_high_per_ps"}));
  // The pipeline's system speaks only for runs that it simulated.
  const auto atoms_of = [](const StageResult* input) {
    return input->simulated && input->system ? static_cast<double>(input->system->atoms())
                                             : missing;
  };
  std::set<double> sizes;
  for (const StageResult* input : repetitions.results) {
    if (!std::isnan(atoms_of(input))) {
      sizes.insert(atoms_of(input));
    }
  }
  const bool by_size = sizes.size() > 1;
  std::vector<LateMelts> counts;
  std::map<double, Series> rates;
  for (std::size_t i = 0; i < repetitions.values.size(); ++i) {
    const StageResult& input = *repetitions.results[i];
    for (const statistics::RunGroup& group : statistics::group_by_temperature(input.runs)) {
      const LateMelts& late = counts.emplace_back(late_melts(group, atoms_of(&input), latency_ps));
      const Interval rate = statistics::melting_rate_per_ps(late.melts, late.exposure_ps);
      const std::vector<double>& times_ps = group.waiting_times_ps;
      table.add_row(
          {repetitions.values[i], late.atoms, group.initial_temperature_K, group.runs,
           group.melts(),
           std::reduce(times_ps.begin(), times_ps.end()) / static_cast<double>(times_ps.size()),
           late.counted_from_ps, late.melts, late.exposure_ps, rate.value, rate.low, rate.high});
      if (const double initial_K = group.initial_temperature_K; late.melts > 0 && initial_K > 0) {
        const Series first{fmt::format("T₀ = {:g} K", initial_K), Series::Style::points, {}, {}};
        statistics::add_point(rates.try_emplace(initial_K, first).first->second,
                              by_size ? late.atoms : repetitions.values[i], rate);
      }
    }
    if (!input.findings.empty()) {
      result.findings.push_back(fmt::format("{}: {}", repetitions.place(i), input.findings[0]));
    }
  }
  Panel panel{by_size ? "Atoms" : repetitions.setting_name(),
              "Nucleation rate (1/ps)",
              fullest(rates),
              "",
              by_size,
              true};
  if (by_size) {
    describe_exponent(counts, sizes, result);
  }
  if (by_size && !panel.series.empty()) {
    const Series& first = panel.series.front();
    const std::vector<double> ends = {*sizes.begin(), *sizes.rbegin()};
    const double per_atom = first.y.front() / first.x.front();
    panel.series.push_back({"In proportion to N",
                            Series::Style::dashed,
                            ends,
                            {per_atom * ends[0], per_atom * ends[1]}});
  }
  result.figures.push_back(
      {"sweep",
       "The nucleation rate against " + (by_size ? "cell size" : repetitions.pointer),
       "The melts after the latency, over the time that solids then waited, with 90% intervals.",
       {panel}});
  return result;
}

}  // namespace zmelt::sweep
