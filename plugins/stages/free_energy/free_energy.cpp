// The stage "free-energy": each phase's Gibbs energy, and from those the crystal that melts and its
// melting curve. docs/free-energy.md explains the method.
#include <fmt/format.h>

#include <algorithm>

#include "candidates.hpp"
#include "crystal/lattices.hpp"
#include "figures.hpp"
#include "findings.hpp"
#include "fitted_eam/fitted_system.hpp"
#include "protocols/scales.hpp"
#include "search.hpp"
#include "tables.hpp"
#include "zmelt/switching.hpp"

namespace zmelt::free_energy {
namespace {

constexpr double most_atoms = 2e6;
constexpr double fewest_safe_atoms = 300;
/// In thermal times of one cell: what each phase takes for a first estimate, and what a simple
/// metal of 500 atoms takes on top of that to reach 0.5%.
constexpr double first_effort = 50;
constexpr double usual_effort = 300;

/// With a fitted EAM, the atom-steps of the costly potential to reach 0.5%: by the series, and by
/// switches.
constexpr double usual_series_atom_steps = 5e4;
constexpr double usual_switching_atom_steps = 4e6;
/// Of a fitted EAM.
constexpr double fitted_s_per_atom_step = 2e-7;

class Protocol final : public fitted_eam::TaskSet {
 public:
  using TaskSet::TaskSet;

  Value compute(const Value& task, RunControl& control) const override {
    return run_as<switching::RampTask, switching::StateTask, switching::CycleTask,
                  fitted_eam::SeriesTask, fitted_eam::CostlyCycleTask>(task, control);
  }
};

class FreeEnergy final : public Stage {
 public:
  explicit FreeEnergy(Settings settings) : settings_(std::move(settings)) {}

  void prepare(const StageSetup& setup) override {
    const System& system = *setup.system;
    phases_ = candidate_phases(settings_, setup, warnings_);
    const PhaseData& own = phases_[0];
    const auto number_if_given = [&](const char* key) {
      return settings_.has(key) ? settings_.number(key) : missing;
    };
    goal_.pressures_GPa = settings_.has("pressures_GPa") ? settings_.numbers("pressures_GPa")
                                                         : std::vector<double>{0};
    goal_.precision_K = number_if_given("precision_K");
    goal_.lowest_temperature_K = number_if_given("lowest_temperature_K");
    goal_.budget_atom_steps = settings_.number("budget_atom_steps") * pressures();
    goal_.rough_melting_K = protocols::rough_melting_temperature_K(
        *system.coupling(), own.material.unit.repeated(own.material.unit.repeats_for(100, 1),
                                                       own.material.unit.edges_A));
    goal_.plain_atom_steps = likely_atom_steps();
    const double least_atom_steps =
        settings_.has("input") ? usual_series_atom_steps : first_atom_steps();
    // A higher pressure raises T_m, and so shortens the simulations.
    if (settings_.number("budget_atom_steps") < least_atom_steps / 3) {
      settings_.fail(
          "budget_atom_steps",
          fmt::format("the budget is too small: with {:.0f} atoms, a first estimate takes "
                      "about {:.1g} atom-steps",
                      own.atoms(), least_atom_steps));
    }
    // Each task's result is kept, with a cell if a crystal has changed, and so are the tables.
    const double atoms = std::ranges::max(phases_, {}, &PhaseData::atoms).atoms();
    const double tasks = std::min(goal_.budget_atom_steps, 4 * likely_atom_steps()) /
                         own.material.most_atom_steps(rough_cell(), 10);
    protocol_.emplace(
        own.material, atoms,
        2e4 * tasks + static_cast<double>(phases_.size()) *
                          (4e4 * pressures() + 1000 * std::min(pressures(), 20.0) * atoms));
    if (own.atoms() < fewest_safe_atoms) {
      warnings_.push_back(fmt::format(
          "Cells of {:.0f} atoms may move T_m by more than its interval. With 108 atoms, "
          "copper's is over 1% low.",
          own.atoms()));
    }
    if (std::ranges::any_of(phases_, [](const PhaseData& each) {
          return each.material.unit.is_solid_solution();
        })) {
      warnings_.emplace_back(
          "The crystal is a solid solution, which melts over a range from its solidus to its "
          "liquidus. One temperature is neither: the answer is where a crystal and a melt of the "
          "same composition have one G, if elements that share sites mix ideally over them.");
    }
  }

  const TaskSource* task_source() const override { return &protocol_.value(); }
  std::vector<std::string> warnings() const override { return warnings_; }

  std::optional<Cost> estimate_cost() const override {
    const double s_per_atom_step = phases_[0].material.seconds_per_atom_step(rough_cell());
    if (settings_.has("input")) {
      const double fitted_s = fitted_s_per_atom_step * likely_atom_steps();
      const auto costly_s = [&](double usual_atom_steps) {
        return s_per_atom_step *
               std::min(usual_atom_steps * std::sqrt(pressures()) * std::max(fineness(), 0.3),
                        goal_.budget_atom_steps);
      };
      return Cost{fitted_s + costly_s(usual_series_atom_steps),
                  3 * fitted_s + costly_s(usual_switching_atom_steps),
                  "for a close or a poor fit, and over ten times the latter if no EAM can serve"};
    }
    return Cost{s_per_atom_step * std::min(0.6 * likely_atom_steps(), goal_.budget_atom_steps),
                s_per_atom_step * std::min(5 * likely_atom_steps(), goal_.budget_atom_steps),
                "to reach \"precision_K\" or spend \"budget_atom_steps\""};
  }

