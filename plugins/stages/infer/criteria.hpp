// The information criteria by which laws fitted to the same runs are ranked. Lower is better.
#pragma once

#include "law_target.hpp"
#include "statistics/goodness_of_fit.hpp"

namespace zmelt::infer {

struct Criteria {
  /// At the best fit. A law with a prior of its own is fitted under that prior. It is `missing`,
  /// and so is the BIC, if the likelihood has no maximum.
  double log_likelihood = 0;
  double bic = 0;
  /// Watanabe's criterion on the scale of BIC, with each run as one observation.
  double waic = 0;
  double effective_parameters = 0;
  /// Of the best fit.
  statistics::ChiSquare test = {};
};

Criteria criteria_of(const LawTarget& target, const Posterior& posterior, const Data& data);

/// What figures and tables call a stage's model: the stage's name, and the law's if that differs.
std::string model_name(const std::string& stage, const Posterior& posterior);

/// Ranks a stage's result with those of earlier infer stages that had the same runs and the same
/// likelihood, in its summary and its answer.
void rank_with_earlier(const StageContext& context, StageResult& result);

}  // namespace zmelt::infer
