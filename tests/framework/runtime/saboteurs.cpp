// Plugins that work for a while, and then throw or give NaN.
#include <atomic>
#include <cmath>

#include "zmelt/detector.hpp"
#include "zmelt/distribution.hpp"
#include "zmelt/integrator.hpp"
#include "zmelt/many_body.hpp"
#include "zmelt/stage.hpp"
#include "zmelt/system.hpp"

namespace zmelt::test {
namespace {

/// Passes numbers on, until its good calls are spent.
class Fuse {
 public:
  explicit Fuse(const Settings& settings)
      : fault_(settings.text("fault")), calls_left_(settings.integer("good_calls")) {}

  double operator()(double number) const {
    if (--calls_left_ >= 0) {
      return number;
    }
    if (fault_ == "exception") {
      throw std::logic_error("out of order");
    }
    return fault_ == "nan" ? missing : throw 42;
  }

 private:
  std::string fault_;
  mutable std::atomic<std::int64_t> calls_left_;
};

template <class Interface>
struct Saboteur : Interface {
  explicit Saboteur(const Settings& settings) : fuse(settings) {}
  Fuse fuse;
};

struct BadPotential final : Saboteur<Potential> {
  using Saboteur::Saboteur;
  double cutoff_A() const override { return 4; }
  ValueAndSlope pair(double r) const override { return {std::exp(-r), fuse(-std::exp(-r))}; }
};

struct BadSites final : Saboteur<ManyBodyPotential> {
  struct Evaluator final : SiteEvaluator {
    explicit Evaluator(const Fuse& shared) : fuse(shared) {}
    void evaluate(std::size_t /*element*/, std::span<Site> sites) override {
      sites.back().gradients_eV_per_A.back()[1] = fuse(0);
    }
    const Fuse& fuse;
  };
  using Saboteur::Saboteur;
  double cutoff_A() const override { return 4; }
  std::unique_ptr<SiteEvaluator> make_evaluator(const SiteSetup& /*setup*/) const override {
    return std::make_unique<Evaluator>(fuse);
  }
};

struct BadIntegrator final : Saboteur<Integrator> {
  using Saboteur::Saboteur;
  double timestep_ps() const override { return 0.001; }
  void before_forces(const Motion& motion) const override {
    const double shift = fuse(0);
    for (double& x : motion.position) {
      x += shift;
    }
  }
  void after_forces(const Motion& /*motion*/) const override {}
};

struct BadDetector final : Saboteur<Detector> {
  using Saboteur::Saboteur;
  Detection detect(const Trace& /*trace*/) const override { return {true, fuse(0.5)}; }
};

struct BadDistribution final : Saboteur<Distribution> {
  using Saboteur::Saboteur;
  std::vector<Parameter> parameters() const override { return {Parameter::positive("rate")}; }
  double log_density(double t, ParameterValues p) const override {
    return fuse(std::log(p[0]) - p[0] * t);
  }
  double cdf(double t, ParameterValues p) const override { return -std::expm1(-p[0] * t); }
};

struct StillRun final : Simulation {
  explicit StillRun(const Fuse& shared) : fuse(shared) {}
  void advance(std::int64_t /*steps*/) override {}
  Sample sample() override { return {fuse(100), 0, 1, 0, 1, 0}; }
  Snapshot snapshot() override { return {}; }
  std::string save() const override { return ""; }
  void restore(std::string_view /*state*/) override {}
  const Fuse& fuse;
};

struct BadSystem final : Saboteur<System> {
  using Saboteur::Saboteur;
  std::size_t atoms() const override { return 108; }
  double timestep_ps() const override { return 0.001; }
  double bytes_per_run() const override { return 1; }
  double temperature_scale_K() const override { return 100; }
  std::unique_ptr<Simulation> start(double /*initial_temperature_K*/, std::uint64_t /*seed*/,
                                    std::uint64_t /*index*/) const override {
    return std::make_unique<StillRun>(fuse);
  }
};

struct BadStage final : Saboteur<Stage> {
  using Saboteur::Saboteur;
  void prepare(const StageSetup& /*setup*/) override { fuse(0); }
  StageResult run(StageContext& /*context*/) override {
    StageResult result;
    result.runs = {{100, 0, true, fuse(1)}};
    return result;
  }
};

}  // namespace
}  // namespace zmelt::test

ZMELT_PLUGIN(registry) {
  using namespace zmelt::test;
  namespace setting = zmelt::setting;
  const std::vector fuse = {
      setting::choice("fault", "What happens.", {"nan", "exception", "other"}),
      setting::integer("good_calls", "How many calls succeed first.")};
  registry.add<BadPotential>("saboteur", "Fails in its slope.", fuse);
  registry.add<BadSites>("site-saboteur", "Fails in one gradient.", fuse);
  registry.add<BadIntegrator>("saboteur", "Fails in the positions.", fuse);
  registry.add<BadDetector>("saboteur", "Fails in the waiting time.", fuse);
  registry.add<BadDistribution>("saboteur", "Fails in its density.", fuse);
  registry.add<BadSystem>("saboteur", "Fails in the temperature.", fuse);
  registry.add<BadStage>("saboteur", "Fails in its runs.", fuse);
}
