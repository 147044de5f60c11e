// The out-of-line parts of laws and samplers.
#include <utility>

#include "zmelt/law.hpp"
#include "zmelt/sampler.hpp"

namespace zmelt {
namespace {

class SeparateCoordinates final : public Coordinates {
 public:
  explicit SeparateCoordinates(std::vector<Parameter> bounded) : bounded_(std::move(bounded)) {}

  std::vector<double> from_values(ParameterValues values) const override {
    std::vector<double> coordinates(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      coordinates[i] = bounded_[i].to_coordinate(values[i]);
    }
    return coordinates;
  }

  double to_values(std::span<const double> coordinates, std::span<double> values) const override {
    double log_jacobian = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Parameter::Mapped mapped = bounded_[i].from_coordinate(coordinates[i]);
      values[i] = mapped.value;
      log_jacobian += mapped.log_slope;
    }
    return log_jacobian;
  }

  bool separable(std::size_t /*index*/) const override { return true; }

 private:
  std::vector<Parameter> bounded_;
};

}  // namespace

Coordinates::~Coordinates() = default;
Curves::~Curves() = default;
Law::~Law() = default;
Target::~Target() = default;
Chains::~Chains() = default;
Sampler::~Sampler() = default;

bool Coordinates::separable(std::size_t /*index*/) const { return false; }

bool Curves::evaluate_all(std::span<const Estimate> estimates, ParameterValues values,
                          std::span<double> distribution_values) const {
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    const std::size_t width = distribution_values.size() / estimates.size();
    if (!evaluate(estimates[i].temperature_K, values,
                  distribution_values.subspan(i * width, width))) {
      return false;
    }
  }
  return true;
}

double Curves::log_prior(ParameterValues /*values*/) const { return 0; }

std::unique_ptr<Coordinates> Curves::coordinates(const std::vector<Parameter>& bounded) const {
  return std::make_unique<SeparateCoordinates>(bounded);
}

bool Chains::warm_up_again(std::size_t /*steps*/) { return false; }

std::vector<DerivedQuantity> Curves::derived(ParameterValues /*values*/) const { return {}; }

Value Curves::constants() const { return Value::Object{}; }

std::optional<std::string> Law::objection(const Distribution& /*distribution*/) const {
  return std::nullopt;
}

}  // namespace zmelt
