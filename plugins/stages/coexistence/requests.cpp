#include "requests.hpp"

#include <fmt/format.h>

#include <utility>

#include "atoms/drift.hpp"
#include "effort.hpp"

namespace zmelt::coexistence {
namespace {

/// The share of atoms beyond a table that rules a result out, since they then shape it.
constexpr double most_beyond_table = 1e-3;
/// With P·v over this many times k_B·T of the rough melting point, the pressure is twenty times the
/// given crystal's bulk modulus, and squeezes it to under half of its volume.
constexpr double crushing_work = 2000;

template <class Task>
void read_if_kind(const Value& task, const Value& result, Reply& reply) {
  if (!result.is_null() && task.at("kind").text() == Task::kind) {
    reply.result = protocols::from_value<typename Task::Result>(result);
  }
}

}  // namespace

void History::add(std::span<const Value> tasks, std::span<TaskResult> results) {
  std::vector<Reply>& replies = requests_.emplace_back(tasks.size());
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    const Value result = std::exchange(results[i].value, {});
    replies[i].failure = results[i].failure;
    read_if_kind<protocols::OnePhaseTask>(tasks[i], result, replies[i]);
    read_if_kind<protocols::KineticTemperatureTask>(tasks[i], result, replies[i]);
    read_if_kind<two_phase::ReplicaTask>(tasks[i], result, replies[i]);
    if (auto* replica = std::get_if<two_phase::ReplicaResult>(&replies[i].result);
        replica != nullptr && replica->end == protocols::Phase::both &&
        !replica->cell_xyz.empty()) {
      shown_replica_ = *replica;
      std::string().swap(replica->cell_xyz);
    }
  }
}

protocols::OnePhaseRunner Requests::one_phase_runner(const std::string& step) {
  return [this, step](const protocols::OnePhaseTask& task) {
    return *ask(step, std::vector{task})[0];
  };
}

void Requests::require_budget(double atom_steps) const {
  if (atom_steps > spare_atom_steps()) {
    throw protocols::SearchFailure{
        fmt::format("the budget is too small; raise \"budget_atom_steps\" to {:.1g} or more",
                    std::max(2 * (spent_atom_steps_ + atom_steps),
                             expected_effort(goal_, material_).first_atom_steps)),
        "", false};
  }
}

void Requests::require_sound(const protocols::CellPlan& cell, protocols::Phase start,
                             const protocols::Outcome* outcome, const std::string& failure) const {
  std::string cause;
  if (!failure.empty()) {
    cause = fmt::format("a simulation at {:.0f} K failed: {}", cell.temperature_K, failure);
  } else if (outcome != nullptr && outcome->share_beyond_table > most_beyond_table &&
             // A melt that was heated too far says nothing of the state at T_m.
             (outcome->end == start || outcome->end == protocols::Phase::other_solid)) {
    cause = fmt::format(
        "the run leaves the potential's table: at {:.0f} K, {:.3g}% of the atoms have a density "
        "beyond its end",
        cell.temperature_K, 100 * outcome->share_beyond_table);
  } else {
    return;
  }
  const double work_eV = cell.pressure_GPa / GPa_per_eV_per_A3 *
                         material_.unit.volume_per_atom_A3(material_.unit.edges_A);
  if (work_eV > crushing_work * boltzmann_eV_per_K * goal_.rough_melting_K) {
    cause = fmt::format(
        "the pressure is over twenty times the given crystal's bulk modulus, and {}. Check that "
        "the pressure is in GPa, and that the potential and the lattice constant are meant for it",
        atoms::without_timestep_advice(cause));
  }
  throw protocols::SearchFailure{cause, "", failure.empty()};
}

}  // namespace zmelt::coexistence
