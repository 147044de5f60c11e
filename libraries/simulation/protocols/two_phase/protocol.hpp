// All the tasks of a search for the melting point by coexistence, as the runtime computes them.
#pragma once

#include "protocols/task_set.hpp"
#include "two_phase/replica.hpp"

namespace zmelt::two_phase {

/// Its result is a number: the crystal's rough melting temperature, as in protocols/scales.hpp.
struct ScaleTask {
  static constexpr const char* kind = "scale";

  protocols::Repeats repeats = {};

  double run(const protocols::Material& material, RunControl& control) const;
  void for_each_member(const auto& visit) { visit("repeats", repeats); }
};

class Protocol final : public protocols::TaskSet {
 public:
  using TaskSet::TaskSet;

  int method_number() const override { return 2; }
  Value compute(const Value& task, RunControl& control) const override;
};

}  // namespace zmelt::two_phase
