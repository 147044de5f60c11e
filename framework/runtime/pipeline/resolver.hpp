// Checks what a pipeline says against what the plugins declare.
#pragma once

#include <string>
#include <vector>

#include "runtime/plugins/catalog.hpp"

namespace zmelt::runtime {

/// The setting "name", which every stage has.
Setting stage_name_setting();

class Resolver {
 public:
  Resolver(const Catalog& catalog, std::string origin)
      : catalog_(catalog), origin_(std::move(origin)) {}

  /// The value in its one full form: defaults filled in, shorthands and ranges expanded, and names
  /// spelled as declared. Throws InputError with the origin, the place and the cause.
  Value resolve(const Setting& setting, const Value& given, const std::string& pointer) const;

 private:
  Value number(const Setting& setting, const Value& given, const std::string& pointer) const;
  Value text(const Setting& setting, const Value& given, const std::string& pointer) const;
  Value series(const Setting& setting, const Value& given, const std::string& pointer) const;
  Value range(const Setting& setting, const Value& given, const std::string& pointer) const;
  Value list(const Setting& setting, const Setting& element, const Value& given,
             const std::string& pointer) const;
  Value group(const std::vector<Setting>& members, const Value& given,
              const std::string& pointer) const;
  Value map(const Setting& element, const Value& given, const std::string& pointer) const;
  Value plugin(const Setting& setting, const Value& given, const std::string& pointer) const;

  void expect(Value::Type type, const std::string& wanted, const Value& given,
              const std::string& pointer) const;
  [[noreturn]] void fail(const std::string& pointer, const std::string& cause) const;

  const Catalog& catalog_;
  std::string origin_;
};

}  // namespace zmelt::runtime
