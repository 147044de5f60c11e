// Makes each plugin of a library, and prints how it stands up to its contract.
#include <fmt/format.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/declarations.hpp"
#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/pipeline_host.hpp"
#include "runtime/pipeline/resolver.hpp"
#include "runtime/plugins/names.hpp"
#include "verify/contracts.hpp"

namespace zmelt::cli {
namespace {

void require_sound(const std::vector<Setting>& settings, const runtime::Resolver& resolver,
                   std::vector<std::string> taken) {
  for (const Setting& setting : settings) {
    const auto same = [&](const auto& name) { return runtime::same_name(name, setting.name); };
    verify::require(!setting.name.empty() && std::ranges::none_of(taken, same),
                    fmt::format("the name \"{}\" is empty, reserved or repeated", setting.name));
    taken.push_back(setting.name);
    verify::require(!setting.help.empty(), fmt::format("\"{}\" has no help", setting.name));
    for (const Value& value : {setting.default_value, setting.former_value}) {
      if (!value.is_null()) {
        resolver.resolve(setting, value, setting.name);
      }
    }
    require_sound(innermost(setting).members, resolver, {});
  }
}

/// The given settings, with those that the checks can choose for themselves.
Value completed_settings(const Declaration& declared, Value settings) {
  const auto supply = [&](const std::string& key, Value value) {
    const auto same = [&](const auto& member) { return runtime::same_name(member.first, key); };
    if (std::ranges::none_of(settings.object(), same)) {
      settings[key] = std::move(value);
    }
  };
  supply("plugin", declared.name);
  for (const Setting& setting : declared.settings) {
    if (setting.type == Setting::Type::input && setting.kind == "runs") {
      supply(setting.name, "runs");
    } else if (setting.required && setting.name == "timestep_fs") {
      supply(setting.name, 1);
    }
  }
  return settings;
}

verify::Checklist check_plugin(const runtime::Catalog& catalog, const Declaration& declared,
                               const Value& settings) {
  verify::Checklist list;
  list.check("its settings are well declared", [&] {
    require_sound(declared.settings, runtime::Resolver(catalog, "the default"),
                  {"plugin", declared.kind == Stage::kind ? "name" : "plugin"});
  });
  if (list.failures() == 0) {
    const auto create = [&](const std::string& kind, const Value& description) {
      return runtime::create_plugin(catalog, kind, description, "--settings");
    };
    verify::check_contract(
        {declared, completed_settings(declared, settings), create, catalog.names("distribution")},
        list);
  }
  return list;
}

}  // namespace

void verify_command(const runtime::Catalog& catalog, const VerifyArguments& arguments) {
  const Value settings = runtime::parse_json(arguments.settings, "--settings");
  if (settings.type() != Value::Type::object) {
    throw InputError("--settings: expected an object in braces");
  }
  std::vector<runtime::CatalogEntry> own = catalog.entries();
  std::erase_if(own, [&](const auto& entry) { return entry.file != arguments.library; });
  if (own.empty()) {
    throw InputError(arguments.library + ": registers no plugin; call registry.add");
  }
  const Value* named = settings.find("plugin");
  if (named != nullptr && named->type() == Value::Type::text) {
    own = entries_named(own, named->text());
  }
  std::size_t failures = 0;
  for (const runtime::CatalogEntry& entry : entries_named(own, arguments.name)) {
    fmt::print("{} ({})\n", entry.declaration.name, entry.declaration.kind);
    std::fflush(stdout);
    const verify::Checklist list = check_plugin(catalog, entry.declaration, settings);
    fmt::print("{}", list.text());
    failures += list.failures();
  }
  if (failures > 0) {
    std::fflush(stdout);
    throw Error(fmt::format("{}: {} check{} failed", arguments.library, failures,
                            failures == 1 ? "" : "s"));
  }
}

}  // namespace zmelt::cli
