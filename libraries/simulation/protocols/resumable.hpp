// A coupled simulation whose protocol is plain code, and yet resumes from a checkpoint.
//
// The protocol sees the simulation only through observations, and a checkpoint holds all of those
// so far. To resume, the protocol runs again from its start: it is given the saved observations,
// and nothing is simulated until they run out.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "bytes/bytes.hpp"
#include "protocols/step_chunks.hpp"
#include "zmelt/coupling.hpp"
#include "zmelt/tasks.hpp"

namespace zmelt::protocols {

class Resumable {
 public:
  /// The control must outlive it.
  Resumable(std::unique_ptr<CoupledSimulation> simulation, RunControl& control);

  void impose(const Conditions& conditions);
  void draw_velocities(double temperature_K);

  /// Takes so many steps, and returns look(simulation), which must leave the trajectory as it is.
  template <class Look>
  auto observe_after(std::int64_t steps, const Look& look) {
    return bytes::decode<std::invoke_result_t<Look, CoupledSimulation&>>(
        observe(steps, [&] { return bytes::encode(std::invoke(look, *simulation_)); }));
  }

  std::int64_t steps() const { return steps_; }

 private:
  const std::string& observe(std::int64_t steps, const std::function<std::string()>& look);

  std::unique_ptr<CoupledSimulation> simulation_;
  StepChunks chunks_;
  RunControl& control_;
  std::vector<std::string> observations_;
  std::size_t replayed_ = 0;
  /// The simulation's own checkpoint, until the replay has reached it.
  std::string saved_;
  std::int64_t steps_ = 0;
};

}  // namespace zmelt::protocols
