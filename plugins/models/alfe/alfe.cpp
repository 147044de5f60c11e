// The law of Alfè, Cazorla and Gillan (2011): waiting times are exponential, and a = ⟨t⟩^(−1/2) is
// a straight line, a = αT − β. The rate of melting is a².
#include <algorithm>
#include <array>
#include <cmath>

#include "line_fit/line_fit.hpp"
#include "zmelt/law.hpp"

namespace zmelt::alfe {
namespace {

constexpr std::size_t alpha = 0;
constexpr std::size_t beta = 1;

std::vector<Parameter> declared_parameters() {
  return {Parameter::positive("alpha", "ps^(-1/2)/K"), {"beta", "ps^(-1/2)"}};
}

/// The data's range of temperature, and the largest rough value of a within it.
struct Extent {
  double cold_K = 0;
  double hot_K = 0;
  double largest_a = 0;
};

/// α and β are almost perfectly correlated, so the chains move in a at both ends instead.
class EndCoordinates final : public Coordinates {
 public:
  explicit EndCoordinates(Extent extent) : extent_(extent) {}

  std::vector<double> from_values(ParameterValues p) const override {
    return {(p[alpha] * extent_.cold_K - p[beta]) / extent_.largest_a,
            (p[alpha] * extent_.hot_K - p[beta]) / extent_.largest_a};
  }
  double to_values(std::span<const double> ends, std::span<double> p) const override {
    const double slope_unit = extent_.largest_a / (extent_.hot_K - extent_.cold_K);
    p[alpha] = slope_unit * (ends[1] - ends[0]);
    p[beta] = p[alpha] * extent_.cold_K - extent_.largest_a * ends[0];
    return std::log(slope_unit * extent_.largest_a);
  }

 private:
  Extent extent_;
};

class RateCurve final : public Curves {
 public:
  explicit RateCurve(std::span<const Estimate> estimates) {
    for (const Estimate& estimate : estimates) {
      const double a = std::sqrt(static_cast<double>(estimate.melts) / estimate.exposure_ps);
      // The variance of a is 1/(4 × exposure).
      line_.add(estimate.temperature_K, a, estimate.exposure_ps);
      extent_ = {estimates.front().temperature_K, estimate.temperature_K,
                 std::max(extent_.largest_a, a)};
    }
  }

  bool evaluate(double temperature_K, ParameterValues p, std::span<double> rate) const override {
    const double a = p[alpha] * temperature_K - p[beta];
    rate[0] = a * a;
    return a > 0;
  }

  std::vector<Parameter> bounded_parameters() const override {
    std::vector<Parameter> bounded = declared_parameters();
    bounded[alpha].upper = steepest();
    bounded[beta].lower = -10 * extent_.largest_a;
    bounded[beta].upper = steepest() * extent_.hot_K;
    return bounded;
  }
  std::vector<double> start() const override {
    const double slope = std::clamp(line_.slope(), steepest() / 1000, steepest() / 2);
    const double cold_a =
        std::clamp(line_.at(extent_.cold_K), extent_.largest_a / 100, extent_.largest_a);
    return {slope, slope * extent_.cold_K - cold_a};
  }
  std::unique_ptr<Coordinates> coordinates(
      const std::vector<Parameter>& /*bounded*/) const override {
    return std::make_unique<EndCoordinates>(extent_);
  }

 private:
  double steepest() const { return 20 * extent_.largest_a / (extent_.hot_K - extent_.cold_K); }

  numerics::LineFit line_;
  Extent extent_;
};

class Alfe final : public Law {
 public:
  std::vector<Parameter> parameters(const Distribution& /*distribution*/) const override {
    return declared_parameters();
  }

  std::optional<std::string> objection(const Distribution& distribution) const override {
    const std::vector<Parameter> offered = distribution.parameters();
    if (offered.size() == 1 && offered[0].name == "rate_per_ps" &&
        std::abs(distribution.mean(std::array{0.25}) - 4) < 1e-4) {
      return std::nullopt;
    }
    return "it gives only a rate of melting; set \"distribution\" to \"exponential\"";
  }

  std::unique_ptr<Curves> curves(const Distribution& /*distribution*/,
                                 std::span<const Estimate> estimates) const override {
    return std::make_unique<RateCurve>(estimates);
  }
};

}  // namespace
}  // namespace zmelt::alfe

ZMELT_PLUGIN(registry) {
  registry.add<zmelt::alfe::Alfe>(
      "alfe", "Exponential waiting times whose inverse root mean is linear in temperature.");
}
