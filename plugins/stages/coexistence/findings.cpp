#include "findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace zmelt::coexistence {
namespace {

Answer answer_of(std::span<const Point> points, const std::string& crystal) {
  constexpr std::size_t most_named = 3;
  std::vector<std::string> found;
  std::size_t estimates = 0;
  for (const Point& point : points) {
    if (const std::string words = melting_in_words(point.melting_temperature_K); !words.empty()) {
      found.push_back(fmt::format("{} at {:g} GPa", words, point.pressure_GPa));
      estimates += std::isfinite(point.melting_temperature_K.value) ? 1U : 0U;
    }
  }
  if (found.empty()) {
    return {};
  }
  const bool has_bound = estimates < found.size();
  if (found.size() > most_named) {
    found = {found.front(), found.back()};
  }
  return {MeltingPoint::question, 50,
          fmt::format("The {} and its melt coexist at {}.", crystal, fmt::join(found, ", and ")),
          has_bound ? "Replicas did not approach T_m from both sides, which leaves only a bound."
                    : "The interval covers statistics, and not the potential's own error.",
          estimates > 1 ? "melting-curve" : "replicas"};
}

void add_estimates(const Point& point, Value& summary) {
  summary["melting_temperature_K"] = point.melting_temperature_K.summary();
  summary["pressure_GPa"] = point.pressure_GPa;
  summary["latent_heat_eV"] = point.phases.latent_heat_eV.summary();
  summary["solid_volume_A3"] = point.phases.solid_volume_A3.summary();
  summary["liquid_volume_A3"] = point.phases.liquid_volume_A3.summary();
  summary["volume_change_A3"] = point.phases.volume_change_A3.summary();
  summary["slope_K_per_GPa"] = point.phases.slope_K_per_GPa.summary();
  summary["crystal"] = point.crystal.structure.empty() ? Value() : point.crystal.structure;
}

Value summary_of(const Point& point) {
  Value summary;
  add_estimates(point, summary);
  summary["reached_precision"] = point.reached_precision;
  summary["replicas"] = point.replicas.size();
  summary["relaxation_ps"] = point.relaxation_ps;
  summary["stress_GPa"] = point.stress_GPa;
  summary["z_method_lattice_constant_A"] = point.z_method_constant_A;
  summary["atom_steps"] = point.atom_steps;
  summary["failure"] = point.failure.empty() ? Value() : point.failure;
  return summary;
}

/// Empty if nothing is known.
std::string finding_of(const Point& point) {
  const Interval& melting_K = point.melting_temperature_K;
  const std::string words = melting_in_words(melting_K);
  if (words.empty()) {
    return point.failure.empty() && std::isfinite(point.guess_K)
               ? sentence_at(
                     point,
                     fmt::format("the search has come to about {:.0f} K, and has no interval yet",
                                 point.guess_K))
               : "";
  }
  if (std::isnan(melting_K.value)) {
    return sentence_at(point, words + ", with about 90% confidence");
  }
  std::string finding = sentence_at(
      point, fmt::format("{}, with a 90% interval from {} replicas of {:.0f} atoms", words,
                         std::ranges::count_if(point.replicas, &Replica::coexisted), point.atoms));
  if (const PhaseProperties& phases = point.phases; std::isfinite(phases.latent_heat_eV.value)) {
    finding += fmt::format(
        " For one atom, the latent heat is {}, and the volume goes from {} to {}, so the slope is "
        "{}. A Z-method campaign would melt near this pressure with a lattice constant of {:.4g} "
        "Å.",
        phases.latent_heat_eV.in_words("eV"), phases.solid_volume_A3.in_words("Å³"),
        phases.liquid_volume_A3.in_words("Å³"), phases.slope_K_per_GPa.in_words("K/GPa"),
        point.z_method_constant_A);
  }
  return finding;
}

/// The first of its kind is STEM.xyz, and later ones are STEM@PRESSURE.xyz. Returns the name.
std::string keep_cell(const std::string& stem, const Point& point, const std::string& xyz,
                      StageResult& result) {
  const bool is_first = std::ranges::count(result.files, stem + ".xyz", &OutputFile::path) == 0;
  result.files.push_back(
      {is_first ? stem + ".xyz" : fmt::format("{}@{}.xyz", stem, point.pressure_GPa), xyz});
  return result.files.back().path;
}

std::string as_sentence(const std::string& text) { return text.ends_with('?') ? text : text + '.'; }

}  // namespace

