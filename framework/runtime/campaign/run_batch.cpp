#include "runtime/campaign/run_batch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "bytes/bytes.hpp"
#include "runtime/campaign/checksums.hpp"
#include "runtime/pipeline/pipeline.hpp"

namespace zmelt {

static auto members_of(RunRecord& record) {
  Run& run = record.run;
  return std::tie(run.initial_temperature_K, run.index, run.melted, run.waiting_time_ps,
                  run.window_ps, run.solid_temperature_K, run.liquid_temperature_K, run.energy_eV,
                  run.solid_pressure_GPa, run.liquid_pressure_GPa, record.refroze,
                  record.transformed, record.steps, record.trace_interval_ps, record.trace_K,
                  record.failure, record.molten_sublattices);
}

namespace runtime {
namespace {

constexpr const char* key_matches = "stage = ? AND initial_temperature_K = ? AND run = ?";

/// The row starts with the columns of the table "runs".
RunRecord record_from(const Statement& row) {
  RunRecord record{
      {row.number(1), row.integer(2), row.integer(3) != 0, row.number(4), row.number(5),
       row.number(6), row.number(7), row.number(8), row.number(9), row.number(10)},
      row.integer(11) != 0,
      row.integer(12) != 0,
      row.integer(13),
      row.number(14)};
  const std::string trace = row.bytes(15);
  if (trace.size() >= sizeof(float)) {
    record.trace_K.resize(trace.size() / sizeof(float));
    std::memcpy(record.trace_K.data(), trace.data(), record.trace_K.size() * sizeof(float));
  }
  return record;
}

void insert_record(Statement& insert, const std::string& stage, const RunKey& key,
                   const RunRecord& record) {
  const Run& run = record.run;
  const Blob trace{{reinterpret_cast<const char*>(record.trace_K.data()),
                    record.trace_K.size() * sizeof(float)}};
  insert
      .with(stage, key.initial_temperature_K, key.index, run.melted, run.waiting_time_ps,
            run.window_ps, run.solid_temperature_K, run.liquid_temperature_K, run.energy_eV,
            run.solid_pressure_GPa, run.liquid_pressure_GPa, record.refroze, record.transformed,
            record.steps, record.trace_interval_ps, trace)
      .step();
}

}  // namespace

const char* const RunBatch::tables = R"(
CREATE TABLE runs (
  stage TEXT COLLATE NOCASE, initial_temperature_K REAL, run INTEGER, melted INTEGER NOT NULL,
  waiting_time_ps REAL, window_ps REAL, solid_temperature_K REAL, liquid_temperature_K REAL,
  energy_eV REAL, solid_pressure_GPa REAL, liquid_pressure_GPa REAL, refroze INTEGER NOT NULL,
  transformed INTEGER NOT NULL, steps INTEGER NOT NULL, trace_interval_ps REAL, trace_K BLOB,
  checksum INTEGER, PRIMARY KEY (stage, initial_temperature_K, run)) WITHOUT ROWID;
CREATE TABLE checkpoints (
  stage TEXT COLLATE NOCASE, initial_temperature_K REAL, run INTEGER, zmelt_version TEXT NOT NULL,
  state BLOB NOT NULL, checksum INTEGER, PRIMARY KEY (stage, initial_temperature_K, run));
)";

const char* const RunBatch::sublattice_columns = R"((
  stage TEXT COLLATE NOCASE, initial_temperature_K REAL, run INTEGER, elements TEXT NOT NULL,
  PRIMARY KEY (stage, initial_temperature_K, run)))";

std::string RunBatch::compute(const RunSource& source, std::string_view task, RunControl& control) {
  return bytes::encode(source.simulate(bytes::decode<RunKey>(task), control));
}

std::vector<TemperatureCount> RunBatch::count(const Database& database, const std::string& stage) {
  Statement query(database, R"(SELECT initial_temperature_K, count(*), sum(melted) FROM runs
                               WHERE stage = ? GROUP BY 1)");
  std::vector<TemperatureCount> counts;
  for (query.with(stage); query.step();) {
    counts.push_back({query.number(0), query.integer(1), query.integer(2)});
  }
  return counts;
}

