#include "findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "causes.hpp"
#include "limits_of_fit.hpp"
#include "protocols/crystal_name.hpp"

namespace zmelt::free_energy {
namespace {

/// With more pressures, only the first and the last are put in words.
constexpr std::size_t most_in_words = 8;
/// Two crystals whose G differ by fewer standard errors cannot be told apart.
constexpr double errors_to_tell_apart = 2;
/// States whose errors had to be widened this much do not lie on one smooth surface.
constexpr double doubtful_misfit = 3;

std::string sentence_at(double pressure_GPa, const std::string& text) {
  return fmt::format("At {:g} GPa, {}{}", pressure_GPa, text, text.ends_with('?') ? "" : ".");
}

std::string correction_in_words(const PhaseData& phase) {
  double largest_eV = 0;
  bool is_sound = true;
  bool has_switches = false;
  phase.for_each_correction([&](const StatePoint& point, const Fluctuations& own) {
    largest_eV = std::max(largest_eV, own.variance_term_eV);
    is_sound = is_sound && own.is_series_sound;
    has_switches = has_switches || point.corrections.estimates(own).size() > 1;
  });
  return fmt::format("For the phase {}, the variance term is up to {:.2g} meV an atom, {}",
                     phase.name, 1000 * largest_eV,
                     !has_switches ? is_sound ? "and the series corrects the fit"
                                              : "which is beyond the series and widens the interval"
                     : is_sound    ? "and the series and switches to the potential correct the fit"
                                   : "which is beyond the series, so switches correct the fit");
}

class Describer {
 public:
  Describer(const Survey& survey, const Goal& goal, StageResult& result)
      : survey_(survey),
        goal_(goal),
        result_(result),
        formula_(protocols::name_crystal(survey.phases[0].material.unit).formula) {}

  void summarise(std::span<const Point> points, std::span<const TriplePoint> triples) {
    Value& summary = result_.summary = summary_of(points[0]);
    summary["formula"] = formula_.empty() ? Value() : formula_;
    summary["atoms"] =
        points[0].melting ? Value(survey_.phases[points[0].melting->from].atoms()) : Value();
    summary["atom_steps"] = survey_.work().of_system;
    for (const Point& point : points) {
      Value own = point.summary();
      const Value estimates = summary_of(point);
      for (const auto& [key, member] : estimates.object()) {
        own[key] = member;
      }
      if (!point.melting && !survey_.is_partial) {
        own["failure"] =
            lack_in_words(point.pressure_GPa, why_no_melting_point(survey_, point.pressure_GPa));
      }
      summary["curve"].push_back(std::move(own));
    }
    summary["triple_points"] = Value::List();
    for (const TriplePoint& triple : triples) {
      summary["triple_points"].push_back(Value::Object{
          {"crystals", Value::List{name_of(triple.crystals[0]), name_of(triple.crystals[1])}},
          {"pressure_GPa", triple.pressure_GPa.summary()},
          {"temperature_K", triple.temperature_K.summary()}});
      result_.findings.push_back(
          fmt::format("The triple point of {}, {} and the liquid is at {} and {}.",
                      name_of(triple.crystals[0]), name_of(triple.crystals[1]),
                      triple.pressure_GPa.in_words("GPa"), triple.temperature_K.in_words("K")));
    }
    if (points.size() > 1 && survey_.liquid() > 1 && std::isnan(goal_.lowest_temperature_K)) {
      result_.findings.emplace_back(
          "Transitions between crystals are sought only above half of T_m; "
          "\"lowest_temperature_K\" changes that.");
    }
    if (points.size() >= 3) {
      add_simon();
    }
    summary["rounds"] = Value::List();
    for (const Round& round : survey_.rounds) {
      summary["rounds"].push_back(Value::Object{{"tasks", round.tasks},
                                                {"atom_steps", round.work.of_system},
                                                {"longest_atom_steps", round.longest_atom_steps}});
    }
  }

