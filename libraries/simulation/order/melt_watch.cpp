#include "order/melt_watch.hpp"

#include <algorithm>

namespace zmelt::order {
namespace {

/// The growth of the mean square displacement, in squared neighbour distances, that counts as flow
/// within a quarter of the settling time. Liquids at their melting point gain 0.06 to 0.6 in 1 ps.
constexpr double least_flow = 0.025;

}  // namespace

// A liquid's order is its S(k)/N, with S(k) up to 3. A hot solid's is 0.2 to 0.5.
MeltWatch::MeltWatch(std::size_t atoms, std::size_t settling)
    : liquid_level_(std::min(5 / static_cast<double>(atoms), 0.1)),
      solid_level_(std::clamp(14 / static_cast<double>(atoms), 0.1, 0.25)),
      settling_(settling) {}

void MeltWatch::add(const Sample& sample) {
  const std::size_t now = samples_.size();
  samples_.push_back(sample);
  order_sum_ += sample.order;
  if (refroze_) {
    return;
  }
  if (sample.order < liquid_level_) {
    lost_at_ = lost_at_.value_or(now);
    last_low_ = now;
  } else if (sample.order > solid_level_) {
    lost_at_.reset();
    if (liquid_) {
      refroze_ = true;
      liquid_->end = last_low_ + 1;
    }
  }
  if (!lost_at_ || now < *lost_at_ + settling_ / 2) {
    return;
  }
  if (liquid_ || sample.displacement - samples_[now - settling_ / 4].displacement >= least_flow) {
    liquid_ = SampleRange{*lost_at_, now + 1};
  }
}

bool MeltWatch::settled() const {
  return refroze_ || (liquid_ && liquid_->end - liquid_->begin > settling_);
}

bool MeltWatch::transformed() const {
  return !liquid_ && lost_at_ && samples_.size() - *lost_at_ > settling_;
}

bool MeltWatch::unsteady() const {
  return lost_at_ ||
         samples_.back().order < 0.7 * order_sum_ / static_cast<double>(samples_.size());
}

}  // namespace zmelt::order
