// The law for a latency and then nucleation. The latency's mean and shape are the same at every
// temperature. With x = T − T_ref and λ in 1/ps, the rate of nucleation follows
//     ln λ = log_rate + log_rate_slope·x + log_rate_curvature·x².
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "line_fit/line_fit.hpp"
#include "zmelt/law.hpp"

namespace zmelt::nucleation {
namespace {

enum Place : std::size_t { log_rate, slope, curvature, latency, shape };
constexpr const char* reference_key = "reference_temperature_K";

std::vector<Parameter> declared_parameters() {
  return {{"log_rate"},
          {"log_rate_slope", "1/K"},
          {"log_rate_curvature", "1/K²"},
          Parameter::positive("latency_ps", "ps"),
          Parameter::positive("latency_shape")};
}

class RateCurve final : public Curves {
 public:
  RateCurve(double reference_K, std::span<const Estimate> estimates) : reference_K_(reference_K) {
    if (!estimates.empty()) {
      survey(estimates);
    }
  }

  bool evaluate(double temperature_K, ParameterValues p, std::span<double> out) const override {
    out[0] = rate_per_ps(temperature_K, p);
    out[1] = p[latency];
    out[2] = p[shape];
    return true;
  }

  std::vector<Parameter> bounded_parameters() const override { return bounded_; }
  std::vector<double> start() const override { return start_; }
  /// Flat in ln d and ln s. Cold runs say little about either, and a flat prior would favour a long
  /// latency, which can stand in for a low rate.
  double log_prior(ParameterValues p) const override { return -std::log(p[latency] * p[shape]); }
  Value constants() const override { return Value::Object{{reference_key, reference_K_}}; }

  std::vector<DerivedQuantity> derived(ParameterValues p) const override {
    std::vector<DerivedQuantity> all = {{"the latency", "ps", p[latency]}};
    for (const double temperature_K : {coldest_K_, hottest_K_}) {
      all.push_back({fmt::format("the nucleation rate at {:.0f} K", temperature_K), "1/ps",
                     rate_per_ps(temperature_K, p), true});
    }
    return all;
  }

 private:
  double rate_per_ps(double temperature_K, ParameterValues p) const {
    const double x = temperature_K - reference_K_;
    return std::exp(p[log_rate] + p[slope] * x + p[curvature] * x * x);
  }

  /// Bounds and a start, from the runs' own scales of time and temperature.
  void survey(std::span<const Estimate> estimates) {
    numerics::LineFit line;
    // The mean time for which a run was seen to stay solid. A latency cannot be much longer.
    double shortest_ps = HUGE_VAL;
    for (const Estimate& estimate : estimates) {
      if (const auto melts = static_cast<double>(estimate.melts); melts > 0) {
        line.add(estimate.temperature_K - reference_K_, std::log(melts / estimate.exposure_ps),
                 melts);
        shortest_ps =
            std::min(shortest_ps, estimate.exposure_ps / static_cast<double>(estimate.runs));
        coldest_K_ = std::fmin(coldest_K_, estimate.temperature_K);
        hottest_K_ = estimate.temperature_K;
      }
    }
    start_ = {line.at(0), line.slope(), 0, shortest_ps / 10, 5};
    // Each of the three terms may move ln λ by 20 within the runs' range. A reference outside that
    // range needs more, since the terms then cancel.
    const double half_K = (hottest_K_ - coldest_K_) / 2;
    const double distance =
        1 + std::abs(std::midpoint(coldest_K_, hottest_K_) - reference_K_) / half_K;
    bounded_ = declared_parameters();
    for (const auto& [place, reach] : {std::pair(log_rate, 20 * distance * distance),
                                       {slope, 20 * distance / half_K},
                                       {curvature, 20 / (half_K * half_K)}}) {
      bounded_[place].lower = start_[place] - reach;
      bounded_[place].upper = start_[place] + reach;
    }
    bounded_[latency].lower = shortest_ps / 1000;
    bounded_[latency].upper = 1.5 * shortest_ps;
    // Below 1, the latency would most likely be zero.
    bounded_[shape].lower = 1;
    bounded_[shape].upper = 1000;
  }

  double reference_K_;
  /// Of the temperatures at which a run melted.
  double coldest_K_ = missing;
  double hottest_K_ = missing;
  std::vector<Parameter> bounded_;
  std::vector<double> start_;
};

class Nucleation final : public Law {
 public:
  explicit Nucleation(Settings settings) : settings_(std::move(settings)) {}

  std::vector<Parameter> parameters(const Distribution& /*distribution*/) const override {
    return declared_parameters();
  }

  std::optional<std::string> objection(const Distribution& distribution) const override {
    if (std::ranges::equal(distribution.parameters(),
                           std::array{"rate_per_ps", "latency_ps", "latency_shape"}, {},
                           &Parameter::name)) {
      return std::nullopt;
    }
    return "it gives a rate and a latency; set \"distribution\" to \"delayed-exponential\"";
  }

  std::unique_ptr<Curves> curves(const Distribution& /*distribution*/,
                                 std::span<const Estimate> estimates) const override {
    if (settings_.has(reference_key)) {
      return std::make_unique<RateCurve>(settings_.number(reference_key), estimates);
    }
    if (estimates.empty()) {
      settings_.fail("",
                     fmt::format("set \"{}\": there are no runs to derive it from", reference_key));
    }
    return std::make_unique<RateCurve>(
        std::midpoint(estimates.front().temperature_K, estimates.back().temperature_K), estimates);
  }

 private:
  Settings settings_;
};

}  // namespace
}  // namespace zmelt::nucleation

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<nucleation::Nucleation>(
      "nucleation",
      "A constant latency, and a nucleation rate whose logarithm is quadratic in temperature.",
      {setting::number(
           nucleation::reference_key,
           "Where the rate is exp(log_rate); by default the middle of the solids' range.")
           .in("K")
           .above(0)
           .optional()});
}
