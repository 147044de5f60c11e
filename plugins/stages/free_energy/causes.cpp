#include "causes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "diagram.hpp"

namespace zmelt::free_energy {
namespace {

using protocols::Phase;

std::string subject_of(const PhaseData& phase) {
  return phase.is_crystal() ? fmt::format("the {} crystal", phase.name) : "the liquid";
}

/// For a point at which the phase does not last.
Cause what_happened(const PhaseData& phase, const StatePoint& point) {
  const double at_K = point.cell.temperature_K;
  if (!point.failure.empty()) {
    return {
        fmt::format("a run of {} at {:.0f} K failed: {}", subject_of(phase), at_K, point.failure),
        true};
  }
  const Phase end = point.outcome.end;
  const char* event = end == Phase::gas      ? phase.is_crystal() ? "flies apart" : "boils"
                      : !phase.is_crystal()  ? "freezes or hardly flows"
                      : end == Phase::liquid ? "melts"
                      : end == Phase::both   ? "loses its order"
                                             : "turns into another";
  return {fmt::format("{} {} at {:.0f} K{}", subject_of(phase), event, at_K,
                      end == Phase::gas ? "; raise the pressure" : ""),
          false, point.outcome.cell_xyz};
}

}  // namespace

Cause why_no_gibbs_energy(const Survey& survey, std::size_t phase, double pressure_GPa) {
  const PhaseData& data = survey.phases[phase];
  const Isobar& isobar = data.isobars.at(survey.nearest_isobar_GPa(pressure_GPa));
  if (!isobar.ramp_failure.empty()) {
    return {fmt::format("heating {} failed: {}", subject_of(data), isobar.ramp_failure), true};
  }
  for (const auto& [level, point] : isobar.points) {
    if (point.is_spoiled) {
      return {fmt::format("no switch of {} is sound: at {:.0f} K, {}", subject_of(data),
                          point.cell.temperature_K, point.fault),
              true};
    }
  }
  if (isobar.points.empty() || !isobar.lasting_levels().empty()) {
    return {fmt::format("{} has not been simulated for long enough", subject_of(data)), true};
  }
  // The crystal's coldest run tells most, and so does the liquid's, if it boils.
  const StatePoint& coldest = isobar.points.begin()->second;
  Cause cause = what_happened(data, coldest);
  if (!cause.is_failure && data.is_crystal()) {
    cause.words += fmt::format(
        ", and does not last at any other temperature that was tried, up to "
        "{:.0f} K",
        isobar.points.rbegin()->second.cell.temperature_K);
  }
  return cause;
}

Cause what_probe_showed(const Survey& survey, std::size_t crystal, double pressure_GPa) {
  const PhaseData& data = survey.phases[crystal];
  const auto& probe = data.isobars.at(survey.nearest_isobar_GPa(pressure_GPa)).probe;
  if (!probe || !probe->has_result() || probe->lasts()) {
    return {fmt::format("the fitted EAM gives {} no G at T_m, which says nothing of the potential "
                        "itself",
                        subject_of(data)),
            true};
  }
  Cause cause = what_happened(data, *probe);
  cause.words = "with the potential itself, " + cause.words;
  cause.words += cause.is_failure ? "" : ", and was not tried any colder";
  return cause;
}

Cause why_no_melting_point(const Survey& survey, double pressure_GPa) {
  const bool had_trouble = std::ranges::any_of(survey.phases, [&](const PhaseData& phase) {
    return std::ranges::any_of(phase.isobars.at(survey.nearest_isobar_GPa(pressure_GPa)).points,
                               [](const auto& each) { return each.second.is_spoiled; });
  });
  // Only the budget ends a search that has a fit and no answer.
  if (survey.has_fit() || (survey.is_out_of_budget && !had_trouble)) {
    return {"the budget ran out before an estimate; raise \"budget_atom_steps\"", true};
  }
  const std::optional<Melting> melting = melting_at(survey, pressure_GPa);
  if (!melting) {
    Cause all{"", true};
    std::vector<std::string> clauses;
    for (std::size_t crystal = 0; crystal < survey.liquid(); ++crystal) {
      if (!survey.range_of(crystal, pressure_GPa).is_empty()) {
        return why_no_gibbs_energy(survey, survey.liquid(), pressure_GPa);
      }
      Cause own = why_no_gibbs_energy(survey, crystal, pressure_GPa);
      clauses.push_back(std::move(own.words));
      all.transformed_xyz = all.transformed_xyz.empty() ? own.transformed_xyz : all.transformed_xyz;
    }
    all.words = fmt::to_string(fmt::join(clauses, "; "));
    return all;
  }
  // The run that ends one of the two ranges.
  const int level = static_cast<int>(std::lround(level_of(melting->temperature_K)));
  for (const std::size_t phase : {melting->from, melting->to}) {
    const PhaseData& data = survey.phases[phase];
    const auto& points = data.isobars.at(survey.nearest_isobar_GPa(pressure_GPa)).points;
    for (auto at = points.lower_bound(level - 2); at != points.upper_bound(level + 2); ++at) {
      if (!at->second.lasts()) {
        Cause cause = what_happened(data, at->second);
        if (melting->lies_higher && !cause.transformed_xyz.empty()) {
          cause.words += R"(, before it would melt; add that one to "lattices" or "structures")";
        }
        return cause;
      }
    }
  }
  return {fmt::format("the G of {} and that of the liquid do not cross near {:.0f} K",
                      subject_of(survey.phases[melting->from]), melting->temperature_K),
          true};
}

}  // namespace zmelt::free_energy
