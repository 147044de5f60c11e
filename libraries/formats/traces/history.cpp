#include "traces/history.hpp"

#include <algorithm>
#include <cmath>

namespace zmelt::traces {

void History::add(double at_ps, double sample_K, double sample_GPa) {
  block_.time_ps += at_ps;
  block_.temperature_K += sample_K;
  block_.pressure_GPa += sample_GPa;
  end_ps = at_ps;
  if (++block_.samples == block_samples_) {
    flush();
  }
}

void History::add_energy(double energy_eV) {
  if (!std::isfinite(energy_eV)) {
    return;
  }
  if (++energies_ == 1) {
    first_energy_eV = energy_eV;
  }
  const double deviation = energy_eV - first_energy_eV;
  energy_sum_ += deviation;
  energy_squares_ += deviation * deviation;
}

double History::energy_spread_eV() const {
  return std::sqrt(std::abs(energy_squares_ / energies_ - std::pow(energy_sum_ / energies_, 2)));
}

void History::rewind(double from_ps) {
  flush();
  const auto kept =
      static_cast<std::size_t>(std::ranges::lower_bound(time_ps, from_ps) - time_ps.begin());
  for (std::vector<double>* values : {&time_ps, &temperature_K, &pressure_GPa}) {
    values->resize(kept);
  }
}

void History::close(double origin_ps) {
  flush();
  for (double& each : time_ps) {
    each -= origin_ps;
  }
  end_ps -= origin_ps;
}

void History::flush() {
  if (block_.samples == 0) {
    return;
  }
  time_ps.push_back(block_.time_ps / block_.samples);
  temperature_K.push_back(block_.temperature_K / block_.samples);
  pressure_GPa.push_back(block_.pressure_GPa / block_.samples);
  block_ = {};
  if (time_ps.size() < most_samples) {
    return;
  }
  // The first sample stays as it is, since it may be the initial temperature.
  for (std::vector<double>* values : {&time_ps, &temperature_K, &pressure_GPa}) {
    for (std::size_t i = 1; 2 * i < most_samples; ++i) {
      (*values)[i] = ((*values)[2 * i - 1] + (*values)[2 * i]) / 2;
    }
    values->resize(most_samples / 2 + 1);
  }
  block_samples_ *= 2;
}

}  // namespace zmelt::traces
