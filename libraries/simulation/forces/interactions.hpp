// A potential, for the elements of one cell. Those are numbered from 0.
#pragma once

#include <vector>

#include "forces/force_term.hpp"
#include "zmelt/potential.hpp"

namespace zmelt::forces {

class Interactions {
 public:
  /// `places` has each element's place in Potential::elements. The potential must outlive this.
  /// Throws Error if its pairs of elements do not fit together.
  Interactions(const Potential& potential, std::vector<std::size_t> places = {0});

  const Potential& potential() const { return *potential_; }
  const std::vector<std::size_t>& places() const { return places_; }
  std::size_t elements() const { return places_.size(); }
  /// The longest of any pair.
  double cutoff_A() const { return cutoff_A_; }
  bool has_embedding() const { return parts_[0]->embedding() != nullptr; }

  /// Potential::between for each kind of pair, which is atom · elements() + neighbour.
  const std::vector<const Potential*>& parts() const { return parts_; }
  const Potential& between(std::size_t atom, std::size_t neighbour) const {
    return *parts_[atom * elements() + neighbour];
  }

  /// F and F′ for each slot's atom. The spans have one size.
  void embed(const Kinematics& atoms, std::span<const double> densities,
             std::span<ValueAndSlope> energies) const;
  /// How many of the densities are above Embedding::highest_density.
  double count_beyond_table(const Kinematics& atoms, std::span<const double> densities) const;

 private:
  const Potential* potential_;
  std::vector<std::size_t> places_;
  std::vector<const Potential*> parts_;
  double cutoff_A_ = 0;
};

}  // namespace zmelt::forces
