#include "two_phase/protocol.hpp"

#include "protocols/scales.hpp"

namespace zmelt::two_phase {

double ScaleTask::run(const protocols::Material& material, RunControl& /*control*/) const {
  return protocols::rough_melting_temperature_K(
      *material.system->coupling(), material.unit.repeated(repeats, material.unit.edges_A));
}

Value Protocol::compute(const Value& task, RunControl& control) const {
  return run_as<ScaleTask, protocols::OnePhaseTask, protocols::KineticTemperatureTask, ReplicaTask>(
      task, control);
}

}  // namespace zmelt::two_phase
