// One contribution to the forces, such as a potential's. The stepper sums any number of them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>

#include "forces/cell.hpp"

namespace zmelt::forces {

struct Energies {
  double potential_eV = 0;
  /// The sum over pairs of r·F.
  double virial_eV = 0;
  /// How many pairs lie within the cutoff.
  double pairs = 0;
  /// The sum over pairs of r⊗F, as xx, yy, zz, xy, xz, yz. It is filled in only if it is present.
  std::optional<std::array<double, 6>> virial_tensor_eV = {};
  /// How many atoms have a density above Embedding::highest_density. It comes with the tensor.
  double atoms_beyond_table = 0;
  /// The potential energy jumps whenever a pair crosses the cutoff. Less this, it does not.
  double shift_eV = 0;
};

/// Thrown by a term that has no forces for these positions. It says why.
struct OutOfRange : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Arrays are laid out as cell.hpp describes. The velocities and accelerations do not affect the
/// forces; they tell a term which pairs to expect next.
struct Kinematics {
  std::span<const double> position_A;
  std::span<const double> velocity_A_per_ps;
  /// It may be that of the last step.
  std::span<const double> acceleration_A_per_ps2;
  /// Of each slot's atom, as in Interactions. It may be empty if there is only one.
  std::span<const std::uint32_t> element = {};
  /// Where each atom started, in the periodic image of its position. Only springs need it.
  std::span<const double> origin_A = {};

  std::uint32_t element_in(std::size_t slot) const { return element.empty() ? 0 : element[slot]; }
};

/// It serves one run.
class ForceTerm {
 public:
  virtual ~ForceTerm() = default;

  /// Writes each force component in eV/Å, times `scale`. `out` may be the motion's acceleration.
  /// `energies` is filled in unless it is null, and asking for it changes no force.
  virtual void forces(const Kinematics& motion, double scale, std::span<double> out,
                      Energies* energies) = 0;
  /// Later calls are for this box.
  virtual void follow_box(const Box& box) = 0;
  /// Whether it is faster when the atoms of each cluster are kept close together.
  virtual bool needs_tight_clusters() const { return false; }
};

}  // namespace zmelt::forces
