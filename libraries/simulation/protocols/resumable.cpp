#include "two_phase/resumable.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace zmelt::two_phase {

// A checkpoint is the log's size, the log, and the simulation's state.
Resumable::Resumable(std::unique_ptr<CoupledSimulation> simulation, RunControl& control)
    : simulation_(std::move(simulation)), control_(control), saved_(control.checkpoint()) {
  if (saved_.empty()) {
    return;
  }
  std::size_t size = 0;
  std::memcpy(&size, saved_.data(), std::min(sizeof size, saved_.size()));
  if (size >= saved_.size() / sizeof(double) ||
      saved_.size() <= sizeof size + size * sizeof(double)) {
    throw Error("the checkpoint is damaged");
  }
  log_.resize(size);
  std::ranges::copy(saved_.substr(sizeof size, size * sizeof(double)),
                    reinterpret_cast<char*>(log_.data()));
  saved_.remove_prefix(sizeof size + size * sizeof(double));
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

CoupledSample Resumable::sample_after(std::int64_t steps) {
  using Numbers = std::array<double, sizeof(CoupledSample) / sizeof(double)>;
  const std::vector<double> seen = observe(steps, [&] {
    const auto numbers = std::bit_cast<Numbers>(simulation_->sample());
    return std::vector(numbers.begin(), numbers.end());
  });
  Numbers numbers = {};
  std::copy_n(seen.begin(), std::min(seen.size(), numbers.size()), numbers.begin());
  return std::bit_cast<CoupledSample>(numbers);
}

std::vector<double> Resumable::measure(const Measure& function) {
  return observe(0, [&] { return function(simulation_->snapshot()); });
}

std::vector<double> Resumable::observe(std::int64_t steps,
                                       const std::function<std::vector<double>()>& look) {
  steps_ += steps;
  if (!saved_.empty() && replayed_ < log_.size()) {
    const double size = log_[replayed_++];
    if (!(size >= 0 && size <= static_cast<double>(log_.size() - replayed_))) {
      throw Error("the checkpoint is damaged");
    }
    const double* first = log_.data() + replayed_;
    replayed_ += static_cast<std::size_t>(size);
    return {first, first + static_cast<std::size_t>(size)};
  }
  if (!saved_.empty()) {
    simulation_->restore(std::exchange(saved_, {}));
  }
  if (const std::string state = control_.poll() ? simulation_->save() : ""; !state.empty()) {
    const std::size_t size = log_.size();
    control_.save(std::string(reinterpret_cast<const char*>(&size), sizeof size)
                      .append(reinterpret_cast<const char*>(log_.data()), size * sizeof(double))
                      .append(state));
  }
  while (steps > 0) {
    steps -= stretch_.advance(*simulation_, steps);
    // A large cell must notice an interrupt between observations too.
    if (steps > 0) {
      control_.poll();
    }
  }
  std::vector<double> seen = look();
  log_.push_back(static_cast<double>(seen.size()));
  log_.insert(log_.end(), seen.begin(), seen.end());
  return seen;
}

}  // namespace zmelt::two_phase
