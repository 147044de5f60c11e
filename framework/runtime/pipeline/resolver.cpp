#include "runtime/pipeline/resolver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "runtime/pipeline/json.hpp"
#include "runtime/plugins/names.hpp"

namespace zmelt::runtime {
namespace {

const Value* member_named(const Value& object, std::string_view name) {
  for (const auto& [key, member] : object.object()) {
    if (same_name(key, name)) {
      return &member;
    }
  }
  return nullptr;
}

bool has_all_keys(const CatalogEntry* plugin, const Value& given) {
  return plugin != nullptr && std::ranges::all_of(given.object(), [&](const auto& member) {
           return std::ranges::any_of(plugin->declaration.settings, [&](const Setting& declared) {
             return same_name(declared.name, member.first);
           });
         });
}

Setting element_of_series(Setting series) {
  series.type = Setting::Type::number;
  series.required = true;
  series.default_value = Value();
  return series;
}

}  // namespace

Setting stage_name_setting() {
  return setting::text("name",
                       "The stage's folder, and its name as an input. By default, the "
                       "plugin's name.")
      .optional();
}

Value Resolver::resolve(const Setting& setting, const Value& given,
                        const std::string& pointer) const {
  switch (setting.type) {
    case Setting::Type::number:
    case Setting::Type::integer:
      return number(setting, given, pointer);
    case Setting::Type::boolean:
      expect(Value::Type::boolean, "true or false", given, pointer);
      return given;
    case Setting::Type::text:
      return text(setting, given, pointer);
    case Setting::Type::series:
      return series(setting, given, pointer);
    case Setting::Type::list:
      return list(setting, setting.members.at(0), given, pointer);
    case Setting::Type::input:
      return list(setting, setting::text("", ""), given, pointer);
    case Setting::Type::map:
      return map(setting.members.at(0), given, pointer);
    case Setting::Type::plugin:
      return plugin(setting, given, pointer);
    case Setting::Type::group:
      break;
  }
  if (!setting.shorthand.empty() && given.type() != Value::Type::object) {
    return group(setting.members, Value::Object{{setting.shorthand, given}}, pointer);
  }
  return group(setting.members, given, pointer);
}

Value Resolver::number(const Setting& setting, const Value& given,
                       const std::string& pointer) const {
  expect(Value::Type::number, "a number", given, pointer);
  const double value = given.number();
  const auto require = [&](bool holds, const char* relation, double bound) {
    if (!holds) {
      fail(pointer, fmt::format("{} is out of range; it must be {} {}{}{}", value, relation, bound,
                                setting.unit.empty() ? "" : " ", setting.unit));
    }
  };
  require(!setting.minimum_excluded || value > setting.minimum, "above", setting.minimum);
  require(value >= setting.minimum, "at least", setting.minimum);
  require(value <= setting.maximum, "at most", setting.maximum);
  if (setting.type == Setting::Type::integer) {
    require(std::abs(value) < 0x1p53, "smaller in size than", 0x1p53);
    if (value != std::floor(value)) {
      fail(pointer, fmt::format("expected a whole number, but found {}", value));
    }
  }
  return given;
}

Value Resolver::text(const Setting& setting, const Value& given, const std::string& pointer) const {
  // A column, say, may be given by name or by number.
  if (given.type() == Value::Type::number && setting.choices.empty()) {
    return to_json(given);
  }
  expect(Value::Type::text, "text in quotes", given, pointer);
  if (setting.choices.empty()) {
    return given;
  }
  for (const std::string& choice : setting.choices) {
    if (same_name(choice, given.text())) {
      return choice;
    }
  }
  fail(pointer, fmt::format("unknown value \"{}\"; {}", given.text(),
                            suggest(given.text(), setting.choices)));
}

Value Resolver::series(const Setting& setting, const Value& given,
                       const std::string& pointer) const {
  Value values = given.type() == Value::Type::object
                     ? range(setting, given, pointer)
                     : list(setting, element_of_series(setting), given, pointer);
  std::set<double> seen;
  for (const Value& value : values.list()) {
    if (!seen.insert(value.number()).second) {
      fail(pointer, fmt::format("the value {} is repeated; keep one", value.number()));
    }
  }
  return values;
}

Value Resolver::range(const Setting& setting, const Value& given,
                      const std::string& pointer) const {
  std::vector<Setting> members(2, element_of_series(setting));
  members[0].name = "from";
  members[1].name = "to";
  members.push_back(setting::integer("count", "")
                        .at_least(static_cast<double>(std::max<std::size_t>(setting.fewest, 1)))
                        .at_most(static_cast<double>(setting.most)));
  const Value ends = group(members, given, pointer);
  const double from = ends.at("from").number();
  const double to = ends.at("to").number();
  const auto count = static_cast<std::size_t>(ends.at("count").number());
  if (count == 1 && from != to) {
    fail(pointer + "/count", "one value cannot span \"from\" and \"to\"");
  }
  Value::List values = {from};
  for (std::size_t i = 1; i < count; ++i) {
    const double exact =
        std::lerp(from, to, static_cast<double>(i) / static_cast<double>(count - 1));
    // Rounded, so that a value copied from an output table names the same runs.
    values.emplace_back(std::strtod(fmt::format("{:.10g}", exact).c_str(), nullptr));
  }
  return values;
}

Value Resolver::list(const Setting& setting, const Setting& element, const Value& given,
                     const std::string& pointer) const {
  const bool lone = given.type() != Value::Type::list;
  const std::size_t size = lone ? 1 : given.list().size();
  if (size < setting.fewest || size > setting.most) {
    const char* relation = size < setting.fewest ? "at least " : "at most ";
    fail(pointer, fmt::format("expected a list of {}{}, but found {}",
                              setting.fewest == setting.most ? "" : relation,
                              std::clamp(size, setting.fewest, setting.most), size));
  }
  Value::List elements;
  for (std::size_t i = 0; i < size; ++i) {
    elements.push_back(lone ? resolve(element, given, pointer)
                            : resolve(element, given.list()[i], fmt::format("{}/{}", pointer, i)));
  }
  return elements;
}

Value Resolver::group(const std::vector<Setting>& members, const Value& given,
                      const std::string& pointer) const {
  expect(Value::Type::object, "an object in braces", given, pointer);
  std::vector<std::string> known;
  known.reserve(members.size());
  for (const Setting& member : members) {
    known.push_back(member.name);
  }
  for (const auto& entry : given.object()) {
    const std::string& key = entry.first;
    if (std::ranges::none_of(known, [&](const auto& name) { return same_name(name, key); })) {
      fail(pointer, fmt::format("unknown key \"{}\"; {}", key, suggest(key, known)));
    }
    if (member_named(given, key) != &entry.second) {
      fail(pointer, fmt::format("the key \"{}\" is repeated; keep one", key));
    }
  }
  Value resolved = Value::Object{};
  for (const Setting& member : members) {
    const Value* value = member_named(given, member.name);
    if (value == nullptr && member.required) {
      fail(pointer, fmt::format("the key \"{}\" is missing. {}", member.name, member.help));
    }
    if (value != nullptr || !member.default_value.is_null()) {
      resolved[member.name] = resolve(member, value != nullptr ? *value : member.default_value,
                                      pointer + "/" + member.name);
    }
  }
  return resolved;
}

Value Resolver::map(const Setting& element, const Value& given, const std::string& pointer) const {
  expect(Value::Type::object, "an object in braces", given, pointer);
  Value::Object resolved;
  for (const auto& [key, member] : given.object()) {
    resolved.emplace_back(key, resolve(element, member, fmt::format("{}/{}", pointer, key)));
  }
  return resolved;
}

Value Resolver::plugin(const Setting& setting, const Value& given,
                       const std::string& pointer) const {
  Value spelled = given.type() == Value::Type::text ? Value::Object{{"plugin", given}} : given;
  expect(Value::Type::object, "a plugin's name or an object in braces", spelled, pointer);
  if (member_named(spelled, "plugin") == nullptr) {
    if (setting.implied_plugin.empty()) {
      fail(pointer, "the key \"plugin\" is missing; " + suggest("", catalog_.names(setting.kind)));
    }
    for (const std::string& other : catalog_.names(setting.kind)) {
      if (has_all_keys(catalog_.find(setting.kind, other), spelled) &&
          !has_all_keys(catalog_.find(setting.kind, setting.implied_plugin), spelled)) {
        fail(pointer, fmt::format("these are the keys of the {0} \"{1}\"; add \"plugin\": \"{1}\"",
                                  setting.kind, other));
      }
    }
    spelled["plugin"] = setting.implied_plugin;
  }
  const Value& name = *member_named(spelled, "plugin");
  expect(Value::Type::text, "a plugin's name", name, pointer + "/plugin");
  const CatalogEntry* entry = catalog_.find(setting.kind, name.text());
  if (entry == nullptr) {
    fail(pointer, fmt::format("unknown {} plugin \"{}\"; {}\n  {}{}", setting.kind, name.text(),
                              suggest(name.text(), catalog_.names(setting.kind)), own_plugin_advice,
                              setting.kind == "potential"
                                  ? " The system \"lammps\" has many more potentials."
                                  : ""));
  }
  std::vector<Setting> members = {setting::choice("plugin", "", {entry->declaration.name})};
  if (setting.kind == "stage") {
    members.push_back(stage_name_setting().by_default(entry->declaration.name));
  }
  const std::vector<Setting>& declared = entry->declaration.settings;
  members.insert(members.end(), declared.begin(), declared.end());
  return group(members, spelled, pointer);
}

void Resolver::expect(Value::Type type, const std::string& wanted, const Value& given,
                      const std::string& pointer) const {
  if (given.type() != type) {
    fail(pointer, fmt::format("expected {}, but found {:.60}", wanted, to_json(given)));
  }
}

void Resolver::fail(const std::string& pointer, const std::string& cause) const {
  throw InputError(
      fmt::format("{}: {}: {}", origin_, pointer.empty() ? "top level" : pointer, cause));
}

}  // namespace zmelt::runtime
