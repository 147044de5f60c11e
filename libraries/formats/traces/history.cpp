#include "traces/history.hpp"

#include <algorithm>
#include <cmath>

namespace zmelt::traces {

void History::add(double at_ps, double sample_K, double sample_GPa, double sample_energy) {
  sums_ = {sums_[0] + at_ps, sums_[1] + sample_K, sums_[2] + sample_GPa, sums_[3] + sample_energy};
  end_ps = at_ps;
  if (++summed_ == block_samples_) {
    flush();
  }
}

void History::rewind(double from_ps) {
  flush();
  const auto kept =
      static_cast<std::size_t>(std::ranges::lower_bound(time_ps, from_ps) - time_ps.begin());
  for (std::vector<double>* values : series()) {
    values->resize(kept);
  }
  joins_ps.erase(std::ranges::lower_bound(joins_ps, from_ps), joins_ps.end());
}

void History::close(double origin_ps) {
  flush();
  for (std::vector<double>* times : {&time_ps, &joins_ps}) {
    std::ranges::for_each(*times, [origin_ps](double& each) { each -= origin_ps; });
  }
  end_ps -= origin_ps;
}

History History::slice(std::size_t begin, std::size_t end, double origin_ps) const {
  const auto cut = [&](const std::vector<double>& values) {
    return std::vector(values.data() + begin, values.data() + end);
  };
  History part;
  part.time_ps = cut(time_ps);
  part.temperature_K = cut(temperature_K);
  part.pressure_GPa = cut(pressure_GPa);
  part.energy = cut(energy);
  part.energy_is_in_eV = energy_is_in_eV;
  part.kinetic_energy_per_K = kinetic_energy_per_K;
  part.end_ps = end == time_ps.size() ? end_ps : time_ps[end - 1];
  part.starts_at_start = starts_at_start && begin == 0;
  part.disturbance = disturbance;
  part.close(origin_ps);
  return part;
}

std::pair<double, double> History::energy_moments() const {
  // Sums of the deviations from the first energy keep their digits.
  double first = missing;
  double sum = 0;
  double squares = 0;
  double count = 0;
  for (const double each : energy) {
    if (std::isfinite(each)) {
      first = ++count == 1 ? each : first;
      sum += each - first;
      squares += (each - first) * (each - first);
    }
  }
  return {first + sum / count, std::sqrt(std::abs(squares / count - std::pow(sum / count, 2)))};
}

void History::flush() {
  if (summed_ == 0) {
    return;
  }
  for (std::size_t i = 0; i < sums_.size(); ++i) {
    series()[i]->push_back(std::exchange(sums_[i], 0) / summed_);
  }
  summed_ = 0;
  if (time_ps.size() < most_samples) {
    return;
  }
  // The first sample stays as it is, since it may be the initial temperature.
  for (std::vector<double>* values : series()) {
    for (std::size_t i = 1; 2 * i < most_samples; ++i) {
      (*values)[i] = ((*values)[2 * i - 1] + (*values)[2 * i]) / 2;
    }
    values->resize(most_samples / 2 + 1);
  }
  block_samples_ *= 2;
}

}  // namespace zmelt::traces
