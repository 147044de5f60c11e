#include "cli/melt_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "runtime/execution/output.hpp"
#include "runtime/pipeline/document.hpp"

namespace zmelt::cli {
namespace {

/// The potential's file, as a system that `zmelt melt` wrote names it.
std::filesystem::path file_in(const Value& system, const std::string& name) {
  if (const Value* potential = system.find("potential")) {
    return potential->at("file").text();
  }
  const Value* folder = system.find("potential_folder");
  return std::filesystem::path(folder == nullptr ? "" : folder->text()) / name;
}

/// A file that is gone may only have been moved.
bool are_known_to_differ(const std::filesystem::path& one, const std::filesystem::path& other) {
  std::ifstream first(one, std::ios::binary);
  std::ifstream second(other, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return first && second && !std::equal(Bytes(first), Bytes(), Bytes(second), Bytes());
}

/// If it cannot be told, the store still refuses other physics.
bool holds_another_potential(const std::filesystem::path& folder, const MeltSystem& system) {
  try {
    const Value earlier = runtime::read_document(folder / "pipeline.json").root;
    const std::string& title = earlier.at("title").text();
    return (title.starts_with(title_start) && !title.ends_with(" with " + system.potential)) ||
           are_known_to_differ(file_in(earlier.at("system"), system.potential),
                               file_in(system.settings, system.potential));
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

std::filesystem::path melt_folder(const MeltSystem& system, const std::filesystem::path& parent) {
  const std::string& name = system.potential;
  const std::string stem = name.substr(0, name.find('.', 1));
  std::filesystem::path free;
  for (int number = 0;; ++number) {
    std::filesystem::path folder =
        parent / fmt::format("{}{}{}", number == 0 ? stem : name,
                             number < 2 ? "" : fmt::format("-{}", number), system.folder_suffix);
    if (std::error_code unreadable; !std::filesystem::exists(folder, unreadable)) {
      free = free.empty() ? folder : free;
      // The shortest name may have come free since this potential got a longer one.
      if (number > 1) {
        return free;
      }
    } else if (!runtime::holds_result(folder) && !holds_another_potential(folder, system)) {
      return folder;
    }
  }
}

}  // namespace zmelt::cli
