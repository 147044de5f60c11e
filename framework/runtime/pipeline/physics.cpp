#include "runtime/pipeline/physics.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "runtime/pipeline/document.hpp"
#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/resolver.hpp"

namespace zmelt::runtime {
namespace {

std::string checksum_of(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::array<char, 1 << 16> buffer{};
  uLong checksum = 0;
  std::streamsize size = 0;
  while (file.read(buffer.data(), buffer.size()) || file.gcount() > 0) {
    checksum = crc32(checksum, reinterpret_cast<const Bytef*>(buffer.data()),
                     static_cast<uInt>(file.gcount()));
    size += file.gcount();
  }
  return fmt::format("a file of {} bytes with CRC-32 {:08x}", size, checksum);
}

/// The checksum of each file that these settings name, by its pointer from them.
Value::Object checksums_under(const Settings& settings, const PipelineHost& host) {
  Value::Object checksums;
  for (const auto& [pointer, path] : host.files()) {
    if (pointer.starts_with(settings.pointer() + "/")) {
      checksums.emplace_back(pointer.substr(settings.pointer().size()), checksum_of(path));
    }
  }
  return checksums;
}

/// An object's members, or a list's elements by their positions.
Value::Object children_of(const Value& value) {
  if (value.type() != Value::Type::list) {
    return value.object();
  }
  Value::Object children;
  for (const Value& element : value.list()) {
    children.emplace_back(std::to_string(children.size()), element);
  }
  return children;
}

}  // namespace

Physics::Physics(Value protocol, const Settings& stage, const Settings* system,
                 const PipelineHost& host, const Catalog& catalog) {
  Document physics{"physics", "", std::move(protocol)};
  declare(setting::plugin("", "", "stage"), &stage.value(), "", catalog);
  physics.root["system"] = system == nullptr ? Value() : system->value();
  if (system != nullptr) {
    declare(setting::plugin("", "", "system"), &system->value(), "/system", catalog);
    for (const auto& [pointer, checksum] : checksums_under(*system, host)) {
      assign(physics, "/system" + pointer, checksum);
    }
    for (const auto& [pointer, choice] : host.choices()) {
      if (pointer.starts_with(system->pointer() + "/")) {
        const std::string place = "/system" + pointer.substr(system->pointer().size());
        assign(physics, place, choice.value);
        declared_[place].former_value = choice.former;
      }
    }
  }
  for (const auto& [pointer, checksum] : checksums_under(stage, host)) {
    if (!declared_.contains(pointer) || declared_.at(pointer).decides_results) {
      physics.root["files"][pointer] = checksum;
    }
  }
  value_ = std::move(physics.root);
}

void Physics::declare(const Setting& setting, const Value* given, const std::string& pointer,
                      const Catalog& catalog) {
  Setting& noted = declared_[pointer] = setting;
  const Value& former =
      setting.former_value.is_null() ? setting.default_value : setting.former_value;
  if (!former.is_null()) {
    noted.former_value = Resolver(catalog, "a former value").resolve(setting, former, pointer);
  }
  if (given == nullptr) {
    return;
  }
  if (setting.type == Setting::Type::list || setting.type == Setting::Type::map) {
    for (const auto& [key, element] : children_of(*given)) {
      declare(setting.members.at(0), &element, fmt::format("{}/{}", pointer, key), catalog);
    }
    return;
  }
  for (const Setting& member :
       setting.type == Setting::Type::plugin
           ? catalog.find(setting.kind, given->at("plugin").text())->declaration.settings
           : setting.members) {
    declare(member, given->find(member.name), pointer + "/" + member.name, catalog);
  }
}

std::string Physics::differences_from(const Value& stored) const {
  return differences(&stored, &value_, "");
}

std::string Physics::differences(const Value* stored, const Value* wanted,
                                 const std::string& pointer) const {
  if (const auto found = declared_.find(pointer); found != declared_.end()) {
    const Setting& setting = found->second;
    if (!setting.decides_results ||
        (setting.compared_if_given && (stored == nullptr || wanted == nullptr))) {
      return "";
    }
    stored = stored == nullptr && !setting.former_value.is_null() ? &setting.former_value : stored;
  }
  const auto both_are = [&](Value::Type type) {
    return stored != nullptr && wanted != nullptr && stored->type() == type &&
           wanted->type() == type;
  };
  if (!both_are(Value::Type::object) &&
      !(both_are(Value::Type::list) && stored->list().size() == wanted->list().size())) {
    const auto shown = [](const Value* v) { return v == nullptr ? "not set" : to_json(*v); };
    return shown(stored) == shown(wanted)
               ? ""
               : fmt::format("  {} was {}, and is now {}\n", pointer, shown(stored), shown(wanted));
  }
  const Value before = children_of(*stored);
  const Value now = children_of(*wanted);
  std::string lines;
  for (const auto& [key, member] : before.object()) {
    lines += differences(&member, now.find(key), fmt::format("{}/{}", pointer, key));
  }
  for (const auto& [key, member] : now.object()) {
    if (before.find(key) == nullptr) {
      lines += differences(nullptr, &member, fmt::format("{}/{}", pointer, key));
    }
  }
  return lines;
}

}  // namespace zmelt::runtime
