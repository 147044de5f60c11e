#include <fmt/format.h>

#include <algorithm>

#include "comparison.hpp"

namespace zmelt::compare {
namespace {

struct Standing {
  std::string model;
  double bic = 0;
  std::size_t wins = 0;
  statistics::ChiSquare test = {};
};

/// Each model's BIC at one temperature; empty unless all were fitted, as totals must cover the
/// same runs.
std::vector<double> criteria(const std::vector<std::optional<statistics::Fit>>& fits) {
  std::vector<double> result;
  for (const auto& fit : fits) {
    if (!fit) {
      return {};
    }
    result.push_back(fit->bic);
  }
  return result;
}

std::string ranking_finding(const std::vector<Standing>& standings, std::size_t compared,
                            const std::string& likelihood) {
  const Standing& best = standings.front();
  std::string text = fmt::format("By BIC under the {} likelihood, {} ranks first ({:.1f})",
                                 likelihood, best.model, best.bic);
  for (std::size_t i = 1; i < standings.size(); ++i) {
    text += fmt::format(", {}{} ({:+.1f})", i == 1 ? "ahead of " : "", standings[i].model,
                        standings[i].bic - best.bic);
  }
  if (compared > 1 && standings.size() > 1) {
    text += fmt::format("; it is best at {} of {} temperatures", best.wins, compared);
  }
  return text + ".";
}

/// Warns if the model that ranks first fails the goodness-of-fit test.
void judge_fit(const Standing& best, StageResult& result) {
  constexpr double significance = 0.01;
  const statistics::ChiSquare& test = best.test;
  if (test.degrees_of_freedom == 0) {
    result.findings.push_back(fmt::format(
        "Whether {} fits is not tested: there are too few melts, or its fits have no peak.",
        best.model));
    return;
  }
  const double p = test.p_value();
  const std::string numbers =
      fmt::format("chi-square {:.1f} with {} degrees of freedom, p {}", test.statistic,
                  test.degrees_of_freedom, p < 1e-6 ? "< 1e-6" : fmt::format("= {:.2g}", p));
  if (p >= significance) {
    result.findings.push_back(
        fmt::format("A goodness-of-fit test does not reject {} ({}).", best.model, numbers));
  } else {
    result.warnings.push_back(fmt::format(
        "Although {} ranks first, it does not fit the waiting times ({}). Look at the histograms, "
        "and try other models.",
        best.model, numbers));
  }
}

}  // namespace

void rank_models(const Comparison& comparison, StageResult& result) {
  std::vector<Standing> standings(comparison.models.size());
  std::ranges::transform(comparison.models, standings.begin(),
                         [](const auto& model) { return Standing{model->name()}; });
  std::size_t compared = 0;
  Value temperatures = Value::List{};
  for (std::size_t g = 0; g < comparison.groups.size(); ++g) {
    const std::vector<double> bics = criteria(comparison.fits[g]);
    Value best;
    if (!bics.empty()) {
      ++compared;
      for (std::size_t m = 0; m < bics.size(); ++m) {
        standings[m].bic += bics[m];
        standings[m].test.statistic += comparison.tests[g][m].statistic;
        standings[m].test.degrees_of_freedom += comparison.tests[g][m].degrees_of_freedom;
      }
      Standing& winner =
          standings[static_cast<std::size_t>(std::ranges::min_element(bics) - bics.begin())];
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
  }
  result.findings.push_back(compared > 0 ? ranking_finding(standings, compared, likelihood)
                                         : "No temperature has enough melts to rank the models.");
  if (compared > 0) {
    judge_fit(standings.front(), result);
  }
  result.summary["likelihood"] = likelihood;
  result.summary["best_model"] = compared > 0 ? Value(standings.front().model) : Value();
  result.summary["temperatures_compared"] = compared;
  result.summary["ranking"] = ranking;
  result.summary["temperatures"] = temperatures;
}

}  // namespace zmelt::compare
