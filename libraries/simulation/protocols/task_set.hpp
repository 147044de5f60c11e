// A set of kinds of task, as the runtime computes them. A task is a record, as in record.hpp, with
// a `kind` and a member `run(material, control)`.
#pragma once

#include <map>
#include <mutex>

#include "protocols/cell_run.hpp"
#include "protocols/record.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::protocols {

/// The system's own crystal, for a stage that switches to references. Throws InputError if the
/// system cannot do that, or has no crystal.
Material switchable_material(const Settings& stage, const StageSetup& setup);

/// A task as the runtime takes it. It is for the system's own crystal.
template <class Task>
Value task_value(const Task& task) {
  Value value = value_of(task);
  value["kind"] = Task::kind;
  return value;
}

/// The same task for the material. A crystal other than the system's own becomes part of the task,
/// and so does a fit, since every rank must be able to compute that from the task alone.
Value for_material(const Material& material, Value task);

class TaskSet : public TaskSource {
 public:
  /// The material has the system's own crystal. `most_atoms` is the size of the largest cell, and
  /// `result_bytes` is what the stage will hold.
  TaskSet(Material material, double most_atoms, double result_bytes);

  /// A task holds all its own inputs.
  Value protocol() const override { return Value::Object{}; }
  double bytes_per_run() const override;
  double bytes_of_results() const override { return result_bytes_; }

 protected:
  /// Runs the task as the first of these types that has its kind.
  template <class Task, class... Others>
  Value run_as(const Value& task, RunControl& control) const {
    if (task.at("kind").text() == Task::kind) {
      return value_of(from_value<Task>(task).run(material_of(task), control));
    }
    if constexpr (sizeof...(Others) > 0) {
      return run_as<Others...>(task, control);
    }
    throw Error("the task is of no known kind");
  }

  virtual Material material_of(const Value& task) const;

 private:
  Material material_;
  double most_atoms_;
  double result_bytes_;
  /// Finding a crystal's Bragg vectors takes as long as a short task.
  mutable std::mutex others_mutex_;
  mutable std::map<std::string, Material> others_;
};

}  // namespace zmelt::protocols
