// The stage "coexistence": the melting point at given pressures, from cells in which a crystal and
// its melt lie side by side. docs/coexistence.md explains the method.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "confirmation.hpp"
#include "effort.hpp"
#include "findings.hpp"
#include "output.hpp"
#include "protocols/scales.hpp"
#include "search.hpp"

namespace zmelt::coexistence {
namespace {

/// A two-phase cell is this many times as long as it is wide.
constexpr double aspect = 3.7;
/// It is more than this many atoms wide. In a narrower one, an atom's neighbours meet their images.
constexpr double least_width = 6;
constexpr double most_atoms = 2e6;
constexpr double default_budget = 1e11;
/// To confirm an input's T_m, the budget is this many times what a crystal that grows quickly needs
/// at most.
constexpr double confirming_budget = 1.5;

/// What is searched for at one pressure.
struct Case {
  double pressure_GPa = 0;
  Goal goal;
  std::shared_ptr<const protocols::Material> material;
};

/// For the progress line.
std::string step_in_words(const SearchState& state, std::size_t searches) {
  const Point& point = state.point;
  std::string text = state.request.step;
  if (searches > 1) {
    text += fmt::format(" at {:g} GPa (beside {} more)", point.pressure_GPa, searches - 1);
  }
  if (std::isfinite(point.melting_temperature_K.value)) {
    text += ", T_m so far " + point.melting_temperature_K.in_words("K");
  } else if (std::isfinite(point.guess_K)) {
    text += fmt::format(", T_m perhaps {:.0f} K", point.guess_K);
  }
  return text;
}

/// Whether any of the runs behind the stage's result were not simulated by this pipeline.
bool rests_on_imported_runs(const StageResult& stage, std::span<const StageResult* const> earlier) {
  return (!stage.runs.empty() && !stage.simulated && stage.input_names.empty()) ||
         std::ranges::any_of(earlier, [&](const StageResult* other) {
           return std::ranges::count(stage.input_names, other->name) > 0 &&
                  rests_on_imported_runs(*other, earlier);
         });
}

class Coexistence final : public Stage {
 public:
  explicit Coexistence(Settings settings) : settings_(std::move(settings)) {}

  void prepare(const StageSetup& setup) override {
    const System& system = *setup.system;
    if (system.coupling() == nullptr) {
      settings_.fail(
          "", fmt::format(
                  "coexistence needs a thermostat and a barostat, and the system \"{}\" has none",
                  system.name()));
    }
    std::optional<protocols::UnitCell> unit =
        protocols::find_unit_cell(system.start(0, 0, 0)->snapshot());
    if (!unit) {
      settings_.fail("", "the system's cell has no Bragg peaks, and coexistence needs a crystal");
    }
    const auto number_if_given = [&](const char* key) {
      return settings_.has(key) ? settings_.number(key) : missing;
    };
    goal_ = {
        number_if_given("precision_K"),
        settings_.has("budget_atom_steps") ? settings_.number("budget_atom_steps") : default_budget,
        number_if_given("longest_replica_ps")};
    size_cells(*unit, goal_);
    const double atoms = unit->atoms(goal_.two_phase_repeats);
    if (atoms > most_atoms) {
      settings_.fail("atoms",
                     fmt::format("the cell would have {:.0f} atoms, and the limit is {:.0f}", atoms,
                                 most_atoms));
    }
    goal_.rough_melting_K = protocols::rough_melting_temperature_K(
        *system.coupling(), unit->repeated(goal_.one_phase_repeats, unit->edges_A));
    material_ = {setup.system, setup.seed, std::move(*unit)};
    const Effort effort = expected_effort(goal_, material_);
    // An input may add a pressure.
    protocol_.emplace(material_, atoms,
                      effort.result_bytes * static_cast<double>(pressures_GPa({}).size() + 1));
    // A higher pressure raises T_m, and so shortens the simulations.
    if (const double first = effort.first_atom_steps; goal_.budget_atom_steps < first / 3) {
      settings_.fail("budget_atom_steps",
                     fmt::format("the budget is too small: with {:.0f} atoms, a first estimate "
                                 "takes about {:.1g} atom-steps",
                                 atoms, first));
    }
  }

  const TaskSource* task_source() const override { return &protocol_.value(); }

