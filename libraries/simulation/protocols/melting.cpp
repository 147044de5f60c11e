#include "protocols/melting.hpp"

#include <algorithm>
#include <cmath>

#include "protocols/phase.hpp"

namespace zmelt::protocols {
namespace {

/// The first try is this many times as hot as the plan, and each further one is a quarter hotter.
constexpr double melting_heat = 1.8;
constexpr int melting_tries = 6;
constexpr double melting_duration = 2;
/// A melt that has begun gets more time before it gets more heat, since a timestep or a potential
/// that suits T_m may fail far above it.
constexpr int most_waits = 3;

}  // namespace

const double longest_melting =
    melting_tries * (1 + melting_duration) + most_waits * melting_duration + 1;

void melt_beyond(double fraction, CellRun& run) {
  const double temperature_K = run.plan().temperature_K;
  const double held_below_A = fraction * run.ideal().box_A[2] - 0.01 * run.spacing_A();
  std::vector<bool> held;
  for (const Vector3& r : run.ideal().positions_A) {
    held.push_back(fraction > 0 && r[2] < held_below_A);
  }
  // The lowest and the highest order of the slabs. Held atoms order the liquid beside them, so then
  // only its middle half is judged.
  const auto follow_order = [&] {
    run.follow(melting_duration);
    const double edge = fraction > 0 ? 0.25 : 0;
    const std::vector<double> order = order_along_z(run);
    const auto place = [&](double part) {
      return order.begin() +
             std::lround(std::lerp(fraction, 1.0, part) * static_cast<double>(order.size()));
    };
    return std::ranges::minmax(std::span(place(edge), place(1 - edge)));
  };
  const double liquid_order = least_kept_order * ideal_order(run);
  int waits = 0;
  for (int attempt = 0; attempt < melting_tries; ++attempt) {
    run.thermalise(melting_heat * std::pow(1.25, attempt) * temperature_K, fixed_box, held);
    auto order = follow_order();
    for (; order.min < liquid_order && order.max >= liquid_order && waits < most_waits; ++waits) {
      order = follow_order();
    }
    if (order.max < liquid_order) {
      run.thermalise(temperature_K, fixed_box, held);
      return;
    }
  }
  throw Error("the crystal does not melt, even at five times the expected melting temperature");
}

}  // namespace zmelt::protocols
