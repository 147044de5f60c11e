// Everything that decides a run's result besides its key, so that stored runs are never mixed with
// runs of something else.
#pragma once

#include <map>
#include <string>

#include "runtime/pipeline/pipeline_host.hpp"
#include "runtime/plugins/catalog.hpp"

namespace zmelt::runtime {

class Physics {
 public:
  /// Of a stage that computes nothing.
  Physics() = default;
  /// `protocol` is what the stage says of itself, with the seed. `system` may be null.
  Physics(Value protocol, const Settings& stage, const Settings* system, const PipelineHost& host,
          const Catalog& catalog);

  /// As it is stored, with each file's checksum in place of its name.
  const Value& value() const { return value_; }
  /// One indented line for each difference that makes stored runs stale; empty if there is none.
  std::string differences_from(const Value& stored) const;

 private:
  void declare(const Setting& setting, const Value* given, const std::string& pointer,
               const Catalog& catalog);
  std::string differences(const Value* stored, const Value* wanted,
                          const std::string& pointer) const;

  Value value_;
  /// By JSON pointer into the value. Each has its former value resolved.
  std::map<std::string, Setting> declared_;
};

}  // namespace zmelt::runtime
