#include "zmelt/sampler.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <numbers>

#include "mcmc/sampling.hpp"
#include "verify/checks.hpp"

namespace zmelt::verify {
namespace {

/// Two normals with a correlation of 0.8, and the logarithm of an exponential, which is skewed.
class KnownTarget final : public Target {
 public:
  static constexpr std::array<double, 3> means = {1, 0.8, -std::numbers::egamma};
  /// The last is π/√6.
  static constexpr std::array<double, 3> deviations = {1, 1, 1.2825498301618641};

  std::vector<double> start() const override { return {0, 0, 0}; }
  double log_density(std::span<const double> x) const override {
    const double sum = -std::pow(x[0] - 1, 2) / 2 - std::pow((x[1] - 0.8 * x[0]) / 0.6, 2) / 2 +
                       x[2] - std::exp(x[2]);
    return std::isnan(sum) ? -HUGE_VAL : sum;
  }
};

void require_moments(Chains& chains) {
  const auto unchanged = [](std::span<const double> x) { return std::vector(x.begin(), x.end()); };
  const mcmc::Sampling sampling =
      mcmc::sample_until({4000, 400000}, chains, unchanged, [](double) {});
  require(sampling.converged,
          fmt::format("after {} steps R-hat is {:.3f}, with {:.0f} effective samples",
                      sampling.steps(), sampling.largest_rhat, sampling.least_effective_samples));
  for (std::size_t i = 0; i < KnownTarget::means.size(); ++i) {
    const mcmc::Summary& found = sampling.summaries[i];
    const double sd = KnownTarget::deviations[i];
    // Five standard errors, so that a sound sampler does not fail by chance.
    const double allowed = 5 * sd / std::sqrt(sampling.least_effective_samples);
    require_close(fmt::format("the mean of x{}", i), found.mean, KnownTarget::means[i], allowed);
    require_close(fmt::format("the deviation of x{}", i), found.sd, sd, allowed);
  }
}

}  // namespace

void check_sampler(const Subject& subject, Checklist& list) {
  constexpr std::size_t chains = 4;
  constexpr std::size_t count = 20;
  const auto sampler = subject.make<Sampler>();
  const KnownTarget target;
  list.check("its draws are complete, and depend on the seed and on nothing else", [&] {
    const auto positions = [&](std::uint64_t seed) {
      const auto draws = sampler->warm_up(target, chains, seed)->advance(count, 2);
      require(draws.size() == chains, "the number of chains is wrong");
      std::vector<std::vector<double>> all;
      for (const std::vector<Draw>& chain : draws) {
        require(chain.size() == count, "the number of draws is wrong");
        for (const Draw& draw : chain) {
          require(draw.position.size() == 3, "a draw has the wrong number of coordinates");
          require_close("a draw's log density", draw.log_density,
                        target.log_density(all.emplace_back(draw.position)), 1e-9);
        }
      }
      return all;
    };
    const auto first = positions(1);
    require(first == positions(1), "one seed gave two results");
    require(first != positions(2), "two seeds gave one result");
  });
  if (list.failures() == 0) {
    list.check("it recovers a known target",
               [&] { require_moments(*sampler->warm_up(target, chains, 1)); });
  }
}

}  // namespace zmelt::verify
