// What takes a phase from a fitted EAM to the costly potential, at one temperature and volume.
#pragma once

#include <map>

#include "fitted_eam/costly_cycle.hpp"
#include "helmholtz/surface.hpp"

namespace zmelt::free_energy {

/// In thermal times. Longer switches to the costly potential are this times a power of two.
inline constexpr double shortest_costly_cycle = 2;

/// How the two potentials fluctuate over cells of the fit. It sets the errors of both methods.
struct Fluctuations {
  double temperature_K = 0;
  double volume_A3 = 0;
  double atoms = 0;
  /// var(ΔU)/2N·k_B·T, the second term of the series.
  double variance_term_eV = 0;
  /// Standard deviations of the fit's energy and of the costly potential's P·v, for one atom.
  double energy_deviation_eV = 0;
  double work_deviation_eV = 0;
  /// What a crystal would gain if its box took the shape that suits the costly potential.
  double shape_eV = 0;
  /// Whether ΔU is narrow and symmetric enough for two terms.
  bool is_series_sound = false;
  /// The dissipation of a switch between the two, over k_B·T, times its duration.
  double friction = 0;

  double thermal_eV() const { return boltzmann_eV_per_K * temperature_K; }
  /// For the same phase at another state.
  Fluctuations moved_to(double other_K, double other_A3) const;
  /// The errors of a series from so many cells, or of so many cycles of switches.
  helmholtz::Difference of_series(double cells) const;
  helmholtz::Difference of_costly_cycles(double duration, double cycles) const;
};

class Corrections {
 public:
  /// Each gives the `repeat` of the next task.
  int begin_series() { return series_tried_++; }
  int begin_costly_cycle(double duration) { return costly_cycles_tried_[duration]++; }
  void add(const fitted_eam::SeriesResult& series);
  void add(double duration, const fitted_eam::CostlyCycleResult& costly_cycle);
  void add_fault(std::string fault);

  /// The last one.
  const std::string& fault() const { return fault_; }
  /// Whether faults are so common that nothing here counts.
  bool is_spoiled() const { return faults_ > 0 && 3 * faults_ >= finished_; }
  bool counts() const { return !is_spoiled() && !samples_.empty(); }

  /// These need it to count. The modulus is 0 for the liquid, which has no shape.
  Fluctuations fluctuations(double temperature_K, double volume_A3, double atoms,
                            double bulk_modulus_GPa) const;
  struct Estimate {
    helmholtz::Difference difference;
    /// Cells of the series, or cycles of switches.
    std::size_t count = 0;
    /// Both are `missing` for the series.
    double duration = missing;
    double dissipation_eV = missing;
  };
  /// The series first, and then the switches of each duration.
  std::vector<Estimate> estimates(const Fluctuations& own) const;

 private:
  int series_tried_ = 0;
  std::map<double, int> costly_cycles_tried_;
  int finished_ = 0;
  int faults_ = 0;
  std::string fault_;
  std::vector<fitted_eam::Comparison> samples_;
  /// By duration.
  std::map<double, std::vector<fitted_eam::CostlyCycleResult>> costly_cycles_;
};

}  // namespace zmelt::free_energy
