#include "z_method/detection.hpp"

#include <algorithm>
#include <cmath>

namespace zmelt::z_method {
namespace {

std::vector<double> column_of(const std::vector<Sample>& samples, double Sample::*field) {
  std::vector<double> values(samples.size());
  std::ranges::transform(samples, values.begin(), field);
  return values;
}

}  // namespace

Detection detect_melt(const Detector& detector, const order::MeltWatch& watch, double interval_ps,
                      double window_ps) {
  const std::vector<Sample>& samples = watch.samples();
  std::vector<double> time_ps(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    time_ps[i] = static_cast<double>(i) * interval_ps;
  }
  const std::vector<double> temperature_K = column_of(samples, &Sample::temperature_K);
  const std::vector<double> pressure_GPa = column_of(samples, &Sample::pressure_GPa);
  const std::vector<double> order = column_of(samples, &Sample::order);
  // A sublattice that melts lowers the temperature too. The detector must not take that step for
  // the melt, so it sees only what follows, if that is long enough to show a plateau.
  std::optional<SampleRange> liquid = watch.liquid();
  const auto window = static_cast<std::size_t>(std::ceil(window_ps / interval_ps - 1e-9));
  const std::size_t solid_end = liquid ? std::min(liquid->begin, window) : window;
  const std::size_t first =
      watch.molten_at() + watch.settling() / 2 <= solid_end ? watch.molten_at() : 0;
  if (liquid) {
    liquid = {liquid->begin - first, liquid->end - first};
  }
  const auto rest = [&](const std::vector<double>& all) { return std::span(all).subspan(first); };
  return detector.detect(
      {rest(time_ps), rest(temperature_K), rest(pressure_GPa), rest(order), liquid, window_ps});
}

}  // namespace zmelt::z_method
