// An interatomic potential. A potential only states its formula. The engine owns the pair loop, and
// reaches vector speed by fitting tables to the formula before a run starts. For anything but pairs
// and embedding, see many_body.hpp.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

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
  /// F in eV and dF/dρ for all atoms of one element. Called once a step; the spans have one size.
  virtual void embed(std::span<const double> densities,
                     std::span<ValueAndSlope> energies) const = 0;
  /// Beyond this density F is only extrapolated. By default there is no such limit.
  virtual double highest_density() const;
};

class SiteEvaluator;
struct SiteSetup;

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

  /// All the elements that it has parameters for. By default `element`, or none if it suits any.
  virtual std::vector<std::string> elements() const;
  /// What an atom feels from one neighbour, given their places in `elements`: their cutoff and pair
  /// energy, the neighbour's density, and the atom's own embedding energy and mass. It is owned by
  /// this potential, and by default it is this potential.
  virtual const Potential& between(std::size_t atom, std::size_t neighbour) const;
  /// Null, unless this is a ManyBodyPotential.
  virtual std::unique_ptr<SiteEvaluator> make_evaluator(const SiteSetup& setup) const;
};

}  // namespace zmelt
