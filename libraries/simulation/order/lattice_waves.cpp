#include "order/lattice_waves.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "atoms/vectors.hpp"
#include "order/sublattices.hpp"

namespace zmelt::order {
namespace {

using Amplitudes = std::vector<std::complex<double>>;
constexpr double full_turn = 2 * std::numbers::pi;

/// exp(ik·r) for each wave in turn, over the chosen atoms.
Amplitudes phase_factors(std::span<const Vector3> waves_per_A, std::span<const std::size_t> chosen,
                         std::span<const Vector3> positions_A) {
  Amplitudes factors;
  factors.reserve(waves_per_A.size() * chosen.size());
  for (const Vector3& k : waves_per_A) {
    for (const std::size_t atom : chosen) {
      factors.push_back(std::polar(1.0, atoms::dot(k, positions_A[atom])));
    }
  }
  return factors;
}

Amplitudes mean_of_each_wave(const Amplitudes& factors, std::size_t atoms) {
  Amplitudes means(factors.size() / atoms);
  for (std::size_t i = 0; i < factors.size(); ++i) {
    means[i / atoms] += factors[i] / static_cast<double>(atoms);
  }
  return means;
}

/// How far one wave's phase has turned since the start.
struct Turn {
  Vector3 k;
  double angle;
  double weight;
};

struct Drift {
  Vector3 u_A = {};
  /// The weighted mean of cos(angle − k·u), which is 1 if u explains every turn.
  double agreement = -1;
};

/// Least squares on the angles, each taken within half a turn of k·u, by steepest descent.
Drift nearest_drift(std::span<const Turn> turns, Vector3 u_A) {
  double stiffness = 0;
  double weight = 0;
  for (const Turn& turn : turns) {
    stiffness += turn.weight * atoms::dot(turn.k, turn.k);
    weight += turn.weight;
  }
  for (int step = 0; step < 30; ++step) {
    const Vector3 before_A = u_A;
    for (const Turn& turn : turns) {
      const double excess = std::remainder(atoms::dot(turn.k, before_A) - turn.angle, full_turn);
      // Any factor below 2 converges.
      u_A = atoms::difference(u_A, atoms::scaled(turn.k, 1.8 * turn.weight * excess / stiffness));
    }
  }
  Drift found{u_A, 0};
  for (const Turn& turn : turns) {
    found.agreement += turn.weight * std::cos(turn.angle - atoms::dot(turn.k, u_A)) / weight;
  }
  return found;
}

/// Angles are known only to whole turns, so a long drift needs a start near it. The starts lie on
/// a grid, a third of the longest wavelength apart.
Vector3 drift_of(std::span<const Turn> turns) {
  Drift best = nearest_drift(turns, {});
  double step_A = 0;
  for (const Turn& turn : turns) {
    step_A = std::max(step_A, full_turn / std::sqrt(atoms::dot(turn.k, turn.k)) / 3);
  }
  constexpr std::array steps = {0.0, 1.0, -1.0};
  for (std::size_t place = 1; place < 27 && best.agreement < 0.9; ++place) {
    const Drift other = nearest_drift(
        turns, atoms::scaled({steps[place % 3], steps[place / 3 % 3], steps[place / 9]}, step_A));
    best = other.agreement > best.agreement ? other : best;
  }
  return best.u_A;
}

}  // namespace

LatticeWaves::LatticeWaves(const Snapshot& start) {
  for (const Sublattice& sublattice : judged_sublattices(start)) {
    Element& element = elements_.emplace_back();
    for (std::size_t atom = 0; atom < start.positions_A.size(); ++atom) {
      if (sublattice.has(atom)) {
        element.atoms.push_back(atom);
      }
    }
    for (const auto& [h, k, l] : sublattice.waves) {
      element.waves_per_A.push_back(
          atoms::scaled({h / start.box_A[0], k / start.box_A[1], l / start.box_A[2]}, full_turn));
    }
    element.amplitudes = mean_of_each_wave(
        phase_factors(element.waves_per_A, element.atoms, start.positions_A), element.atoms.size());
  }
}

LatticeWaves::Match LatticeWaves::match(std::span<const Vector3> positions_A) const {
  std::vector<Amplitudes> factors;
  std::vector<Turn> turns;
  for (const auto& [own, waves_per_A, at_start] : elements_) {
    const Amplitudes now = mean_of_each_wave(
        factors.emplace_back(phase_factors(waves_per_A, own, positions_A)), own.size());
    for (std::size_t wave = 0; wave < now.size(); ++wave) {
      const std::complex<double> change = now[wave] * std::conj(at_start[wave]);
      turns.push_back({waves_per_A[wave], std::arg(change),
                       std::abs(change) * static_cast<double>(own.size())});
    }
  }
  Match found{drift_of(turns), std::vector(positions_A.size(), missing)};
  for (std::size_t place = 0; place < elements_.size(); ++place) {
    const auto& [own, waves_per_A, at_start] = elements_[place];
    std::vector<double> sums(own.size());
    double intensity = 0;
    for (std::size_t wave = 0; wave < at_start.size(); ++wave) {
      const std::complex<double> lattice =
          at_start[wave] * std::polar(1.0, atoms::dot(waves_per_A[wave], found.drift_A));
      intensity += std::norm(lattice);
      for (std::size_t i = 0; i < own.size(); ++i) {
        const std::complex<double> factor = factors[place][wave * own.size() + i];
        sums[i] += factor.real() * lattice.real() + factor.imag() * lattice.imag();
      }
    }
    for (std::size_t i = 0; i < own.size(); ++i) {
      found.in_phase[own[i]] = sums[i] / intensity;
    }
  }
  return found;
}

}  // namespace zmelt::order
