#include "random/random_stream.hpp"

#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_01.hpp>

namespace zmelt::numerics {

RandomStream::result_type RandomStream::operator()() {
  if (drawn_ % block_.size() == 0) {
    block_ = philox({drawn_ / block_.size()}, key_);
  }
  return block_[drawn_++ % block_.size()];
}

double RandomStream::uniform() { return boost::random::uniform_01<double>()(*this); }
double RandomStream::normal() { return boost::random::normal_distribution<double>()(*this); }
double RandomStream::gamma(double shape) {
  return boost::random::gamma_distribution<double>(shape)(*this);
}

}  // namespace zmelt::numerics
