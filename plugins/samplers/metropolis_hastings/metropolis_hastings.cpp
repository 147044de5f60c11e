// Metropolis-Hastings without tuning. The first proposal is the normal approximation at the mode.
// Warm-up then runs in rounds of doubling length, and refits the proposal to the draws of all
// chains after each. Chains meet only between rounds, so threads cannot change the result.
#include <algorithm>
#include <cmath>
#include <functional>

#include "optimise/peak.hpp"
#include "parallel/parallel.hpp"
#include "walker.hpp"

namespace zmelt::metropolis {
namespace {

/// Warm-up ends early once this share of jumps is accepted. A normal posterior gives about 0.75.
constexpr double good_jump_rate = 0.6;
/// The best for a random walk in many dimensions (Roberts, Gelman and Gilks 1997).
constexpr double best_step_rate = 0.234;
constexpr std::size_t most_components = 8;

Ellipsoid normal_approximation(const Target& target) {
  const optimise::Peak peak =
      optimise::climb(std::bind_front(&Target::log_density, &target), target.start());
  const Eigen::Index size = std::ssize(peak.position);
  return {Eigen::Map<const Eigen::VectorXd>(peak.position.data(), size),
          Eigen::Map<const Eigen::MatrixXd>(peak.covariance.data(), size, size)};
}

Eigen::MatrixXd as_columns(const std::vector<std::vector<Draw>>& chains) {
  Eigen::MatrixXd points(std::ssize(chains[0][0].position),
                         std::ssize(chains) * std::ssize(chains[0]));
  double* next = points.data();
  for (const std::vector<Draw>& chain : chains) {
    for (const Draw& draw : chain) {
      next = std::ranges::copy(draw.position, next).out;
    }
  }
  return points;
}

class MetropolisChains final : public Chains {
 public:
  MetropolisChains(const Target& target, const Ellipsoid& peak, std::size_t chains,
                   std::uint64_t seed)
      : dimension_(static_cast<std::size_t>(peak.centre().size())),
        proposal_{Mixture(peak), 2.38 / std::sqrt(static_cast<double>(dimension_))},
        random_(seed, 0) {
    for (std::size_t chain = 1; chain <= chains; ++chain) {
      walkers_.emplace_back(target, peak, numerics::RandomStream(seed, chain));
    }
  }

  void warm_up(std::size_t most_steps) {
    std::size_t length = 50 + 20 * dimension_;
    double jump_rate = 1;
    for (int round = 0; warm_up_steps_ < most_steps; ++round, length *= 2) {
      // The last round takes all that is left, so that no round is too short for a fit.
      const std::size_t left = most_steps - warm_up_steps_;
      jump_rate = adapt(left < 2 * length ? left : length, jump_rate < good_jump_rate);
      if (round > 1 && jump_rate >= good_jump_rate) {
        break;
      }
    }
  }

  bool warm_up_again(std::size_t steps) override {
    adapt(steps / 2, true);
    adapt(steps - steps / 2, true);
    return true;
  }

  std::vector<std::vector<Draw>> advance(std::size_t count, std::size_t thinning) override {
    std::vector<std::vector<Draw>> draws(walkers_.size());
    numerics::for_each_in_parallel(walkers_.size(), [&](std::size_t chain) {
      // A copy, so that neighbouring chains do not write to one cache line.
      Walker walker = walkers_[chain];
      draws[chain] = walker.advance(proposal_, count, thinning);
      walkers_[chain] = walker;
    });
    return draws;
  }

  std::size_t warm_up_steps() const override { return warm_up_steps_; }

 private:
  Tally total(const Tally& (Walker::*kind)() const) const {
    Tally sum;
    for (const Walker& walker : walkers_) {
      sum.tried += (walker.*kind)().tried;
      sum.accepted += (walker.*kind)().accepted;
    }
    return sum;
  }

  /// Runs one round, refits the proposal to it, and returns the share of its jumps accepted.
  double adapt(std::size_t length, bool may_split) {
    const std::size_t thinning = 1 + length / (150 * dimension_);
    proposal_.jump_share = 0.5;
    const Eigen::MatrixXd points = as_columns(advance(length / thinning, thinning));
    warm_up_steps_ += length;
    const Tally jumps = total(&Walker::jumps);
    const Tally steps = total(&Walker::steps);
    const auto dimension = static_cast<double>(dimension_);
    const auto count = static_cast<double>(points.cols());
    // A random walk needs about as many accepted steps as dimensions to forget where it was.
    const double independent = std::min(1 + jumps.accepted / 2 + steps.accepted / dimension, count);

    Mixture& mixture = proposal_.mixture;
    const double affordable = independent / (dimension * (dimension + 3));
    const std::size_t wanted = std::min(2 * mixture.size(), most_components);
    while (may_split && mixture.size() < wanted &&
           static_cast<double>(mixture.size() + 1) <= affordable) {
      mixture.split(random_);
    }
    // The better the old fit did, the more independent points it takes to outweigh it.
    const double trust = dimension * (1 + dimension * jumps.rate() * jumps.rate());
    mixture.refit(points, trust * count / independent);
    proposal_.step_scale *= std::clamp(std::sqrt(steps.rate() / best_step_rate), 0.2, 2.0);
    proposal_.jump_share = std::min(0.2 + 2 * jumps.rate(), 0.9);
    return jumps.rate();
  }

  std::size_t dimension_;
  Proposal proposal_;
  numerics::RandomStream random_;
  std::vector<Walker> walkers_;
  std::size_t warm_up_steps_ = 0;
};

class MetropolisHastings final : public Sampler {
 public:
  explicit MetropolisHastings(const Settings& settings)
      : most_steps_(static_cast<std::size_t>(settings.integer("max_warm_up_steps"))) {}

  std::unique_ptr<Chains> warm_up(const Target& target, std::size_t chains,
                                  std::uint64_t seed) const override {
    auto result =
        std::make_unique<MetropolisChains>(target, normal_approximation(target), chains, seed);
    result->warm_up(most_steps_);
    return result;
  }

 private:
  std::size_t most_steps_;
};

}  // namespace
}  // namespace zmelt::metropolis

ZMELT_PLUGIN(registry) {
  registry.add<zmelt::metropolis::MetropolisHastings>(
      "metropolis-hastings",
      "Metropolis-Hastings with a random walk and independent jumps, both fitted in warm-up.",
      {zmelt::setting::integer(
           "max_warm_up_steps",
           "The longest first warm-up of each chain. It ends sooner if the proposal fits well.")
           .at_least(100)
           .at_most(1e9)
           .by_default(25000)});
}
