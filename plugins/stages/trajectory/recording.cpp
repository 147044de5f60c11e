#include "recording.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "protocols/extended_xyz.hpp"

namespace zmelt::trajectory {
namespace {

std::vector<std::string> thermo_columns(Simulation& run) {
  std::vector<std::string> columns = {
      "step",         "time_ps", "temperature_K", "potential_energy_eV", "total_energy_eV",
      "pressure_GPa", "order"};
  for (const SublatticeSample& each : run.sample_sublattices()) {
    columns.insert(columns.end(), {"order_" + each.element, "displacement_" + each.element});
  }
  columns.insert(columns.end(), {"displacement", "vacancies", "largest_liquid_cluster"});
  return columns;
}

}  // namespace

Recording::Recording(Simulation& run, double timestep_ps)
    : run_(run),
      timestep_ps_(timestep_ps),
      finder_(order::DefectFinder::for_crystal(run.snapshot())),
      thermo_("thermo", thermo_columns(run)) {}

void Recording::add_row(std::int64_t step, bool counts_defects) {
  const Sample sample = run_.sample();
  std::vector<Value> row = {step,
                            time_ps(step),
                            sample.temperature_K,
                            sample.potential_energy_eV,
                            sample.total_energy_eV,
                            sample.pressure_GPa,
                            sample.order};
  for (const SublatticeSample& each : run_.sample_sublattices()) {
    row.insert(row.end(), {each.order, each.displacement});
  }
  row.emplace_back(sample.displacement);
  if (finder_ && counts_defects) {
    const order::Defects defects = finder_->find(run_.snapshot().positions_A);
    row.insert(row.end(), {defects.vacancies_A.size(), defects.largest_cluster.size()});
  }
  row.resize(thermo_.columns.size());
  thermo_.add_row(row);
}

void Recording::add_frame(std::int64_t step) {
  const Snapshot frame = run_.snapshot();
  const std::string facts = fmt::format("step={} time_ps={:.10g}", step, time_ps(step));
  if (!finder_) {
    movie_ += protocols::extended_xyz(frame, facts, {});
    return;
  }
  const order::Defects defects = finder_->find(frame.positions_A);
  const auto cells = [&](std::size_t atom) {
    return fmt::format("{:.3f} {}", defects.order[atom], defects.liquid[atom] ? 1 : 0);
  };
  movie_ += protocols::extended_xyz(
      frame,
      fmt::format("{} vacancies={} largest_liquid_cluster={}", facts, defects.vacancies_A.size(),
                  defects.largest_cluster.size()),
      {":order:R:1:liquid:I:1", cells});
}

std::string final_frame(const Snapshot& frame, double energy_eV) {
  std::string text = fmt::format(
      "{}\nLattice=\"{} 0 0 0 {} 0 0 0 {}\" Properties=species:S:1:pos:R:3:forces:R:3 energy={} "
      "pbc=\"T T T\"\n",
      frame.positions_A.size(), frame.box_A[0], frame.box_A[1], frame.box_A[2], energy_eV);
  for (std::size_t atom = 0; atom < frame.positions_A.size(); ++atom) {
    text +=
        fmt::format("{} {} {}\n", frame.element_of(atom), fmt::join(frame.positions_A[atom], " "),
                    fmt::join(frame.forces_eV_per_A[atom], " "));
  }
  return text;
}

}  // namespace zmelt::trajectory