  std::vector<std::string> warnings() const override {
    if (!material_.unit.is_solid_solution()) {
      return {};
    }
    return {
        "The crystal is a solid solution, which melts over a range from its solidus to its "
        "liquidus. One temperature is neither: atoms have no time to diffuse in the crystal, so "
        "the answer is roughly where a crystal and a melt of the same composition coexist."};
  }

  std::optional<Cost> estimate_cost() const override {
    const Effort effort = expected_effort(goal_, material_);
    const double s_per_atom_step = material_.seconds_per_atom_step(effort.two_phase_cell) *
                                   static_cast<double>(pressures_GPa({}).size());
    return Cost{s_per_atom_step * std::min(effort.least_atom_steps, goal_.budget_atom_steps),
                s_per_atom_step * std::min(effort.most_atom_steps, goal_.budget_atom_steps),
                "to reach \"precision_K\" or spend \"budget_atom_steps\""};
  }

  StageResult run(StageContext& context) override {
    const bool has_input = !context.inputs().empty();
    const MeltingPoint input = has_input ? MeltingPoint::of(*context.inputs()[0]) : MeltingPoint();
    std::optional<MeltingPoint> z_method;
    if (has_input && input.is_from_z_method()) {
      z_method = input;
      if (std::isnan(input.pressure_GPa.value + input.melting_temperature_K.value)) {
        throw Error(fmt::format(
            "the stage \"{}\" gives no melting point with a pressure, so there is nothing to check",
            context.inputs()[0]->name));
      }
    }
    goal_.z_method_pressure_GPa = z_method ? pressure_of(*z_method) : missing;
    // Every later task follows from this number, whose last digits differ between processors. With
    // the stored one, a campaign resumes on any of them.
    context.begin_step("first guess");
    const std::vector scale_task = {
        protocols::task_value(two_phase::ScaleTask{goal_.one_phase_repeats})};
    if (const Value stored = context.compute(scale_task)[0].value; !stored.is_null()) {
      goal_.rough_melting_K = stored.number();
    }
    const std::vector<Point> points = search_all(cases_for(input), context);

    StageResult result;
    describe_points(points, result);
    confirm_expected(points, result);
    if (z_method) {
      const bool is_imported = rests_on_imported_runs(*context.inputs().back(), context.earlier());
      compare_z_method(
          *z_method, is_imported ? missing : static_cast<double>(material_.system->atoms()),
          *std::ranges::find(points, goal_.z_method_pressure_GPa, &Point::pressure_GPa), result);
    }
    result.tables = {curve_table(points), replicas_table(points)};
    result.figures = figures_of(points, z_method);
    return result;
  }

 private:
  /// To 1 bar. Adding zero turns −0 into 0.
  static double pressure_of(const MeltingPoint& z_method) {
    return std::round(z_method.pressure_GPa.value * 1e4) / 1e4 + 0.0;
  }

  std::vector<double> pressures_GPa(const MeltingPoint& input) const {
    std::vector<double> all(input.curve.size());
    std::ranges::transform(input.curve, all.begin(), &CurvePoint::pressure_GPa);
    if (settings_.has("pressures_GPa")) {
      all = settings_.numbers("pressures_GPa");
    }
    if (input.is_from_z_method() && !std::isnan(pressure_of(input)) &&
        std::ranges::count(all, pressure_of(input)) == 0) {
      all.push_back(pressure_of(input));
    }
    return all.empty() ? std::vector<double>{0} : all;
  }

  void size_cells(const protocols::UnitCell& unit, Goal& goal) const {
    goal.one_phase_repeats = unit.repeats_for(protocols::one_phase_atoms, 1);
    goal.two_phase_repeats = unit.repeats_for(settings_.number("atoms"), aspect, least_width);
  }

