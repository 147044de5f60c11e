#include "replica_batches.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "effort.hpp"
#include "phase_properties.hpp"

namespace zmelt::coexistence {
namespace {

/// On its way to T_m, a replica melts or freezes about this share of its cell. It starts with half
/// of that to spare.
constexpr double share_to_convert = 0.12;
/// Of a hot crystal or its melt, for one atom.
constexpr double heat_capacity_eV_per_K = 3.5 * boltzmann_eV_per_K;
constexpr double least_offset = 0.015;
constexpr double largest_offset = 0.04;
/// A short replica goes only about two thirds of the way, so it can start further off.
constexpr double short_offset_factor = 1.5;

bool is_hot(int number) { return number % 2 == 0; }

}  // namespace

bool ReplicaBatches::begin(double new_centre_K, std::size_t size) {
  const std::optional<protocols::SizedCrystal> sized =
      protocols::size_crystal(requests_.material().unit, plan().at(new_centre_K),
                              requests_.one_phase_runner("sizing the crystal"));
  if (!sized) {
    return false;
  }
  crystal_ = *sized;
  left_ = size;
  is_new_ = true;
  if (std::isnan(offset_)) {
    choose_offset();
  }
  return true;
}

// The further replicas start from T_m, the clearer their approach. But with a small latent heat,
// much of the cell must melt or freeze on the way.
void ReplicaBatches::choose_offset() {
  const protocols::OnePhaseResult liquid =
      requests_.one_phase_runner("a rough latent heat")({protocols::Phase::liquid, plan(), 16});
  const double latent_heat_eV =
      liquid.end == protocols::Phase::liquid ? liquid.enthalpy_eV() - crystal_.enthalpy_eV : 0;
  offset_ = std::clamp(share_to_convert * latent_heat_eV / (heat_capacity_eV_per_K * centre_K()),
                       least_offset, largest_offset);
}

two_phase::ReplicaTask ReplicaBatches::task(double duration, int number) const {
  const double side = is_hot(number) ? 1 : -1;
  const double offset = (duration == short_duration ? short_offset_factor : 1) * offset_;
  protocols::CellPlan cell = plan();
  cell.repeats = requests_.goal().two_phase_repeats;
  return {cell,
          duration,
          cell.at(centre_K() * (1 + side * offset)).temperature_K,
          std::round(1e4 * crystal_.order) / 1e4,
          0.5 + side * share_to_convert / 2,
          number};
}

bool ReplicaBatches::run(const char* step, std::size_t count, ReplicaSet& set) {
  std::vector<two_phase::ReplicaTask> tasks(count);
  std::ranges::generate(tasks, [&] { return task(set.duration, next_number_++); });
  tasks[0].keeps_cell = std::exchange(is_new_, false);
  left_ -= count;
  const auto results = requests_.ask_allowing_gaps(step, tasks);
  for (std::size_t i = 0; i < count; ++i) {
    if (results[i] != nullptr) {
      protocols::require_crystal_or_liquid(*results[i], centre_K());
      set.replicas.push_back(
          {is_hot(tasks[i].number), centre_K(), tasks[i].start_K, tasks[i].number, *results[i]});
    }
  }
  return std::ranges::count(results, nullptr) == 0;
}

std::size_t ReplicaBatches::affordable(double duration) const {
  // The runs of each phase alone must still fit, and so must a sizing run, which costs less.
  const double spare =
      requests_.spare_atom_steps() - 2 * most_phase_atom_steps(plan(), duration, requests_);
  // The next centre may be a little colder, and its steps more.
  const double pairs = spare / (2.1 * requests_.most_atom_steps(task(duration, 0)));
  return 2 * static_cast<std::size_t>(std::clamp<double>(pairs, 0, most_replicas));
}

bool ReplicaBatches::may_last(double duration) const {
  const double longest_ps = requests_.goal().longest_replica_ps;
  return duration <= usual_duration ||
         (std::isnan(longest_ps)
              ? duration <= default_longest_duration
              : duration * requests_.material().thermal_time_ps(plan()) <= longest_ps);
}

}  // namespace zmelt::coexistence
