// Plugins as a third party might write them: distributions with only the required members, and a
// distribution, a law and a sampler that each go wrong somewhere away from their start.
#include <cmath>

#include "special/functions.hpp"
#include "zmelt/law.hpp"
#include "zmelt/sampler.hpp"

namespace zmelt::test {
namespace {

/// Its plain formula overflows to NaN at wild values.
class PlainLogLogistic : public Distribution {
 public:
  std::vector<Parameter> parameters() const override {
    return {Parameter::positive("power"), Parameter::positive("median_ps", "ps")};
  }
  double log_density(double t, ParameterValues p) const override {
    const double odds = std::pow(t / p[1], p[0]);
    return std::log(p[0] * odds / t / ((1 + odds) * (1 + odds)));
  }
  double cdf(double t, ParameterValues p) const override {
    const double odds = std::pow(t / p[1], p[0]);
    return odds / (1 + odds);
  }
};

/// A Weibull or a gamma distribution after a dead time. With a shape below 1, the density is
/// infinite where the dead time ends.
template <bool is_gamma>
class Shifted final : public Distribution {
 public:
  std::vector<Parameter> parameters() const override {
    return {Parameter::positive("shape"), Parameter::positive("scale_ps", "ps"),
            Parameter::positive("shift_ps", "ps")};
  }
  double log_density(double t, ParameterValues p) const override {
    const double x = (t - p[2]) / p[1];
    return x <= 0 ? -HUGE_VAL
                  : (p[0] - 1) * std::log(x) - std::log(p[1]) +
                        (is_gamma ? -x - special::log_gamma(p[0])
                                  : std::log(p[0]) - std::pow(x, p[0]));
  }
  double cdf(double t, ParameterValues p) const override {
    const double x = (t - p[2]) / p[1];
    return x <= 0     ? 0
           : is_gamma ? std::exp(special::log_gamma_p(p[0], x))
                      : -std::expm1(-std::pow(x, p[0]));
  }
};

/// What a faulty plugin gives in place of a number.
class Fault {
 public:
  explicit Fault(const Settings& settings) : throws_(settings.boolean("throws")) {}
  double operator()() const { return throws_ ? throw std::runtime_error("out of order") : missing; }

 private:
  bool throws_;
};

class FaultyDistribution final : public PlainLogLogistic {
 public:
  explicit FaultyDistribution(const Settings& settings) : fault_(settings) {}
  std::vector<double> guess(std::span<const double> /*times_ps*/) const override { return {1, 5}; }
  double log_density(double t, ParameterValues p) const override {
    return p[0] > 1.2 ? fault_() : PlainLogLogistic::log_density(t, p);
  }

 private:
  Fault fault_;
};

class FaultyCurve final : public Curves {
 public:
  explicit FaultyCurve(Fault fault) : fault_(fault) {}
  bool evaluate(double /*temperature_K*/, ParameterValues p, std::span<double> out) const override {
    out[0] = p[0] > 0.05 ? fault_() : p[0];
    return true;
  }
  std::vector<Parameter> bounded_parameters() const override { return {{"rate", "", 0, 1}}; }
  std::vector<double> start() const override { return {0.01}; }

 private:
  Fault fault_;
};

class FaultyLaw final : public Law {
 public:
  explicit FaultyLaw(const Settings& settings) : fault_(settings) {}
  std::vector<Parameter> parameters(const Distribution& /*distribution*/) const override {
    return {Parameter::positive("rate")};
  }
  std::unique_ptr<Curves> curves(const Distribution& /*distribution*/,
                                 std::span<const Estimate> /*estimates*/) const override {
    return std::make_unique<FaultyCurve>(fault_);
  }

 private:
  Fault fault_;
};

class FaultyChains final : public Chains {
 public:
  FaultyChains(Fault fault, std::vector<double> start, std::size_t chains)
      : fault_(fault), start_(std::move(start)), chains_(chains) {}
  std::vector<std::vector<Draw>> advance(std::size_t count, std::size_t /*thinning*/) override {
    std::vector draws(chains_, std::vector(count, Draw{start_}));
    draws.back().back().position.back() = fault_();
    return draws;
  }
  std::size_t warm_up_steps() const override { return 0; }

 private:
  Fault fault_;
  std::vector<double> start_;
  std::size_t chains_;
};

class FaultySampler final : public Sampler {
 public:
  explicit FaultySampler(const Settings& settings) : fault_(settings) {}
  std::unique_ptr<Chains> warm_up(const Target& target, std::size_t chains,
                                  std::uint64_t /*seed*/) const override {
    return std::make_unique<FaultyChains>(fault_, target.start(), chains);
  }

 private:
  Fault fault_;
};

}  // namespace
}  // namespace zmelt::test

ZMELT_PLUGIN(registry) {
  using namespace zmelt::test;
  const std::vector throws = {zmelt::setting::boolean("throws", "Or else it gives NaN.")};
  registry.add<PlainLogLogistic>("plain", "The log-logistic distribution.");
  registry.add<Shifted<false>>("shifted-weibull", "A Weibull distribution after a dead time.");
  registry.add<Shifted<true>>("shifted-gamma", "A gamma distribution after a dead time.");
  registry.add<FaultyDistribution>("faulty", "Fails for a power above 1.2.", throws);
  registry.add<FaultyLaw>("faulty", "Fails for a rate above 0.05.", throws);
  registry.add<FaultySampler>("faulty", "Fails in its last draw.", throws);
}
