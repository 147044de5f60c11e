// A coupled simulation whose protocol is plain code, and yet resumes from a checkpoint.
//
// The protocol sees the simulation only through observations, and a checkpoint holds all of those
// so far. To resume, the protocol runs again from its start: it is given the saved observations,
// and nothing is simulated until they run out.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "z_method/stretch.hpp"
#include "zmelt/coupling.hpp"
#include "zmelt/tasks.hpp"

namespace zmelt::two_phase {

class Resumable {
 public:
  using Measure = std::function<std::vector<double>(const Snapshot&)>;

  /// The control must outlive it.
  Resumable(std::unique_ptr<CoupledSimulation> simulation, RunControl& control);

  void impose(const Conditions& conditions);
  void draw_velocities(double temperature_K);
  /// Takes so many steps first.
  CoupledSample sample_after(std::int64_t steps);
  std::vector<double> measure(const Measure& function);

  std::int64_t steps() const { return steps_; }

 private:
  std::vector<double> observe(std::int64_t steps, const std::function<std::vector<double>()>& look);

  std::unique_ptr<CoupledSimulation> simulation_;
  z_method::Stretch stretch_;
  RunControl& control_;
  /// Each observation's size, and then its numbers.
  std::vector<double> log_;
  std::size_t replayed_ = 0;
  /// The simulation's own checkpoint, until the replay has reached it.
  std::string_view saved_;
  std::int64_t steps_ = 0;
};

}  // namespace zmelt::two_phase
