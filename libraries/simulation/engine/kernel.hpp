// What the time stepping asks of a force kernel.
#pragma once

#include <exception>
#include <span>

namespace zmelt::engine {

struct Energies {
  double potential_eV = 0;
  /// The sum over pairs of r·F.
  double virial_eV = 0;
  /// How many pairs lie within the cutoff.
  double pairs = 0;
};

/// Thrown by a kernel when two atoms are closer than its tables reach.
struct Overlap : std::exception {};

/// Arrays are laid out as cell.hpp describes. Only the positions affect the forces; the rest tells
/// a kernel which pairs to expect next.
struct Kinematics {
  std::span<const double> position_A;
  std::span<const double> velocity_A_per_ps;
  /// It may be that of the last step.
  std::span<const double> acceleration_A_per_ps2;
};

/// One run's forces.
class Kernel {
 public:
  virtual ~Kernel() = default;

  /// Writes each force component in eV/Å, times `scale`. `out` may be the motion's acceleration.
  /// `energies` is filled in unless it is null, and asking for it changes no force.
  virtual void forces(const Kinematics& motion, double scale, std::span<double> out,
                      Energies* energies) = 0;
};

}  // namespace zmelt::engine
