// The exact least-squares fit of one step to a series, and what detectors read off it.
#pragma once

#include <optional>
#include <span>

#include "zmelt/detector.hpp"

namespace zmelt::step_fit {

/// Imagined samples after the real ones, all of one value.
struct Tail {
  double value = 0;
  double samples = 0;
};

struct Step {
  /// The first sample after the step.
  std::size_t split = 0;
  double before = 0;
  double after = 0;
};

/// The best step within `range` whose split is no later than `latest`, in linear time. There is
/// none if no split leaves a sample on each side.
std::optional<Step> fit_step(std::span<const double> values, SampleRange range, std::size_t latest,
                             Tail tail = {});

/// The mean over `range` and the tail; `missing` if there are no values.
double mean_of(std::span<const double> values, SampleRange range, Tail tail = {});

/// The detector setting "ring_down_ps".
Setting ring_down_setting();
/// Its value, which is missing if it was not given.
double ring_down_ps(const Settings& settings);

/// The first sample after the opening ring-down. If `ring_down_ps` is missing, the ring-down is
/// taken to last five times as long as the temperature takes to reach its first minimum. Throws
/// Error if fewer than 8 samples follow it.
std::size_t end_of_ring_down(const Trace& trace, double ring_down_ps);

/// An unmelted run: the means from `first` to the end of the window.
Detection read_solid(const Trace& trace, std::size_t first);

/// A run that melts at `split`, within `range`. Its liquid is taken to last `extra_samples` more,
/// at the mean of its settled part. If the melt comes after the window, the run is unmelted.
Detection read_melt(const Trace& trace, SampleRange range, std::size_t split, SampleRange settled,
                    double extra_samples);

/// Fits the step to `values`, the temperature or the order, of a trace that has an order parameter.
Detection detect_with_order(const Trace& trace, std::span<const double> values, std::size_t first);

}  // namespace zmelt::step_fit
