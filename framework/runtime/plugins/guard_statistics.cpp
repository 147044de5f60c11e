// The guards of distributions, laws and samplers, and of the objects that these make.
#include <algorithm>
#include <numeric>

#include "runtime/plugins/guard.hpp"
#include "zmelt/law.hpp"
#include "zmelt/sampler.hpp"

namespace zmelt::runtime {
namespace {

using Numbers = std::span<const double>;

class DistributionGuard final : public Guard<Distribution> {
 public:
  using Guard::Guard;

  std::vector<Parameter> parameters() const override { return call(&Distribution::parameters); }
  double log_density(double t, Numbers p) const override {
    return call(&Distribution::log_density, t, p);
  }
  double cdf(double t, Numbers p) const override { return call(&Distribution::cdf, t, p); }
  double log_cdf(double t, Numbers p) const override { return call(&Distribution::log_cdf, t, p); }
  double log_survival(double t, Numbers p) const override {
    return call(&Distribution::log_survival, t, p);
  }
  double quantile(double probability, Numbers p) const override {
    return call(&Distribution::quantile, probability, p);
  }
  double mean(Numbers p) const override { return call(&Distribution::mean, p); }
  double truncated_mean(double window_ps, Numbers p) const override {
    return call(&Distribution::truncated_mean, window_ps, p);
  }
  double mode(Numbers p) const override { return call(&Distribution::mode, p); }
  std::vector<double> guess(Numbers times_ps) const override {
    return call(&Distribution::guess, times_ps);
  }
  std::vector<double> sufficient_statistics(Numbers times_ps) const override {
    return call(&Distribution::sufficient_statistics, times_ps);
  }
  double log_density_sum(Numbers statistics, Numbers p) const override {
    return call(&Distribution::log_density_sum, statistics, p);
  }
  bool truncated_at_window() const override { return call(&Distribution::truncated_at_window); }
};

class CoordinatesGuard final : public Guard<Coordinates> {
 public:
  using Guard::Guard;

  std::vector<double> from_values(Numbers values) const override {
    return call(&Coordinates::from_values, values);
  }
  double to_values(Numbers coordinates, std::span<double> values) const override {
    return call(&Coordinates::to_values, coordinates, values);
  }
  bool separable(std::size_t index) const override { return call(&Coordinates::separable, index); }
};

class CurvesGuard final : public Guard<Curves> {
 public:
  using Guard::Guard;

  bool evaluate(double temperature_K, Numbers values, std::span<double> results) const override {
    return call(&Curves::evaluate, temperature_K, values, results);
  }
  bool evaluate_all(std::span<const Estimate> estimates, Numbers values,
                    std::span<double> results) const override {
    return call(&Curves::evaluate_all, estimates, values, results);
  }
  std::vector<Parameter> bounded_parameters() const override {
    return call(&Curves::bounded_parameters);
  }
  std::vector<double> start() const override { return call(&Curves::start); }
  double log_prior(Numbers values) const override { return call(&Curves::log_prior, values); }
  std::vector<DerivedQuantity> derived(Numbers values) const override {
    return call(&Curves::derived, values);
  }
  Value constants() const override { return call(&Curves::constants); }
  std::unique_ptr<Coordinates> coordinates(const std::vector<Parameter>& bounded) const override {
    return std::make_unique<CoordinatesGuard>(
        blame_.owned([&] { return inner_->coordinates(bounded); }), blame_);
  }
};

class LawGuard final : public Guard<Law> {
 public:
  using Guard::Guard;

  std::vector<Parameter> parameters(const Distribution& distribution) const override {
    return call(&Law::parameters, distribution);
  }
  std::optional<std::string> objection(const Distribution& distribution) const override {
    return call(&Law::objection, distribution);
  }
  std::unique_ptr<Curves> curves(const Distribution& distribution,
                                 std::span<const Estimate> estimates) const override {
    return std::make_unique<CurvesGuard>(
        blame_.owned([&] { return inner_->curves(distribution, estimates); }), blame_);
  }
};

class ChainsGuard final : public Guard<Chains> {
 public:
  ChainsGuard(std::unique_ptr<Chains> inner, const Blame& blame, std::size_t chains,
              std::size_t dimension)
      : Guard(std::move(inner), blame), chains_(chains), dimension_(dimension) {}

  std::vector<std::vector<Draw>> advance(std::size_t count, std::size_t thinning) override {
    auto draws = call(&Chains::advance, count, thinning);
    const auto complete = [&](const std::vector<Draw>& chain) { return chain.size() == count; };
    if (draws.size() != chains_ || !std::ranges::all_of(draws, complete)) {
      blame_.fail("did not return the number of chains and draws that it was asked for");
    }
    for (const std::vector<Draw>& chain : draws) {
      for (const Draw& draw : chain) {
        if (draw.position.size() != dimension_) {
          blame_.fail("returned a draw with the wrong number of coordinates");
        }
        if (!std::isfinite(
                std::reduce(draw.position.begin(), draw.position.end(), draw.log_density))) {
          blame_.fail("returned NaN or an infinity in a draw");
        }
      }
    }
    return draws;
  }
  std::size_t warm_up_steps() const override { return call(&Chains::warm_up_steps); }
  bool warm_up_again(std::size_t steps) override { return call(&Chains::warm_up_again, steps); }

 private:
  std::size_t chains_;
  std::size_t dimension_;
};

class SamplerGuard final : public Guard<Sampler> {
 public:
  using Guard::Guard;

  std::unique_ptr<Chains> warm_up(const Target& target, std::size_t chains,
                                  std::uint64_t seed) const override {
    return std::make_unique<ChainsGuard>(
        blame_.owned([&] { return inner_->warm_up(target, chains, seed); }), blame_, chains,
        target.start().size());
  }
};

}  // namespace

std::shared_ptr<Plugin> guard_statistics(std::string_view kind,
                                         const std::shared_ptr<Plugin>& plugin) {
  if (kind == Distribution::kind) {
    return std::make_shared<DistributionGuard>(plugin);
  }
  if (kind == Law::kind) {
    return std::make_shared<LawGuard>(plugin);
  }
  return kind == Sampler::kind ? std::make_shared<SamplerGuard>(plugin) : nullptr;
}

}  // namespace zmelt::runtime