  void describe_point(const Point& point, bool in_full) {
    const double pressure_GPa = point.pressure_GPa;
    if (!point.melting) {
      describe_lack(pressure_GPa);
      return;
    }
    const Melting& melting = *point.melting;
    if (in_full) {
      result_.findings.push_back(
          sentence_at(pressure_GPa, melting_in_words(point) + ", with a 90% interval") +
          fmt::format(" For one atom, the latent heat is {}, and the volume goes from {} to {}, so "
                      "the slope is {}.",
                      point.latent_heat_eV.in_words("eV"), point.solid_volume_A3.in_words("Å³"),
                      point.liquid_volume_A3.in_words("Å³"),
                      point.slope_K_per_GPa.in_words("K/GPa")));
      describe_transitions(melting);
    }
    for (std::size_t other = 0; other < survey_.liquid(); ++other) {
      if (other != melting.from) {
        compare_crystal(other, melting, in_full);
      }
    }
    if (!has_precision(point) && !survey_.is_partial) {
      const double half_width_K = point.melting_temperature_K.half_width();
      const double wanted_K = goal_.precision_at(melting.temperature_K);
      warn(pressure_GPa,
           survey_.is_out_of_budget
               ? fmt::format("the budget ran out at ±{:.3g} K. To reach ±{:.3g} K, raise "
                             "\"budget_atom_steps\" about {:.0f} times",
                             half_width_K, wanted_K,
                             std::ceil(1.3 * std::pow(half_width_K / wanted_K, 2)))
               : fmt::format("no further run narrows the interval from ±{:.3g} K to ±{:.3g} K",
                             half_width_K, wanted_K));
    } else if (survey_.is_out_of_budget && in_full) {
      warn(
          pressure_GPa,
          "the budget ran out before all checks and comparisons were made, so a transition between "
          "crystals may be missing; raise \"budget_atom_steps\"");
    }
  }

  void describe_fits() {
    for (const PhaseData& phase : survey_.phases) {
      if (phase.has_gibbs_energy && phase.surface.value().misfit() > doubtful_misfit) {
        result_.warnings.push_back(fmt::format(
            "The runs of the phase {} scatter about its fit {:.0f} times as much as their errors. "
            "The intervals are wider for that, but the phase may change within their range.",
            phase.name, phase.surface.value().misfit()));
      }
    }
  }

  /// Only for a search that had a fitted EAM.
  void describe_corrections(const Point& point) {
    result_.warnings.insert(result_.warnings.begin(), survey_.shortfalls.begin(),
                            survey_.shortfalls.end());
    const Work work = survey_.work();
    result_.summary["fitted_atom_steps"] = work.of_fit;
    result_.summary["fitted_melting_temperature_K"] = Value();
    if (!point.melting || !survey_.phases[point.melting->from].is_fitted()) {
      return;
    }
    Surfaces surfaces(survey_.phases.size());
    std::vector<std::string> clauses;
    for (const std::size_t phase : {point.melting->from, point.melting->to}) {
      surfaces[phase] = &survey_.phases[phase].uncorrected.value();
      clauses.push_back(correction_in_words(survey_.phases[phase]));
    }
    const double fitted_K = crossing_K(surfaces, *point.melting);
    result_.summary["fitted_melting_temperature_K"] = fitted_K;
    result_.findings.push_back(
        fmt::format("This stage took {:.2g} atom-steps of a fitted EAM, and {:.2g} of the "
                    "potential itself. {}.",
                    work.of_fit, work.of_system, fmt::join(clauses, ". ")));
    if (std::isfinite(fitted_K)) {
      result_.findings.back() += fmt::format(
          " Uncorrected, the fit would melt near {:.0f} K at {:g} GPa; that is only a diagnostic.",
          fitted_K, point.pressure_GPa);
    }
  }

