#include "runtime/campaign/task_batch.hpp"

#include <fmt/format.h>

#include "bytes/bytes.hpp"
#include "runtime/campaign/checksums.hpp"
#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/pipeline.hpp"

namespace zmelt::runtime {

const char* const TaskBatch::columns = R"((
  stage TEXT COLLATE NOCASE, task TEXT, result TEXT, zmelt_version TEXT NOT NULL, checkpoint BLOB,
  method INTEGER NOT NULL, checksum INTEGER, PRIMARY KEY (stage, method, task)))";

namespace {

/// A store without the column has only method 1.
const char* method_sql(const Database& database) {
  return database.format() < checksummed_format ? "1" : "method";
}

std::string key_matches_sql(const Database& database) {
  return fmt::format("stage = ? AND {} = ? AND task = ?", method_sql(database));
}

}  // namespace

// The bytes hold the result as JSON, and then the failure.
std::string TaskBatch::compute(const TaskSource& source, std::string_view task,
                               RunControl& control) {
  std::vector<std::string> outcome(2);
  try {
    outcome[0] = to_json(source.compute(parse_json(task, "a task"), control));
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    outcome[1] = *error.what() == '\0' ? "an error without a message" : error.what();
  }
  return bytes::encode(outcome);
}

std::map<std::int64_t, std::int64_t> TaskBatch::count(const Database& database,
                                                      const std::string& stage) {
  Statement query(database,
                  fmt::format("SELECT {}, count(result) FROM tasks WHERE stage = ? GROUP BY 1",
                              method_sql(database)));
  std::map<std::int64_t, std::int64_t> counts;
  for (query.with(stage); query.step();) {
    counts[query.integer(0)] = query.integer(1);
  }
  return counts;
}

TaskBatch::TaskBatch(const std::string& stage, std::int64_t method, std::span<const Value> tasks)
    : stage_(stage), method_(method), results_(tasks.size()), failures_(tasks.size()) {
  for (const Value& each : tasks) {
    tasks_.push_back(to_json(each));
  }
}

void TaskBatch::accept(std::size_t position, std::string_view result) {
  auto outcome = bytes::decode<std::vector<std::string>>(result);
  results_[position] = std::move(outcome.at(0));
  failures_[position] = std::move(outcome.at(1));
}

Absent TaskBatch::load(const Database& database) {
  Statement query(database,
                  fmt::format("SELECT result, {} FROM tasks WHERE {}",
                              is_intact_sql(database, "tasks"), key_matches_sql(database)));
  Absent absent;
  for (std::size_t i = 0; i < tasks_.size(); ++i) {
    const bool is_stored = query.with(stage_, method_, tasks_[i]).step();
    const bool is_intact = is_stored && query.integer(1) != 0;
    absent.damaged += is_stored && !is_intact ? 1 : 0;
    results_[i] = is_intact ? query.bytes(0) : "";
    if (results_[i].empty()) {
      absent.positions.push_back(i);
    }
  }
  return absent;
}

std::string TaskBatch::checkpoint(const Database& database, std::size_t position) const {
  Statement query(database,
                  fmt::format("SELECT checkpoint FROM tasks WHERE {} AND zmelt_version = ? AND {}",
                              key_matches_sql(database), is_intact_sql(database, "tasks")));
  return query.with(stage_, method_, tasks_[position], version()).step() ? query.bytes(0) : "";
}

void TaskBatch::save(const Database& database, std::span<const Update> updates) const {
  Statement keep(database, R"(INSERT OR REPLACE INTO tasks
      (stage, method, task, result, zmelt_version, checkpoint) VALUES (?, ?, ?, nullif(?, ''), ?, ?))");
  Statement sum(database, set_checksums_sql("tasks", key_matches_sql(database)));
  Statement forget(database, "DELETE FROM tasks WHERE " + key_matches_sql(database));
  for (const auto& [position, state] : updates) {
    const std::string& key = tasks_[position];
    if (failures_[position].empty()) {
      keep.with(stage_, method_, key, results_[position], version(), Blob{state}).step();
      sum.with(stage_, method_, key).step();
    } else {
      forget.with(stage_, method_, key).step();
    }
  }
}

// A fresh result goes through JSON too, so that it equals the stored one to the last bit.
std::vector<TaskResult> TaskBatch::results() const {
  std::vector<TaskResult> all(size());
  for (std::size_t i = 0; i < size(); ++i) {
    all[i] = {results_[i].empty() ? Value()
                                  : parse_json(results_[i], "the stored result of " + describe(i)),
              failures_[i]};
  }
  return all;
}

}  // namespace zmelt::runtime
