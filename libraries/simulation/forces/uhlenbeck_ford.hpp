// The fluid of Reference, in zmelt/switching.hpp, as a pair potential.
#pragma once

#include <cmath>

#include "zmelt/potential.hpp"
#include "zmelt/switching.hpp"

namespace zmelt::forces {

class UhlenbeckFord final : public Potential {
 public:
  explicit UhlenbeckFord(const Reference& reference) : reference_(reference) {}

  double cutoff_A() const override { return reference_.fluid_cutoff_A(); }

  ValueAndSlope pair(double distance_A) const override {
    const double square = std::pow(distance_A / reference_.fluid_length_A, 2);
    return {-reference_.fluid_energy_eV * std::log1p(-std::exp(-square)),
            -2 * reference_.fluid_energy_eV * square / (distance_A * std::expm1(square))};
  }

 private:
  Reference reference_;
};

}  // namespace zmelt::forces
