#include "cli/declarations.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>

#include "runtime/pipeline/json.hpp"
#include "runtime/plugins/names.hpp"

namespace zmelt::cli {

std::string type_name(const Setting& setting) {
  static constexpr std::array names = {"number", "integer", "boolean", "text",   "series",
                                       "list",   "group",   "map",     "plugin", "input"};
  return names.at(static_cast<std::size_t>(setting.type));
}

const Setting& innermost(const Setting& setting) {
  const bool container = setting.type == Setting::Type::list || setting.type == Setting::Type::map;
  return container ? innermost(setting.members.at(0)) : setting;
}

std::string facts_of(const Setting& setting) {
  const Setting& element = innermost(setting);
  std::vector<std::string> facts = {type_name(setting)};
  facts[0] += &element == &setting ? "" : " of " + type_name(element);
  facts[0] += element.kind.empty() ? "" : " (" + element.kind + ")";
  facts[0] += setting.unit.empty() ? "" : " in " + setting.unit;
  if (!element.choices.empty()) {
    facts.push_back(fmt::format("one of {}", fmt::join(element.choices, ", ")));
  }
  if (std::isfinite(element.minimum) && std::isfinite(element.maximum) &&
      element.minimum < element.maximum && !element.minimum_excluded) {
    facts.push_back(fmt::format("{} to {}", element.minimum, element.maximum));
  } else {
    if (std::isfinite(element.minimum)) {
      facts.push_back(
          fmt::format("{} {}", element.minimum_excluded ? "above" : "at least", element.minimum));
    }
    if (std::isfinite(element.maximum)) {
      facts.push_back(fmt::format("at most {}", element.maximum));
    }
  }
  if (setting.default_value.is_null()) {
    facts.emplace_back(setting.required ? "required" : "optional");
  } else {
    facts.push_back("default " + runtime::to_json(setting.default_value));
  }
  return fmt::format("{}", fmt::join(facts, "; "));
}

std::vector<runtime::CatalogEntry> entries_named(std::vector<runtime::CatalogEntry> entries,
                                                 const std::string& name) {
  if (name.empty()) {
    return entries;
  }
  std::vector<std::string> known;
  std::vector<runtime::CatalogEntry> found;
  for (runtime::CatalogEntry& entry : entries) {
    if (runtime::same_name(known.emplace_back(entry.declaration.name), name)) {
      found.push_back(std::move(entry));
    }
  }
  if (found.empty()) {
    throw InputError(fmt::format("unknown plugin \"{}\"; {}\n  {}", name,
                                 runtime::suggest(name, known), runtime::own_plugin_advice));
  }
  return found;
}

}  // namespace zmelt::cli
