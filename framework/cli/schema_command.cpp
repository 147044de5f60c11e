// The JSON Schema of pipelines. It follows runtime/resolver.cpp form for form, in draft 7, which is
// the one that editors support best.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/commands.hpp"
#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/resolver.hpp"

namespace zmelt::cli {
namespace {

Value keyword(const char* key, Value value) { return Value::Object{{key, std::move(value)}}; }

/// Unlike anyOf, this lets a validator say what is wrong with the form that was meant.
Value by_type(const char* type, Value then, Value otherwise) {
  return Value::Object{
      {"if", keyword("type", type)}, {"then", std::move(then)}, {"else", std::move(otherwise)}};
}

class SchemaWriter {
 public:
  explicit SchemaWriter(const runtime::Catalog& catalog) : catalog_(catalog) {}

  Value document() {
    Value schema = of(runtime::pipeline_setting());
    schema["$schema"] = "http://json-schema.org/draft-07/schema#";
    schema["title"] = "zmelt pipeline";
    schema["allowComments"] = true;
    schema["definitions"] = definitions_;
    return schema;
  }

 private:
  Value of(const Setting& setting) {
    Value schema = form_of(setting);
    schema["description"] = setting.help + (setting.unit.empty() ? "" : " (" + setting.unit + ")");
    if (!setting.default_value.is_null()) {
      schema["default"] = setting.default_value;
    }
    return schema;
  }

  Value form_of(const Setting& setting) {
    switch (setting.type) {
      case Setting::Type::number:
      case Setting::Type::integer:
        return number(setting);
      case Setting::Type::boolean:
        return keyword("type", "boolean");
      case Setting::Type::text:
        return setting.choices.empty()
                   ? keyword("type", Value::List{"string", "number"})
                   : keyword("enum", Value::List(setting.choices.begin(), setting.choices.end()));
      case Setting::Type::series:
        return series(setting);
      case Setting::Type::list:
        return list(setting, form_of(setting.members.at(0)));
      case Setting::Type::input:
        return list(setting, form_of(setting::text("", "")));
      case Setting::Type::map:
        return Value::Object{{"type", "object"},
                             {"additionalProperties", form_of(setting.members.at(0))}};
      case Setting::Type::plugin:
        return plugin(setting);
      case Setting::Type::group:
        break;
    }
    const auto lone = std::ranges::find(setting.members, setting.shorthand, &Setting::name);
    return lone == setting.members.end()
               ? object(setting.members)
               : by_type("object", object(setting.members), form_of(*lone));
  }

  static Value number(const Setting& setting) {
    Value schema = keyword("type", setting.type == Setting::Type::integer ? "integer" : "number");
    if (std::isfinite(setting.minimum)) {
      schema[setting.minimum_excluded ? "exclusiveMinimum" : "minimum"] = setting.minimum;
    }
    if (std::isfinite(setting.maximum)) {
      schema["maximum"] = setting.maximum;
    }
    return schema;
  }

  static Value list(const Setting& setting, const Value& element) {
    const Value array =
        Value::Object{{"items", element}, {"minItems", setting.fewest}, {"maxItems", setting.most}};
    return by_type("array", array, setting.fewest <= 1 ? element : keyword("type", "array"));
  }

  Value series(const Setting& setting) {
    const auto end = [&](const char* name, const char* help) {
      Setting bounded = setting::number(name, help).in(setting.unit).at_most(setting.maximum);
      return setting.minimum_excluded ? bounded.above(setting.minimum)
                                      : bounded.at_least(setting.minimum);
    };
    const Setting count = setting::integer("count", "How many values, evenly spaced.")
                              .at_least(std::max(1.0, static_cast<double>(setting.fewest)))
                              .at_most(static_cast<double>(setting.most));
    Value values = list(setting, number(setting));
    values["uniqueItems"] = true;
    return by_type("object",
                   object({end("from", "The first value."), end("to", "The last value."), count}),
                   values);
  }

  Value object(const std::vector<Setting>& members) {
    Value properties = Value::Object{};
    Value::List required;
    for (const Setting& member : members) {
      properties[member.name] = of(member);
      if (member.required) {
        required.emplace_back(member.name);
      }
    }
    return Value::Object{{"type", "object"},
                         {"properties", properties},
                         {"required", required},
                         {"additionalProperties", false}};
  }

  /// A reference, since a plugin may have a setting of its own kind.
  Value plugin(const Setting& setting) {
    const std::string key =
        setting.kind + (setting.implied_plugin.empty() ? "" : ".") + setting.implied_plugin;
    if (definitions_.find(key) == nullptr) {
      definitions_[key] = true;
      Value definition = define(setting.kind, setting.implied_plugin);
      definitions_[key] = std::move(definition);
    }
    // Draft 7 ignores whatever stands beside "$ref", such as a description.
    return keyword("allOf", Value::List{keyword("$ref", "#/definitions/" + key)});
  }

  Value define(const std::string& kind, const std::string& implied) {
    const Value::List needs_name = {"plugin"};
    Value::List names;
    Value::List bare_names;
    Value::List cases;
    for (const runtime::CatalogEntry& entry : catalog_.entries()) {
      const Declaration& declared = entry.declaration;
      if (declared.kind != kind) {
        continue;
      }
      names.emplace_back(declared.name);
      if (std::ranges::none_of(declared.settings, &Setting::required)) {
        bare_names.emplace_back(declared.name);
      }
      std::vector<Setting> members = declared.settings;
      members.push_back(setting::text("plugin", declared.help).optional());
      if (kind == Stage::kind) {
        members.push_back(runtime::stage_name_setting());
      }
      Value named = keyword("properties", keyword("plugin", keyword("const", declared.name)));
      named["required"] = declared.name == implied ? Value::List{} : needs_name;
      cases.emplace_back(Value::Object{{"if", named}, {"then", object(members)}});
    }
    if (names.empty()) {
      return false;
    }
    const Value spelled = Value::Object{{"type", "object"},
                                        {"properties", keyword("plugin", keyword("enum", names))},
                                        {"required", implied.empty() ? needs_name : Value::List{}},
                                        {"allOf", cases}};
    return bare_names.empty() ? spelled : by_type("string", keyword("enum", bare_names), spelled);
  }

  const runtime::Catalog& catalog_;
  Value definitions_ = Value::Object{};
};

}  // namespace

void schema_command(const runtime::Catalog& catalog) {
  fmt::print("{}\n", runtime::to_json(SchemaWriter(catalog).document(), 2));
}

}  // namespace zmelt::cli
