#include "statistics/prediction.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "quantiles/quantiles.hpp"
#include "statistics/empirical.hpp"
#include "statistics/nan_check.hpp"

namespace zmelt::statistics {

std::string symbol_of(const Parameter& parameter) {
  const std::map<std::string, std::string> symbols = {
      {"alpha", "α"}, {"beta", "β"},  {"gamma", "γ"},   {"zeta", "ζ"},
      {"eta", "η"},   {"theta", "θ"}, {"theta0", "θ₀"}, {"lambda", "λ"},
      {"mu", "μ"},    {"sigma", "σ"}, {"tau", "τ"},     {"t_star", "T*"}};
  std::string name = parameter.name;
  const std::string suffix =
      parameter.unit.starts_with("1/") ? "_per_" + parameter.unit.substr(2) : "_" + parameter.unit;
  if (name.ends_with(suffix)) {
    name.resize(name.size() - suffix.size());
  }
  if (const auto symbol = symbols.find(name); symbol != symbols.end()) {
    return symbol->second;
  }
  std::ranges::replace(name, '_', ' ');
  return name;
}

std::string axis_label(const Parameter& parameter) {
  return symbol_of(parameter) + (parameter.unit.empty() ? "" : " (" + parameter.unit + ")");
}

std::vector<Quantity> parameter_quantities(const Distribution& distribution) {
  std::vector<Quantity> quantities;
  for (const Parameter& parameter : distribution.parameters()) {
    quantities.push_back({parameter.name, axis_label(parameter),
                          [i = quantities.size()](ParameterValues values) { return values[i]; },
                          parameter.lower >= 0 && !parameter.unit.empty()});
  }
  return quantities;
}

Quantity mean_quantity(const Distribution& distribution) {
  return {"mean_ps", "Mean waiting time (ps)",
          [&distribution](ParameterValues values) { return distribution.mean(values); }, true};
}

Quantity truncated_mean_quantity(const Distribution& distribution, double window_ps) {
  return {"truncated_mean_ps", fmt::format("Mean of melts within {:g} ps (ps)", window_ps),
          [&distribution, window_ps](ParameterValues values) {
            return distribution.truncated_mean(window_ps, values);
          }};
}

Quantity melt_probability_quantity(const Distribution& distribution, double window_ps) {
  return {"melt_probability", fmt::format("Fraction melted within {:g} ps", window_ps),
          [&distribution, window_ps](ParameterValues values) {
            return distribution.cdf(window_ps, values);
          }};
}

Prediction::Prediction(const Posterior& posterior, double temperature_K, std::size_t most_draws)
    : distribution_(posterior.distribution.get()) {
  const std::vector<Parameter> parameters = distribution_->parameters();
  const NanCheck law(Law::kind, posterior.law);
  std::vector<double> values(parameters.size());
  for (const std::size_t index : spread_indices(posterior.draws.size(), most_draws)) {
    const std::vector<double>& draw = posterior.draws[index];
    const double sum = law.number("curve", draw, [&] {
      return posterior.curves->evaluate(temperature_K, draw, values)
                 ? std::reduce(values.begin(), values.end())
                 : HUGE_VAL;
    });
    if (std::isfinite(sum) && std::ranges::equal(parameters, values, &Parameter::contains)) {
      draws_.push_back(values);
    }
    ++tried_;
  }
}

double Prediction::meaningless_share() const {
  return 1 - static_cast<double>(draws_.size()) / static_cast<double>(tried_);
}

Interval Prediction::operator()(const Quantity& quantity) const {
  if (!defined()) {
    return {};
  }
  std::vector<double> results;
  results.reserve(draws_.size());
  for (const std::vector<double>& values : draws_) {
    results.push_back(NanCheck(*distribution_).number(quantity.name, values, [&] {
      return quantity.of(values);
    }));
  }
  if (std::ranges::any_of(results, [](double each) { return std::isnan(each); })) {
    return {};
  }
  return numerics::central_interval(std::move(results));
}

void add_point(Series& series, double x, const Interval& y) {
  if (std::isfinite(y.value + y.low + y.high)) {
    series.x.push_back(x);
    series.y.push_back(y.value);
    series.low.push_back(y.low);
    series.high.push_back(y.high);
  }
}

}  // namespace zmelt::statistics
