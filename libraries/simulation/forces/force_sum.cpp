#include "forces/force_sum.hpp"

#include <algorithm>
#include <functional>

namespace zmelt::forces {
namespace {

void add_energies(Energies& sum, double weight, const Energies& part) {
  sum.potential_eV += weight * part.potential_eV;
  sum.virial_eV += weight * part.virial_eV;
  sum.shift_eV += weight * part.shift_eV;
  sum.pairs += part.pairs;
  sum.atoms_beyond_table = std::max(sum.atoms_beyond_table, part.atoms_beyond_table);
  for (std::size_t i = 0; sum.virial_tensor_eV && i < atoms::tensor_axes.size(); ++i) {
    (*sum.virial_tensor_eV)[i] += weight * part.virial_tensor_eV.value()[i];
  }
}

void add_scaled(std::span<double> sum, double weight, std::span<const double> part) {
  std::ranges::transform(sum, part, sum.begin(),
                         [weight](double so_far, double each) { return so_far + weight * each; });
}

}  // namespace

ForceSum::ForceSum(std::vector<WeightedTerm> terms, std::int64_t steps_between_impulses)
    : terms_(std::move(terms)),
      steps_between_impulses_(steps_between_impulses),
      has_impulses_(std::ranges::count(terms_, 0, &WeightedTerm::impulse_weight) <
                    std::ssize(terms_)),
      forces_of_term_(terms_.size()) {
  const auto whole = std::ranges::find(terms_, 1, &WeightedTerm::weight);
  if (whole != terms_.end() &&
      std::ranges::count(terms_, 0, &WeightedTerm::weight) + 1 == std::ssize(terms_)) {
    lone_term_ = whole->term.get();
  }
}

template <class Weight>
void ForceSum::add_up(std::span<double> sum, const Weight& weight_of) const {
  std::ranges::fill(sum, 0.0);
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    if (const double weight = std::invoke(weight_of, terms_[i]); weight != 0) {
      add_scaled(sum, weight, forces_of_term_[i]);
    }
  }
}

void ForceSum::forces(std::int64_t step, const Kinematics& motion, double scale,
                      std::span<double> out, Energies* energies) {
  const bool gives_impulse = has_impulses_ && step % steps_between_impulses_ == 0;
  const bool gives_mean = has_impulses_ && energies != nullptr;
  if (lone_term_ != nullptr && !gives_impulse && !gives_mean) {
    lone_term_->forces(motion, scale, out, energies);
    return;
  }
  const bool gives_each = energies != nullptr && !energies_of_term_.empty();
  Energies none;
  if (energies != nullptr && energies->virial_tensor_eV) {
    none.virial_tensor_eV.emplace();
  }
  Energies sum = none;
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    const WeightedTerm& each = terms_[i];
    if (each.weight != 0 || gives_each ||
        (each.impulse_weight != 0 && (gives_impulse || gives_mean))) {
      Energies part = none;
      forces_of_term_[i].resize(out.size());
      each.term->forces(
          motion, scale, forces_of_term_[i],
          gives_each || (energies != nullptr && each.mean_weight() != 0) ? &part : nullptr);
      add_energies(sum, each.mean_weight(), part);
      if (gives_each) {
        energies_of_term_[i] = part;
      }
    }
  }
  add_up(out, &WeightedTerm::weight);
  if (gives_impulse) {
    impulse_.resize(out.size());
    add_up(impulse_, &WeightedTerm::impulse_weight);
    add_scaled(out, static_cast<double>(steps_between_impulses_), impulse_);
  }
  if (gives_mean) {
    mean_forces_.resize(out.size());
    add_up(mean_forces_, &WeightedTerm::mean_weight);
  }
  if (energies != nullptr) {
    *energies = sum;
  }
}

void ForceSum::set_weights(std::initializer_list<double> weights) {
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    terms_[i].weight = std::data(weights)[i];
  }
  lone_term_ = nullptr;
  energies_of_term_.resize(terms_.size());
}

void ForceSum::follow_box(const Box& box) {
  for (const WeightedTerm& each : terms_) {
    each.term->follow_box(box);
  }
}

bool ForceSum::needs_tight_clusters() const {
  return std::ranges::any_of(
      terms_, [](const WeightedTerm& each) { return each.term->needs_tight_clusters(); });
}

}  // namespace zmelt::forces
