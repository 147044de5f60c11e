// One simulation of a cell that is built from a crystal's unit cell, at a given pressure. Durations
// are in thermal times; see scales.hpp.
#pragma once

#include <memory>
#include <optional>

#include "protocols/resumable.hpp"
#include "protocols/unit_cell.hpp"

namespace zmelt::protocols {

/// The cell that a task starts from.
struct CellPlan {
  double pressure_GPa = 0;
  /// Of the thermostat.
  double temperature_K = 0;
  /// Of the unit cell.
  Vector3 edges_A = {};
  Repeats repeats = {};
  /// The one whose order tells the crystal from the liquid.
  int sublattice = 0;

  /// These two round to six digits, so that tasks read well in the store.
  CellPlan at(double other_temperature_K) const;
  CellPlan with_edges(const Vector3& other_edges_A) const;

  void for_each_member(const auto& visit) {
    visit("pressure_GPa", pressure_GPa);
    visit("temperature_K", temperature_K);
    visit("edges_A", edges_A);
    visit("repeats", repeats);
    visit("sublattice", sublattice);
  }
};

/// What all simulations of one crystal share.
struct Material {
  /// It has a coupling.
  std::shared_ptr<const System> system;
  std::uint64_t seed = 0;
  UnitCell unit;
  /// Whether the unit cell is that of the system's own crystal.
  bool has_own_crystal = true;
  /// Null, or the fitted EAM that its tasks are to simulate in place of the system's potential.
  Value fit = {};
  /// Only within such a task, where `system` is the fit's: the pipeline's system.
  std::shared_ptr<const System> costly_system = {};

  Material with_crystal(UnitCell other) const { return {system, seed, std::move(other), false}; }
  Material without_fit() const { return {system, seed, unit, has_own_crystal}; }
  double thermal_time_ps(const CellPlan& plan) const;
  /// No run of the cell for this long takes more.
  double most_atom_steps(const CellPlan& plan, double duration) const;
  /// From a brief timing.
  double seconds_per_atom_step(const CellPlan& plan) const;
};

/// The number of a task's random stream. Tasks that differ in any number get independent ones.
std::uint64_t stream_of(const Value& task, std::uint64_t stream = 0);

using FreeEdges = std::array<bool, 3>;
inline constexpr FreeEdges fixed_box = {};
inline constexpr FreeEdges free_along_z = {false, false, true};

/// The time between two samples.
inline constexpr double sample_interval = 0.5;

class CellRun {
 public:
  /// The cell counts as boiling once its volume has grown `largest_growth` times. The material and
  /// the control must outlive it.
  CellRun(const Material& material, const CellPlan& plan, const Value& task, double largest_growth,
          RunControl& control);

  const CellPlan& plan() const { return plan_; }
  const UnitCell& unit() const { return unit_; }
  /// The perfect crystal that it started as.
  const Snapshot& ideal() const { return ideal_; }
  /// The cube root of an atom's volume there.
  double spacing_A() const;
  double steps() const { return static_cast<double>(run_.steps()); }
  /// How long `follow` takes.
  double in_ps(double duration) const;

  /// A temperature that is `missing` turns the thermostat off.
  void impose(double temperature_K, const FreeEdges& free_edges, std::vector<bool> held = {});
  /// The same, followed by one thermal time of fresh velocities. Those bring every part of the cell
  /// to the temperature, where a thermostat may act only on the whole.
  void thermalise(double temperature_K, const FreeEdges& free_edges, std::vector<bool> held = {});
  /// One sample, or the mean of all. Nothing if the cell boils.
  std::optional<CoupledSample> sample_after(double duration);
  std::optional<CoupledSample> follow(double duration);

  /// look(simulation), after so many steps.
  template <class Look>
  auto observe_after(std::int64_t steps, const Look& look) {
    return run_.observe_after(steps, look);
  }
  /// function(snapshot), of the present cell.
  template <class Function>
  auto measure(const Function& function) {
    return observe_after(0, [&](CoupledSimulation& now) { return function(now.snapshot()); });
  }

 private:
  std::int64_t steps_in(double duration) const;

  const UnitCell& unit_;
  CellPlan plan_;
  Snapshot ideal_;
  double thermal_time_ps_;
  double timestep_ps_;
  double largest_volume_A3_;
  Resumable run_;
};

}  // namespace zmelt::protocols
