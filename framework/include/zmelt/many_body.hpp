// A many-body potential: the energy is a sum over atoms, and each atom's share, its site energy, is
// any function of where its neighbours are. The plugin states that function and its gradient. The
// engine finds the neighbours in all periodic images, and forms the forces and the virial.
// A neighbour's share must fall to zero at the cutoff, since nothing is shifted there.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "zmelt/potential.hpp"
#include "zmelt/system.hpp"

namespace zmelt {

struct Neighbour {
  /// From the site's atom to this one. It is shorter than the cutoff.
  Vector3 offset_A = {};
  /// A place in SiteSetup::elements.
  std::size_t element = 0;
};

struct Site {
  std::span<const Neighbour> neighbours;
  /// The results, which start at zero: the site energy's derivative by each neighbour's offset, and
  /// the energy itself.
  std::span<Vector3> gradients_eV_per_A;
  double energy_eV = 0;
};

struct SiteSetup {
  /// The cell's elements, as places in Potential::elements. It is {0} if the potential suits any.
  std::vector<std::size_t> elements;
  /// Whether the user asked for double precision throughout. If not, single precision will do.
  bool double_precision = false;
};

/// It serves one run, on one thread at a time, so it may keep scratch space.
class ZMELT_API SiteEvaluator {
 public:
  virtual ~SiteEvaluator();

  /// A batch of sites whose atoms are all of one element, a place in SiteSetup::elements. To the
  /// last bit, a site's results must not depend on earlier calls.
  virtual void evaluate(std::size_t element, std::span<Site> sites) = 0;
};

class ManyBodyPotential : public Potential {
 public:
  /// Throws Error if it lacks parameters for these elements. The potential outlives the evaluator.
  std::unique_ptr<SiteEvaluator> make_evaluator(const SiteSetup& setup) const override = 0;
  /// Any pair energy is part of the site energy.
  ValueAndSlope pair(double /*distance_A*/) const final { return {}; }
};

}  // namespace zmelt
