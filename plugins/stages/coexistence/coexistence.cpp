// The stage "coexistence": the melting point at given pressures, from cells in which a crystal and
// its melt lie side by side. docs/coexistence.md explains the method.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "output.hpp"
#include "search.hpp"
#include "two_phase/scales.hpp"

namespace zmelt::coexistence {
namespace {

/// A two-phase cell is this many times as long as it is wide.
constexpr double aspect = 3.7;
constexpr double most_atoms = 2e6;

/// T_Z − T_m, with each side's errors in quadrature.
Interval bias_of(const Interval& z_method, const Interval& truth) {
  const double bias = z_method.value - truth.value;
  return {bias, bias - std::hypot(z_method.value - z_method.low, truth.high - truth.value),
          bias + std::hypot(z_method.high - z_method.value, truth.value - truth.low)};
}

Answer answer_of(const std::vector<Point>& points) {
  constexpr std::size_t most_named = 3;
  std::vector<std::string> found;
  for (const Point& point : points) {
    if (std::isfinite(point.melting_temperature_K.value)) {
      found.push_back(fmt::format("{} at {:g} GPa", point.melting_temperature_K.in_words("K"),
                                  point.pressure_GPa));
    }
  }
  if (found.empty()) {
    return {};
  }
  if (found.size() > most_named) {
    found = {found.front(), found.back()};
  }
  return {MeltingPoint::question, 50,
          fmt::format("A crystal and its melt coexist at T_m = {}.", fmt::join(found, ", and ")),
          "The interval covers statistics, and not the potential's own error.",
          points.size() > 1 ? "melting-curve" : "replicas"};
}

class Coexistence final : public Stage {
 public:
  explicit Coexistence(Settings settings) : settings_(std::move(settings)) {}

  void prepare(const StageSetup& setup) override {
    const System& system = *setup.system;
    if (system.coupling() == nullptr) {
      settings_.fail(
          "", fmt::format(
                  "coexistence needs a heat bath and a barostat, and the system \"{}\" has none",
                  system.name()));
    }
    std::optional<two_phase::UnitCell> unit =
        two_phase::find_unit_cell(system.start(0, 0, 0)->snapshot());
    if (!unit) {
      settings_.fail("", "the system's cell has no Bragg peaks, and coexistence needs a crystal");
    }
    goal_ = {settings_.has("precision_K") ? settings_.number("precision_K") : missing,
             settings_.number("budget_atom_steps"),
             unit->repeats_for(two_phase::one_phase_atoms, 1),
             unit->repeats_for(settings_.number("atoms"), aspect)};
    const double atoms = unit->atoms(goal_.two_phase_repeats);
    if (atoms > most_atoms) {
      settings_.fail("atoms",
                     fmt::format("the cell would have {:.0f} atoms, and the limit is {:.0f}", atoms,
                                 most_atoms));
    }
    goal_.rough_melting_K = two_phase::rough_melting_temperature_K(
        *system.coupling(), unit->repeated(goal_.one_phase_repeats, unit->edges_A));
    protocol_.emplace(setup, std::move(*unit), atoms);
    // A higher pressure raises T_m, and so shortens the simulations.
    if (const double first = expected_effort(goal_, *protocol_).first_atom_steps;
        goal_.budget_atom_steps < first / 3) {
      settings_.fail("budget_atom_steps",
                     fmt::format("the budget is too small: with {:.0f} atoms, a first estimate "
                                 "takes about {:.1g} atom-steps",
                                 atoms, first));
    }
  }

  const TaskSource* task_source() const override { return &protocol_.value(); }

  std::optional<Cost> estimate_cost() const override {
    const Effort effort = expected_effort(goal_, *protocol_);
    const double s_per_atom_step = protocol_->seconds_per_atom_step(effort.replica) *
                                   static_cast<double>(pressures_GPa(std::nullopt).size());
    return Cost{s_per_atom_step * std::min(effort.least_atom_steps, goal_.budget_atom_steps),
                s_per_atom_step * std::min(effort.most_atom_steps, goal_.budget_atom_steps),
                "to reach \"precision_K\" or spend \"budget_atom_steps\""};
  }

