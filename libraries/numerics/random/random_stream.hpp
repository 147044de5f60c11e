// Random numbers that depend only on a seed and a stream's number, on any platform and any thread.
#pragma once

#include <cstdint>

#include "random/philox.hpp"

namespace zmelt::numerics {

/// Philox 4x64 under Boost.Random's distributions; those of the standard library differ between
/// its implementations.
class RandomStream {
 public:
  RandomStream(std::uint64_t seed, std::uint64_t stream) : key_{seed, stream} {}

  /// In [0, 1).
  double uniform();
  double normal();
  /// With unit scale.
  double gamma(double shape);

  using result_type = std::uint64_t;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }
  result_type operator()();

 private:
  PhiloxKey key_;
  PhiloxBlock block_ = {};
  std::uint64_t drawn_ = 0;
};

}  // namespace zmelt::numerics
