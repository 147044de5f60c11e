#include "runtime/campaign/checksums.hpp"

#include <fmt/format.h>

#include <map>

namespace zmelt::runtime {
namespace {

/// What each table's checksum covers. This is a part of the store's format.
const std::map<std::string_view, const char*>& covered_values() {
  static const std::map<std::string_view, const char*> values = {
      {"campaigns", "stage, physics"},
      {"checkpoints", "stage, initial_temperature_K, run, state"},
      {"tasks", "stage, method, task, result, checkpoint"},
      {"runs", R"(stage, initial_temperature_K, run, melted, waiting_time_ps, window_ps,
          solid_temperature_K, liquid_temperature_K, energy_eV, solid_pressure_GPa,
          liquid_pressure_GPa, refroze, transformed, steps, trace_interval_ps, trace_K,
          (SELECT elements FROM molten_sublattices AS m WHERE m.stage = runs.stage
           AND m.initial_temperature_K = runs.initial_temperature_K AND m.run = runs.run))"}};
  return values;
}

}  // namespace

std::string is_intact_sql(const Database& database, std::string_view table) {
  return database.format() < checksummed_format
             ? "1"
             : fmt::format("checksum IS crc32_of({})", covered_values().at(table));
}

std::string set_checksums_sql(std::string_view table, std::string_view condition) {
  return fmt::format("UPDATE {} SET checksum = crc32_of({}) WHERE {}", table,
                     covered_values().at(table), condition);
}

void set_all_checksums(const Database& database) {
  for (const auto& [table, values] : covered_values()) {
    database.execute(set_checksums_sql(table, "1"));
  }
}

}  // namespace zmelt::runtime
