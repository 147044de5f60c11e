// Follows a run's samples, and decides from its structure whether it has melted.
//
// The cell is liquid once its order has fallen to a liquid's level, has stayed away from a solid's
// for half the settling time, and its atoms are flowing. The last condition tells a melt from a
// change to another crystal, which loses the starting lattice's order too.
#pragma once

#include <optional>
#include <vector>

#include "zmelt/detector.hpp"
#include "zmelt/system.hpp"

namespace zmelt::order {

class MeltWatch {
 public:
  /// `settling` is the settling time in samples.
  MeltWatch(std::size_t atoms, std::size_t settling);

  void add(const Sample& sample);

  const std::vector<Sample>& samples() const { return samples_; }
  /// The first liquid stretch, as far as it has been seen.
  const std::optional<SampleRange>& liquid() const { return liquid_; }
  /// More samples would not change the first melt.
  bool settled() const;
  bool refroze() const { return refroze_; }
  /// The order has been gone for the whole settling time, but nothing flows.
  bool transformed() const;
  /// The order is well below what the solid has had, so a melt may be under way.
  bool unsteady() const;

 private:
  double liquid_level_;
  double solid_level_;
  std::size_t settling_;
  std::vector<Sample> samples_;
  double order_sum_ = 0;
  /// Where the order reached a liquid's level, if it has not recovered since.
  std::optional<std::size_t> lost_at_;
  std::size_t last_low_ = 0;
  std::optional<SampleRange> liquid_;
  bool refroze_ = false;
};

}  // namespace zmelt::order
