#include "protocols/resumable.hpp"

#include <utility>

namespace zmelt::protocols {

Resumable::Resumable(std::unique_ptr<CoupledSimulation> simulation, RunControl& control)
    : simulation_(std::move(simulation)), control_(control) {
  if (!control.checkpoint().empty()) {
    bytes::decode_into(control.checkpoint(), observations_, saved_);
  }
}

void Resumable::impose(const Conditions& conditions) {
  if (saved_.empty()) {
    simulation_->impose(conditions);
  }
}

void Resumable::draw_velocities(double temperature_K) {
  if (saved_.empty()) {
    simulation_->draw_velocities(temperature_K);
  }
}

const std::string& Resumable::observe(std::int64_t steps,
                                      const std::function<std::string()>& look) {
  steps_ += steps;
  if (!saved_.empty() && replayed_ < observations_.size()) {
    return observations_[replayed_++];
  }
  if (!saved_.empty()) {
    simulation_->restore(std::exchange(saved_, {}));
  }
  if (const std::string state = control_.poll() ? simulation_->save() : ""; !state.empty()) {
    control_.save(bytes::encode(observations_, state));
  }
  while (steps > 0) {
    steps -= chunks_.advance(*simulation_, steps);
    // A large cell must notice an interrupt between observations too.
    if (steps > 0) {
      control_.poll();
    }
  }
  return observations_.emplace_back(look());
}

}  // namespace zmelt::protocols
