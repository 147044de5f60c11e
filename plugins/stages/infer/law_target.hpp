// The posterior density of a law's free parameters, in the law's sampling coordinates.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "data.hpp"
#include "priors.hpp"
#include "statistics/nan_check.hpp"
#include "zmelt/sampler.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::infer {

/// A position has a coordinate for each free parameter, while values are those of all parameters.
class LawTarget final : public Target {
 public:
  /// The logarithms of the density's factors. Out of bounds, the likelihood is −∞.
  struct Terms {
    double likelihood = -HUGE_VAL;
    double law_prior = 0;
    double pipeline_prior = 0;
    double jacobian = 0;
  };

  /// `model` needs all but its draws. All arguments but the data must outlive the target. Throws,
  /// naming the plugins or the pipeline's place, if no start has a finite density.
  LawTarget(const Posterior& model, const Law& law, const Priors& priors, const Data& data,
            const StageContext& context);

  std::vector<double> start() const override { return start_; }
  double log_density(std::span<const double> position) const override;
  Terms terms(std::span<const double> position) const;

  std::vector<double> values_at(std::span<const double> position) const;
  std::vector<double> position_of(ParameterValues values) const;
  /// Writes the distribution's parameters at each temperature in turn, if they have a meaning.
  bool evaluate(ParameterValues values, std::span<double> distribution_values) const;
  const std::vector<statistics::GroupLikelihood>& likelihoods() const { return likelihoods_; }

 private:
  /// Takes these values as the start, and returns whether their density is finite.
  bool start_at(ParameterValues values);
  bool search_for_start(std::vector<double> values, int attempts);
  /// What is wrong with the law's own start, for a message.
  std::string obstacle(ParameterValues values, const Data& data) const;
  /// Returns the logarithm of the Jacobian. `coordinates` is scratch space.
  double to_values(std::span<const double> position, std::span<double> coordinates,
                   std::span<double> values) const;

  const Posterior& model_;
  const Priors& priors_;
  const StageContext& context_;
  statistics::NanCheck law_;
  std::vector<Parameter> distribution_parameters_;
  std::vector<statistics::GroupLikelihood> likelihoods_;
  std::unique_ptr<Coordinates> coordinates_;
  /// The start's coordinates, among them those that fixed parameters keep.
  std::vector<double> held_;
  std::vector<double> start_;
};

}  // namespace zmelt::infer
