// Differential-evolution Markov chains with an archive (ter Braak and Vrugt 2008). A chain steps
// along the difference of two archived points, so its steps take on the posterior's own size and
// shape. The archive starts from the normal approximation at the mode. In warm-up the chains'
// states replace its oldest points; after that it is fixed, and every step is symmetric.
#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "optimise/peak.hpp"
#include "parallel/parallel.hpp"
#include "random/random_stream.hpp"
#include "zmelt/sampler.hpp"

namespace zmelt::evolution {
namespace {

using Point = std::vector<double>;

/// A normal draw about the peak, with `scale` times its width.
Point near_peak(const optimise::Peak& peak, double scale, numerics::RandomStream& random) {
  Point point = peak.position;
  for (std::size_t axis = 0; axis < peak.axes.size(); axis += point.size()) {
    const double length = scale * random.normal();
    for (std::size_t i = 0; i < point.size(); ++i) {
      point[i] += length * peak.axes[axis + i];
    }
  }
  return point;
}

struct Member {
  numerics::RandomStream random;
  Point position = {};
  double log_density = -HUGE_VAL;
};

class Population final : public Chains {
 public:
  Population(const Target& target, std::size_t chains, std::uint64_t seed) : target_(target) {
    const optimise::Peak peak =
        optimise::climb(std::bind_front(&Target::log_density, &target), target.start());
    const std::size_t dimension = peak.position.size();
    step_scale_ = 2.38 / std::sqrt(2 * static_cast<double>(dimension));
    numerics::RandomStream random(seed, 0);
    archive_.resize(500 + 50 * dimension);
    std::ranges::generate(archive_, [&] { return near_peak(peak, 1, random); });
    for (std::size_t chain = 1; chain <= chains; ++chain) {
      Member& member = members_.emplace_back(Member{{seed, chain}});
      // At twice the posterior's width, or nearer if the density there is zero or far too low.
      double scale = 2;
      while (member.log_density < peak.height - 20 * static_cast<double>(dimension)) {
        member.position = near_peak(peak, scale, member.random);
        member.log_density = target.log_density(member.position);
        scale *= 0.9;
      }
    }
  }

  std::vector<std::vector<Draw>> advance(std::size_t count, std::size_t thinning) override {
    std::vector<std::vector<Draw>> draws(members_.size());
    numerics::for_each_in_parallel(members_.size(), [&](std::size_t chain) {
      // A copy, so that neighbouring chains do not write to one cache line.
      Member member = members_[chain];
      Point candidate;
      for (std::size_t kept = 0; kept < count; ++kept) {
        double acceptance = 0;
        for (std::size_t i = 0; i < thinning; ++i) {
          acceptance += move(member, candidate) ? 1 / static_cast<double>(thinning) : 0;
        }
        draws[chain].push_back({member.position, member.log_density, acceptance});
      }
      members_[chain] = std::move(member);
    });
    return draws;
  }

  /// Renews the archive about twice over, so that it forgets the start.
  bool warm_up_again(std::size_t steps) override {
    constexpr std::size_t rounds = 20;
    constexpr double best_acceptance = 0.234;
    const std::size_t length = std::max<std::size_t>(steps / rounds, 1);
    const std::size_t count =
        std::min(length, 1 + 2 * archive_.size() / (rounds * members_.size()));
    for (std::size_t round = 0; round < rounds; ++round) {
      double acceptance = 0;
      for (const std::vector<Draw>& chain : advance(count, length / count)) {
        for (const Draw& draw : chain) {
          acceptance += draw.acceptance / static_cast<double>(count * members_.size());
          archive_[oldest_++ % archive_.size()] = draw.position;
        }
      }
      step_scale_ *= std::clamp(std::sqrt(acceptance / best_acceptance), 0.5, 1.5);
      warm_up_steps_ += count * (length / count);
    }
    return true;
  }

  std::size_t warm_up_steps() const override { return warm_up_steps_; }

 private:
  bool move(Member& member, Point& candidate) const {
    numerics::RandomStream& random = member.random;
    const std::size_t first = random() % archive_.size();
    const Point& from = archive_[first];
    const Point& to = archive_[(first + 1 + random() % (archive_.size() - 1)) % archive_.size()];
    candidate = member.position;
    const double choice = random.uniform();
    if (choice < 0.1) {
      // One coordinate alone, at any scale: this finds modes that the archive lacks.
      const double length = std::exp(2 - 4 * random.uniform());
      const std::size_t coordinate = random() % candidate.size();
      candidate[coordinate] += length * random.normal();
    } else {
      // A whole difference carries a chain from one archived mode to another.
      const double factor = choice < 0.2 ? 1 : step_scale_ * std::exp(random.normal() / 2);
      for (std::size_t i = 0; i < candidate.size(); ++i) {
        candidate[i] += factor * (to[i] - from[i]);
      }
    }
    const double log_density = target_.log_density(candidate);
    const bool accepted = std::log(random.uniform()) < log_density - member.log_density;
    if (accepted) {
      member.position.swap(candidate);
      member.log_density = log_density;
    }
    return accepted;
  }

  const Target& target_;
  std::vector<Point> archive_;
  std::size_t oldest_ = 0;
  std::vector<Member> members_;
  double step_scale_ = 0;
  std::size_t warm_up_steps_ = 0;
};

class DifferentialEvolution final : public Sampler {
 public:
  explicit DifferentialEvolution(const Settings& settings)
      : steps_per_parameter_(
            static_cast<std::size_t>(settings.integer("warm_up_steps_per_parameter"))) {}

  std::unique_ptr<Chains> warm_up(const Target& target, std::size_t chains,
                                  std::uint64_t seed) const override {
    auto population = std::make_unique<Population>(target, chains, seed);
    population->warm_up_again(steps_per_parameter_ * target.start().size());
    return population;
  }

 private:
  std::size_t steps_per_parameter_;
};

}  // namespace
}  // namespace zmelt::evolution

ZMELT_PLUGIN(registry) {
  registry.add<zmelt::evolution::DifferentialEvolution>(
      "differential-evolution", "Chains that step along differences of their earlier states.",
      {zmelt::setting::integer("warm_up_steps_per_parameter",
                               "Sets the length of each chain's first warm-up.")
           .at_least(20)
           .at_most(1e7)
           .by_default(1000)});
}
