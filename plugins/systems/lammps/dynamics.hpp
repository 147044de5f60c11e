// The kinds of simulation in LAMMPS. None can be saved: a restart file does not carry on bit
// for bit, since the atoms' order and the neighbour list are made anew.
#pragma once

#include <memory>

#include "instance.hpp"
#include "order/cell_order.hpp"
#include "zmelt/coupling.hpp"
#include "zmelt/switching.hpp"

namespace zmelt::lammps {

/// The system's own cell, and what its order and flow are measured with.
struct StartingCell {
  Snapshot atoms;
  order::StartingOrder order;
};

/// At constant energy and volume. The model and the cell must outlive it.
std::unique_ptr<Simulation> start_dynamics(const Model& model, const StartingCell& cell,
                                           std::span<const Vector3> velocities_A_per_ps);

/// The model must outlive it.
std::unique_ptr<CoupledSimulation> start_coupled_dynamics(const Model& model,
                                                          const PortableState& state,
                                                          std::uint64_t seed, std::uint64_t index);

/// The model must outlive it.
std::unique_ptr<SwitchingSimulation> start_switching_dynamics(const Model& model,
                                                              const Snapshot& cell,
                                                              const SwitchingConditions& conditions,
                                                              std::uint64_t seed,
                                                              std::uint64_t index);

/// The members that the first two have.
template <class Interface>
class Stepping : public Interface {
 public:
  Stepping(const Model& model, const Snapshot& cell, const std::string& definitions,
           std::span<const char* const> quantities)
      : instance_(model, cell, definitions, quantities) {}

  void advance(std::int64_t steps) override { instance_.advance(steps); }
  Snapshot snapshot() override { return instance_.snapshot(); }
  std::string save() const override { return {}; }
  void restore(std::string_view /*state*/) override { throw Error("LAMMPS has no checkpoints"); }

 protected:
  Instance instance_;
};

}  // namespace zmelt::lammps
