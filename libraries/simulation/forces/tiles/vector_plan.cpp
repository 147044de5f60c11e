#include <algorithm>
#include <cmath>
#include <numbers>

#include "forces/tiles/vector_kernels.hpp"

namespace zmelt::forces {
namespace {

/// The volume within which two clusters' centres are likely to put them in the list.
double listed_volume_A3(const VectorPlan& plan) {
  return 4 * std::numbers::pi / 3 * std::pow(plan.cutoff_A + 1.1 * plan.cell.spacing_A, 3);
}

/// Disorder brings each atom's nearest neighbour closer than its lattice site. The density tells
/// how far apart the sites are, unless the cell is partly empty; bcc has 0.972 of fcc's distance.
double site_spacing_A(const Cell& cell) {
  const double fcc_A =
      std::cbrt(std::numbers::sqrt2 * cell.box.volume_A3() / static_cast<double>(cell.atoms));
  return std::clamp(0.97 * fcc_A, cell.spacing_A, 1.12 * cell.spacing_A);
}

}  // namespace

void VectorPlan::set_cell(const Cell& new_cell) {
  cell = new_cell;
  images.assign(1, {});
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double repeats = std::ceil(2 * cutoff_A / cell.box.edges_A[axis] - 1e-9);
    period_A[axis] = repeats * cell.box.edges_A[axis];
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

void VectorPlan::set_cutoff(double longest_A) {
  cutoff_A = longest_A;
  energies_at_cutoff_eV.clear();
  for (const Potential* part : interactions.parts()) {
    energies_at_cutoff_eV.push_back(part->pair(std::min(longest_A, part->cutoff_A())).value);
  }
}

VectorPlan::VectorPlan(const Cell& of_cell, Interactions of_interactions, VectorTarget target)
    : interactions(std::move(of_interactions)) {
  set_cutoff(interactions.cutoff_A());
  set_cell(of_cell);
  const bool is_pure = interactions.elements() == 1;
  if (is_pure && !interactions.has_embedding()) {
    powers = interactions.between(0, 0).inverse_powers();
  }
  if (powers && !(powers->c12 > 0 && powers->c6 > 0)) {
    powers.reset();
  }
  if (!powers) {
    fine = fit_joined_tables(interactions, site_spacing_A(cell));
  }
  if (is_pure && !powers && target == VectorTarget::avx512) {
    compact = fit_compact_tables(interactions.between(0, 0), site_spacing_A(cell));
  }
}

VectorPlan VectorPlan::within(double shorter_A) const {
  VectorPlan shorter = *this;
  shorter.set_cutoff(shorter_A);
  shorter.set_cell(cell);
  return shorter;
}

double VectorPlan::bytes_per_run() const {
  const auto atoms = static_cast<double>(cell.atoms);
  const double tiles = listed_volume_A3(*this) / cell.box.volume_A3() * atoms * atoms / 32;
  // Fine tables keep up to four values for each pair, or seven with several elements.
  const double pairs =
      2 * std::numbers::pi / 3 * std::pow(cutoff_A, 3) / cell.box.volume_A3() * atoms * atoms;
  return atoms * (150 + 40 * static_cast<double>(images.size())) + 3 * 4 * tiles +
         (fine ? (interactions.elements() == 1 ? 20 : 35) * pairs : 0);
}

}  // namespace zmelt::forces
