#include "curve.hpp"

#include <algorithm>
#include <boost/math/statistics/linear_regression.hpp>
#include <boost/math/tools/minima.hpp>
#include <numeric>

namespace zmelt::free_energy {
namespace {

constexpr int grid_steps = 40;

/// In K/GPa, by Clausius and Clapeyron.
double slope_of(const helmholtz::Potentials& from, const helmholtz::Potentials& to, double at_K) {
  return at_K * (to.volume_A3 - from.volume_A3) /
         (GPa_per_eV_per_A3 * (to.enthalpy_eV - from.enthalpy_eV));
}

/// The pressure and the temperature at which two melting curves cross, by Newton's method.
std::vector<double> meeting_of(const Surfaces& surfaces, std::array<Transition, 2> curves) {
  double pressure_GPa = std::midpoint(curves[0].pressure_GPa, curves[1].pressure_GPa);
  for (int step = 0; step < 6; ++step) {
    std::array<double, 2> slopes = {};
    for (std::size_t i = 0; i < 2; ++i) {
      Transition& curve = curves[i];
      curve.pressure_GPa = pressure_GPa;
      const double at_K = curve.temperature_K = crossing_K(surfaces, curve);
      slopes[i] = slope_of(surfaces[curve.from]->at(at_K, pressure_GPa),
                           surfaces[curve.to]->at(at_K, pressure_GPa), at_K);
    }
    pressure_GPa -= (curves[1].temperature_K - curves[0].temperature_K) / (slopes[1] - slopes[0]);
  }
  return {pressure_GPa, curves[0].temperature_K};
}

/// T₀, ln a and b, by least squares in ln T. For each a, that is a straight line.
std::vector<double> simon_through(const std::vector<double>& pressures_GPa,
                                  const std::vector<double>& log_temperatures) {
  const auto line_for = [&](double log_scale) {
    std::vector<double> x(pressures_GPa.size());
    std::ranges::transform(pressures_GPa, x.begin(),
                           [&](double each) { return std::log1p(each / std::exp(log_scale)); });
    const auto [intercept, slope] =
        boost::math::statistics::simple_ordinary_least_squares(x, log_temperatures);
    double squares = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      squares += std::pow(intercept + slope * x[i] - log_temperatures[i], 2);
    }
    return std::array{intercept, slope, squares};
  };
  const double span_GPa = pressures_GPa.back() - pressures_GPa.front();
  const double least = std::log(std::max(span_GPa / 1e4, -1.01 * pressures_GPa.front()));
  const double log_scale =
      boost::math::tools::brent_find_minima([&](double each) { return line_for(each)[2]; }, least,
                                            std::max(std::log(100 * span_GPa), least + 1), 26)
          .first;
  const std::array line = line_for(log_scale);
  return {std::exp(line[0]), log_scale, line[1]};
}

}  // namespace

Point point_at(const Survey& survey, double pressure_GPa) {
  Point point{{pressure_GPa}};
  const std::optional<Melting> melting = melting_at(survey, pressure_GPa);
  if (!melting || !melting->is_found) {
    return point;
  }
  const std::vector<Interval> found =
      with_intervals(survey, {melting->from, melting->to}, [&](const Surfaces& surfaces) {
        const double at_K = crossing_K(surfaces, *melting);
        const helmholtz::Potentials solid = surfaces[melting->from]->at(at_K, pressure_GPa);
        const helmholtz::Potentials liquid = surfaces[melting->to]->at(at_K, pressure_GPa);
        return std::vector{liquid.enthalpy_eV - solid.enthalpy_eV, solid.volume_A3,
                           liquid.volume_A3, slope_of(solid, liquid, at_K),
                           liquid.volume_A3 - solid.volume_A3};
      });
  point.melting = melting;
  point.melting_temperature_K = temperature_K(survey, *melting);
  point.latent_heat_eV = found[0];
  point.solid_volume_A3 = found[1];
  point.liquid_volume_A3 = found[2];
  point.slope_K_per_GPa = found[3];
  point.volume_change_A3 = found[4];
  if (const protocols::Material& material = survey.phases[melting->from].material;
      !material.has_own_crystal) {
    point.unit_cell = material.unit.repeated({1, 1, 1}, material.unit.edges_A);
  }
  return point;
}

std::vector<double> pressure_grid(const Goal& goal) {
  const auto [lowest_GPa, highest_GPa] = std::ranges::minmax(goal.pressures_GPa);
  std::vector<double> grid = {lowest_GPa};
  for (int step = 1; step <= grid_steps && highest_GPa > lowest_GPa; ++step) {
    grid.push_back(std::lerp(lowest_GPa, highest_GPa, static_cast<double>(step) / grid_steps));
  }
  return grid;
}

std::vector<TriplePoint> triple_points(const Survey& survey, const Goal& goal) {
  std::vector<TriplePoint> found;
  std::optional<Melting> before;
  for (const double pressure_GPa : pressure_grid(goal)) {
    const std::optional<Melting> now = melting_at(survey, pressure_GPa);
    if (before && now && before->is_found && now->is_found && before->from != now->from) {
      const std::vector<Interval> where =
          with_intervals(survey, {before->from, now->from, now->to}, [&](const Surfaces& surfaces) {
            return meeting_of(surfaces, {*before, *now});
          });
      // A crystal may also give way because it no longer lasts.
      if (where[0].value >= before->pressure_GPa && where[0].value <= pressure_GPa) {
        found.push_back({{before->from, now->from}, where[0], where[1]});
      }
    }
    before = now;
  }
  return found;
}

std::variant<Simon, std::string> fit_simon(const Survey& survey, const Goal& goal) {
  const std::vector<double> grid_GPa = pressure_grid(goal);
  std::vector<Transition> curve;
  for (const double pressure_GPa : grid_GPa) {
    const std::optional<Melting> melting = melting_at(survey, pressure_GPa);
    if (grid_GPa.size() < 3 || !melting || !melting->is_found) {
      return "the curve is not whole";
    }
    if (!curve.empty() && melting->from != curve[0].from) {
      return "the crystal that melts changes along the curve";
    }
    curve.push_back(*melting);
  }
  const std::vector<Interval> found =
      with_intervals(survey, {curve[0].from, curve[0].to}, [&](const Surfaces& surfaces) {
        std::vector<double> logarithms(curve.size());
        std::ranges::transform(curve, logarithms.begin(), [&](const Transition& each) {
          return std::log(crossing_K(surfaces, each));
        });
        return simon_through(grid_GPa, logarithms);
      });
  const Simon simon{found[0],
                    {std::exp(found[1].value), std::exp(found[1].low), std::exp(found[1].high)},
                    found[2]};
  const bool fits = std::ranges::all_of(curve, [&](const Transition& each) {
    const double fitted_K =
        simon.zero_pressure_K.value *
        std::pow(1 + each.pressure_GPa / simon.pressure_scale_GPa.value, simon.exponent.value);
    return std::abs(fitted_K - each.temperature_K) <= temperature_K(survey, each).half_width();
  });
  if (fits && simon.exponent.value > 0) {
    return simon;
  }
  return "the curve does not follow it";
}

}  // namespace zmelt::free_energy