  StageResult run(StageContext& context) override {
    Survey survey{phases_};
    StageResult result;
    for (const StageResult* input : context.inputs()) {
      if (const Value& fit = input->summary.at(fitted_eam::product_key); !fit.is_null()) {
        std::ranges::for_each(survey.phases, [&](PhaseData& phase) { phase.material.fit = fit; });
        check_pressures(protocols::from_value<fitted_eam::Eam>(fit), context, result);
      }
    }
    search(goal_, survey, context);
    std::vector<Point> points;
    for (const double pressure_GPa : goal_.pressures_GPa) {
      context.poll();
      points.push_back(point_at(survey, pressure_GPa));
    }
    const std::vector<TriplePoint> triples = triple_points(survey, goal_);
    describe(survey, goal_, points, triples, result);
    result.tables = tables_of(survey, goal_, points);
    result.figures = figures_of(survey, goal_, points, triples);
    return result;
  }

 private:
  double pressures() const { return static_cast<double>(goal_.pressures_GPa.size()); }

  void check_pressures(const fitted_eam::Eam& fit, StageContext& context,
                       StageResult& result) const {
    const auto [lowest_GPa, highest_GPa] = std::ranges::minmax(goal_.pressures_GPa);
    if (lowest_GPa < fit.pressures_GPa[0] || highest_GPa > fit.pressures_GPa[1]) {
      context.warn_now(result.warnings.emplace_back(fmt::format(
          "The EAM was fitted only from {:g} to {:g} GPa, so its corrections may take far longer. "
          "Give both stages the same \"pressures_GPa\".",
          fit.pressures_GPa[0], fit.pressures_GPa[1])));
    }
  }

  protocols::CellPlan rough_cell() const {
    return {0, goal_.rough_melting_K, phases_[0].material.unit.edges_A, phases_[0].repeats};
  }

  double first_atom_steps() const {
    return phases_[0].material.most_atom_steps(rough_cell(),
                                               first_effort * static_cast<double>(phases_.size()));
  }

  /// The work for the wanted precision, over that for 0.5%.
  double fineness() const {
    return std::pow(0.005 * goal_.rough_melting_K / goal_.precision_at(goal_.rough_melting_K), 2);
  }

  /// Pressures share their runs.
  double likely_atom_steps() const {
    const double effort = usual_effort * fineness() * 500 / phases_[0].atoms();
    return std::sqrt(std::min(pressures(), 10.0)) *
           (first_atom_steps() + phases_[0].material.most_atom_steps(rough_cell(), effort));
  }

  Settings settings_;
  Goal goal_;
  std::vector<PhaseData> phases_;
  std::vector<std::string> warnings_;
  std::optional<Protocol> protocol_;
};

std::vector<Setting> stage_settings() {
  return {
      setting::series("pressures_GPa", "Where to find T_m. By default 0.")
          .in("GPa")
          .at_least(-1e3)
          .at_most(1e6)
          .sized(1, 200)
          .optional(),
      setting::number(
          "precision_K",
          "The half-width of the 90% interval to reach at each pressure. By default 0.5% "
          "of T_m.")
          .in("K")
          .above(0)
          .optional(),
      setting::list(
          setting::choice("lattices",
                          "Lattices of one element to try beside the system's own crystal.",
                          crystal::lattice_types()))
          .optional(),
      setting::list(
          setting::text("structures", "Files of further crystals to try, of the same composition."))
          .sized(1, 20)
          .optional(),
      setting::number("lowest_temperature_K",
                      "How far down to look for transitions between crystals. By default half of "
                      "T_m, and never below a tenth.")
          .in("K")
          .above(0)
          .optional(),
      setting::input(fitted_eam::product,
                     "A fit-eam stage, whose potential then does most of the work.")
          .sized(1, 1)
          .optional(),
      setting::integer("atoms", "About how many each cell has.")
          .at_least(100)
          .at_most(most_atoms)
          .by_default(500),
      setting::number("budget_atom_steps",
                      "The most to spend, in atoms times steps, for each of the pressures.")
          .above(0)
          .by_default(1e11)};
}

}  // namespace
}  // namespace zmelt::free_energy

ZMELT_PLUGIN(registry) {
  zmelt::Declaration& stage = registry.add<zmelt::free_energy::FreeEnergy>(
      "free-energy",
      "The crystal that melts, its true melting curve and its transitions, from each phase's Gibbs "
      "energy.",
      zmelt::free_energy::stage_settings());
  stage.product = zmelt::MeltingPoint::product;
  stage.needs_system = true;
}