  void give_answer(std::span<const Point> points) {
    std::vector<std::string> clauses;
    for (const Point& point : points) {
      if (point.melting) {
        clauses.push_back(
            fmt::format("{} at {:g} GPa", melting_in_words(point), point.pressure_GPa));
        if (const auto rival = rivals_.find(point.pressure_GPa); rival != rivals_.end()) {
          clauses.back() += fmt::format(", though {} may be as stable", name_of(rival->second));
        }
      }
    }
    if (clauses.empty()) {
      return;
    }
    if (clauses.size() > 3) {
      clauses = {clauses.front(), clauses.back()};
    }
    result_.answer = {MeltingPoint::question, 48,
                      fmt::format("By free energies, {}.", fmt::join(clauses, ", and ")),
                      "The interval covers statistics, and not the cell's size, the potential's "
                      "own error, or crystals that were not tried.",
                      pressure_grid(goal_).size() > 1 ? "phase-diagram" : "gibbs-energies"};
  }

 private:
  const std::string& name_of(std::size_t phase) const { return survey_.phases[phase].name; }
  void warn(double pressure_GPa, const std::string& text) {
    result_.warnings.push_back(sentence_at(pressure_GPa, text));
  }

  bool has_precision(const Point& point) const {
    return goal_.is_reached_by(point.melting_temperature_K);
  }

  std::string melting_in_words(const Point& point) const {
    const std::size_t crystal = point.melting.value().from;
    const bool has_type =
        protocols::name_crystal(survey_.phases[crystal].material.unit).structure ==
        name_of(crystal);
    const std::string name =
        name_of(crystal) + (formula_.empty() || formula_ == name_of(crystal) ? "" : " " + formula_);
    return fmt::format("{} melts at T_m = {}",
                       has_type && !formula_.empty() ? name : "the " + name + " crystal",
                       point.melting_temperature_K.in_words("K"));
  }

  Value summary_of(const Point& point) const {
    return Value::Object{{"melting_temperature_K", point.melting_temperature_K.summary()},
                         {"pressure_GPa", point.pressure_GPa},
                         {"crystal", point.melting ? name_of(point.melting->from) : Value()},
                         {"latent_heat_eV", point.latent_heat_eV.summary()},
                         {"solid_volume_A3", point.solid_volume_A3.summary()},
                         {"liquid_volume_A3", point.liquid_volume_A3.summary()},
                         {"volume_change_A3", point.volume_change_A3.summary()},
                         {"slope_K_per_GPa", point.slope_K_per_GPa.summary()},
                         {"reached_precision", has_precision(point)}};
  }

  void add_simon() {
    const std::variant<Simon, std::string> fit = fit_simon(survey_, goal_);
    const Simon* simon = std::get_if<Simon>(&fit);
    if (simon == nullptr) {
      result_.summary["simon"] = Value();
      result_.findings.push_back("Simon's form is not given, since " + std::get<std::string>(fit) +
                                 ".");
      return;
    }
    result_.summary["simon"] = Value::Object{{"T0_K", simon->zero_pressure_K.summary()},
                                             {"a_GPa", simon->pressure_scale_GPa.summary()},
                                             {"b", simon->exponent.summary()}};
    result_.findings.push_back(fmt::format(
        "Simon's form T_m = T₀ (1 + P/a)^b stays within the curve's band, with T₀ = {}, a = {} "
        "and b = {}. Its slopes may be further off.",
        simon->zero_pressure_K.in_words("K"), simon->pressure_scale_GPa.in_words("GPa"),
        simon->exponent.in_words("")));
  }

  static std::string lack_in_words(double pressure_GPa, const Cause& cause) {
    return sentence_at(pressure_GPa, "there is no melting point: " + cause.words);
  }

  void describe_lack(double pressure_GPa) {
    if (survey_.is_partial) {
      const double guess_K = survey_.guesses_K.at(survey_.nearest_isobar_GPa(pressure_GPa));
      if (!std::isnan(guess_K)) {
        result_.findings.push_back(sentence_at(
            pressure_GPa,
            fmt::format("the search has come to about {:.0f} K, and has no interval yet",
                        guess_K)));
      }
      return;
    }
    const Cause cause = why_no_melting_point(survey_, pressure_GPa);
    result_.warnings.push_back(lack_in_words(pressure_GPa, cause));
    if (!cause.transformed_xyz.empty() && result_.files.empty()) {
      result_.files.push_back({"transformed.xyz", cause.transformed_xyz});
      result_.warnings.back() += " What it became is in transformed.xyz.";
    }
    result_.failure = result_.failure.empty() ? result_.warnings.back() : result_.failure;
  }

