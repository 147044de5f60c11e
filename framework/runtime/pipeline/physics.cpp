#include "runtime/pipeline/physics.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "runtime/pipeline/document.hpp"
#include "runtime/pipeline/json.hpp"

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

void add_differences(const Value* stored, const Value* wanted, const std::string& pointer,
                     std::string& lines) {
  const auto is_object = [](const Value* v) {
    return v != nullptr && v->type() == Value::Type::object;
  };
  if (is_object(stored) && is_object(wanted)) {
    for (const auto& [key, member] : stored->object()) {
      add_differences(&member, wanted->find(key), fmt::format("{}/{}", pointer, key), lines);
    }
    for (const auto& [key, member] : wanted->object()) {
      if (stored->find(key) == nullptr) {
        add_differences(nullptr, &member, fmt::format("{}/{}", pointer, key), lines);
      }
    }
    return;
  }
  const auto shown = [](const Value* v) { return v == nullptr ? "not set" : to_json(*v); };
  if (shown(stored) != shown(wanted)) {
    lines += fmt::format("  {} was {}, and is now {}\n", pointer, shown(stored), shown(wanted));
  }
}

}  // namespace

Value system_physics(const Settings& system, const Declaration& declaration,
                     const std::map<std::string, std::string>& files) {
  Document physics{"physics", "", Value::Object{}};
  for (const auto& [key, member] : system.value().object()) {
    const auto setting = std::ranges::find(declaration.settings, key, &Setting::name);
    if (setting == declaration.settings.end() || setting->decides_results) {
      physics.root[key] = member;
    }
  }
  for (const auto& [pointer, checksum] : checksums_under(system, files)) {
    assign(physics, pointer, checksum);
  }
  return physics.root;
}

Value::Object checksums_under(const Settings& settings,
                              const std::map<std::string, std::string>& files) {
  Value::Object checksums;
  for (const auto& [pointer, path] : files) {
    if (pointer.starts_with(settings.pointer() + "/")) {
      checksums.emplace_back(pointer.substr(settings.pointer().size()), checksum_of(path));
    }
  }
  return checksums;
}

std::string describe_differences(const Value& stored, const Value& wanted) {
  std::string lines;
  add_differences(&stored, &wanted, "", lines);
  return lines;
}

}  // namespace zmelt::runtime
