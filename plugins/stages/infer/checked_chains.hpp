// A sampler's chains, held to their contract.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>

#include "zmelt/sampler.hpp"

namespace zmelt::infer {

/// A draw that is missing or not finite fails with the sampler's name.
class CheckedChains final : public Chains {
 public:
  CheckedChains(const Sampler& sampler, const Target& target, std::size_t chains,
                std::uint64_t seed)
      : sampler_(sampler.name()),
        chain_count_(chains),
        dimension_(target.start().size()),
        chains_(sampler.warm_up(target, chains, seed)) {}

  std::vector<std::vector<Draw>> advance(std::size_t count, std::size_t thinning) override {
    auto draws = chains_->advance(count, thinning);
    const auto complete = [&](const std::vector<Draw>& chain) { return chain.size() == count; };
    if (draws.size() != chain_count_ || !std::ranges::all_of(draws, complete)) {
      throw PluginFault(Sampler::kind, sampler_,
                        "did not return the number of chains and draws that it was asked for");
    }
    for (const std::vector<Draw>& chain : draws) {
      std::ranges::for_each(chain, [&](const Draw& draw) { check(draw); });
    }
    return draws;
  }

  std::size_t warm_up_steps() const override { return chains_->warm_up_steps(); }
  bool warm_up_again(std::size_t steps) override { return chains_->warm_up_again(steps); }

 private:
  void check(const Draw& draw) const {
    const auto finite = [](double number) { return std::isfinite(number); };
    if (draw.position.size() != dimension_) {
      throw PluginFault(Sampler::kind, sampler_,
                        "returned a draw with the wrong number of coordinates");
    }
    if (!std::ranges::all_of(draw.position, finite) || !finite(draw.log_density)) {
      throw PluginFault(Sampler::kind, sampler_, "returned NaN or an infinity in a draw");
    }
  }

  std::string sampler_;
  std::size_t chain_count_;
  std::size_t dimension_;
  std::unique_ptr<Chains> chains_;
};

}  // namespace zmelt::infer
