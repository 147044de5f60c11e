#include "law_target.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "random/random_stream.hpp"

namespace zmelt::infer {
namespace {

bool within(const std::vector<Parameter>& parameters, ParameterValues values) {
  return std::ranges::equal(parameters, values, [](const Parameter& parameter, double value) {
    return parameter.contains(value);
  });
}

std::unique_ptr<Coordinates> choose_coordinates(const Posterior& model, const Priors& priors) {
  std::unique_ptr<Coordinates> own = model.curves->coordinates(model.parameters);
  for (std::size_t i = 0; i < model.parameters.size(); ++i) {
    if (priors.fixed(i) && !own->separable(i)) {
      return model.curves->Curves::coordinates(model.parameters);
    }
  }
  return own;
}

/// The law's start if every temperature had the distribution's guess for all runs together. A
/// distribution with a threshold can give each run there, while a curve through separate fits may
/// put the threshold above one.
std::vector<double> level_start(const Posterior& model, const Law& law, const Data& data) {
  std::vector<double> times_ps;
  for (const statistics::RunGroup& group : data.groups) {
    times_ps.insert(times_ps.end(), group.waiting_times_ps.begin(), group.waiting_times_ps.end());
  }
  std::ranges::sort(times_ps);
  const std::vector<double> guess = model.distribution->guess(times_ps);
  std::vector<Estimate> estimates = model.estimates;
  for (Estimate& estimate : estimates) {
    estimate.values = guess;
  }
  return law.curves(*model.distribution, estimates)->start();
}

}  // namespace

LawTarget::LawTarget(const Posterior& model, const Law& law, const Priors& priors, const Data& data,
                     const StageContext& context)
    : model_(model),
      priors_(priors),
      context_(context),
      law_(Law::kind, model.law),
      distribution_parameters_(model.distribution->parameters()),
      coordinates_(choose_coordinates(model, priors)) {
  for (const statistics::RunGroup& group : data.groups) {
    likelihoods_.emplace_back(*model.distribution, group, data.likelihood);
  }
  const std::vector<double> values = model.curves->start();
  if (values.size() == model.parameters.size() &&
      (search_for_start(values, 1) || search_for_start(level_start(model, law, data), 1) ||
       search_for_start(values, 4000))) {
    return;
  }
  if (priors.given()) {
    priors.fail(
        fmt::format("within these values and bounds, no point was found at which the law "
                    "\"{}\" can give the runs; loosen them. {}",
                    model.law, obstacle(values, data)));
  }
  throw PluginFault(
      Law::kind, model.law,
      fmt::format("with the distribution \"{}\" gives no finite posterior density at its own "
                  "start, or near it. {} "
                  "Fix or bound the law's parameters under \"parameters\", or try another law",
                  model.distribution->name(), obstacle(values, data)));
}

std::string LawTarget::obstacle(ParameterValues values, const Data& data) const {
  const auto named = [](const std::vector<Parameter>& parameters, ParameterValues numbers) {
    std::vector<std::string> pairs;
    for (std::size_t i = 0; i < std::min(parameters.size(), numbers.size()); ++i) {
      pairs.push_back(fmt::format("{} = {:.4g}", parameters[i].name, numbers[i]));
    }
    return fmt::format("{}", fmt::join(pairs, ", "));
  };
  const std::size_t width = distribution_parameters_.size();
  std::vector<double> results(likelihoods_.size() * width);
  if (within(model_.parameters, values) && evaluate(values, results)) {
    for (std::size_t g = 0; g < likelihoods_.size(); ++g) {
      const ParameterValues own = std::span(results).subspan(g * width, width);
      if (!std::isfinite(likelihoods_[g](own))) {
        return fmt::format("The start gives {} {}, with which a run there is impossible.",
                           named(distribution_parameters_, own),
                           statistics::at_temperatures({&data.groups[g].initial_temperature_K, 1}));
      }
    }
  }
  return fmt::format("The start is {}.", named(model_.parameters, values));
}

bool LawTarget::start_at(ParameterValues values) {
  if (!within(model_.parameters, values)) {
    return false;
  }
  held_ = coordinates_->from_values(values);
  start_ = position_of(values);
  return std::isfinite(log_density(start_));
}

/// The law's own start knows nothing of the pipeline, so this looks ever further around it.
bool LawTarget::search_for_start(std::vector<double> values, int attempts) {
  if (values.size() != model_.parameters.size()) {
    return false;
  }
  priors_.fix(values);
  for (const std::size_t i : priors_.free()) {
    const Parameter& parameter = model_.parameters[i];
    if (!parameter.contains(values[i])) {
      values[i] = parameter.from_coordinate(values[i] > parameter.lower ? 2 : -2).value;
    }
  }
  numerics::RandomStream random(0, 0);
  std::vector<double> trial = values;
  for (int attempt = 1; attempt <= attempts; ++attempt) {
    if (start_at(trial)) {
      return true;
    }
    for (const std::size_t i : priors_.free()) {
      const Parameter& parameter = model_.parameters[i];
      const double step = attempt / 1000.0 * random.normal();
      trial[i] = parameter.from_coordinate(parameter.to_coordinate(values[i]) + step).value;
    }
  }
  return false;
}

double LawTarget::log_density(std::span<const double> position) const {
  const Terms each = terms(position);
  const double sum = each.likelihood + each.law_prior + each.pipeline_prior + each.jacobian;
  return std::isfinite(sum) ? sum : -HUGE_VAL;
}

LawTarget::Terms LawTarget::terms(std::span<const double> position) const {
  context_.poll();
  const std::size_t size = held_.size();
  const std::size_t width = distribution_parameters_.size();
  std::vector<double> work(2 * size + likelihoods_.size() * width);
  const std::span<double> values = std::span(work).first(size);
  const std::span<double> results = std::span(work).subspan(2 * size);
  const double jacobian = law_.number("Jacobian", values, [&] {
    const double result = to_values(position, std::span(work).subspan(size, size), values);
    return within(model_.parameters, values) ? result : -HUGE_VAL;
  });
  if (!std::isfinite(jacobian) || !evaluate(values, results)) {
    return {};
  }
  double likelihood = 0;
  for (std::size_t g = 0; g < likelihoods_.size(); ++g) {
    likelihood += likelihoods_[g](results.subspan(g * width, width));
  }
  return {likelihood,
          law_.number("log prior", values, [&] { return model_.curves->log_prior(values); }),
          priors_.log_density(values), jacobian};
}

bool LawTarget::evaluate(ParameterValues values, std::span<double> distribution_values) const {
  const double sum = law_.number("curve", values, [&] {
    return model_.curves->evaluate_all(model_.estimates, values, distribution_values)
               ? std::reduce(distribution_values.begin(), distribution_values.end())
               : HUGE_VAL;
  });
  const std::size_t width = distribution_parameters_.size();
  bool meaningful = std::isfinite(sum);
  for (std::size_t g = 0; meaningful && g < likelihoods_.size(); ++g) {
    meaningful = within(distribution_parameters_, distribution_values.subspan(g * width, width));
  }
  return meaningful;
}

double LawTarget::to_values(std::span<const double> position, std::span<double> coordinates,
                            std::span<double> values) const {
  std::ranges::copy(held_, coordinates.begin());
  for (std::size_t i = 0; i < position.size(); ++i) {
    coordinates[priors_.free()[i]] = position[i];
  }
  const double log_jacobian = coordinates_->to_values(coordinates, values);
  priors_.fix(values);
  return log_jacobian;
}

std::vector<double> LawTarget::values_at(std::span<const double> position) const {
  std::vector<double> coordinates(held_.size());
  std::vector<double> values(held_.size());
  to_values(position, coordinates, values);
  return values;
}

std::vector<double> LawTarget::position_of(ParameterValues values) const {
  const std::vector<double> coordinates = coordinates_->from_values(values);
  std::vector<double> position(priors_.free().size());
  std::ranges::transform(priors_.free(), position.begin(),
                         [&](std::size_t i) { return coordinates.at(i); });
  return position;
}

}  // namespace zmelt::infer
