#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "criteria.hpp"

namespace zmelt::infer {
namespace {

bool comparable(const Posterior& a, const Posterior& b) {
  const auto same_runs = [](const Estimate& x, const Estimate& y) {
    return x.runs == y.runs && x.melts == y.melts && x.exposure_ps == y.exposure_ps;
  };
  return std::ranges::equal(a.estimates, b.estimates, same_runs) && a.likelihood == b.likelihood;
}

/// Sorts the entries by a criterion, gives each its difference from the best, and says the order.
std::string rank_by(const std::string& criterion, Value::List& entries) {
  std::ranges::stable_sort(entries, {}, [&](const Value& entry) {
    return std::fmin(entry.at(criterion).number(), HUGE_VAL);
  });
  const double best = entries.front().at(criterion).number();
  std::vector<std::string> places;
  for (Value& entry : entries) {
    const double difference = entry.at(criterion).number() - best;
    entry[criterion + "_difference"] = difference;
    const std::string& stage = entry.at("stage").text();
    const std::string& law = entry.at("law").text();
    places.push_back(fmt::format(
        "{} ({}{}{})", stage, stage == law ? "" : law + ", ",
        places.empty() ? fmt::format("{:.1f}", best) : fmt::format("{:+.1f}", difference),
        entry.at("converged").boolean() ? "" : ", not converged"));
  }
  return fmt::format("{}", fmt::join(places, ", "));
}

}  // namespace

void rank_with_earlier(const StageContext& context, StageResult& result) {
  Value::List entries;
  const auto enter = [&](const std::string& stage, const Posterior& posterior) {
    entries.emplace_back(Value::Object{{"stage", stage},
                                       {"law", posterior.law},
                                       {"distribution", posterior.distribution->name()},
                                       {"converged", posterior.converged},
                                       {"bic", posterior.bic},
                                       {"waic", posterior.waic}});
  };
  for (const StageResult* earlier : context.earlier()) {
    if (earlier->posterior && comparable(*earlier->posterior, *result.posterior)) {
      enter(earlier->name, *earlier->posterior);
    }
  }
  enter(context.setup().name, *result.posterior);
  const std::string by_bic = rank_by("bic", entries);
  const std::string by_waic = rank_by("waic", entries);
  result.summary["ranking"] = entries;
  if (entries.size() > 1) {
    result.findings.push_back(fmt::format(
        "Of the {} laws fitted to these runs so far, the order by WAIC is {}; by BIC it is {}.",
        entries.size(), by_waic, by_bic));
  }
}

}  // namespace zmelt::infer
