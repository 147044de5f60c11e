#include "tables.hpp"

namespace zmelt::free_energy {
namespace {

Table curve_table(const Survey& survey, std::span<const Point> points) {
  Table table("curve", {"pressure_GPa", "melting_temperature_K", "melting_temperature_low_K",
                        "melting_temperature_high_K", "latent_heat_eV", "solid_volume_A3",
                        "liquid_volume_A3", "slope_K_per_GPa", "crystal"});
  for (const Point& point : points) {
    const Interval& melting_K = point.melting_temperature_K;
    table.add_row({point.pressure_GPa, melting_K.value, melting_K.low, melting_K.high,
                   point.latent_heat_eV.value, point.solid_volume_A3.value,
                   point.liquid_volume_A3.value, point.slope_K_per_GPa.value,
                   point.melting ? survey.phases[point.melting->from].name : ""});
  }
  return table;
}

Table transitions_table(const Survey& survey, const Goal& goal) {
  Table table("transitions", {"pressure_GPa", "from", "to", "temperature_K", "temperature_low_K",
                              "temperature_high_K", "stable"});
  for (const double pressure_GPa : goal.pressures_GPa) {
    const std::optional<Melting> melting = melting_at(survey, pressure_GPa);
    for (const Transition& each : transitions_at(survey, pressure_GPa)) {
      if (!melting || each.temperature_K >= goal.lowest_for(melting->temperature_K)) {
        const Interval at_K = temperature_K(survey, each);
        table.add_row({pressure_GPa, survey.phases[each.from].name, survey.phases[each.to].name,
                       at_K.value, at_K.low, at_K.high, is_stable(survey, each)});
      }
    }
  }
  return table;
}

Table phases_table(const Survey& survey, const Goal& goal) {
  Table table("phases", {"phase", "pressure_GPa", "temperature_K", "gibbs_energy_eV",
                         "gibbs_energy_error_eV", "enthalpy_eV", "volume_A3"});
  for (std::size_t phase = 0; phase < survey.phases.size(); ++phase) {
    for (const double pressure_GPa : goal.pressures_GPa) {
      for (const double at_K : temperature_grid(survey.range_of(phase, pressure_GPa))) {
        const helmholtz::Surface& surface = survey.phases[phase].surface.value();
        const helmholtz::Potentials found = surface.at(at_K, pressure_GPa);
        if (std::isnan(found.gibbs_eV)) {
          continue;
        }
        table.add_row({survey.phases[phase].name, pressure_GPa, at_K, found.gibbs_eV,
                       surface.gibbs_sensitivity(at_K, pressure_GPa).norm(), found.enthalpy_eV,
                       found.volume_A3});
      }
    }
  }
  return table;
}

Table switches_table(const Survey& survey) {
  Table table("switches",
              {"phase", "pressure_GPa", "temperature_K", "volume_A3", "atoms", "duration_ps",
               "cycles", "sound_cycles", "helmholtz_energy_eV", "dissipation_eV", "used", "fault"});
  for (const PhaseData& phase : survey.phases) {
    for (const auto& [pressure_GPa, isobar] : phase.isobars) {
      for (const auto& [level, point] : isobar.points) {
        for (const auto& [duration, cycles] : point.cycles) {
          table.add_row({phase.name, pressure_GPa, point.cell.temperature_K,
                         point.runs[0].volume_A3, phase.atoms(),
                         duration * phase.material.thermal_time_ps(point.cell), cycles.finished,
                         cycles.sound.size(), cycles.mean_eV(&switching::CycleResult::helmholtz_eV),
                         cycles.mean_eV(&switching::CycleResult::dissipation_eV),
                         !point.is_spoiled && !cycles.sound.empty(), point.fault});
        }
      }
    }
  }
  return table;
}

Table corrections_table(const Survey& survey) {
  Table table("corrections",
              {"phase", "pressure_GPa", "temperature_K", "volume_A3", "atoms", "method", "count",
               "helmholtz_difference_eV", "error_eV", "variance_term_eV", "series_is_sound",
               "duration_ps", "dissipation_eV", "fault"});
  for (const PhaseData& phase : survey.phases) {
    phase.for_each_correction([&](const StatePoint& point, const Fluctuations& own) {
      for (const auto& [difference, count, duration, dissipation_eV] :
           point.corrections.estimates(own)) {
        const auto [first_bias_eV, second_bias_eV] = difference.bias_scales_eV;
        table.add_row({phase.name, point.cell.pressure_GPa, own.temperature_K, own.volume_A3,
                       own.atoms, std::isnan(duration) ? "series" : "switching", count,
                       difference.values_eV[0],
                       std::hypot(difference.errors_eV[0], first_bias_eV, second_bias_eV),
                       own.variance_term_eV, own.is_series_sound,
                       duration * phase.material.thermal_time_ps(point.cell), dissipation_eV,
                       point.corrections.fault()});
      }
    });
  }
  return table;
}

}  // namespace

std::vector<Table> tables_of(const Survey& survey, const Goal& goal,
                             std::span<const Point> points) {
  std::vector tables = {curve_table(survey, points), transitions_table(survey, goal),
                        phases_table(survey, goal), switches_table(survey)};
  if (survey.has_fit()) {
    tables.push_back(corrections_table(survey));
  }
  return tables;
}

std::vector<double> temperature_grid(const Range& range) {
  if (range.is_empty()) {
    return {};
  }
  const double widest_K = range.high_K / 50;
  const double decade_K = std::pow(10, std::floor(std::log10(widest_K)));
  const double step_K = decade_K * (widest_K >= 5 * decade_K     ? 5
                                    : widest_K >= 2.5 * decade_K ? 2.5
                                                                 : 1);
  std::vector<double> grid_K;
  for (auto step = static_cast<int>(std::ceil(range.low_K / step_K)); step * step_K <= range.high_K;
       ++step) {
    grid_K.push_back(step * step_K);
  }
  return grid_K;
}

}  // namespace zmelt::free_energy