  /// Where the input has a melting point, that gives the crystal and the first guess.
  std::vector<Case> cases_for(const MeltingPoint& input) const {
    const auto own = std::make_shared<protocols::Material>(material_);
    std::vector<Case> cases;
    for (const double pressure_GPa : pressures_GPa(input)) {
      Case& each = cases.emplace_back(Case{pressure_GPa, goal_, own});
      const auto known = std::ranges::find(input.curve, pressure_GPa, &CurvePoint::pressure_GPa);
      if (known == input.curve.end() ||
          std::isnan(known->melting_temperature_K.value + known->solid_volume_A3.value)) {
        continue;
      }
      if (!known->unit_cell.positions_A.empty()) {
        each.material = std::make_shared<protocols::Material>(
            material_.with_crystal(protocols::make_unit_cell(known->unit_cell)));
        size_cells(each.material->unit, each.goal);
      }
      each.goal.expected_K = known->melting_temperature_K;
      each.goal.expected_volume_A3 = known->solid_volume_A3.value;
      each.goal.rough_melting_K = known->melting_temperature_K.value;
      if (!settings_.has("budget_atom_steps")) {
        each.goal.budget_atom_steps =
            std::min(confirming_budget * expected_effort(each.goal, *each.material).most_atom_steps,
                     default_budget);
      }
    }
    return cases;
  }

  /// The searches advance together, so that their tasks fill the threads.
  static std::vector<Point> search_all(const std::vector<Case>& cases, StageContext& context) {
    std::vector<History> histories(cases.size());
    std::vector<SearchState> states(cases.size());
    const auto advance = [&](std::size_t i) {
      context.poll();
      const std::size_t said = states[i].point.early_warnings.size();
      states[i] = search(cases[i].pressure_GPa, cases[i].goal, *cases[i].material, histories[i]);
      const Point& point = states[i].point;
      for (std::size_t k = said; k < point.early_warnings.size() && point.failure.empty(); ++k) {
        context.warn_now(sentence_at(point, point.early_warnings[k]));
      }
    };
    std::vector<std::size_t> going(cases.size());
    std::iota(going.begin(), going.end(), 0);
    while (true) {
      std::ranges::for_each(going, advance);
      std::erase_if(going, [&](std::size_t i) { return states[i].request.tasks.empty(); });
      if (going.empty()) {
        break;
      }
      std::vector<Value> tasks;
      for (const std::size_t i : going) {
        tasks.insert(tasks.end(), states[i].request.tasks.begin(), states[i].request.tasks.end());
      }
      context.begin_step(step_in_words(states[going[0]], going.size()));
      std::vector<TaskResult> results = context.compute(tasks);
      std::span<TaskResult> rest = results;
      for (const std::size_t i : going) {
        const std::vector<Value>& own = states[i].request.tasks;
        histories[i].add(own, rest.first(own.size()));
        rest = rest.subspan(own.size());
      }
    }
    std::vector<Point> points;
    for (std::size_t i = 0; i < states.size(); ++i) {
      points.push_back(std::move(states[i].point));
      points.back().crystal = protocols::name_crystal(cases[i].material->unit);
      points.back().shown_replica = std::exchange(histories[i], {}).shown_replica();
    }
    return points;
  }

  Settings settings_;
  Goal goal_;
  protocols::Material material_;
  std::optional<two_phase::Protocol> protocol_;
};

}  // namespace
}  // namespace zmelt::coexistence

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  Declaration& declared = registry.add<coexistence::Coexistence>(
      "coexistence",
      "The true melting point at given pressures, from a crystal and its melt in one cell.",
      {setting::series("pressures_GPa",
                       "Where to find T_m. By default 0, or the pressures of \"input\".")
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
       setting::input(MeltingPoint::product,
                      "A stage whose estimate is checked: a melting-point or z-curve stage at "
                      "its own pressure, or a free-energy stage, which also gives the crystal.")
           .sized(1, 1)
           .optional(),
       setting::integer("atoms", "About how many the two-phase cell has.")
           .at_least(500)
           .at_most(coexistence::most_atoms)
           .by_default(2000),
       setting::number(
           "budget_atom_steps",
           "The most that each pressure may cost, in atoms times steps. By default 1e11, or "
           "with free energies as the input, about three times the usual cost.")
           .above(0)
           .optional(),
       setting::number(
           "longest_replica_ps",
           "For a crystal that grows slowly, replicas of 200 thermal times are tripled in "
           "length, up to this. By default 600 thermal times, or 360 ps for copper.")
           .in("ps")
           .above(0)
           .optional()});
  declared.product = MeltingPoint::final_product;
  declared.needs_system = true;
}
