#include "replica_set.hpp"

#include <algorithm>

#include "effort.hpp"

namespace zmelt::coexistence {
namespace {

/// τ in thermal times, for a simple metal.
constexpr double typical_relaxation = 35;

}  // namespace

std::size_t ReplicaSet::fewest() const {
  return duration == short_duration ? fewest_short_replicas : fewest_replicas;
}

std::size_t ReplicaSet::lost() const {
  return size() - static_cast<std::size_t>(std::ranges::count_if(replicas, &Replica::coexisted));
}

double ReplicaSet::length_ps() const {
  return replicas.at(0).result.block_ps * duration / two_phase::block_duration;
}

std::optional<relaxation::Fit> ReplicaSet::fit(double goal_K) const {
  std::vector<relaxation::Trace> traces;
  for (const Replica& each : replicas) {
    if (each.coexisted()) {
      traces.push_back({each.is_hot, each.start_K, each.result.temperatures_K});
    }
  }
  return relaxation::fit(traces, goal_K);
}

double ReplicaSet::rough_melting_K() const {
  double sum_K = 0;
  for (const Replica& each : replicas) {
    const std::vector<double>& trace_K = each.result.temperatures_K;
    // A cell that lost a phase had further to go.
    sum_K += each.coexisted()
                 ? relaxation::level_of(trace_K, typical_relaxation / two_phase::block_duration)
                 : trace_K.back() * (each.result.end == protocols::Phase::liquid ? 0.97 : 1.03);
  }
  return sum_K / static_cast<double>(size());
}

// A miss of 3% shifts T_m by 0.1%, and the shift grows as its square. Short replicas serve only a
// coarse precision, and so allow more.
bool ReplicaSet::is_unstrained(double centre_K, double melting_K) const {
  return std::abs(melting_K / centre_K - 1) <= (duration == short_duration ? 0.05 : 0.03);
}

bool ReplicaSet::drop_strained(double melting_K) {
  return std::erase_if(replicas, [&](const Replica& each) {
           return !is_unstrained(each.centre_K, melting_K);
         }) > 0;
}

void ReplicaSet::report(const relaxation::Fit& found, Point& point) const {
  point.melting_temperature_K = found.melting_temperature_K();
  point.relaxation_ps =
      found.converges ? found.relaxation_steps * replicas.at(0).result.block_ps : missing;
  point.replicas = replicas;
  point.stress_GPa = 0;
  auto level_K = found.levels_K.begin();
  for (Replica& each : point.replicas) {
    if (each.coexisted()) {
      each.melting_temperature_K = found.converges ? *level_K++ : missing;
      point.stress_GPa += each.result.stress_GPa / static_cast<double>(found.levels_K.size());
    }
  }
}

}  // namespace zmelt::coexistence
