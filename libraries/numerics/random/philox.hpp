// Philox 4x64-10, which turns a counter and a key into four random words.
// Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3", SC11 (2011).
#pragma once

#include <array>
#include <cstdint>

namespace zmelt::numerics {

using PhiloxBlock = std::array<std::uint64_t, 4>;
using PhiloxKey = std::array<std::uint64_t, 2>;

inline PhiloxBlock philox(PhiloxBlock block, PhiloxKey key) {
  const auto high = [](__uint128_t product) { return static_cast<std::uint64_t>(product >> 64); };
  for (int round = 0; round < 10; ++round) {
    const __uint128_t first = __uint128_t{0xD2E7470EE14C6C93} * block[0];
    const __uint128_t second = __uint128_t{0xCA5A826395121157} * block[2];
    block = {high(second) ^ block[1] ^ key[0], static_cast<std::uint64_t>(second),
             high(first) ^ block[3] ^ key[1], static_cast<std::uint64_t>(first)};
    key = {key[0] + 0x9E3779B97F4A7C15, key[1] + 0xBB67AE8584CAA73B};
  }
  return block;
}

}  // namespace zmelt::numerics
