// One Metropolis-Hastings chain, which mixes three kinds of move. A jump draws from the mixture
// whatever the present position, and gives an independent sample when it is accepted. A random-walk
// step is small, and frees the chain wherever the mixture fits badly. A leap takes one coordinate a
// long way, and finds modes that the mixture does not know of.
#pragma once

#include <cstddef>
#include <vector>

#include "mixture.hpp"
#include "zmelt/sampler.hpp"

namespace zmelt::metropolis {

struct Proposal {
  Mixture mixture;
  /// A step has the covariance of a random component, times the square of this.
  double step_scale = 0;
  /// Steps and leaps share the other moves equally.
  double jump_share = 0;
};

struct Tally {
  double tried = 0;
  double accepted = 0;

  bool count(bool success) {
    ++tried;
    accepted += success ? 1 : 0;
    return success;
  }
  double rate() const { return tried > 0 ? accepted / tried : 0; }
};

class Walker {
 public:
  /// Starts at about twice the posterior's width from its mode, so that R-hat has a meaning.
  Walker(const Target& target, const Ellipsoid& peak, numerics::RandomStream random);

  std::vector<Draw> advance(const Proposal& proposal, std::size_t count, std::size_t thinning);
  /// Of the last call of `advance`.
  const Tally& jumps() const { return jumps_; }
  const Tally& steps() const { return steps_; }

 private:
  bool move(const Proposal& proposal);
  /// Moves to the candidate, or stays. `log_hastings` is ln q(position) − ln q(candidate).
  bool consider(double log_hastings);

  const Target* target_;
  numerics::RandomStream random_;
  std::vector<double> position_;
  std::vector<double> candidate_;
  double log_density_ = 0;
  /// The mixture's at the position; NaN until a jump needs it.
  double log_proposal_ = missing;
  Tally jumps_;
  Tally steps_;
};

}  // namespace zmelt::metropolis
