// Each interface and exception has a virtual function defined here, so that all plugins share one
// type identity for it. The defaults of optional members are here too.
#include "core/host.hpp"
#include "zmelt/coupling.hpp"
#include "zmelt/detector.hpp"
#include "zmelt/integrator.hpp"
#include "zmelt/many_body.hpp"
#include "zmelt/stage.hpp"
#include "zmelt/switching.hpp"
#include "zmelt/system.hpp"

namespace zmelt {

Error::~Error() = default;
InputError::~InputError() = default;
Interrupted::~Interrupted() = default;
PluginFault::PluginFault(std::string_view kind, std::string_view name, std::string_view symptom)
    : std::runtime_error("the " + std::string(kind) + " \"" + std::string(name) + "\" " +
                         std::string(symptom)) {}
PluginFault::~PluginFault() = default;
Host::~Host() = default;
Plugin::~Plugin() = default;
RunControl::~RunControl() = default;
void RunControl::observe(Simulation& /*run*/, double /*time_ps*/) {}
WorkSource::~WorkSource() = default;
TaskSource::~TaskSource() = default;
RunSource::~RunSource() = default;
StageContext::~StageContext() = default;
Stage::~Stage() = default;
Embedding::~Embedding() = default;
Potential::~Potential() = default;
SiteEvaluator::~SiteEvaluator() = default;
Integrator::~Integrator() = default;
Simulation::~Simulation() = default;
System::~System() = default;
CoupledSimulation::~CoupledSimulation() = default;
CoupledSystem::~CoupledSystem() = default;
SwitchingSimulation::~SwitchingSimulation() = default;
SwitchingSystem::~SwitchingSystem() = default;
Detector::~Detector() = default;

double WorkSource::most_runs() const { return 1e4; }
// A run's record, its row of the table and its line of CSV.
double WorkSource::bytes_of_results() const { return 700 * most_runs(); }
int TaskSource::method_number() const { return 1; }

std::vector<TaskResult> StageContext::compute(std::span<const Value> /*tasks*/) {
  throw Error("it asked for tasks, which only a pipeline can compute");
}

void StageContext::begin_step(const std::string& /*text*/) {}
void StageContext::warn_now(const std::string& /*sentence*/) {}

void Stage::prepare(const StageSetup& /*setup*/) {}
std::optional<Cost> Stage::estimate_cost() const { return std::nullopt; }
const RunSource* Stage::run_source() const { return nullptr; }
const TaskSource* Stage::task_source() const { return nullptr; }
std::vector<Variant> Stage::variants() const { return {}; }
std::vector<std::string> Stage::warnings() const { return {}; }

double Embedding::highest_density() const { return std::numeric_limits<double>::infinity(); }

void Potential::pairs(std::span<const double> distances_A,
                      std::span<ValueAndSlope> energies) const {
  for (std::size_t i = 0; i < distances_A.size(); ++i) {
    energies[i] = pair(distances_A[i]);
  }
}
std::optional<InversePowers> Potential::inverse_powers() const { return std::nullopt; }
const Embedding* Potential::embedding() const { return nullptr; }
std::optional<double> Potential::mass_amu() const { return std::nullopt; }
std::string Potential::element() const { return {}; }
std::vector<std::string> Potential::elements() const {
  const std::string only = element();
  return only.empty() ? std::vector<std::string>() : std::vector{only};
}
const Potential& Potential::between(std::size_t /*atom*/, std::size_t /*neighbour*/) const {
  return *this;
}
std::unique_ptr<SiteEvaluator> Potential::make_evaluator(const SiteSetup& /*setup*/) const {
  return nullptr;
}

std::vector<SublatticeSample> Simulation::sample_sublattices() { return {}; }
const CoupledSystem* System::coupling() const { return nullptr; }
std::vector<std::string> System::warnings() const { return {}; }
void System::require_cell_size() const {}
const SwitchingSystem* System::switching() const { return nullptr; }

PortableState CoupledSimulation::portable_state() { throw Error("it gives no portable state"); }
CellEvaluation CoupledSimulation::evaluate_cell(const PortableState& /*cell*/) {
  throw Error("it cannot evaluate another cell");
}
std::unique_ptr<CoupledSimulation> CoupledSystem::start_from_state(const PortableState& /*state*/,
                                                                   std::uint64_t /*seed*/,
                                                                   std::uint64_t /*index*/) const {
  throw Error("it cannot start from a portable state");
}

std::size_t Integrator::history_arrays() const { return 0; }

bool Detector::needs_order() const { return false; }

}  // namespace zmelt