  StageResult run(StageContext& context) override {
    std::optional<MeltingPoint> z_method;
    for (const StageResult* input : context.inputs()) {
      z_method = MeltingPoint::of(*input);
      if (std::isnan(z_method->pressure_GPa.value + z_method->melting_temperature_K.value)) {
        throw Error(fmt::format(
            "the stage \"{}\" gives no melting point with a pressure, so there is nothing to check",
            input->name));
      }
    }
    // Every later task follows from this number, whose last digits differ between processors. With
    // the stored one, a campaign resumes on any of them.
    const std::vector scale_task = {protocol_->scale_task(goal_.one_phase_repeats)};
    if (const Value stored = context.compute(scale_task)[0].value; !stored.is_null()) {
      goal_.rough_melting_K = stored.number();
    }
    const std::vector<Point> points = search_all(pressures_GPa(z_method), context);

    StageResult result;
    result.summary["melting_temperature_K"] = points[0].melting_temperature_K.summary();
    result.summary["pressure_GPa"] = points[0].pressure_GPa;
    result.summary["atoms"] = protocol_->unit().atoms(goal_.two_phase_repeats);
    result.summary["atom_steps"] = 0;
    if (protocol_->unit().is_solid_solution) {
      result.warnings.emplace_back(
          "The crystal is a solid solution, which melts over a range from its solidus to its "
          "liquidus. One temperature is neither: atoms have no time to diffuse in the crystal, so "
          "this is roughly where a crystal and a melt of the same composition coexist.");
    }
    for (const Point& point : points) {
      describe(point, result);
    }
    if (z_method) {
      compare(*z_method, *std::ranges::find(points, pressure_of(*z_method), &Point::pressure_GPa),
              result);
    }
    result.tables = {curve_table(points), replicas_table(points)};
    result.figures = figures_of(points, z_method);
    result.answer = answer_of(points);
    return result;
  }

 private:
  /// To 1 bar. Adding zero turns −0 into 0.
  static double pressure_of(const MeltingPoint& z_method) {
    return std::round(z_method.pressure_GPa.value * 1e4) / 1e4 + 0.0;
  }

  std::vector<double> pressures_GPa(const std::optional<MeltingPoint>& z_method) const {
    std::vector<double> all =
        settings_.has("pressures_GPa") ? settings_.numbers("pressures_GPa") : std::vector<double>();
    if (z_method && std::ranges::count(all, pressure_of(*z_method)) == 0) {
      all.push_back(pressure_of(*z_method));
    }
    return all.empty() ? std::vector<double>{0} : all;
  }

  /// The searches advance together, so that their tasks fill the threads.
  std::vector<Point> search_all(const std::vector<double>& pressures, StageContext& context) const {
    std::vector<Answers> answers(pressures.size());
    std::vector<Progress> searches(pressures.size());
    std::vector<std::size_t> going(pressures.size());
    std::iota(going.begin(), going.end(), 0);
    while (!going.empty()) {
      std::vector<Value> tasks;
      for (const std::size_t i : going) {
        context.poll();
        searches[i] = search(pressures[i], goal_, *protocol_, answers[i]);
        tasks.insert(tasks.end(), searches[i].tasks.begin(), searches[i].tasks.end());
      }
      std::vector<TaskResult> results = context.compute(tasks);
      auto next = std::make_move_iterator(results.begin());
      for (const std::size_t i : going) {
        answers[i].emplace_back(next, next + std::ssize(searches[i].tasks));
        next += std::ssize(searches[i].tasks);
      }
      // A partial campaign's search ends at the first task that is not stored.
      std::erase_if(going, [&](std::size_t i) {
        return searches[i].tasks.empty() ||
               std::ranges::any_of(answers[i].back(), [](const TaskResult& each) {
                 return each.value.is_null() && each.failure.empty();
               });
      });
    }
    std::vector<Point> points(searches.size());
    std::ranges::transform(searches, points.begin(), &Progress::point);
    return points;
  }

