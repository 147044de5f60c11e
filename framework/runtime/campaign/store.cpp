#include "runtime/campaign/store.hpp"

#include <fmt/core.h>

#include <cstring>

#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/physics.hpp"
#include "runtime/pipeline/pipeline.hpp"

namespace zmelt::runtime {
namespace {

constexpr std::int64_t store_format = 1;
constexpr std::int64_t store_application_id = 0x7a6d6c74;  // "zmlt"

constexpr const char* store_tables = R"(
CREATE TABLE campaigns (
  stage TEXT PRIMARY KEY COLLATE NOCASE, physics TEXT NOT NULL, zmelt_version TEXT NOT NULL,
  runs_left INTEGER NOT NULL DEFAULT 0, seconds_left REAL);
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

/// Rolls back unless it is committed.
class Transaction {
 public:
  Transaction(const Database& database, const char* begin) : database_(database) {
    database.execute(begin);
  }
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction() {
    try {
      if (open_) {
        database_.execute("ROLLBACK");
      }
    } catch (const Error&) {
      // After some failures SQLite has rolled back already.
    }
  }

  void commit() {
    database_.execute("COMMIT");
    open_ = false;
  }

 private:
  const Database& database_;
  bool open_ = true;
};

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

// The store keeps SQLite's rollback journal. A write-ahead log needs shared memory, which a
// cluster's network file system does not give to `zmelt status` on another machine.
Store::Store(const std::filesystem::path& folder, Use use)
    : database_(folder / store_file_name, use == Use::run) {
  const std::int64_t format = pragma("PRAGMA user_version");
  blank_ = format == 0 && pragma("SELECT count(*) FROM sqlite_schema") == 0;
  if (!blank_ && pragma("PRAGMA application_id") != store_application_id) {
    throw InputError(database_.path() + ": this database is not a zmelt run store; move it away");
  }
  if (format > store_format) {
    throw InputError(
        fmt::format("{}: the run store has format {}, and this zmelt reads up to "
                    "format {}. It has been left as it is; use a newer zmelt",
                    database_.path(), format, store_format));
  }
  if (use == Use::look) {
    return;
  }
  if (blank_) {
    database_.execute(fmt::format("BEGIN; {} PRAGMA application_id = {}; PRAGMA user_version = {}; "
                                  "COMMIT",
                                  store_tables, store_application_id, store_format)
                          .c_str());
    blank_ = false;
  }
  Statement check(database_, "PRAGMA quick_check(1)");
  if (check.step() && check.bytes(0) != "ok") {
    database_.damaged(check.bytes(0));
  }
}

std::int64_t Store::pragma(const char* sql) const {
  Statement query(database_, sql);
  return query.step() ? query.integer(0) : 0;
}

void Store::require_physics(const std::string& stage, const Value& physics) const {
  // With nothing computed there is nothing to protect, as after a first run that blew up.
  Statement query(database_, R"(SELECT physics FROM campaigns WHERE stage = ?1
      AND (EXISTS (SELECT 1 FROM runs WHERE stage = ?1)
           OR EXISTS (SELECT 1 FROM checkpoints WHERE stage = ?1)))");
  if (!query.with(stage).step()) {
    return;
  }
  const std::string differences =
      describe_differences(parse_json(query.bytes(0), database_.path()), physics);
  if (!differences.empty()) {
    throw InputError(
        fmt::format("{}: the stored runs of \"{}\" have other physics:\n{}Choose another "
                    "--out, or add --fresh to start over and keep the old results",
                    database_.path(), stage, differences));
  }
}

void Store::open_campaign(const std::string& stage, const Value& physics) {
  Statement(database_, R"(INSERT INTO campaigns (stage, physics, zmelt_version) VALUES (?1, ?2, ?3)
                          ON CONFLICT DO UPDATE SET physics = ?2 WHERE physics != ?2)")
      .with(stage, to_json(physics), version())
      .step();
}

std::vector<std::size_t> Store::load(const std::string& stage, std::span<const RunKey> keys,
                                     std::span<RunRecord> records) const {
  const Transaction reading(database_, "BEGIN");
  Statement query(database_,
                  "SELECT * FROM runs WHERE stage = ? AND initial_temperature_K = ? AND run = ?");
  std::vector<std::size_t> absent;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (query.with(stage, keys[i].initial_temperature_K, keys[i].index).step()) {
      records[i] = record_from(query);
    } else {
      absent.push_back(i);
    }
  }
  return absent;
}

std::vector<StoreUpdate> Store::checkpoints(const std::string& stage) const {
  Statement query(database_, R"(SELECT initial_temperature_K, run, state FROM checkpoints
                                WHERE stage = ? AND zmelt_version = ?)");
  query.with(stage, version());
  std::vector<StoreUpdate> found;
  while (query.step()) {
    found.push_back({{query.number(0), query.integer(1)}, std::nullopt, query.bytes(2)});
  }
  return found;
}

void Store::commit(const std::string& stage, std::span<const StoreUpdate> updates,
                   std::size_t runs_left, double seconds_left) {
  Transaction writing(database_, "BEGIN IMMEDIATE");
  Statement insert(database_,
                   "INSERT OR REPLACE INTO runs VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)");
  Statement save(database_, "INSERT OR REPLACE INTO checkpoints VALUES (?,?,?,?,?)");
  for (const StoreUpdate& update : updates) {
    if (update.record) {
      insert_record(insert, stage, update.key, *update.record);
    } else if (!update.checkpoint.empty()) {
      save.with(stage, update.key.initial_temperature_K, update.key.index, version(),
                Blob{update.checkpoint})
          .step();
    }
  }
  database_.execute(R"(DELETE FROM checkpoints AS c WHERE EXISTS (SELECT 1 FROM runs AS r
      WHERE r.stage = c.stage AND r.initial_temperature_K = c.initial_temperature_K
      AND r.run = c.run))");
  Statement(database_, "UPDATE campaigns SET runs_left = ?, seconds_left = ? WHERE stage = ?")
      .with(static_cast<std::int64_t>(runs_left), seconds_left, stage)
      .step();
  writing.commit();
}

std::vector<CampaignStatus> Store::status() const {
  if (blank_) {
    return {};
  }
  const Transaction reading(database_, "BEGIN");
  Statement campaigns(database_, R"(SELECT stage, runs_left, seconds_left,
      (SELECT count(*) FROM checkpoints WHERE stage = c.stage) FROM campaigns AS c ORDER BY rowid)");
  Statement counts(database_, R"(SELECT initial_temperature_K, count(*), sum(melted) FROM runs
                                 WHERE stage = ? GROUP BY 1)");
  std::vector<CampaignStatus> found;
  while (campaigns.step()) {
    CampaignStatus status{campaigns.bytes(0), campaigns.integer(1), campaigns.number(2),
                          campaigns.integer(3)};
    for (counts.with(status.stage); counts.step();) {
      status.temperatures.push_back({counts.number(0), counts.integer(1), counts.integer(2)});
    }
    found.push_back(std::move(status));
  }
  return found;
}

}  // namespace zmelt::runtime
