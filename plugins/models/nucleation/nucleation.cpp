// The law for a latency and then nucleation. With x = T − T_ref and λ in 1/ps, the rate of
// nucleation and the mean latency follow
//     ln λ = log_rate + log_rate_slope·x + log_rate_curvature·x²,
//     d = latency_ps · exp(log_latency_slope·x).
// The last parameter is optional. The latency's shape is the same at every temperature.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "line_fit/line_fit.hpp"
#include "zmelt/law.hpp"

namespace zmelt::nucleation {
namespace {

enum Place : std::size_t { log_rate, slope, curvature, latency, shape, latency_slope };
constexpr const char* reference_key = "reference_temperature_K";

std::vector<Parameter> declared_parameters(bool latency_varies) {
  std::vector<Parameter> all = {{"log_rate"},
                                {"log_rate_slope", "1/K"},
                                {"log_rate_curvature", "1/K²"},
                                Parameter::positive("latency_ps", "ps"),
                                Parameter::positive("latency_shape")};
  if (latency_varies) {
    all.push_back({"log_latency_slope", "1/K"});
  }
  return all;
}

class RateCurve final : public Curves {
 public:
  RateCurve(double reference_K, bool latency_varies, std::span<const Estimate> estimates)
      : reference_K_(reference_K), latency_varies_(latency_varies) {
    if (!estimates.empty()) {
      survey(estimates);
    }
  }

  bool evaluate(double temperature_K, ParameterValues p, std::span<double> out) const override {
    out[0] = rate_per_ps(temperature_K, p);
    out[1] = latency_ps(temperature_K, p);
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
    std::vector<DerivedQuantity> all;
    if (!latency_varies_) {
      all.push_back({"the latency", "ps", p[latency]});
    }
    for (const double temperature_K : {coldest_K_, hottest_K_}) {
      if (latency_varies_) {
        all.push_back({fmt::format("the latency at {:.0f} K", temperature_K), "ps",
                       latency_ps(temperature_K, p)});
      }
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

  double latency_ps(double temperature_K, ParameterValues p) const {
    return latency_varies_
               ? p[latency] * std::exp(p[latency_slope] * (temperature_K - reference_K_))
               : p[latency];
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
    bounded_ = declared_parameters(latency_varies_);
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
    if (latency_varies_) {
      // From the middle of the runs' range to either end, it may change by a factor of e².
      constexpr double reach = 2;
      start_.push_back(0);
      bounded_[latency_slope].lower = -reach / half_K;
      bounded_[latency_slope].upper = reach / half_K;
      bounded_[latency].lower /= std::exp(reach * (distance - 1));
      bounded_[latency].upper *= std::exp(reach * distance);
    }
  }

  double reference_K_;
  bool latency_varies_;
  /// Of the temperatures at which a run melted.
  double coldest_K_ = missing;
  double hottest_K_ = missing;
  std::vector<Parameter> bounded_;
  std::vector<double> start_;
};

class Nucleation final : public Law {
 public:
  explicit Nucleation(const Settings& settings)
      : settings_(settings), latency_varies_(settings.boolean("latency_varies")) {}

  std::vector<Parameter> parameters(const Distribution& /*distribution*/) const override {
    return declared_parameters(latency_varies_);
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
      return std::make_unique<RateCurve>(settings_.number(reference_key), latency_varies_,
                                         estimates);
    }
    if (estimates.empty()) {
      settings_.fail("",
                     fmt::format("set \"{}\": there are no runs to derive it from", reference_key));
    }
    return std::make_unique<RateCurve>(
        std::midpoint(estimates.front().temperature_K, estimates.back().temperature_K),
        latency_varies_, estimates);
  }

 private:
  Settings settings_;
  bool latency_varies_;
};

}  // namespace
}  // namespace zmelt::nucleation

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<nucleation::Nucleation>(
      "nucleation", "A latency, and a nucleation rate whose logarithm is quadratic in temperature.",
      {setting::number(
           nucleation::reference_key,
           "Where the rate is exp(log_rate); by default the middle of the solids' range.")
           .in("K")
           .above(0)
           .optional(),
       setting::boolean("latency_varies",
                        "Let the logarithm of the latency be linear in temperature.")
           .by_default(false)});
}
