#include "limits_of_fit.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace zmelt::free_energy {
namespace {

Shortfall all_fitted(const Survey& survey, double pressure_GPa, const char* cause) {
  Shortfall all;
  std::string fault;
  for (std::size_t phase = 0; phase < survey.phases.size(); ++phase) {
    const PhaseData& data = survey.phases[phase];
    if (!data.is_fitted()) {
      continue;
    }
    all.phases.push_back(phase);
    for (const auto& [level, point] :
         data.isobars.at(survey.nearest_isobar_GPa(pressure_GPa)).points) {
      if (point.corrections.is_spoiled()) {
        fault = fmt::format(" (in a correction of the phase {} at {:.0f} K, {})", data.name,
                            point.cell.temperature_K, point.corrections.fault());
      }
    }
  }
  all.sentence = fmt::format(
      "At {:g} GPa, the fitted EAM {}{}. So free energies use the potential itself, which takes "
      "far longer.",
      pressure_GPa, cause, fault);
  return all;
}

}  // namespace

bool is_undecided(const Survey& survey, std::size_t crystal, const Melting& melting) {
  const Range range = survey.range_of(crystal, melting.pressure_GPa);
  if (!survey.phases[crystal].is_fitted() || range.has(melting.temperature_K)) {
    return false;
  }
  if (range.is_empty() || range.high_K > melting.temperature_K) {
    return true;
  }
  const Gap gap = gap_between(survey, survey.liquid(), crystal, range.high_K, melting.pressure_GPa);
  return !(gap.value_eV > errors_to_beat * gap.error_eV);
}

std::vector<Job> missing_probes(const Survey& survey, const Goal& goal) {
  std::vector<Job> jobs;
  for (const double pressure_GPa : goal.pressures_GPa) {
    const std::optional<Melting> melting = melting_at(survey, pressure_GPa);
    const double isobar_GPa = survey.nearest_isobar_GPa(pressure_GPa);
    for (std::size_t crystal = 0; melting && melting->is_found && crystal < survey.liquid();
         ++crystal) {
      // A crystal that matters is stable at T_m, and so lasts a little below.
      const Job job{Job::Kind::probe, crystal, isobar_GPa,
                    static_cast<int>(std::floor(level_of(survey.guesses_K.at(isobar_GPa)) - 0.5))};
      if (is_undecided(survey, crystal, *melting) && !std::isnan(survey.guesses_K.at(isobar_GPa)) &&
          !survey.phases[crystal].isobars.at(isobar_GPa).probe &&
          std::ranges::count(jobs, job) == 0) {
        jobs.push_back(job);
      }
    }
  }
  return jobs;
}

Shortfall shortfall_of_fit(const Survey& survey, const Goal& goal) {
  for (const double pressure_GPa : goal.pressures_GPa) {
    const std::optional<Melting> melting = melting_at(survey, pressure_GPa);
    if (!melting || !melting->is_found) {
      return all_fitted(survey, pressure_GPa, "leads to no melting point");
    }
    for (std::size_t crystal = 0; crystal < survey.liquid(); ++crystal) {
      const PhaseData& data = survey.phases[crystal];
      const auto& probe = data.isobars.at(survey.nearest_isobar_GPa(pressure_GPa)).probe;
      if (probe && probe->lasts() && is_undecided(survey, crystal, *melting)) {
        return {{crystal},
                fmt::format("At {:g} GPa, the potential holds the {} crystal near T_m, and the "
                            "fitted EAM does not. So that crystal's free energy uses the potential "
                            "itself, which takes far longer.",
                            pressure_GPa, data.name)};
      }
    }
    if (!goal.is_reached_by(temperature_K(survey, *melting))) {
      return all_fitted(survey, pressure_GPa, "is too far off to reach the precision");
    }
  }
  return {};
}

}  // namespace zmelt::free_energy