std::string RunBatch::task(std::size_t position) const { return bytes::encode(keys_[position]); }

std::string RunBatch::describe(std::size_t position) const {
  const RunKey& key = keys_[position];
  return fmt::format("run {} at T0 = {} K", key.index, key.initial_temperature_K);
}

void RunBatch::accept(std::size_t position, std::string_view result) {
  records_[position] = bytes::decode<RunRecord>(result);
}

Absent RunBatch::load(const Database& database) {
  Statement query(database, fmt::format("SELECT * FROM runs WHERE {} AND {}", key_matches,
                                        is_intact_sql(database, "runs")));
  Statement any(database, fmt::format("SELECT 1 FROM runs WHERE {}", key_matches));
  Statement molten(database,
                   fmt::format("SELECT elements FROM molten_sublattices WHERE {}", key_matches));
  Absent absent;
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    const auto has_row = [&](Statement& statement) {
      return statement.with(stage_, keys_[i].initial_temperature_K, keys_[i].index).step();
    };
    if (has_row(query)) {
      records_[i] = record_from(query);
      records_[i].molten_sublattices = has_row(molten) ? molten.bytes(0) : "";
    } else {
      absent.positions.push_back(i);
      absent.damaged += has_row(any) ? 1U : 0U;
    }
  }
  return absent;
}

std::string RunBatch::checkpoint(const Database& database, std::size_t position) const {
  Statement query(database,
                  fmt::format("SELECT state FROM checkpoints WHERE {} AND zmelt_version = ? AND {}",
                              key_matches, is_intact_sql(database, "checkpoints")));
  query.with(stage_, keys_[position].initial_temperature_K, keys_[position].index, version());
  return query.step() ? query.bytes(0) : "";
}

void RunBatch::save(const Database& database, std::span<const Update> updates) const {
  Statement insert(database,
                   "INSERT OR REPLACE INTO runs VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,NULL)");
  Statement sum_run(database, set_checksums_sql("runs", key_matches));
  Statement keep(database, "INSERT OR REPLACE INTO checkpoints VALUES (?,?,?,?,?,NULL)");
  Statement sum_checkpoint(database, set_checksums_sql("checkpoints", key_matches));
  Statement forget(database, fmt::format("DELETE FROM molten_sublattices WHERE {}", key_matches));
  Statement finish(database, fmt::format("DELETE FROM checkpoints WHERE {}", key_matches));
  Statement note(database, "INSERT INTO molten_sublattices VALUES (?,?,?,?)");
  for (const Update& update : updates) {
    const RunKey& key = keys_[update.position];
    const RunRecord& record = records_[update.position];
    const auto execute = [&](Statement& statement, const auto&... more) {
      statement.with(stage_, key.initial_temperature_K, key.index, more...).step();
    };
    if (!update.checkpoint.empty()) {
      execute(keep, version(), Blob{update.checkpoint});
      execute(sum_checkpoint);
    } else if (record.failure.empty()) {
      insert_record(insert, stage_, key, record);
      execute(forget);
      if (!record.molten_sublattices.empty()) {
        execute(note, record.molten_sublattices);
      }
      execute(sum_run);
      execute(finish);
    }
  }
}

std::vector<RunRecord> RunBatch::take_records(std::span<const std::size_t> absent) {
  std::map<double, std::int64_t> first_gap;
  for (const std::size_t position : absent) {
    const RunKey& key = keys_[position];
    std::int64_t& gap = first_gap.try_emplace(key.initial_temperature_K, key.index).first->second;
    gap = std::min(gap, key.index);
  }
  std::erase_if(records_, [&](const RunRecord& record) {
    const RunKey& key = keys_[static_cast<std::size_t>(&record - records_.data())];
    const auto gap = first_gap.find(key.initial_temperature_K);
    return gap != first_gap.end() && key.index >= gap->second;
  });
  return std::move(records_);
}

}  // namespace runtime
}  // namespace zmelt
