// Plugins that run without complaint, but each break one promise of their interface.
#include <cmath>
#include <random>

#include "zmelt/detector.hpp"
#include "zmelt/integrator.hpp"
#include "zmelt/law.hpp"
#include "zmelt/many_body.hpp"
#include "zmelt/sampler.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::test {
namespace {

template <int percent>
struct ScaledSlope final : Potential {
  double cutoff_A() const override { return 6; }
  ValueAndSlope pair(double r) const override {
    return {std::exp(-r), -std::exp(-r) * percent / 100};
  }
};

struct Lopsided final : Potential {
  struct Steeper final : Potential {
    double cutoff_A() const override { return 6; }
    ValueAndSlope pair(double r) const override { return {2 * std::exp(-r), -2 * std::exp(-r)}; }
  } steeper;
  double cutoff_A() const override { return 6; }
  ValueAndSlope pair(double r) const override { return {std::exp(-r), -std::exp(-r)}; }
  std::vector<std::string> elements() const override { return {"A", "B"}; }
  const Potential& between(std::size_t atom, std::size_t neighbour) const override {
    return atom < neighbour ? static_cast<const Potential&>(steeper) : *this;
  }
};

enum class SiteFault { force, field, jump, memory, nan };

/// Each neighbour adds 16 − r², but for the fault.
template <SiteFault fault>
struct FaultySites final : ManyBodyPotential {
  struct Evaluator final : SiteEvaluator {
    void evaluate(std::size_t /*element*/, std::span<Site> sites) override {
      const double slope = fault == SiteFault::force ? 2 : -2;
      const double field = fault == SiteFault::field ? 1 : 0;
      drift += fault == SiteFault::memory ? 1e-13 : fault == SiteFault::nan ? missing : 0;
      for (Site& site : sites) {
        for (std::size_t j = 0; j < site.neighbours.size(); ++j) {
          const auto [x, y, z] = site.neighbours[j].offset_A;
          site.energy_eV +=
              (fault == SiteFault::jump ? 17 : 16) - x * x - y * y - z * z + field * x + drift;
          site.gradients_eV_per_A[j] = {slope * x + field, slope * y, slope * z};
        }
      }
    }
    double drift = 0;
  };
  double cutoff_A() const override { return 4; }
  std::unique_ptr<SiteEvaluator> make_evaluator(const SiteSetup& /*setup*/) const override {
    return std::make_unique<Evaluator>();
  }
};

struct Exponential : Distribution {
  std::vector<Parameter> parameters() const override { return {Parameter::positive("rate")}; }
  double log_density(double t, ParameterValues p) const override {
    return std::log(p[0]) - p[0] * t;
  }
  double cdf(double t, ParameterValues p) const override { return -std::expm1(-p[0] * t); }
};

struct Unnormalised : Exponential {
  double log_density(double t, ParameterValues p) const override {
    return Exponential::log_density(t, p) + std::log(1.01);
  }
};

/// Its density does integrate to its F.
struct Overfull final : Unnormalised {
  double cdf(double t, ParameterValues p) const override { return 1.01 * Exponential::cdf(t, p); }
};

/// The sum of two exponential waits, by the formula that is 0/0 for equal rates.
struct TwoSteps final : Distribution {
  std::vector<Parameter> parameters() const override {
    return {Parameter::positive("a"), Parameter::positive("b")};
  }
  std::vector<double> guess(std::span<const double> times) const override {
    return {1 / times[0], 3 / times[0]};
  }
  double log_density(double t, ParameterValues p) const override {
    return std::log(p[0] * p[1] * (std::exp(-p[0] * t) - std::exp(-p[1] * t)) / (p[1] - p[0]));
  }
  double cdf(double t, ParameterValues p) const override {
    return 1 - (p[1] * std::exp(-p[0] * t) - p[0] * std::exp(-p[1] * t)) / (p[1] - p[0]);
  }
};

struct WrongMean final : Exponential {
  double mean(ParameterValues p) const override { return p[0]; }
};

struct Euler final : Integrator {
  double timestep_ps() const override { return 0.001; }
  void before_forces(const Motion& motion) const override {
    for (std::size_t i = 0; i < motion.position.size(); ++i) {
      motion.position[i] += motion.velocity[i] * timestep_ps();
      motion.velocity[i] += motion.acceleration[i] * timestep_ps();
    }
  }
  void after_forces(const Motion& /*motion*/) const override {}
};

/// Metropolis on the target to the power 0.7.
struct WarmChains final : Chains {
  WarmChains(const Target& density, std::size_t chains, std::uint64_t seed)
      : target(density),
        states(chains, {density.start(), density.log_density(density.start())}),
        random(seed) {}

