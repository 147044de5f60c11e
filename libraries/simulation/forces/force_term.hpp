// What the time stepping asks of a force kernel.
#pragma once

#include <algorithm>
#include <array>
#include <exception>
#include <optional>
#include <span>

namespace zmelt::engine {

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
};

/// The two axes of each component of a symmetric tensor.
inline constexpr std::array<std::array<std::size_t, 2>, 6> tensor_axes = {
    {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}};

inline double count_above(std::span<const double> values, double limit) {
  return static_cast<double>(
      std::ranges::count_if(values, [&](double each) { return each > limit; }));
}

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
  /// Call it when the box of the cell or the plan that the kernel refers to has changed.
  virtual void follow_box() {}
};

}  // namespace zmelt::engine
