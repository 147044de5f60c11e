// A law says how a distribution's parameters vary with the temperature of the solid. Given a
// distribution and a first look at the data, it makes the Curves that are then fitted.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "zmelt/distribution.hpp"

namespace zmelt {

/// What the runs at one temperature say by themselves.
struct Estimate {
  double temperature_K = 0;
  std::size_t runs = 0;
  std::size_t melts = 0;
  /// The time that all runs spent as solids. Divided by `melts`, it is a rough mean waiting time.
  double exposure_ps = 0;
  /// The distribution's parameters by maximum likelihood; empty if the runs do not fix them.
  std::vector<double> values = {};
};

/// A one-to-one change of variables in which a posterior is closer to a normal one. It changes
/// how fast the posterior is sampled, never the posterior. A unit step should be a large one.
class ZMELT_API Coordinates {
 public:
  virtual ~Coordinates();

  virtual std::vector<double> from_values(ParameterValues values) const = 0;
  /// Returns ln |det ∂values/∂coordinates|. The caller rejects values that are out of bounds.
  virtual double to_values(std::span<const double> coordinates, std::span<double> values) const = 0;
  /// Whether this parameter depends on the coordinate in its place alone. If the pipeline fixes
  /// one that does not, the default coordinates stand in for these.
  virtual bool separable(std::size_t index) const;
};

/// A number that follows from a law's parameters, and that a physicist would quote.
struct DerivedQuantity {
  /// As it stands in a sentence: "the latency".
  std::string name;
  std::string unit;
  double value = 0;
  /// Whether it is proportional to the cell's size, and so is also given for one atom.
  bool extensive = false;
};

/// A law with its constants settled. It does not change, and many threads use it at once.
class ZMELT_API Curves {
 public:
  virtual ~Curves();

  /// Writes the distribution's parameters at a temperature, which need not be one of the data's.
  /// Returns false if the law has no meaning there.
  virtual bool evaluate(double temperature_K, ParameterValues values,
                        std::span<double> distribution_values) const = 0;
  /// Law::parameters, with the default bounds of the prior. Asked only if there were estimates.
  virtual std::vector<Parameter> bounded_parameters() const = 0;
  /// Rough values within those bounds. Asked only if there were estimates.
  virtual std::vector<double> start() const = 0;

  /// `evaluate` at each estimate's temperature, one set of results after another. A sampler
  /// spends its time here, so override it if work can be kept or shared between temperatures.
  virtual bool evaluate_all(std::span<const Estimate> estimates, ParameterValues values,
                            std::span<double> distribution_values) const;
  /// The log prior within the bounds, up to a constant. It is flat by default.
  virtual double log_prior(ParameterValues values) const;
  /// Coordinates for these bounds, which the pipeline may have changed. They may refer to this
  /// object. By default each parameter has its own, from Parameter::from_coordinate.
  virtual std::unique_ptr<Coordinates> coordinates(const std::vector<Parameter>& bounded) const;
  /// An object with the settings that were derived from the data, such as a base temperature.
  virtual Value constants() const;
  /// What a fit's findings give, each with its interval: the same quantities in the same order for
  /// any values. None by default. Asked only if there were estimates.
  virtual std::vector<DerivedQuantity> derived(ParameterValues values) const;
};

class ZMELT_API Law : public Plugin {
 public:
  static constexpr const char* kind = "law";
  ~Law() override;

  /// The law's own parameters, with the widest ranges in which they have a meaning.
  virtual std::vector<Parameter> parameters(const Distribution& distribution) const = 0;
  /// The estimates rise in temperature, and at least two have melts. There are none when the
  /// pipeline gives the values: then the constants must come from the settings, or be refused
  /// with Settings::fail. The result may outlive this law, but not the distribution.
  virtual std::unique_ptr<Curves> curves(const Distribution& distribution,
                                         std::span<const Estimate> estimates) const = 0;

  /// Why the law cannot be used with this distribution, if it cannot. It is asked first, while
  /// the pipeline is checked.
  virtual std::optional<std::string> objection(const Distribution& distribution) const;
};

}  // namespace zmelt
