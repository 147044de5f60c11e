// What a fitted law says of the waiting times at a temperature, with 90% bands.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "zmelt/figure.hpp"
#include "zmelt/interval.hpp"
#include "zmelt/posterior.hpp"

namespace zmelt::statistics {

/// A number that follows from the distribution's parameters.
struct Quantity {
  /// A column's name, and an axis's label.
  std::string name;
  std::string label;
  std::function<double(ParameterValues)> of;
  bool logarithmic = false;
};

/// These refer to the distribution.
std::vector<Quantity> parameter_quantities(const Distribution& distribution);
Quantity mean_quantity(const Distribution& distribution);
Quantity truncated_mean_quantity(const Distribution& distribution, double window_ps);
Quantity melt_probability_quantity(const Distribution& distribution, double window_ps);
/// The name without a unit's suffix, with a Greek letter for its name: "scale", or "θ₀".
std::string symbol_of(const Parameter& parameter);
/// That, and then the unit: "scale (ps)".
std::string axis_label(const Parameter& parameter);

/// The distribution's parameters at one temperature, for a posterior's draws.
class Prediction {
 public:
  /// Takes at most `most_draws`, evenly spread. The posterior must outlive the prediction.
  Prediction(const Posterior& posterior, double temperature_K, std::size_t most_draws);

  /// Only those for which the law has a meaning here.
  const std::vector<std::vector<double>>& draws() const { return draws_; }
  /// The share of the draws for which it has none.
  double meaningless_share() const;
  /// Whether that share is small enough to leave a 90% interval its meaning.
  bool defined() const { return meaningless_share() <= 0.05; }
  /// The median and the 90% interval; `missing` unless `defined`.
  Interval operator()(const Quantity& quantity) const;

 private:
  const Distribution* distribution_;
  std::vector<std::vector<double>> draws_;
  std::size_t tried_ = 0;
};

/// Adds a point with its interval, if all of it is finite.
void add_point(Series& series, double x, const Interval& y);

}  // namespace zmelt::statistics
