#include "walker.hpp"

#include <cmath>

namespace zmelt::metropolis {

/// Coordinates are mostly logarithms and log odds, in which this crosses much of a prior.
constexpr double leap_length = 3;

Walker::Walker(const Target& target, const Ellipsoid& peak, numerics::RandomStream random)
    : target_(&target), random_(random) {
  const std::vector<double> mode(peak.centre().begin(), peak.centre().end());
  // A normal posterior would fall by 2 for each dimension. A far larger fall marks a bound.
  const double lowest = target.log_density(mode) - 20 * static_cast<double>(mode.size());
  double scale = 2;
  do {
    position_ = mode;
    peak.displace(position_, scale, random_);
    log_density_ = target.log_density(position_);
    scale *= 0.9;
  } while (log_density_ < lowest);
}

std::vector<Draw> Walker::advance(const Proposal& proposal, std::size_t count,
                                  std::size_t thinning) {
  log_proposal_ = missing;
  jumps_ = steps_ = {};
  std::vector<Draw> draws(count);
  for (Draw& draw : draws) {
    double accepted = 0;
    for (std::size_t i = 0; i < thinning; ++i) {
      accepted += move(proposal) ? 1 : 0;
    }
    draw = {position_, log_density_, accepted / static_cast<double>(thinning)};
  }
  return draws;
}

bool Walker::move(const Proposal& proposal) {
  const Mixture& mixture = proposal.mixture;
  const double choice = random_.uniform();
  candidate_ = position_;
  if (choice < proposal.jump_share) {
    if (std::isnan(log_proposal_)) {
      log_proposal_ = mixture.log_density(position_.data());
    }
    mixture.draw(candidate_, random_);
    const double candidate_proposal = mixture.log_density(candidate_.data());
    const bool accepted = consider(log_proposal_ - candidate_proposal);
    log_proposal_ = accepted ? candidate_proposal : log_proposal_;
    return jumps_.count(accepted);
  }
  if (choice < (1 + proposal.jump_share) / 2) {
    // The component is chosen without regard to the position, so the step is symmetric.
    mixture.pick(random_).displace(candidate_, proposal.step_scale, random_);
    return steps_.count(consider(0));
  }
  const std::size_t coordinate = random_() % candidate_.size();
  candidate_[coordinate] += leap_length * random_.normal();
  return consider(0);
}

bool Walker::consider(double log_hastings) {
  const double candidate_density = target_->log_density(candidate_);
  if (!(std::log(random_.uniform()) < candidate_density - log_density_ + log_hastings)) {
    return false;
  }
  position_.swap(candidate_);
  log_density_ = candidate_density;
  log_proposal_ = missing;
  return true;
}

}  // namespace zmelt::metropolis
