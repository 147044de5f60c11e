#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis.hpp"

namespace zmelt::mechanism {
namespace {

Table aligned_table(const Analysis& analysis) {
  std::vector<std::string> columns = {"time_from_melt_ps", "melts", "temperature_K"};
  for (const Precursor* precursor : analysis.precursors()) {
    for (const char* suffix : {"", "_low", "_high", "_of_controls", "_concordance",
                               "_concordance_low", "_concordance_high"}) {
      columns.push_back(std::string(precursor->name) + suffix);
    }
  }
  Table table("aligned", columns);
  for (std::size_t i = 0; i < analysis.times_from_melt_ps.size(); ++i) {
    const AlignedPoint& temperature = analysis.temperature[i];
    std::vector<Value> row = {analysis.times_from_melt_ps[i], temperature.melts,
                              temperature.mean.value};
    for (const Precursor* precursor : analysis.precursors()) {
      const AlignedPoint& point = precursor->aligned[i];
      row.insert(row.end(),
                 {point.mean.value, point.mean.low, point.mean.high, point.control_mean.value,
                  point.concordance.value, point.concordance.low, point.concordance.high});
    }
    if (temperature.melts >= fewest_melts) {
      table.add_row(row);
    }
  }
  return table;
}

Table hazard_table(std::span<const Hazard> hazards) {
  Table table("hazard", {"lead_ps", "fewest_vacancies", "most_vacancies", "solid_time_ps", "melts",
                         "rate_per_ps", "rate_low_per_ps", "rate_high_per_ps"});
  for (const auto& [lead_ps, bins] : hazards) {
    for (const HazardBin& bin : bins) {
      table.add_row({lead_ps, bin.fewest_vacancies, bin.most_vacancies, bin.solid_time_ps,
                     bin.melts, bin.rate_per_ps.value, bin.rate_per_ps.low, bin.rate_per_ps.high});
    }
  }
  return table;
}

/// A shorter lead than one measurement is only read off the melt itself.
bool is_seen(const Lead& lead, const Analysis& analysis) {
  return lead.lead_ps.low >= analysis.repeats.front().history.interval_ps;
}

std::string lead_in_words(const Lead& lead, const Analysis& analysis) {
  return !is_seen(lead, analysis) ? "not before the melt"
         : lead.is_bound          ? fmt::format("at least {:.2g} ps ahead", lead.lead_ps.low)
                                  : lead.lead_ps.in_words("ps") + " ahead";
}

std::string what_rises_first(const Analysis& analysis, const Interval& difference_ps) {
  const char* const order =
      !is_seen(analysis.vacancies.lead, analysis) ? "Vacancies are not seen to rise before a melt"
      : difference_ps.low > 0                     ? "Vacancies rise before the liquid does"
      : difference_ps.high < 0
          ? "The liquid rises before the vacancies do"
          : "Vacancies and the liquid rise together, as far as these runs tell";
  return fmt::format(
      "{}. A crystal that melts can be told from one that lasts, three times in four, by its "
      "vacancies {}, by its largest liquid cluster {}, and by its displacement {}.",
      order, lead_in_words(analysis.vacancies.lead, analysis),
      lead_in_words(analysis.cluster.lead, analysis),
      lead_in_words(analysis.displacement.lead, analysis));
}

/// Sets the fewest vacancies against the most that still preceded a few melts.
std::string hazard_in_words(const Hazard& hazard) {
  const auto most = std::find_if(hazard.bins.rbegin(), hazard.bins.rend(),
                                 [](const HazardBin& bin) { return bin.melts >= 3; });
  if (most == hazard.bins.rend() || &*most == &hazard.bins.front()) {
    return "";
  }
  const auto words = [](const HazardBin& bin) {
    return fmt::format("{} with {}", bin.rate_per_ps.in_words("1/ps"),
                       bin.most_vacancies > bin.fewest_vacancies
                           ? fmt::format("{} to {}", bin.fewest_vacancies, bin.most_vacancies)
                           : fmt::format("{}", bin.fewest_vacancies));
  };
  return fmt::format("The rate of melting is {} vacancies {:g} ps earlier, and {}.",
                     words(hazard.bins.front()), hazard.lead_ps, words(*most));
}

}  // namespace

StageResult describe(const Analysis& analysis) {
  const std::size_t melts = analysis.temperature.front().shares.size();
  const double temperature_K = analysis.repeats.front().run.initial_temperature_K;
  const Interval difference = difference_ps(analysis.vacancies.lead, analysis.cluster.lead);
  StageResult result;
  result.summary = Value::Object{{"initial_temperature_K", temperature_K},
                                 {"runs", analysis.repeats.size()},
                                 {"melts", melts}};
  Table leads("How far ahead each measure predicts a melt",
              {"Measure", "Three times in four", "Better than chance"});
  for (const Precursor* precursor : analysis.precursors()) {
    const Lead& lead = precursor->lead;
    result.summary[std::string(precursor->name) + "_lead_ps"] = lead.lead_ps.summary();
    result.summary["lead_is_bound"][precursor->name] = lead.is_bound;
    result.summary["above_chance_ps"][precursor->name] = lead.above_chance_ps;
    leads.add_row({precursor->label, lead_in_words(lead, analysis),
                   lead.above_chance_ps > 0
                       ? fmt::format("at least {:.1f} ps ahead", lead.above_chance_ps)
                       : "not before the melt"});
  }
  result.summary["vacancies_before_cluster_ps"] = difference.summary();
  result.tables = {aligned_table(analysis), hazard_table(analysis.hazards)};
  result.findings.push_back(fmt::format(
      "{} runs at T₀ = {:g} K were repeated, each with its stored result, and {} of them melt.",
      analysis.repeats.size(), temperature_K, melts));
  if (std::isnan(difference.value)) {
    result.warnings.emplace_back(
        "Too few melts were outlasted by another run to say what rises first. Add runs.");
    return result;
  }
  const std::string first =
      fmt::format("{} That is from {} melts at T₀ = {:g} K.",
                  what_rises_first(analysis, difference), melts, temperature_K);
  result.findings.insert(result.findings.begin(), first);
  for (const Hazard& hazard : analysis.hazards) {
    if (const std::string words = hazard_in_words(hazard); !words.empty()) {
      result.findings.push_back(words);
    }
  }
  result.finding_tables.push_back(std::move(leads));
  result.answer = {"What comes before a melt", 30, first};
  return result;
}

}  // namespace zmelt::mechanism
