// An interatomic potential for one element. A potential only states its formula. The engine owns
// the pair loop, and reaches vector speed by fitting tables to the formula before a run starts.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "zmelt/plugin.hpp"

namespace zmelt {

/// A function's value and its first derivative at one point.
struct ValueAndSlope {
  double value = 0;
  double slope = 0;
};

/// The pair energy c12/r^12 − c6/r^6, in eV and Å.
struct InversePowers {
  double c12 = 0;
  double c6 = 0;
};

/// The many-body term of an embedded-atom potential: each atom adds F(Σ ρ(r)).
class ZMELT_API Embedding {
 public:
  virtual ~Embedding();

  /// ρ and dρ/dr from one neighbour, for 0 < r <= the cutoff.
  virtual ValueAndSlope density(double distance_A) const = 0;
  /// F in eV and dF/dρ for every atom. Called once a step; the spans have one size.
  virtual void embed(std::span<const double> densities,
                     std::span<ValueAndSlope> energies) const = 0;
  /// Beyond this density F is only extrapolated. By default there is no such limit.
  virtual double highest_density() const;
};

class ZMELT_API Potential : public Plugin {
 public:
  static constexpr const char* kind = "potential";
  ~Potential() override;

  /// Atoms at this distance or beyond do not interact. Nothing is shifted or added for the tail.
  virtual double cutoff_A() const = 0;
  /// The energy of one pair in eV and its derivative in eV/Å, for 0 < r <= the cutoff.
  virtual ValueAndSlope pair(double distance_A) const = 0;

  /// `pair` for a batch of distances, as the double-precision kernel asks for them.
  virtual void pairs(std::span<const double> distances_A, std::span<ValueAndSlope> energies) const;
  /// If `pair` has exactly this form, say so: the engine then needs no table.
  virtual std::optional<InversePowers> inverse_powers() const;
  /// The many-body term, owned by this potential; nullptr for a pair potential.
  virtual const Embedding* embedding() const;
  /// The atom's mass, if the potential's file states it.
  virtual std::optional<double> mass_amu() const;
  /// The symbol of the one element that it is made for; empty if it suits any.
  virtual std::string element() const;
};

}  // namespace zmelt
