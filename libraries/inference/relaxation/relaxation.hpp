// The melting point from two-phase cells that start on both sides of it.
//
// At constant enthalpy, the interfaces move at a speed proportional to T − T_m, and their latent
// heat changes T. So dT/dt = −(T − T_m)/τ + noise, and over any part of a run,
//     T_m = ⟨T⟩ + τ·⟨dT/dt⟩,
// apart from noise with a mean of zero. The hot starts and the cold starts each give one such
// equation, and together they give T_m and τ. So τ is the response to the imposed starts, and is
// not read from fluctuations, which are quicker than a slow crystal's growth. If there are several
// relaxation times, each side's response is still proportional to its distance from T_m, and the
// solution stays right. This is Wald's estimator, Ann. Math. Statist. 11, 284 (1940).
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "zmelt/interval.hpp"

namespace zmelt::relaxation {

struct Trace {
  /// Whether it was meant to start above T_m, and the temperature that it was prepared at.
  bool is_hot = false;
  double start_K = 0;
  /// Two or more, at even steps.
  std::span<const double> temperatures_K;
};

/// T_m from one trace, if τ is known. That is in the trace's steps.
double level_of(std::span<const double> temperatures_K, double relaxation_steps);

/// What the traces of one side show, each with 95% confidence.
struct Side {
  bool warms = false;
  bool cools = false;
  /// They end between these temperatures, on average.
  double lowest_end_K = missing;
  double highest_end_K = missing;
};

struct Fit {
  Side cold;
  Side hot;
  /// Whether the two sides have closed at least half of the gap between their starts. If not, T_m
  /// and τ are only rough, and the margins mean nothing.
  bool converges = false;
  double level_K = missing;
  /// τ.
  double relaxation_steps = missing;
  /// T_m from each trace.
  std::vector<double> levels_K;
  /// Two parts of the 90% half-width: from the scatter of those, and from the chance that growth
  /// and melting differ in speed. More traces shrink only the first.
  double scatter_margin_K = missing;
  double asymmetry_margin_K = missing;

  /// It has a value only if the cold side warms and the hot side cools. If they do not converge, it
  /// reaches from one side's end to the other's. Otherwise it has at most one bound.
  Interval melting_temperature_K() const;
};

/// The traces have one length. The goal is the half-width at which no more would be added. Nothing
/// unless there are four, with some on each side.
std::optional<Fit> fit(std::span<const Trace> traces, double goal_K);

}  // namespace zmelt::relaxation
