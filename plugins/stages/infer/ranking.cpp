#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "criteria.hpp"
#include "statistics/prediction.hpp"
#include "statistics/ranking_words.hpp"

namespace zmelt::infer {
namespace {

bool comparable(const Posterior& a, const Posterior& b) {
  const auto same_runs = [](const Estimate& x, const Estimate& y) {
    return x.runs == y.runs && x.melts == y.melts && x.exposure_ps == y.exposure_ps;
  };
  return std::ranges::equal(a.estimates, b.estimates, same_runs) && a.likelihood == b.likelihood;
}

struct Entry {
  std::string stage;
  const Posterior* posterior = nullptr;
};

/// One that lacks the criterion comes last.
std::vector<Entry> sorted_by(std::vector<Entry> entries, double Posterior::*criterion) {
  std::ranges::stable_sort(entries, {}, [&](const Entry& each) {
    return std::fmin(each.posterior->*criterion, HUGE_VAL);
  });
  return entries;
}

std::string name_of(const Entry& entry) { return model_name(entry.stage, *entry.posterior); }

std::string verdict_on(const Posterior& posterior) {
  return !posterior.converged ? " Its chains did not converge, so do not rely on it."
         : std::isnan(posterior.p_value)
             ? ""
             : fmt::format(
                   " A goodness-of-fit test {} it ({}).",
                   posterior.p_value < statistics::significance ? "rejects" : "does not reject",
                   statistics::p_in_words(posterior.p_value));
}

/// At the coldest and the hottest temperature where runs melted.
std::string lifetimes_in_words(const Posterior& posterior) {
  constexpr std::size_t most_draws = 1000;
  std::vector<Estimate> melted = posterior.estimates;
  std::erase_if(melted, [](const Estimate& each) { return each.melts == 0; });
  std::vector<std::string> parts;
  for (const double temperature_K : {melted.front().temperature_K, melted.back().temperature_K}) {
    const Interval mean_ps = statistics::Prediction(
        posterior, temperature_K, most_draws)(statistics::mean_quantity(*posterior.distribution));
    if (posterior.converged && std::isfinite(mean_ps.high)) {
      parts.push_back(fmt::format("{} at {:.0f} K", mean_ps.in_words("ps"), temperature_K));
    }
  }
  return parts.empty() ? ""
                       : fmt::format("{} lasts on average {}. ",
                                     posterior.in_initial_temperature
                                         ? "By its initial temperature, a crystal"
                                         : "The superheated crystal",
                                     fmt::join(parts, ", and "));
}

Answer answer_of(const std::vector<Entry>& by_bic, const std::vector<Entry>& by_waic) {
  const Posterior& best = *by_bic[0].posterior;
  Answer answer{"", 20,
                fmt::format("{}The waiting times are fitted by {}, with the distribution "
                            "{}.{}",
                            lifetimes_in_words(best), name_of(by_bic[0]), best.distribution->name(),
                            verdict_on(best)),
                "", "mean-waiting-time"};
  if (by_bic.size() == 1) {
    return answer;
  }
  answer.text += fmt::format(" It is the best of {} laws by BIC", by_bic.size());
  if (const double lead = by_bic[1].posterior->bic - best.bic; !std::isnan(lead)) {
    answer.text += fmt::format(", ahead of {} by {:.1f}{}", name_of(by_bic[1]), lead,
                               lead < 6 ? ", which is too little to choose by" : "");
  }
  answer.text += by_waic[0].stage == by_bic[0].stage
                     ? "."
                     : fmt::format(". WAIC prefers {}.", name_of(by_waic[0]));
  Table table("Laws by BIC; lower is better", {"Law", "Distribution", "BIC", "WAIC", "Fit test"});
  for (const Entry& entry : by_bic) {
    const Posterior& each = *entry.posterior;
    table.add_row({name_of(entry), each.distribution->name(),
                   statistics::criterion_in_words(each.bic, best.bic, &each == &best),
                   statistics::criterion_in_words(each.waic, by_waic[0].posterior->waic,
                                                  &each == by_waic[0].posterior),
                   each.converged ? statistics::verdict_in_words(each.p_value) : "not converged"});
  }
  answer.tables.push_back(std::move(table));
  return answer;
}

}  // namespace

std::string model_name(const std::string& stage, const Posterior& posterior) {
  return stage == posterior.law ? stage : fmt::format("{} ({})", stage, posterior.law);
}

void rank_with_earlier(const StageContext& context, StageResult& result) {
  std::vector<Entry> entries;
  const std::string question = "The law of the waiting times";
  std::string own_question;
  bool is_taken = false;
  for (const StageResult* earlier : context.earlier()) {
    if (earlier->posterior && comparable(*earlier->posterior, *result.posterior)) {
      entries.push_back({earlier->name, earlier->posterior.get()});
      own_question = earlier->answer.question;
    } else {
      is_taken = is_taken || earlier->answer.question == question;
    }
  }
  entries.push_back({context.setup().name, result.posterior.get()});
  const std::vector<Entry> by_bic = sorted_by(entries, &Posterior::bic);
  const std::vector<Entry> by_waic = sorted_by(entries, &Posterior::waic);
  for (const auto& [stage, posterior] : by_waic) {
    result.summary["ranking"].push_back(
        Value::Object{{"stage", stage},
                      {"law", posterior->law},
                      {"distribution", posterior->distribution->name()},
                      {"converged", posterior->converged},
                      {"bic", posterior->bic},
                      {"waic", posterior->waic},
                      {"bic_difference", posterior->bic - by_bic[0].posterior->bic},
                      {"waic_difference", posterior->waic - by_waic[0].posterior->waic},
                      {"p_value", posterior->p_value}});
  }
  result.answer = answer_of(by_bic, by_waic);
  // This answer replaces that of the earlier stages in its ranking. Other runs are another
  // question.
  result.answer.question = !own_question.empty() ? own_question
                           : is_taken ? fmt::format("{}, for the runs and the likelihood of \"{}\"",
                                                    question, entries[0].stage)
                                      : question;
}

}  // namespace zmelt::infer
