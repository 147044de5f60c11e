#include "runtime/campaign/task_batch.hpp"

#include "runtime/campaign/bytes.hpp"
#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/pipeline.hpp"

namespace zmelt::runtime {

const char* const TaskBatch::columns = R"((
  stage TEXT COLLATE NOCASE, task TEXT, result TEXT, zmelt_version TEXT NOT NULL, checkpoint BLOB,
  PRIMARY KEY (stage, task)))";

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
  return encode(std::move(outcome));
}

std::int64_t TaskBatch::count(const Database& database, const std::string& stage) {
  Statement query(database, "SELECT count(result) FROM tasks WHERE stage = ?");
  return query.with(stage).step() ? query.integer(0) : 0;
}

TaskBatch::TaskBatch(const std::string& stage, std::span<const Value> tasks)
    : stage_(stage), results_(tasks.size()), failures_(tasks.size()) {
  for (const Value& each : tasks) {
    tasks_.push_back(to_json(each));
  }
}

void TaskBatch::accept(std::size_t position, std::string_view result) {
  auto outcome = decode<std::vector<std::string>>(result);
  results_[position] = std::move(outcome.at(0));
  failures_[position] = std::move(outcome.at(1));
}

std::vector<std::size_t> TaskBatch::load(const Database& database) {
  Statement query(database, "SELECT result FROM tasks WHERE stage = ? AND task = ?");
  std::vector<std::size_t> absent;
  for (std::size_t i = 0; i < tasks_.size(); ++i) {
    results_[i] = query.with(stage_, tasks_[i]).step() ? query.bytes(0) : "";
    if (results_[i].empty()) {
      absent.push_back(i);
    }
  }
  return absent;
}

std::string TaskBatch::checkpoint(const Database& database, std::size_t position) const {
  Statement query(
      database, "SELECT checkpoint FROM tasks WHERE stage = ? AND task = ? AND zmelt_version = ?");
  return query.with(stage_, tasks_[position], version()).step() ? query.bytes(0) : "";
}

void TaskBatch::save(const Database& database, std::span<const Update> updates) const {
  Statement keep(database, "INSERT OR REPLACE INTO tasks VALUES (?, ?, nullif(?, ''), ?, ?)");
  Statement forget(database, "DELETE FROM tasks WHERE stage = ? AND task = ?");
  for (const auto& [position, state] : updates) {
    if (failures_[position].empty()) {
      keep.with(stage_, tasks_[position], results_[position], version(), Blob{state}).step();
    } else {
      forget.with(stage_, tasks_[position]).step();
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
