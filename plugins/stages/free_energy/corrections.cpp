#include "corrections.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "atoms/vectors.hpp"
#include "protocols/record.hpp"

namespace zmelt::free_energy {
namespace {

using fitted_eam::Comparison;
using fitted_eam::CostlyCycleResult;

/// In k_B·T. Beyond it, the terms that the series leaves out are no longer known to be small.
constexpr double most_variance_term = 0.02;
/// In thermal times: for how long ΔU stays correlated, at least.
constexpr double least_correlation_time = 0.12;
/// In thermal times: how long it takes to get one independent value of the energy or the pressure.
constexpr double time_for_one_value = 0.5;
/// A crystal's shear modulus over its bulk modulus, and the relative error of that.
constexpr double shear_share = 0.4;
constexpr double shear_error = 0.6;

template <class Item, class Quantity>
double mean_of(const std::vector<Item>& items, const Quantity& quantity) {
  double sum = 0;
  for (const Item& item : items) {
    sum += std::invoke(quantity, item);
  }
  return sum / static_cast<double>(items.size());
}

double covariance_of(const std::vector<Comparison>& samples, const auto& a, const auto& b) {
  const double mean_a = mean_of(samples, a);
  const double mean_b = mean_of(samples, b);
  const auto count = static_cast<double>(samples.size());
  return count / (count - 1) * mean_of(samples, [&](const Comparison& each) {
           return (std::invoke(a, each) - mean_a) * (std::invoke(b, each) - mean_b);
         });
}

double pressure_difference_GPa(const Comparison& sample) {
  return atoms::mean_of_components(sample.differences_GPa);
}

double costly_pressure_GPa(const Comparison& sample) {
  return sample.fit_pressure_GPa + pressure_difference_GPa(sample);
}

}  // namespace

Fluctuations Fluctuations::moved_to(double other_K, double other_A3) const {
  Fluctuations other = *this;
  other.temperature_K = other_K;
  other.volume_A3 = other_A3;
  return other;
}

// If every vibration's stiffness differs by the share ε, the variance term δ is ¾ε²·k_B·T, and the
// next term is 0.77·δ·√(δ/k_B·T). Twice that is taken as its size.
helmholtz::Difference Fluctuations::of_series(double cells) const {
  // Cells that happen to scatter little would claim too small an error.
  const double term_eV = variance_term_eV * (1 + std::sqrt(2 / cells));
  const double mean_eV2 = 2 * thermal_eV() * term_eV / (atoms * cells);
  // A covariance has the variance (1 + r²)·var·var/n, and the correlation r is up to about 0.5.
  // `left_out` is the size of the next term, in variance terms.
  const auto error_of_slope_eV = [&](double deviation_eV, double left_out) {
    return std::sqrt(mean_eV2 * (1 + 1.3 * std::pow(atoms * deviation_eV / thermal_eV(), 2)) +
                     std::pow(left_out * term_eV, 2));
  };
  return {temperature_K,
          volume_A3,
          {},
          {std::sqrt(mean_eV2 + term_eV * term_eV * (2 / cells + (is_series_sound ? 0 : 1))),
           error_of_slope_eV(energy_deviation_eV, is_series_sound ? 0.5 : 1),
           error_of_slope_eV(work_deviation_eV, is_series_sound ? 1.5 : 3)},
          {is_series_sound ? 1.5 * term_eV * std::sqrt(term_eV / thermal_eV()) : 0,
           shear_error * shape_eV}};
}

// As for any cycle, the variance is k_B·T·dissipation/N, and the bias goes as the square.
helmholtz::Difference Fluctuations::of_costly_cycles(double duration, double cycles) const {
  const double dissipation = friction / duration;
  const double rest = fitted_eam::CostlyCycleTask{.duration = duration}.rest_duration();
  const double share =
      std::sqrt((time_for_one_value / rest + 1.0 / fitted_eam::CostlyCycleTask::samples) / cycles);
  return {temperature_K,
          volume_A3,
          {},
          {thermal_eV() * std::sqrt(dissipation / (atoms * cycles) + std::pow(dissipation, 4)),
           share * energy_deviation_eV, share * work_deviation_eV},
          {0, shear_error * shape_eV}};
}

void Corrections::add_fault(std::string fault) {
  ++finished_;
  ++faults_;
  fault_ = std::move(fault);
}

void Corrections::add(const fitted_eam::SeriesResult& series) {
  if (series.fault != switching::Fault::none) {
    add_fault(protocols::value_of(series.fault).text());
  } else {
    ++finished_;
    samples_.insert(samples_.end(), series.samples.begin(), series.samples.end());
  }
}

void Corrections::add(double duration, const CostlyCycleResult& costly_cycle) {
  if (costly_cycle.fault != switching::Fault::none) {
    add_fault(protocols::value_of(costly_cycle.fault).text());
  } else {
    ++finished_;
    costly_cycles_[duration].push_back(costly_cycle);
  }
}

Fluctuations Corrections::fluctuations(double temperature_K, double volume_A3, double atoms,
                                       double bulk_modulus_GPa) const {
  const auto deviation_of = [&](const auto& quantity) {
    return std::sqrt(covariance_of(samples_, quantity, quantity));
  };
  const double eV_per_GPa = volume_A3 / GPa_per_eV_per_A3;
  Fluctuations own{temperature_K, volume_A3, atoms};
  const double thermal_eV = own.thermal_eV();
  // A fit may be exact, as to a potential of its own form, and errors must not be zero.
  const double deviation_eV = std::max(deviation_of(&Comparison::difference_eV), 1e-5 * thermal_eV);
  own.variance_term_eV = atoms * deviation_eV * deviation_eV / (2 * thermal_eV);
  own.energy_deviation_eV = std::hypot(deviation_of(&Comparison::fit_energy_eV), deviation_eV);
  own.work_deviation_eV = eV_per_GPa * deviation_of(costly_pressure_GPa);
  for (std::size_t axis = 0; axis < 3 && bulk_modulus_GPa > 0; ++axis) {
    const double shear_GPa = mean_of(samples_, [&](const Comparison& each) {
      return each.differences_GPa[axis] - pressure_difference_GPa(each);
    });
    own.shape_eV += eV_per_GPa * shear_GPa * shear_GPa / (4 * shear_share * bulk_modulus_GPa);
  }

  // A sum over many atoms is nearly normal, unless a few of them now and then rule it.
  const double mean_eV = mean_of(samples_, &Comparison::difference_eV);
  const double skewness = mean_of(samples_, [&](const Comparison& each) {
    return std::pow((each.difference_eV - mean_eV) / deviation_eV, 3);
  });
  own.is_series_sound =
      own.variance_term_eV < most_variance_term * thermal_eV &&
      std::abs(skewness) < 0.3 + 3.5 * std::sqrt(6 / static_cast<double>(samples_.size()));

  own.friction = 2 * least_correlation_time * own.variance_term_eV / thermal_eV;
  for (const auto& [duration, cycles] : costly_cycles_) {
    own.friction = std::max(
        own.friction, duration * mean_of(cycles, &CostlyCycleResult::dissipation_eV) / thermal_eV);
  }
  return own;
}

// The differences of the energy and the pressure are derivatives of the series. The energy's next
// term is too noisy to measure. It is 0 if the potentials differ in their stiffness, and minus the
// variance term if they differ by a steady force, so half of that is taken.
std::vector<Corrections::Estimate> Corrections::estimates(const Fluctuations& own) const {
  const double eV_per_GPa = own.volume_A3 / GPa_per_eV_per_A3;
  const auto reweighting = [&](const auto& quantity) {
    return -own.atoms * covariance_of(samples_, &Comparison::difference_eV, quantity) /
           own.thermal_eV();
  };
  const double mean_eV = mean_of(samples_, &Comparison::difference_eV);
  std::vector<Estimate> all = {
      {own.of_series(static_cast<double>(samples_.size())), samples_.size()}};
  all[0].difference.values_eV = {
      mean_eV - own.variance_term_eV - own.shape_eV,
      mean_eV + reweighting(&Comparison::fit_energy_eV) - own.variance_term_eV / 2,
      eV_per_GPa * (mean_of(samples_, pressure_difference_GPa) + reweighting(costly_pressure_GPa))};
  for (const auto& [duration, cycles] : costly_cycles_) {
    all.push_back({own.of_costly_cycles(duration, static_cast<double>(cycles.size())),
                   cycles.size(), duration, mean_of(cycles, &CostlyCycleResult::dissipation_eV)});
    all.back().difference.values_eV = {
        mean_of(cycles, &CostlyCycleResult::helmholtz_difference_eV) - own.shape_eV,
        mean_of(cycles, &CostlyCycleResult::energy_difference_eV),
        eV_per_GPa * mean_of(cycles, &CostlyCycleResult::pressure_difference_GPa)};
  }
  return all;
}

}  // namespace zmelt::free_energy
