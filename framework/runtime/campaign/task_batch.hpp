// A stage's keyed tasks, and their table in the store.
#pragma once

#include <map>

#include "runtime/campaign/batch.hpp"
#include "zmelt/tasks.hpp"

namespace zmelt::runtime {

class TaskBatch final : public Batch {
 public:
  /// SQL for the columns of the table "tasks".
  static const char* const columns;
  /// From a task's bytes to its result's.
  static std::string compute(const TaskSource& source, std::string_view task, RunControl& control);
  /// How many have finished, by their method's number.
  static std::map<std::int64_t, std::int64_t> count(const Database& database,
                                                    const std::string& stage);

  /// It refers to the stage's name.
  TaskBatch(const std::string& stage, std::int64_t method, std::span<const Value> tasks);

  std::size_t size() const override { return tasks_.size(); }
  std::string task(std::size_t position) const override { return tasks_[position]; }
  std::string describe(std::size_t position) const override { return "the task " + task(position); }
  void accept(std::size_t position, std::string_view result) override;
  Absent load(const Database& database) override;
  std::string checkpoint(const Database& database, std::size_t position) const override;
  void save(const Database& database, std::span<const Update> updates) const override;

  std::vector<TaskResult> results() const;

 private:
  const std::string& stage_;
  std::int64_t method_;
  /// As JSON. A result that is not known is empty.
  std::vector<std::string> tasks_;
  std::vector<std::string> results_;
  std::vector<std::string> failures_;
};

}  // namespace zmelt::runtime