std::string melting_in_words(const Interval& melting_K) {
  if (std::isfinite(melting_K.value)) {
    return "T_m = " + melting_K.in_words("K");
  }
  const std::string below =
      std::isnan(melting_K.low) ? "" : fmt::format("{:.0f} K < ", melting_K.low);
  const std::string above =
      std::isnan(melting_K.high) ? "" : fmt::format(" < {:.0f} K", melting_K.high);
  return below.empty() && above.empty() ? "" : below + "T_m" + above;
}

std::string sentence_at(const Point& point, const std::string& text) {
  return as_sentence(fmt::format("At {:g} GPa, {}", point.pressure_GPa, text));
}

void describe_points(std::span<const Point> points, StageResult& result) {
  const protocols::CrystalName& name = points[0].crystal;
  add_estimates(points[0], result.summary);
  result.summary["formula"] = name.formula.empty() ? Value() : name.formula;
  result.summary["atoms"] = points[0].atoms;
  result.summary["atom_steps"] = 0;
  for (const Point& point : points) {
    result.summary["atom_steps"] = result.summary["atom_steps"].number() + point.atom_steps;
    result.summary["points"].push_back(summary_of(point));
    CurvePoint found{
        point.pressure_GPa,      point.melting_temperature_K, point.phases.solid_volume_A3, {},
        point.crystal.structure, point.phases.latent_heat_eV, point.phases.volume_change_A3};
    for (const std::string& warning : point.warnings) {
      result.warnings.push_back(sentence_at(point, warning));
    }
    if (!point.failure.empty()) {
      std::string& warning = result.warnings.emplace_back(as_sentence(fmt::format(
          "At {:g} GPa there is {} melting point{}: {}", point.pressure_GPa,
          melting_in_words(point.melting_temperature_K).empty() ? "no" : "only a bound on the",
          std::isnan(point.expected_K.value) ? "" : " from coexistence", point.failure)));
      if (!point.transformed_xyz.empty()) {
        warning += fmt::format(" What the {} became is in {}.", point.crystal.in_words(),
                               keep_cell("transformed", point, point.transformed_xyz, result));
      }
      // The input's value stands if there was only too little time to confirm it.
      if (!(point.only_stopped && std::isfinite(point.expected_K.value))) {
        found.failure = warning;
        result.failure = result.failure.empty() ? warning : result.failure;
      }
    }
    result.summary["curve"].push_back(found.summary());
    if (std::string finding = finding_of(point); !finding.empty()) {
      result.findings.push_back(std::move(finding));
    }
    if (!point.replicas.empty() && !point.shown_replica.cell_xyz.empty()) {
      keep_cell("final", point, point.shown_replica.cell_xyz, result);
    }
  }
  result.answer = answer_of(points, name.in_words());
}

// The Z-method's runs count 3N degrees of freedom, and keep the timestep's bias.
void compare_z_method(const MeltingPoint& z_method, double atoms, const Point& point,
                      StageResult& result) {
  const Interval& truth_K = point.melting_temperature_K;
  const double ratio = point.kinetic_temperature_ratio;
  const double factor =
      std::isnan(atoms) ? 1 : atoms / (atoms - 1) / (std::isnan(ratio) ? 1 : ratio);
  const Interval& z_K = z_method.melting_temperature_K;
  const double bias = factor * z_K.value - truth_K.value;
  const Interval bias_K = {bias,
                           bias - std::hypot(z_K.value - z_K.low, truth_K.high - truth_K.value),
                           bias + std::hypot(z_K.high - z_K.value, truth_K.value - truth_K.low)};
  result.summary["z_method_bias_K"] = bias_K.summary();
  result.summary["z_method_temperature_factor"] = factor;
  if (std::isfinite(bias_K.half_width())) {
    result.findings.push_back(fmt::format(
        "Compared with coexistence, {} is off by {}, or {:+.1f}%, so quote the value from "
        "coexistence. {}",
        z_method.in_words(), bias_K.in_words("K"), 100 * bias / truth_K.value,
        std::isnan(atoms)
            ? "Imported temperatures are taken as they are. If they count 3N degrees of freedom, "
              "or have a long timestep, that is a few tenths of a percent of this."
            : fmt::format("Its temperature is first multiplied by {:.4f}, so that both are "
                          "measured in one way.",
                          factor)));
  }
}

}  // namespace zmelt::coexistence
