#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/vector_kernels.hpp"

namespace zmelt::engine {
namespace {

/// The volume within which two clusters' centres are likely to put them in the list.
double listed_volume_A3(const VectorPlan& plan) {
  return 4 * std::numbers::pi / 3 * std::pow(plan.cutoff_A + 1.1 * plan.cell.spacing_A, 3);
}

/// Disorder brings each atom's nearest neighbour closer than its lattice site. The density tells
/// how far apart the sites are, unless the cell is partly empty; bcc has 0.972 of fcc's distance.
double site_spacing_A(const Cell& cell) {
  const double fcc_A =
      std::cbrt(std::numbers::sqrt2 * cell.volume_A3() / static_cast<double>(cell.atoms));
  return std::clamp(0.97 * fcc_A, cell.spacing_A, 1.12 * cell.spacing_A);
}

}  // namespace

void VectorPlan::set_cell(const Cell& new_cell) {
  cell = new_cell;
  images.assign(1, {});
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double repeats = std::ceil(2 * cutoff_A / cell.box_A[axis] - 1e-9);
    period_A[axis] = repeats * cell.box_A[axis];
    const std::size_t so_far = images.size();
    for (int repeat = 1; repeat < repeats; ++repeat) {
      for (std::size_t i = 0; i < so_far; ++i) {
        images.push_back(images[i]);
        images.back()[axis] = static_cast<std::uint32_t>(std::round(0x1p32 * repeat / repeats));
      }
    }
  }
  all_pairs = listed_volume_A3(*this) > 0.95 * period_A[0] * period_A[1] * period_A[2];
}

VectorPlan::VectorPlan(const Cell& of_cell, const Potential& of_potential, VectorTarget target)
    : potential(&of_potential), cutoff_A(of_potential.cutoff_A()) {
  set_cell(of_cell);
  if (potential->embedding() == nullptr) {
    powers = potential->inverse_powers();
  }
  if (powers && !(powers->c12 > 0 && powers->c6 > 0)) {
    powers.reset();
  }
  if (!powers) {
    fine = fit_fine_tables(*potential, site_spacing_A(cell));
  }
  if (!powers && target == VectorTarget::avx512) {
    compact = fit_compact_tables(*potential, site_spacing_A(cell));
  }
}

VectorPlan VectorPlan::within(double shorter_A) const {
  VectorPlan shorter = *this;
  shorter.cutoff_A = shorter_A;
  shorter.set_cell(cell);
  return shorter;
}

double VectorPlan::bytes_per_run() const {
  const auto atoms = static_cast<double>(cell.atoms);
  const double tiles = listed_volume_A3(*this) / cell.volume_A3() * atoms * atoms / 32;
  // Fine tables keep up to four values for each pair.
  const double pairs =
      2 * std::numbers::pi / 3 * std::pow(cutoff_A, 3) / cell.volume_A3() * atoms * atoms;
  return atoms * (150 + 40 * static_cast<double>(images.size())) + 3 * 4 * tiles +
         (fine ? 20 * pairs : 0);
}

}  // namespace zmelt::engine
