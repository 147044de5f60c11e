#include "diagram.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>

#include "goal.hpp"

namespace zmelt::free_energy {
namespace {

double gibbs_eV(const Survey& survey, std::size_t phase, double temperature_K,
                double pressure_GPa) {
  return survey.phases[phase].surface.value().at(temperature_K, pressure_GPa).gibbs_eV;
}

/// The temperatures are searched in steps of one level.
void add_crossings(const Survey& survey, std::size_t a, std::size_t b, double pressure_GPa,
                   std::vector<Transition>& found) {
  const Range range = survey.range_of(a, pressure_GPa).within(survey.range_of(b, pressure_GPa));
  const auto gap_eV = [&](double at_K) {
    return gibbs_eV(survey, b, at_K, pressure_GPa) - gibbs_eV(survey, a, at_K, pressure_GPa);
  };
  for (double low_K = range.low_K; low_K < range.high_K;) {
    const double high_K = std::min(low_K * temperature_of(1), range.high_K);
    const double below_eV = gap_eV(low_K);
    if (const double above_eV = gap_eV(high_K); below_eV * above_eV < 0) {
      std::uintmax_t steps = 40;
      const double at_K =
          boost::math::tools::toms748_solve(gap_eV, low_K, high_K, below_eV, above_eV,
                                            boost::math::tools::eps_tolerance<double>(36), steps)
              .first;
      found.push_back({below_eV > 0 ? a : b, below_eV > 0 ? b : a, at_K, pressure_GPa});
    }
    low_K = high_K;
  }
}

Interval around(double value, double error) {
  return {value, value - errors_in_interval * error, value + errors_in_interval * error};
}

}  // namespace

std::vector<Transition> transitions_at(const Survey& survey, double pressure_GPa) {
  std::vector<Transition> found;
  for (std::size_t a = 0; a < survey.phases.size(); ++a) {
    for (std::size_t b = a + 1; b < survey.phases.size(); ++b) {
      add_crossings(survey, a, b, pressure_GPa, found);
    }
  }
  std::ranges::stable_sort(found, {}, &Transition::temperature_K);
  return found;
}

std::optional<std::size_t> stable_phase(const Survey& survey, double temperature_K,
                                        double pressure_GPa, bool only_crystals) {
  std::optional<std::size_t> stable;
  double least_eV = HUGE_VAL;
  for (std::size_t phase = 0; phase < survey.liquid() + (only_crystals ? 0 : 1); ++phase) {
    if (survey.range_of(phase, pressure_GPa).has(temperature_K)) {
      if (const double own_eV = gibbs_eV(survey, phase, temperature_K, pressure_GPa);
          own_eV < least_eV) {
        least_eV = own_eV;
        stable = phase;
      }
    }
  }
  return stable;
}

bool is_stable(const Survey& survey, const Transition& transition) {
  const auto stable = stable_phase(survey, transition.temperature_K, transition.pressure_GPa);
  return stable == transition.from || stable == transition.to;
}

std::optional<Melting> melting_at(const Survey& survey, double pressure_GPa) {
  const std::size_t liquid = survey.liquid();
  const Range of_liquid = survey.range_of(liquid, pressure_GPa);
  std::optional<Melting> best;
  // Any crystal that is more stable than the liquid somewhere ranks above those that never are.
  const auto rank = [](const Melting& each) {
    return std::pair(each.is_found || each.lies_higher, each.temperature_K);
  };
  for (std::size_t crystal = 0; crystal < liquid && !of_liquid.is_empty(); ++crystal) {
    const Range own = survey.range_of(crystal, pressure_GPa);
    if (own.is_empty()) {
      continue;
    }
    const Range both = own.within(of_liquid);
    std::vector<Transition> crossings;
    add_crossings(survey, crystal, liquid, pressure_GPa, crossings);
    std::erase_if(crossings, [&](const Transition& each) { return each.to != liquid; });
    Melting melting{{crystal, liquid, std::min(both.low_K, both.high_K), pressure_GPa}};
    if (!crossings.empty()) {
      melting = {crossings.back(), true};
    } else if (!both.is_empty() && gibbs_eV(survey, crystal, both.high_K, pressure_GPa) <
                                       gibbs_eV(survey, liquid, both.high_K, pressure_GPa)) {
      melting.temperature_K = both.high_K;
      melting.lies_higher = true;
    }
    if (!best || rank(melting) > rank(*best)) {
      best = melting;
    }
  }
  return best;
}

Gap gap_between(const Survey& survey, std::size_t first, std::size_t second, double temperature_K,
                double pressure_GPa) {
  const auto error_eV = [&](std::size_t phase) {
    return survey.phases[phase]
        .surface.value()
        .gibbs_sensitivity(temperature_K, pressure_GPa)
        .norm();
  };
  return {gibbs_eV(survey, second, temperature_K, pressure_GPa) -
              gibbs_eV(survey, first, temperature_K, pressure_GPa),
          std::hypot(error_eV(first), error_eV(second))};
}

// G falls with the temperature as the entropy, (H − G)/T.
double crossing_K(const Surfaces& surfaces, const Transition& near) {
  double at_K = near.temperature_K;
  for (int step = 0; step < 4; ++step) {
    const helmholtz::Potentials from = surfaces[near.from]->at(at_K, near.pressure_GPa);
    const helmholtz::Potentials to = surfaces[near.to]->at(at_K, near.pressure_GPa);
    const double gap_eV = to.gibbs_eV - from.gibbs_eV;
    at_K *= 1 + gap_eV / (to.enthalpy_eV - from.enthalpy_eV - gap_eV);
  }
  return at_K;
}

std::vector<Interval> with_intervals(
    const Survey& survey, const std::vector<std::size_t>& phases,
    const std::function<std::vector<double>(const Surfaces&)>& quantities) {
  constexpr double step = 0.05;
  Surfaces surfaces(survey.phases.size());
  for (const std::size_t phase : phases) {
    surfaces[phase] = &survey.phases[phase].surface.value();
  }
  const std::vector<double> values = quantities(surfaces);
  std::vector<double> variances(values.size());
  for (const std::size_t phase : phases) {
    Surfaces varied = surfaces;
    for (Eigen::Index error = 0; error < surfaces[phase]->errors(); ++error) {
      const helmholtz::Surface moved = surfaces[phase]->moved(error, step);
      varied[phase] = &moved;
      const std::vector<double> changed = quantities(varied);
      for (std::size_t i = 0; i < values.size(); ++i) {
        variances[i] += std::pow((changed[i] - values[i]) / step, 2);
      }
    }
  }
  std::vector<Interval> intervals(values.size());
  std::ranges::transform(values, variances, intervals.begin(), [](double value, double variance) {
    return around(value, std::sqrt(variance));
  });
  return intervals;
}

Interval temperature_K(const Survey& survey, const Transition& transition) {
  const auto [from, to, at_K, pressure_GPa] = transition;
  const auto enthalpy_eV = [&](std::size_t phase) {
    return survey.phases[phase]
        .surface.value()
        .at(transition.temperature_K, transition.pressure_GPa)
        .enthalpy_eV;
  };
  return around(at_K, at_K * gap_between(survey, from, to, at_K, pressure_GPa).error_eV /
                          std::abs(enthalpy_eV(to) - enthalpy_eV(from)));
}

}  // namespace zmelt::free_energy
