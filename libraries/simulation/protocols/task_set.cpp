#include "protocols/task_set.hpp"

#include <fmt/ranges.h>

#include "bytes/bytes.hpp"

namespace zmelt::protocols {
namespace {

struct CrystalRecord {
  Vector3 edges_A = {};
  std::vector<Vector3> sites = {};
  std::vector<std::string> elements = {};

  void for_each_member(const auto& visit) {
    visit("edges_A", edges_A);
    visit("sites", sites);
    visit("elements", elements);
  }
};

}  // namespace

Material switchable_material(const Settings& stage, const StageSetup& setup) {
  const System& system = *setup.system;
  if (system.coupling() == nullptr || system.switching() == nullptr) {
    stage.fail("", fmt::format("free energies need a barostat and switching to a reference, which "
                               "the system \"{}\" does not offer",
                               system.name()));
  }
  std::optional<UnitCell> own = find_unit_cell(system.start(0, 0, 0)->snapshot());
  if (!own) {
    stage.fail("", "the system's cell has no Bragg peaks, and free energies need a crystal");
  }
  return {setup.system, setup.seed, std::move(*own)};
}

Value for_material(const Material& material, Value task) {
  if (!material.has_own_crystal) {
    const UnitCell& unit = material.unit;
    task["crystal"] = value_of(CrystalRecord{unit.edges_A, unit.sites, unit.elements});
  }
  if (!material.fit.is_null()) {
    task["fit"] = material.fit;
  }
  return task;
}

TaskSet::TaskSet(Material material, double most_atoms, double result_bytes)
    : material_(std::move(material)), most_atoms_(most_atoms), result_bytes_(result_bytes) {}

double TaskSet::bytes_per_run() const {
  const System& system = *material_.system;
  // Beside the simulation, a run holds snapshots and its observations.
  return (system.bytes_per_run() / static_cast<double>(system.atoms()) + 1000) * most_atoms_;
}

Material TaskSet::material_of(const Value& task) const {
  const Value* given = task.find("crystal");
  if (given == nullptr) {
    return material_;
  }
  const auto [edges_A, sites, elements] = from_value<CrystalRecord>(*given);
  const std::string key = bytes::encode(edges_A, sites) + fmt::to_string(fmt::join(elements, " "));
  const std::lock_guard lock(others_mutex_);
  if (!others_.contains(key)) {
    others_.emplace(key, material_.with_crystal(make_unit_cell(edges_A, sites, elements)));
  }
  return others_.at(key);
}

}  // namespace zmelt::protocols
