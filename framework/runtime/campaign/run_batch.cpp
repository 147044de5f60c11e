#include "runtime/campaign/run_batch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "runtime/campaign/bytes.hpp"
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
  record.molten_sublattices = row.bytes(16);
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
  PRIMARY KEY (stage, initial_temperature_K, run)) WITHOUT ROWID;
CREATE TABLE checkpoints (
  stage TEXT COLLATE NOCASE, initial_temperature_K REAL, run INTEGER, zmelt_version TEXT NOT NULL,
  state BLOB NOT NULL, PRIMARY KEY (stage, initial_temperature_K, run));
)";

const char* const RunBatch::sublattice_columns = R"((
  stage TEXT COLLATE NOCASE, initial_temperature_K REAL, run INTEGER, elements TEXT NOT NULL,
  PRIMARY KEY (stage, initial_temperature_K, run)))";

std::string RunBatch::compute(const RunSource& source, std::string_view task, RunControl& control) {
  return encode(source.simulate(decode<RunKey>(task), control));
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

std::string RunBatch::task(std::size_t position) const { return encode(keys_[position]); }

std::string RunBatch::describe(std::size_t position) const {
  const RunKey& key = keys_[position];
  return fmt::format("run {} at T0 = {} K", key.index, key.initial_temperature_K);
}

void RunBatch::accept(std::size_t position, std::string_view result) {
  records_[position] = decode<RunRecord>(result);
}

std::vector<std::size_t> RunBatch::load(const Database& database) {
  Statement query(database, R"(SELECT runs.*, elements FROM runs
      LEFT JOIN molten_sublattices USING (stage, initial_temperature_K, run)
      WHERE stage = ? AND initial_temperature_K = ? AND run = ?)");
  std::vector<std::size_t> absent;
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    if (query.with(stage_, keys_[i].initial_temperature_K, keys_[i].index).step()) {
      records_[i] = record_from(query);
    } else {
      absent.push_back(i);
    }
  }
  return absent;
}

std::string RunBatch::checkpoint(const Database& database, std::size_t position) const {
  Statement query(database, R"(SELECT state FROM checkpoints
      WHERE stage = ? AND initial_temperature_K = ? AND run = ? AND zmelt_version = ?)");
  query.with(stage_, keys_[position].initial_temperature_K, keys_[position].index, version());
  return query.step() ? query.bytes(0) : "";
}

void RunBatch::save(const Database& database, std::span<const Update> updates) const {
  Statement insert(database,
                   "INSERT OR REPLACE INTO runs VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)");
  Statement keep(database, "INSERT OR REPLACE INTO checkpoints VALUES (?,?,?,?,?)");
  Statement note(database, "INSERT OR REPLACE INTO molten_sublattices VALUES (?,?,?,?)");
  for (const auto& [position, state] : updates) {
    const RunKey& key = keys_[position];
    if (!state.empty()) {
      keep.with(stage_, key.initial_temperature_K, key.index, version(), Blob{state}).step();
    } else if (records_[position].failure.empty()) {
      insert_record(insert, stage_, key, records_[position]);
      if (const std::string& elements = records_[position].molten_sublattices; !elements.empty()) {
        note.with(stage_, key.initial_temperature_K, key.index, elements).step();
      }
    }
  }
  database.execute(R"(DELETE FROM checkpoints WHERE EXISTS (SELECT 1 FROM runs AS r
      WHERE r.stage = checkpoints.stage AND r.run = checkpoints.run
      AND r.initial_temperature_K = checkpoints.initial_temperature_K))");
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
