#include <fmt/format.h>

#include <algorithm>

#include "comparison.hpp"
#include "statistics/ranking_words.hpp"

namespace zmelt::compare {
namespace {

struct Standing {
  /// Its place among the models.
  std::size_t place = 0;
  std::string model;
  double bic = 0;
  std::size_t wins = 0;
  statistics::ChiSquare test = {};
};

bool has_maximum(const std::optional<statistics::Fit>& fit) { return fit && !fit->values.empty(); }

/// Whether at least half of the models have a fit. Elsewhere the runs say too little to rank by.
bool is_informative(const std::vector<std::optional<statistics::Fit>>& fits) {
  return 2 * std::ranges::count_if(fits, has_maximum) >= std::ssize(fits);
}

/// Totals must cover the same runs, so a temperature counts only if every ranked model has a fit
/// there. A model must not gain by failing where it is worst, so one that would take more than a
/// few melts out of the totals is not ranked.
std::vector<Standing> models_to_rank(const Comparison& comparison, StageResult& result) {
  constexpr double largest_share_lost = 0.05;
  std::vector<Standing> standings;
  for (std::size_t m = 0; m < comparison.models.size(); ++m) {
    double melts = 0;
    double lost = 0;
    for (std::size_t g = 0; g < comparison.groups.size(); ++g) {
      const auto count = static_cast<double>(
          is_informative(comparison.fits[g]) ? comparison.groups[g].melts() : 0);
      melts += count;
      lost += has_maximum(comparison.fits[g][m]) ? 0 : count;
    }
    const std::string& name = comparison.models[m]->name();
    if (lost <= largest_share_lost * melts) {
      standings.push_back({m, name});
    } else {
      result.warnings.push_back(fmt::format(
          "{} is left out of the overall ranking, since it has no fit for {:.0f}% of the melts. "
          "ranking.csv compares it where it has one.",
          name, 100 * lost / melts));
    }
  }
  return standings;
}

/// The best comes first.
void describe_ranking(const std::vector<Standing>& standings, std::size_t compared,
                      const Comparison& comparison, StageResult& result) {
  const Standing& best = standings.front();
  const std::string ranking = fmt::format(
      "By BIC under the {} likelihood, {} ranks first{}{}.",
      statistics::likelihood_name(comparison.likelihood), best.model,
      standings.size() > 1
          ? fmt::format(", ahead of {} by {:.1f}", standings[1].model, standings[1].bic - best.bic)
          : "",
      comparison.groups.size() == 1
          ? ""
          : fmt::format(
                ", summed over {} {} temperatures",
                compared == comparison.groups.size() ? "all" : fmt::format("{} of the", compared),
                comparison.groups.size()));
  result.findings.push_back(ranking);
  // Only the censored likelihood uses every run.
  result.answer = {"The best distribution at single temperatures",
                   comparison.likelihood == statistics::Likelihood::censored ? 11 : 10, ranking};
  if (best.test.degrees_of_freedom == 0) {
    result.findings.push_back(
        fmt::format("Whether {} fits is not tested: there are too few melts.", best.model));
  } else if (!best.test.rejects()) {
    result.findings.push_back(fmt::format("A goodness-of-fit test does not reject {} ({}).",
                                          best.model, best.test.in_words()));
  } else {
    result.answer.text += " Even so, it does not fit.";
    result.warnings.push_back(fmt::format(
        "Although {} ranks first, it does not fit the waiting times ({}). Look at the histograms, "
        "and try other models.",
        best.model, best.test.in_words()));
  }
  Table table("Distributions by BIC; lower is better", {"Distribution", "BIC", "Wins", "Fit test"});
  for (const Standing& each : standings) {
    table.add_row({each.model, statistics::criterion_in_words(each.bic, best.bic, &each == &best),
                   std::to_string(each.wins), statistics::verdict_in_words(each.test.p_value())});
  }
  result.finding_tables.push_back(std::move(table));
}

}  // namespace

void rank_models(const Comparison& comparison, StageResult& result) {
  std::vector<Standing> standings = models_to_rank(comparison, result);
  std::size_t compared = 0;
  Value temperatures = Value::List{};
  for (std::size_t g = 0; g < comparison.groups.size(); ++g) {
    const auto& fits = comparison.fits[g];
    Value best;
    if (is_informative(fits) && !standings.empty() &&
        std::ranges::all_of(standings,
                            [&](const Standing& each) { return has_maximum(fits[each.place]); })) {
      ++compared;
      for (Standing& each : standings) {
        each.bic += fits[each.place]->bic;
        each.test.statistic += comparison.tests[g][each.place].statistic;
        each.test.degrees_of_freedom += comparison.tests[g][each.place].degrees_of_freedom;
      }
      Standing& winner = *std::ranges::min_element(
          standings, {}, [&](const Standing& each) { return fits[each.place]->bic; });
      ++winner.wins;
      best = winner.model;
    }
    const statistics::RunGroup& group = comparison.groups[g];
    temperatures.push_back(Value::Object{{"initial_temperature_K", group.initial_temperature_K},
                                         {"runs", group.runs},
                                         {"melts", group.melts()},
                                         {"best_model", best}});
  }

  const std::string& likelihood = statistics::likelihood_name(comparison.likelihood);
  Value ranking = Value::List{};
  if (compared > 0) {
    std::ranges::stable_sort(standings, {}, &Standing::bic);
    for (const Standing& each : standings) {
      ranking.push_back(Value::Object{{"model", each.model},
                                      {"bic", each.bic},
                                      {"bic_difference", each.bic - standings.front().bic},
                                      {"wins", each.wins},
                                      {"chi_square", each.test.statistic},
                                      {"degrees_of_freedom", each.test.degrees_of_freedom},
                                      {"p_value", each.test.p_value()}});
    }
    describe_ranking(standings, compared, comparison, result);
  } else {
    result.findings.emplace_back("No temperature has a fit of each model, so they are not ranked.");
  }
  result.summary["likelihood"] = likelihood;
  result.summary["best_model"] = compared > 0 ? Value(standings.front().model) : Value();
  result.summary["temperatures_compared"] = compared;
  result.summary["ranking"] = ranking;
  result.summary["temperatures"] = temperatures;
}

}  // namespace zmelt::compare
