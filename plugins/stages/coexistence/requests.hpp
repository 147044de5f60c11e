// How a search has its simulations done. It is plain code that asks for results. Each time it needs
// new ones it stops, and later runs again from its start, with all the answers so far. So searches
// at several pressures can take turns, and share each batch of tasks.
#pragma once

#include <variant>
#include <vector>

#include "point.hpp"
#include "protocols/first_guess.hpp"
#include "two_phase/protocol.hpp"

namespace zmelt::coexistence {

struct Reply {
  /// Nothing if the task failed or, in a partial campaign, is not stored.
  std::variant<std::monostate, protocols::OnePhaseResult, protocols::KineticTemperatureResult,
               two_phase::ReplicaResult>
      result = {};
  std::string failure = {};
};

/// The replies to each request of one search, in order.
class History {
 public:
  /// It empties the results. To save memory, only the last two-phase cell is kept.
  void add(std::span<const Value> tasks, std::span<TaskResult> results);

  const std::vector<std::vector<Reply>>& requests() const { return requests_; }
  const two_phase::ReplicaResult& shown_replica() const { return shown_replica_; }

 private:
  std::vector<std::vector<Reply>> requests_;
  two_phase::ReplicaResult shown_replica_;
};

/// Thrown when the search needs results that it does not have.
struct Request {
  /// The step's name, for the user.
  std::string step;
  /// Empty if they have been asked for, and are not stored.
  std::vector<Value> tasks = {};
};

class Requests {
 public:
  /// It refers to all three.
  Requests(const Goal& goal, const protocols::Material& material, const History& history)
      : goal_(goal), material_(material), history_(history) {}

  const Goal& goal() const { return goal_; }
  const protocols::Material& material() const { return material_; }
  double spent_atom_steps() const { return spent_atom_steps_; }
  double spare_atom_steps() const { return goal_.budget_atom_steps - spent_atom_steps_; }

  template <class Task>
  double most_atom_steps(const Task& task) const {
    return material_.most_atom_steps(task.cell, task.longest_duration());
  }

  /// Each task's result, or null for one that a partial campaign lacks. Throws Request if they are
  /// new, and SearchFailure if one has failed or the budget is too small for them.
  template <class Task>
  std::vector<const typename Task::Result*> ask_allowing_gaps(const std::string& step,
                                                              const std::vector<Task>& tasks) {
    double most = 0;
    for (const Task& task : tasks) {
      most += most_atom_steps(task);
    }
    require_budget(most);
    if (asked_ == history_.requests().size()) {
      Request request{step};
      std::ranges::transform(tasks, std::back_inserter(request.tasks), [&](const Task& task) {
        return protocols::for_material(material_, protocols::task_value(task));
      });
      throw Request(std::move(request));
    }
    const std::vector<Reply>& replies = history_.requests()[asked_++];
    std::vector<const typename Task::Result*> results;
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      const auto* result =
          results.emplace_back(std::get_if<typename Task::Result>(&replies[i].result));
      spent_atom_steps_ += result != nullptr
                               ? result->steps * material_.unit.atoms(tasks[i].cell.repeats)
                           : replies[i].failure.empty() ? 0
                                                        : most_atom_steps(tasks[i]);
    }
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      require_sound(tasks[i].cell, tasks[i].start, results[i], replies[i].failure);
    }
    return results;
  }

  /// The same, but a gap throws Request too.
  template <class Task>
  std::vector<const typename Task::Result*> ask(const std::string& step,
                                                const std::vector<Task>& tasks) {
    auto results = ask_allowing_gaps(step, tasks);
    if (std::ranges::count(results, nullptr) > 0) {
      throw Request{step};
    }
    return results;
  }

  protocols::OnePhaseRunner one_phase_runner(const std::string& step);

 private:
  void require_budget(double atom_steps) const;
  void require_sound(const protocols::CellPlan& cell, protocols::Phase start,
                     const protocols::Outcome* outcome, const std::string& failure) const;

  const Goal& goal_;
  const protocols::Material& material_;
  const History& history_;
  std::size_t asked_ = 0;
  double spent_atom_steps_ = 0;
};

}  // namespace zmelt::coexistence
