#include "order/melt_watch.hpp"

#include <algorithm>

#include "bytes/bytes.hpp"

namespace zmelt::order {
namespace {

/// The growth of the mean square displacement, in squared neighbour distances, that counts as flow
/// within a quarter of the settling time. Liquids at their melting point gain 0.06 to 0.6 in 1 ps.
constexpr double least_flow = 0.025;
/// A sublattice is molten once its mean square displacement has grown this much within two settling
/// times, and so many times more than that of an element that is still ordered. The defects of
/// superheated rock salt move their sublattice by about half as much.
constexpr double molten_displacement = 0.5;
constexpr double molten_ratio = 5;

// A liquid's order is its S(k)/N, with S(k) up to 3. A hot solid's is 0.2 to 0.5. A sublattice
// whose order is `missing` is judged by its flow alone.
bool has_lost_order(const SublatticeSample& part) {
  return !(part.order >= std::min(5 / static_cast<double>(part.atoms), 0.1));
}

bool is_ordered(const SublatticeSample& part) {
  return part.order > std::clamp(14 / static_cast<double>(part.atoms), 0.1, 0.25);
}

}  // namespace

MeltWatch::MeltWatch(std::size_t atoms, std::size_t settling)
    : atoms_(atoms), settling_(settling) {}

void MeltWatch::add(const Sample& sample, std::span<const SublatticeSample> sublattices) {
  const SublatticeSample whole{"", atoms_, sample.order, sample.displacement};
  const std::span parts = sublattices.empty() ? std::span(&whole, 1) : sublattices;
  const std::size_t now = samples_.size();
  samples_.push_back(sample);
  for (const SublatticeSample& part : parts) {
    orders_.push_back(part.order);
    displacements_.push_back(part.displacement);
    if (now == 0) {
      elements_.push_back(part.element);
      atoms_of_element_.push_back(part.atoms);
    }
  }
  order_sum_ += sample.order;
  if (refroze_) {
    return;
  }
  if (std::ranges::all_of(parts, has_lost_order)) {
    lost_at_ = lost_at_.value_or(now);
    last_low_ = now;
  } else if (std::ranges::any_of(parts, is_ordered)) {
    lost_at_.reset();
    if (liquid_) {
      refroze_ = true;
      liquid_->end = last_low_ + 1;
    } else {
      note_molten(parts);
    }
  }
  if (lost_at_ && now >= *lost_at_ + settling_ / 2 && (liquid_ || all_flow(parts.size()))) {
    liquid_ = SampleRange{*lost_at_, now + 1};
  }
}

std::string MeltWatch::save() const {
  return bytes::encode(samples_, elements_, atoms_of_element_, orders_, displacements_);
}

void MeltWatch::restore(std::string_view saved) {
  MeltWatch old(atoms_, settling_);
  bytes::decode_into(saved, old.samples_, old.elements_, old.atoms_of_element_, old.orders_,
                     old.displacements_);
  std::vector<SublatticeSample> parts(old.elements_.size());
  for (std::size_t now = 0; now < old.samples_.size(); ++now) {
    for (std::size_t part = 0; part < parts.size(); ++part) {
      const std::size_t i = now * parts.size() + part;
      parts[part] = {old.elements_[part], old.atoms_of_element_.at(part), old.orders_.at(i),
                     old.displacements_.at(i)};
    }
    add(old.samples_[now], parts);
  }
}

double MeltWatch::flow(std::size_t part, std::size_t intervals) const {
  const std::size_t parts = displacements_.size() / samples_.size();
  const std::size_t now = samples_.size() - 1;
  return displacements_[now * parts + part] -
         displacements_[(now - std::min(now, intervals)) * parts + part];
}

void MeltWatch::note_molten(std::span<const SublatticeSample> parts) {
  for (std::size_t i = 0; i < parts.size(); ++i) {
    for (std::size_t other = 0; other < parts.size(); ++other) {
      if (other != i && is_ordered(parts[other]) &&
          flow(i, 2 * settling_) >
              std::max(molten_displacement, molten_ratio * flow(other, 2 * settling_)) &&
          molten_.insert(parts[i].element).second) {
        molten_at_ = samples_.size() - 1;
      }
    }
  }
}

bool MeltWatch::all_flow(std::size_t parts) const {
  for (std::size_t i = 0; i < parts; ++i) {
    if (!(flow(i, settling_ / 4) >= least_flow)) {
      return false;
    }
  }
  return true;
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