  void describe_transitions(const Melting& melting) {
    for (const Transition& each : transitions_at(survey_, melting.pressure_GPa)) {
      if (each.temperature_K >= goal_.lowest_for(melting.temperature_K) &&
          each.temperature_K < melting.temperature_K && each.to != survey_.liquid() &&
          is_stable(survey_, each)) {
        result_.findings.push_back(
            sentence_at(melting.pressure_GPa,
                        fmt::format("{} turns into {} at {}", name_of(each.from), name_of(each.to),
                                    temperature_K(survey_, each).in_words("K"))));
      }
    }
  }

  void compare_crystal(std::size_t other, const Melting& melting, bool in_full) {
    const double pressure_GPa = melting.pressure_GPa;
    const Range range = survey_.range_of(other, pressure_GPa);
    std::string finding;
    if (const bool needs_probe = is_undecided(survey_, other, melting);
        needs_probe || range.is_empty()) {
      const Cause cause = needs_probe ? what_probe_showed(survey_, other, pressure_GPa)
                                      : why_no_gibbs_energy(survey_, other, pressure_GPa);
      if (cause.is_failure) {
        warn(pressure_GPa, "one crystal is left out of the comparison: " + cause.words);
        return;
      }
      finding = cause.words;
    } else if (!range.has(melting.temperature_K) && survey_.phases[other].is_fitted()) {
      finding = fmt::format("the {} crystal is less stable than the liquid already at {:.0f} K",
                            name_of(other), range.high_K);
    } else if (!range.has(melting.temperature_K)) {
      finding = fmt::format("the {} crystal was not seen to last {} about {:.0f} K", name_of(other),
                            range.high_K < melting.temperature_K ? "above" : "below",
                            std::clamp(melting.temperature_K, range.low_K, range.high_K));
    } else {
      const Gap gap =
          gap_between(survey_, melting.from, other, melting.temperature_K, pressure_GPa);
      const double reach_eV = errors_in_interval * gap.error_eV;
      finding = fmt::format("the G of {} at T_m is {} an atom above that of {}", name_of(other),
                            Interval{1000 * gap.value_eV, 1000 * (gap.value_eV - reach_eV),
                                     1000 * (gap.value_eV + reach_eV)}
                                .in_words("meV"),
                            name_of(melting.from));
      if (gap.value_eV < errors_to_tell_apart * gap.error_eV) {
        rivals_.emplace(pressure_GPa, other);
        warn(pressure_GPa,
             fmt::format("two crystals cannot be told apart, and either may be the one "
                         "that melts: {}",
                         finding));
        return;
      }
    }
    if (in_full) {
      result_.findings.push_back(sentence_at(pressure_GPa, finding));
    }
  }

  const Survey& survey_;
  const Goal& goal_;
  StageResult& result_;
  std::string formula_;
  /// By pressure, a crystal that cannot be told from the one that melts.
  std::map<double, std::size_t> rivals_;
};

}  // namespace

void describe(const Survey& survey, const Goal& goal, std::span<const Point> points,
              std::span<const TriplePoint> triples, StageResult& result) {
  Describer describer(survey, goal, result);
  for (const Point& point : points) {
    describer.describe_point(point, points.size() <= most_in_words || &point == &points.front() ||
                                        &point == &points.back());
  }
  describer.describe_fits();
  describer.summarise(points, triples);
  if (survey.has_fit() || !survey.shortfalls.empty()) {
    describer.describe_corrections(points[0]);
  }
  describer.give_answer(points);
}

}  // namespace zmelt::free_energy