  void describe(const Point& point, StageResult& result) const {
    const two_phase::UnitCell& unit = protocol_->unit();
    // A Z-method cell with the liquid's volume melts at about this pressure.
    const double constant_A =
        unit.lattice_constant_A *
        std::cbrt(point.liquid_volume_A3 / unit.volume_per_atom_A3(unit.edges_A));
    result.summary["atom_steps"] = result.summary["atom_steps"].number() + point.atom_steps;
    result.summary["points"].push_back(
        Value::Object{{"pressure_GPa", point.pressure_GPa},
                      {"melting_temperature_K", point.melting_temperature_K.summary()},
                      {"reached_precision", point.reached_precision},
                      {"replicas", point.replicas.size()},
                      {"relaxation_ps", point.relaxation_ps},
                      {"stress_GPa", point.stress_GPa},
                      {"z_method_lattice_constant_A", constant_A},
                      {"atom_steps", point.atom_steps},
                      {"failure", point.failure.empty() ? Value() : point.failure}});
    const std::string place = fmt::format("At {:g} GPa", point.pressure_GPa);
    const auto sentence = [](const std::string& text) {
      return text.ends_with('?') ? text : text + '.';
    };
    for (const std::string& warning : point.warnings) {
      result.warnings.push_back(sentence(fmt::format("{}, {}", place, warning)));
    }
    if (!point.failure.empty()) {
      result.warnings.push_back(
          sentence(fmt::format("{} there is no melting point: {}", place, point.failure)));
      result.failure = result.failure.empty() ? result.warnings.back() : result.failure;
    }
    if (std::isnan(point.melting_temperature_K.value)) {
      return;
    }
    result.findings.push_back(fmt::format(
        "{}, T_m = {}, with a 90% interval from {} replicas of {:.0f} atoms.", place,
        point.melting_temperature_K.in_words("K"),
        std::ranges::count_if(
            point.replicas,
            [](const Replica& each) { return std::isfinite(each.melting_temperature_K); }),
        unit.atoms(goal_.two_phase_repeats)));
    if (std::isfinite(point.latent_heat_eV)) {
      result.findings.back() += fmt::format(
          " For one atom, the latent heat is {:.3g} eV, and the volume goes from {:.4g} to {:.4g} "
          "Å³, so the slope is {:.3g} K/GPa. "
          "A Z-method campaign would melt near this pressure with a lattice constant of {:.4g} Å.",
          point.latent_heat_eV, point.solid_volume_A3, point.liquid_volume_A3,
          point.slope_K_per_GPa(), constant_A);
    }
    const std::string name =
        result.files.empty() ? "final.xyz" : fmt::format("final@{}.xyz", point.pressure_GPa);
    result.files.push_back(
        {name, extended_xyz(*last_cell(point), unit.elements, point.pressure_GPa)});
  }

  static void compare(const MeltingPoint& z_method, const Point& point, StageResult& result) {
    const Interval bias_K = bias_of(z_method.melting_temperature_K, point.melting_temperature_K);
    result.summary["z_method_bias_K"] = bias_K.summary();
    if (std::isfinite(bias_K.half_width())) {
      result.findings.push_back(
          fmt::format("Compared with coexistence, {} is off by {}, or {:+.1f}%, so quote the "
                      "value from coexistence.",
                      z_method.in_words(), bias_K.in_words("K"),
                      100 * bias_K.value / point.melting_temperature_K.value));
    }
  }

  Settings settings_;
  Goal goal_;
  std::optional<two_phase::Protocol> protocol_;
};

}  // namespace
}  // namespace zmelt::coexistence

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry
      .add<coexistence::Coexistence>(
          "coexistence",
          "The true melting point at given pressures, from a crystal and its melt in one cell.",
          {setting::series("pressures_GPa",
                           "Where to find T_m. By default 0, or the pressure of \"input\".")
               .in("GPa")
               .at_least(-1e3)
               .at_most(1e6)
               .sized(1, 200)
               .optional(),
           setting::number("precision_K",
                           "The half-width of the 90% interval to reach. By default 0.5% of T_m.")
               .in("K")
               .above(0)
               .optional(),
           setting::input(
               MeltingPoint::product,
               "A melting-point or z-curve stage, whose estimate is checked at its own pressure.")
               .sized(1, 1)
               .optional(),
           setting::integer("atoms", "About how many the two-phase cell has.")
               .at_least(500)
               .at_most(coexistence::most_atoms)
               .by_default(2000),
           setting::number("budget_atom_steps",
                           "The most that each pressure may cost, in atoms times steps.")
               .above(0)
               .by_default(1e11)})
      .needs_system = true;
}