  std::vector<std::vector<Draw>> advance(std::size_t count, std::size_t thinning) override {
    std::vector<std::vector<Draw>> draws;
    for (Draw& state : states) {
      draws.emplace_back();
      for (std::size_t step = 1; step <= count * thinning; ++step) {
        move(state);
        if (step % thinning == 0) {
          draws.back().push_back(state);
        }
      }
    }
    return draws;
  }
  std::size_t warm_up_steps() const override { return 0; }

  void move(Draw& state) {
    Draw next = state;
    for (double& x : next.position) {
      x += std::uniform_real_distribution(-2.0, 2.0)(random);
    }
    next.log_density = target.log_density(next.position);
    if (0.7 * (state.log_density - next.log_density) < std::exponential_distribution()(random)) {
      state = next;
    }
  }

  const Target& target;
  std::vector<Draw> states;
  std::mt19937_64 random;
};

struct TooWarm final : Sampler {
  std::unique_ptr<Chains> warm_up(const Target& target, std::size_t chains,
                                  std::uint64_t seed) const override {
    return std::make_unique<WarmChains>(target, chains, seed);
  }
};

struct LogarithmsWithoutJacobian final : Coordinates {
  std::vector<double> from_values(ParameterValues p) const override { return {std::log(p[0])}; }
  double to_values(std::span<const double> x, std::span<double> p) const override {
    p[0] = std::exp(x[0]);
    return 0;
  }
};

struct FlatCurves final : Curves {
  bool evaluate(double /*temperature_K*/, ParameterValues p, std::span<double> out) const override {
    std::fill(out.begin(), out.end(), p[0]);
    return true;
  }
  std::vector<Parameter> bounded_parameters() const override { return {{"level", "", 0, 9}}; }
  std::vector<double> start() const override { return {2}; }
  std::unique_ptr<Coordinates> coordinates(
      const std::vector<Parameter>& /*bounded*/) const override {
    return std::make_unique<LogarithmsWithoutJacobian>();
  }
};

struct NoJacobian final : Law {
  std::vector<Parameter> parameters(const Distribution& /*distribution*/) const override {
    return {Parameter::positive("level")};
  }
  std::unique_ptr<Curves> curves(const Distribution& /*distribution*/,
                                 std::span<const Estimate> /*estimates*/) const override {
    return std::make_unique<FlatCurves>();
  }
};

struct AlwaysMelts final : Detector {
  Detection detect(const Trace& /*trace*/) const override { return {true, 7}; }
};

struct Counting final : Stage {
  StageResult run(StageContext& /*context*/) override {
    static int calls = 0;
    StageResult result;
    result.tables.emplace_back("calls", std::vector<std::string>{"calls"}).add_row({++calls});
    return result;
  }
};

}  // namespace
}  // namespace zmelt::test

ZMELT_PLUGIN(registry) {
  using namespace zmelt::test;
  registry.add<ScaledSlope<-100>>("wrong-sign", "Gives the force in place of the slope.");
  registry.add<ScaledSlope<101>>("steep", "Its slope is 1% too large.");
  registry.add<ScaledSlope<100>>("bad-default", "Its default is out of range.",
                                 {zmelt::setting::number("x", "Any.").above(0).by_default(-1)});
  registry.add<Lopsided>("lopsided", "Its pair of A and B is not that of B and A.");
  registry.add<FaultySites<SiteFault::force>>("site-force",
                                              "Gives the force in place of the gradient.");
  registry.add<FaultySites<SiteFault::field>>("site-in-field", "Prefers a direction.");
  registry.add<FaultySites<SiteFault::jump>>("site-jump", "Jumps at its cutoff.");
  registry.add<FaultySites<SiteFault::memory>>("site-memory", "Changes from call to call.");
  registry.add<FaultySites<SiteFault::nan>>("site-nan", "Has no energy.");
  registry.add<Unnormalised>("unnormalised", "Its density is 1% too large.");
  registry.add<Overfull>("overfull", "Its density and F are both 1% too large.");
  registry.add<TwoSteps>("two-steps", "Fails for equal rates.");
  registry.add<WrongMean>("wrong-mean", "Gives the rate as the mean.");
  registry.add<Euler>("euler", "Gains energy.");
  registry.add<TooWarm>("too-warm", "Its draws spread too widely.");
  registry.add<NoJacobian>("no-jacobian", "Leaves out its Jacobian.");
  registry.add<AlwaysMelts>("always-melts", "Finds a melt in anything.");
  registry.add<Counting>("counting", "Gives another result each time.");
}
