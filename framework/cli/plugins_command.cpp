#include <fmt/format.h>

#include <cmath>

#include "cli/commands.hpp"
#include "cli/declarations.hpp"
#include "runtime/pipeline/json.hpp"

namespace zmelt::cli {
namespace {

Value describe(const Setting& setting) {
  Value described = Value::Object{{"name", setting.name},
                                  {"type", type_name(setting)},
                                  {"help", setting.help},
                                  {"required", setting.required}};
  const auto add_if = [&](bool present, const char* key, Value value) {
    if (present) {
      described[key] = std::move(value);
    }
  };
  add_if(!setting.unit.empty(), "unit", setting.unit);
  add_if(!setting.default_value.is_null(), "default", setting.default_value);
  add_if(std::isfinite(setting.minimum), setting.minimum_excluded ? "above" : "minimum",
         setting.minimum);
  add_if(std::isfinite(setting.maximum), "maximum", setting.maximum);
  add_if(!setting.choices.empty(), "choices",
         Value::List(setting.choices.begin(), setting.choices.end()));
  add_if(!setting.kind.empty(), "kind", setting.kind);
  for (const Setting& member : setting.members) {
    described["members"].push_back(describe(member));
  }
  return described;
}

Value describe(const runtime::CatalogEntry& entry) {
  Value::List settings;
  for (const Setting& setting : entry.declaration.settings) {
    settings.push_back(describe(setting));
  }
  return Value::Object{{"kind", entry.declaration.kind},
                       {"name", entry.declaration.name},
                       {"help", entry.declaration.help},
                       {"file", entry.file},
                       {"settings", settings}};
}

void print_settings(const std::vector<Setting>& settings, const std::string& indent) {
  for (const Setting& setting : settings) {
    fmt::print("{0}{1}: {2}\n{0}    {3}\n", indent, setting.name, facts_of(setting), setting.help);
    print_settings(innermost(setting).members, indent + "    ");
  }
}

}  // namespace

void plugins_command(const runtime::Catalog& catalog, const std::string& name, bool as_json) {
  Value::List described;
  std::string kind;
  for (const runtime::CatalogEntry& entry : entries_named(catalog.entries(), name)) {
    const Declaration& declared = entry.declaration;
    if (as_json) {
      described.push_back(describe(entry));
    } else if (name.empty()) {
      fmt::print("{}  {:<24}{}\n", declared.kind == kind ? "" : declared.kind + "\n", declared.name,
                 declared.help);
      kind = declared.kind;
    } else {
      fmt::print("{} ({}): {}\n{}\n\n", declared.name, declared.kind, declared.help, entry.file);
      print_settings(declared.settings, "  ");
    }
  }
  if (as_json) {
    fmt::print("{}\n", runtime::to_json(described, 2));
  }
}

}  // namespace zmelt::cli
