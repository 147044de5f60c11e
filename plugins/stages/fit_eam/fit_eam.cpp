// The stage "fit-eam": an EAM that is close to the system's potential, in the hot crystal and the
// liquid. docs/costly-potentials.md explains the method.
#include <fmt/format.h>

#include <algorithm>

#include "atoms/portable_state.hpp"
#include "fitted_eam/fitted_system.hpp"
#include "protocols/scales.hpp"
#include "residuals.hpp"
#include "setfl.hpp"
#include "switching/ramp.hpp"

namespace zmelt::fit_eam {
namespace {

/// Each pair of elements has a function of its own, and the cells are too few for more.
constexpr std::size_t most_elements = 8;
/// Of one cell, on each isobar.
constexpr double usual_evaluations = 100;

class Protocol final : public fitted_eam::TaskSet {
 public:
  using TaskSet::TaskSet;

  Value compute(const Value& task, RunControl& control) const override {
    return run_as<RattleTask, switching::RampTask, TrainingTask>(task, control);
  }
};

class FitEam final : public Stage {
 public:
  explicit FitEam(Settings settings) : settings_(std::move(settings)) {}

  void prepare(const StageSetup& setup) override {
    plan_.material = protocols::switchable_material(settings_, setup);
    if (settings_.has("pressures_GPa")) {
      const std::vector<double> pressures_GPa = settings_.numbers("pressures_GPa");
      plan_.lowest_GPa = std::ranges::min(pressures_GPa);
      plan_.highest_GPa = std::ranges::max(pressures_GPa);
    }
    plan_.cutoff_A = settings_.has("cutoff_A") ? settings_.number("cutoff_A") : missing;
    const protocols::UnitCell& unit = plan_.material.unit;
    const double spacing_A = std::cbrt(unit.volume_per_atom_A3(unit.edges_A));
    if (plan_.cutoff_A < 1.2 * spacing_A || plan_.cutoff_A > 5 * spacing_A) {
      settings_.fail("cutoff_A", fmt::format("expected {:.3g} to {:.3g} Å for this crystal",
                                             1.2 * spacing_A, 5 * spacing_A));
    }
    if (atoms::state_of(ideal()).species.size() > most_elements) {
      settings_.fail("", fmt::format("an EAM can be fitted for up to {} elements", most_elements));
    }
    // Each atom of a cell has six numbers, as text and as values.
    protocol_.emplace(plan_.material, atoms(), 1000 * atoms() * usual_evaluations * most_isobars());
  }

  const TaskSource* task_source() const override { return &protocol_.value(); }

  std::optional<Cost> estimate_cost() const override {
    const protocols::Material& material = plan_.material;
    const double one_s =
        usual_evaluations * atoms() *
            material.seconds_per_atom_step(
                {0, protocols::rough_melting_temperature_K(*material.system->coupling(), ideal()),
                 material.unit.edges_A, plan_.repeats()}) +
        1;
    return Cost{one_s, 3 * one_s * most_isobars(), "for its four rounds"};
  }

  StageResult run(StageContext& context) override {
    const Fitted fitted = fit_in_rounds(plan_, context);
    StageResult result;
    result.summary["atom_steps"] = fitted.atom_steps;
    std::string objection = fitted.objection;
    if (fitted.eam) {
      objection = describe_residuals(plan_, *fitted.eam, fitted.tests, result);
      result.files.push_back(
          {"reference.eam.alloy", setfl_text(*fitted.eam, *plan_.material.system->switching())});
    }
    const bool serves = fitted.eam && objection.empty();
    result.summary[fitted_eam::product_key] = serves ? protocols::value_of(*fitted.eam) : Value();
    if (!objection.empty()) {
      result.warnings.push_back(fmt::format(
          "An EAM cannot stand in for this potential: {}. Free energies will use the potential "
          "itself throughout, which takes far longer.",
          objection));
    }
    return result;
  }

 private:
  Snapshot ideal() const {
    return plan_.material.unit.repeated(plan_.repeats(), plan_.material.unit.edges_A);
  }
  double atoms() const { return plan_.material.unit.atoms(plan_.repeats()); }
  /// Seldom exceeded.
  double most_isobars() const { return plan_.highest_GPa > plan_.lowest_GPa ? 6 : 1; }

  Settings settings_;
  Plan plan_;
  std::optional<Protocol> protocol_;
};

}  // namespace
}  // namespace zmelt::fit_eam

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  Declaration& stage = registry.add<fit_eam::FitEam>(
      "fit-eam",
      "An EAM fitted to a costly potential, which then does most of the work of \"free-energy\".",
      {setting::series("pressures_GPa",
                       "The fit is made from the lowest of these to the highest. By default 0.")
           .in("GPa")
           .at_least(-1e3)
           .at_most(1e6)
           .sized(1, 200)
           .optional(),
       setting::number("cutoff_A",
                       "Of the EAM. By default 2.5 times the cube root of an atom's volume.")
           .in("Å")
           .above(0)
           .optional()});
  stage.product = fitted_eam::product;
  stage.needs_system = true;
}
