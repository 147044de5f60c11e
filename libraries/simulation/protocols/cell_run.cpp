#include "protocols/cell_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <chrono>
#include <cmath>

#include "atoms/box.hpp"
#include "protocols/scales.hpp"
#include "random/random_stream.hpp"

namespace zmelt::protocols {
namespace {

constexpr double thermostat_relaxation = 0.5;

double to_six_digits(double number) { return std::stod(fmt::format("{:.6g}", number)); }

}  // namespace

std::uint64_t stream_of(const Value& task, std::uint64_t stream) {
  const auto mix = [&](std::uint64_t word) { stream = numerics::RandomStream(stream, word)(); };
  if (task.type() == Value::Type::number) {
    mix(std::bit_cast<std::uint64_t>(task.number()));
  } else if (task.type() == Value::Type::text) {
    std::ranges::for_each(task.text(), [&](unsigned char letter) { mix(letter); });
  } else if (task.type() == Value::Type::list) {
    for (const Value& element : task.list()) {
      stream = stream_of(element, stream);
    }
  } else if (task.type() == Value::Type::object) {
    for (const auto& [key, member] : task.object()) {
      stream = stream_of(member, stream);
    }
  }
  return stream;
}

CellPlan CellPlan::at(double other_temperature_K) const {
  CellPlan other = *this;
  other.temperature_K = to_six_digits(other_temperature_K);
  return other;
}

CellPlan CellPlan::with_edges(const Vector3& other_edges_A) const {
  CellPlan other = *this;
  std::ranges::transform(other_edges_A, other.edges_A.begin(), to_six_digits);
  return other;
}

double Material::thermal_time_ps(const CellPlan& plan) const {
  return protocols::thermal_time_ps(unit.volume_per_atom_A3(plan.edges_A),
                                    system->coupling()->mass_amu(), plan.temperature_K);
}

// Each part of a run is rounded to whole steps, and none is shorter than a sixth of a thermal time.
double Material::most_atom_steps(const CellPlan& plan, double duration) const {
  return unit.atoms(plan.repeats) * duration * (thermal_time_ps(plan) / system->timestep_ps() + 6);
}

double Material::seconds_per_atom_step(const CellPlan& plan) const {
  const std::unique_ptr<CoupledSimulation> run =
      system->coupling()->start_coupled(unit.repeated(plan.repeats, plan.edges_A), seed, 0);
  run->draw_velocities(plan.temperature_K);
  const auto start = std::chrono::steady_clock::now();
  std::chrono::duration<double> elapsed{};
  double steps = 0;
  for (; elapsed.count() < 0.3; elapsed = std::chrono::steady_clock::now() - start) {
    run->advance(10);
    steps += 10;
  }
  return elapsed.count() / (steps * unit.atoms(plan.repeats));
}

CellRun::CellRun(const Material& material, const CellPlan& plan, const Value& task,
                 double largest_growth, RunControl& control)
    : unit_(material.unit),
      plan_(plan),
      ideal_(unit_.repeated(plan.repeats, plan.edges_A)),
      thermal_time_ps_(material.thermal_time_ps(plan)),
      timestep_ps_(material.system->timestep_ps()),
      largest_volume_A3_(largest_growth * atoms::Box(ideal_.box_A).volume_A3()),
      run_(material.system->coupling()->start_coupled(ideal_, material.seed, stream_of(task)),
           control) {}

double CellRun::spacing_A() const { return std::cbrt(unit_.volume_per_atom_A3(plan_.edges_A)); }

std::int64_t CellRun::steps_in(double duration) const {
  return std::max<std::int64_t>(std::llround(duration * thermal_time_ps_ / timestep_ps_), 1);
}

double CellRun::in_ps(double duration) const {
  return std::ceil(duration / sample_interval) * static_cast<double>(steps_in(sample_interval)) *
         timestep_ps_;
}

void CellRun::impose(double temperature_K, const FreeEdges& free_edges, std::vector<bool> held) {
  run_.impose({temperature_K, plan_.pressure_GPa, free_edges,
               thermostat_relaxation * thermal_time_ps_, std::move(held)});
}

void CellRun::thermalise(double temperature_K, const FreeEdges& free_edges,
                         std::vector<bool> held) {
  impose(temperature_K, free_edges, std::move(held));
  for (int draw = 0; draw < 6; ++draw) {
    run_.draw_velocities(temperature_K);
    observe_after(steps_in(1.0 / 6), &CoupledSimulation::sample);
  }
}

std::optional<CoupledSample> CellRun::sample_after(double duration) {
  const CoupledSample now = observe_after(steps_in(duration), &CoupledSimulation::sample);
  return atoms::Box(now.box_A).volume_A3() > largest_volume_A3_ ? std::nullopt : std::optional(now);
}

std::optional<CoupledSample> CellRun::follow(double duration) {
  const double samples = std::ceil(duration / sample_interval);
  CoupledSample average;
  for (int i = 0; i < samples; ++i) {
    const std::optional<CoupledSample> sampled = sample_after(sample_interval);
    if (!sampled) {
      return std::nullopt;
    }
    const CoupledSample& now = *sampled;
    average.temperature_K += now.temperature_K / samples;
    average.energy_eV += now.energy_eV / samples;
    average.share_beyond_table += now.share_beyond_table / samples;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      average.box_A[axis] += now.box_A[axis] / samples;
      average.pressure_GPa[axis] += now.pressure_GPa[axis] / samples;
    }
  }
  return average;
}

}  // namespace zmelt::protocols
