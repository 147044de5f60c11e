// Tasks that simulate a fitted EAM on zmelt's own engine, whatever the pipeline's system is.
#pragma once

#include "fitted_eam/form.hpp"
#include "protocols/task_set.hpp"

namespace zmelt::fitted_eam {

/// It has the costly system's masses and timestep, and can only be coupled or switched.
std::shared_ptr<const System> make_system(const Eam& eam, const System& costly);

/// A task that has a fit gets a material that simulates it.
class TaskSet : public protocols::TaskSet {
 public:
  using protocols::TaskSet::TaskSet;

 private:
  protocols::Material material_of(const Value& task) const override;

  mutable std::mutex systems_mutex_;
  mutable std::vector<std::pair<Value, std::shared_ptr<const System>>> systems_;
};

}  // namespace zmelt::fitted_eam
