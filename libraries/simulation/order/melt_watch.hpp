// Follows a run's samples, and decides from its structure whether it has melted.
//
// The cell is liquid once its order has fallen to a liquid's level, has stayed away from a solid's
// for half the settling time, and its atoms are flowing. The last condition tells a melt from a
// change to another crystal, which loses the starting lattice's order too. In a cell of several
// elements, all of this must hold for each.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "zmelt/detector.hpp"
#include "zmelt/system.hpp"

namespace zmelt::order {

class MeltWatch {
 public:
  /// `settling` is the settling time in samples.
  MeltWatch(std::size_t atoms, std::size_t settling);

  void add(const Sample& sample, std::span<const SublatticeSample> sublattices = {});

  /// All that has been added, as bytes, and adding it all to a new watch.
  std::string save() const;
  void restore(std::string_view saved);

  std::size_t settling() const { return settling_; }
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
  /// The elements that have flowed through a crystal of the others, and the sample at which the
  /// last of them was seen to.
  const std::set<std::string>& molten_sublattices() const { return molten_; }
  std::size_t molten_at() const { return molten_at_; }

 private:
  void note_molten(std::span<const SublatticeSample> parts);
  /// How much a sublattice's mean square displacement grew in the last `intervals`.
  double flow(std::size_t part, std::size_t intervals) const;
  bool all_flow(std::size_t parts) const;

  std::size_t atoms_;
  std::size_t settling_;
  std::vector<Sample> samples_;
  /// Of each sublattice, or else of the whole cell. The last two go on sample by sample.
  std::vector<std::string> elements_;
  std::vector<std::size_t> atoms_of_element_;
  std::vector<double> orders_;
  std::vector<double> displacements_;
  std::set<std::string> molten_;
  std::size_t molten_at_ = 0;
  double order_sum_ = 0;
  /// Where the order reached a liquid's level, if it has not recovered since.
  std::optional<std::size_t> lost_at_;
  std::size_t last_low_ = 0;
  std::optional<SampleRange> liquid_;
  bool refroze_ = false;
};

}  // namespace zmelt::order
