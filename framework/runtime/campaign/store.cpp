#include "runtime/campaign/store.hpp"

#include <fmt/format.h>

#include <array>

#include "runtime/campaign/checksums.hpp"
#include "runtime/campaign/run_batch.hpp"
#include "runtime/campaign/task_batch.hpp"
#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/pipeline.hpp"

namespace zmelt::runtime {
namespace {

constexpr std::int64_t store_format = 4;
constexpr std::int64_t store_application_id = 0x7a6d6c74;  // "zmlt"

constexpr const char* campaigns_table = R"(
CREATE TABLE campaigns (
  stage TEXT PRIMARY KEY COLLATE NOCASE, physics TEXT NOT NULL, zmelt_version TEXT NOT NULL,
  runs_left INTEGER NOT NULL DEFAULT 0, seconds_left REAL, checksum INTEGER);)";

/// Creates the tables that a store of this format lacks, in the schema "main" or "temp".
std::string later_tables(std::int64_t format, const char* schema) {
  const std::array added = {std::pair("tasks", TaskBatch::columns),
                            std::pair("molten_sublattices", RunBatch::sublattice_columns)};
  std::string sql;
  // Format 2 added the first of them, and so on.
  for (const auto& [name, columns] :
       std::span(added).subspan(static_cast<std::size_t>(format - 1))) {
    sql += fmt::format("DROP TABLE IF EXISTS temp.{1}; CREATE TABLE {0}.{1} {2};", schema, name,
                       columns);
  }
  return sql;
}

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

}  // namespace

// The store keeps SQLite's rollback journal. A write-ahead log needs shared memory, which a
// cluster's network file system does not give to `zmelt status` on another machine.
Store::Store(const std::filesystem::path& folder, Use use)
    : database_(folder / store_file_name, use == Use::run) {
  const std::int64_t format = database_.format();
  blank_ = format == 0 && database_.integer("SELECT count(*) FROM sqlite_master") == 0;
  if (!blank_ && database_.integer("PRAGMA application_id") != store_application_id) {
    throw InputError(database_.path() + ": this database is not a zmelt run store; move it away");
  }
  if (!blank_ && format < 1) {
    database_.damaged("it names no format");
  }
  if (format > store_format) {
    throw InputError(
        fmt::format("{}: the run store has format {}, and this zmelt reads up to "
                    "format {}. It has been left as it is; use a newer zmelt",
                    database_.path(), format, store_format));
  }
  // Empty tables stand in for those that an earlier format lacks, until there is something to
  // write.
  if (!blank_ && format < store_format) {
    database_.execute("PRAGMA temp_store = MEMORY;" + later_tables(format, "temp"));
  }
  if (use == Use::look) {
    return;
  }
  if (blank_) {
    database_.execute(
        fmt::format("BEGIN; {} {} {} PRAGMA application_id = {}; PRAGMA user_version = {}; COMMIT",
                    campaigns_table, RunBatch::tables, later_tables(1, "main"),
                    store_application_id, store_format));
    blank_ = false;
  }
  Statement check(database_, "PRAGMA quick_check(1)");
  if (check.step() && check.bytes(0) != "ok") {
    database_.damaged(check.bytes(0));
  }
}

// Older checkpoints have another form, so their runs start again. Older tasks are of method 1.
void Store::migrate(std::int64_t format) {
  database_.execute(fmt::format(R"({}
      ALTER TABLE campaigns ADD COLUMN checksum INTEGER;
      ALTER TABLE runs ADD COLUMN checksum INTEGER;
      DELETE FROM checkpoints;
      ALTER TABLE checkpoints ADD COLUMN checksum INTEGER;
      CREATE TABLE new_tasks {};
      INSERT INTO new_tasks (stage, task, result, zmelt_version, method)
        SELECT stage, task, result, zmelt_version, 1 FROM tasks WHERE result IS NOT NULL;
      DROP TABLE tasks;
      ALTER TABLE new_tasks RENAME TO tasks;
      PRAGMA user_version = {})",
                                later_tables(format, "main"), TaskBatch::columns, store_format));
  set_all_checksums(database_);
}

void Store::require_physics(const std::string& stage, const Physics& physics) const {
  // With nothing computed there is nothing to protect, as after a first run that blew up.
  Statement any(database_, R"(SELECT 1 FROM runs WHERE stage = ?1
      UNION ALL SELECT 1 FROM tasks WHERE stage = ?1
      UNION ALL SELECT 1 FROM checkpoints WHERE stage = ?1)");
  if (!any.with(stage).step()) {
    return;
  }
  Statement query(database_, "SELECT physics FROM campaigns WHERE stage = ? AND " +
                                 is_intact_sql(database_, "campaigns"));
  if (!query.with(stage).step()) {
    database_.damaged(fmt::format(
        "it has results of \"{}\", and its record of their physics is missing or altered", stage));
  }
  const std::string differences =
      physics.differences_from(parse_json(query.bytes(0), database_.path()));
  if (!differences.empty()) {
    throw InputError(
        fmt::format("{}: the stored runs of \"{}\" have other physics:\n{}Set those values back, "
                    "choose another --out, or add --fresh to start over and keep the old results",
                    database_.path(), stage, differences));
  }
}

void Store::open_campaign(const std::string& stage, const Physics& physics) {
  Transaction opening(database_, "BEGIN IMMEDIATE");
  if (const std::int64_t format = database_.format(); format < store_format) {
    migrate(format);
  }
  Statement(database_, R"(INSERT INTO campaigns (stage, physics, zmelt_version) VALUES (?1, ?2, ?3)
                          ON CONFLICT (stage) DO UPDATE SET physics = ?2 WHERE physics != ?2)")
      .with(stage, to_json(physics.value()), version())
      .step();
  Statement(database_, set_checksums_sql("campaigns", "stage = ?")).with(stage).step();
  opening.commit();
}

Absent Store::load(Batch& batch) const {
  const Transaction reading(database_, "BEGIN");
  return batch.load(database_);
}

std::int64_t Store::checkpoints(const std::string& stage) const {
  Statement query(database_, R"(SELECT (SELECT count(*) FROM checkpoints WHERE stage = ?1)
      + (SELECT count(*) FROM tasks WHERE stage = ?1 AND result IS NULL))");
  return query.with(stage).step() ? query.integer(0) : 0;
}

void Store::commit(const std::string& stage, const Batch& batch, std::span<const Update> updates,
                   std::size_t runs_left, double seconds_left) {
  Transaction writing(database_, "BEGIN IMMEDIATE");
  batch.save(database_, updates);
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
  Statement campaigns(database_,
                      "SELECT stage, runs_left, seconds_left FROM campaigns ORDER BY rowid");
  std::vector<CampaignStatus> found;
  while (campaigns.step()) {
    const std::string stage = campaigns.bytes(0);
    found.push_back({stage, campaigns.integer(1), campaigns.number(2), checkpoints(stage)});
  }
  return found;
}

}  // namespace zmelt::runtime
