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

Value for_crystal_of(const Material& material, Value task) {
  if (!material.has_own_crystal) {
    const UnitCell& unit = material.unit;
    task["crystal"] = value_of(CrystalRecord{unit.edges_A, unit.sites, unit.elements});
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

const Material& TaskSet::material_of(const Value& task) const {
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
