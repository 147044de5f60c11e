#include "runtime/plugins/catalog.hpp"

#include <fmt/format.h>
#include <link.h>

#include <algorithm>
#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>
#include <cfenv>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <set>
#include <sstream>

#include "runtime/plugins/names.hpp"

namespace zmelt::runtime {
namespace {

/// Loading a library built with -ffast-math turns on flush-to-zero for the whole thread.
class FloatingPointModeKeeper {
 public:
  FloatingPointModeKeeper() { std::fegetenv(&mode_); }
  FloatingPointModeKeeper(const FloatingPointModeKeeper&) = delete;
  FloatingPointModeKeeper& operator=(const FloatingPointModeKeeper&) = delete;
  ~FloatingPointModeKeeper() { std::fesetenv(&mode_); }

 private:
  std::fenv_t mode_{};
};

/// The loader maps a library's segments unchecked, so a half-copied one would end the process.
bool is_cut_short(const std::string& file) {
  std::ifstream stream(file, std::ios::binary);
  ElfW(Ehdr) header{};
  if (!stream.read(reinterpret_cast<char*>(&header), sizeof header) ||
      std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 ||
      header.e_phentsize != sizeof(ElfW(Phdr))) {
    return false;
  }
  const auto size = static_cast<std::uint64_t>(stream.seekg(0, std::ios::end).tellg());
  stream.seekg(static_cast<std::streamoff>(header.e_phoff));
  for (int i = 0; i < header.e_phnum; ++i) {
    ElfW(Phdr) segment{};
    if (!stream.read(reinterpret_cast<char*>(&segment), sizeof segment) ||
        segment.p_offset + segment.p_filesz > size) {
      return true;
    }
  }
  return false;
}

boost::dll::shared_library open_library(const std::string& file) {
  if (is_cut_short(file)) {
    throw InputError(file + ": is cut short; copy or build it again");
  }
  // RTLD_NODELETE: objects and exceptions made by a plugin may outlive any handle to it.
  const auto mode = static_cast<boost::dll::load_mode::type>(RTLD_NOW | RTLD_NODELETE);
  std::error_code failure;
  boost::dll::shared_library library(std::filesystem::absolute(file), mode, failure);
  if (failure) {
    const char* cause = dlerror();
    throw InputError(fmt::format("{}: cannot be loaded as a shared library: {}", file,
                                 cause == nullptr ? failure.message() : cause));
  }
  return library;
}

std::set<std::filesystem::path> libraries_in(const std::string& folder) {
  std::set<std::filesystem::path> files;
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator(folder, unreadable)) {
    if (entry.path().extension() == ".so") {
      files.insert(entry.path());
    }
  }
  return files;
}

}  // namespace

std::filesystem::path installation_root() {
  return boost::dll::program_location().parent_path().parent_path();
}

std::vector<std::string> plugin_search_path(const std::vector<std::string>& given) {
  for (const std::string& folder : given) {
    std::error_code unreadable;
    if (!std::filesystem::is_directory(folder, unreadable)) {
      throw InputError(fmt::format("--plugin-path: there is no folder \"{}\"", folder));
    }
  }
  std::vector<std::string> folders = given;
  const char* variable = std::getenv("ZMELT_PLUGIN_PATH");
  std::istringstream list(variable == nullptr ? "" : variable);
  for (std::string folder; std::getline(list, folder, ':');) {
    // Unlike in PATH, an empty entry does not mean the current folder.
    if (!folder.empty()) {
      folders.push_back(folder);
    }
  }
  folders.push_back(installation_root() / ZMELT_PLUGIN_FOLDER);
  return folders;
}

std::vector<CatalogEntry> load_library(const std::string& file) {
  const FloatingPointModeKeeper keeper;
  const boost::dll::shared_library library = open_library(file);
  if (!library.has("zmelt_abi_version") || !library.has("zmelt_register")) {
    throw InputError(file + ": has no zmelt entry point; define one with ZMELT_PLUGIN");
  }
  const int version = library.get<const int>("zmelt_abi_version");
  if (version != plugin_abi_version) {
    throw InputError(
        fmt::format("{}: was built for plugin ABI {}, but this zmelt has ABI {}; "
                    "rebuild it against this zmelt",
                    file, version, plugin_abi_version));
  }
  Registry registry;
  try {
    library.get<void(Registry&)>("zmelt_register")(registry);
  } catch (const std::exception& error) {
    throw InputError(fmt::format("{}: failed to register its plugins: {}", file, error.what()));
  } catch (...) {
    throw InputError(file + ": failed to register its plugins");
  }
  std::vector<CatalogEntry> entries;
  for (const Declaration& declaration : registry.declarations()) {
    entries.push_back({declaration, file});
  }
  return entries;
}

Catalog::Catalog(const std::vector<std::string>& folders,
                 const std::vector<CatalogEntry>& preferred) {
  for (const CatalogEntry& entry : preferred) {
    add(entry);
  }
  const auto is_replaced = [&](const Declaration& declared) {
    const CatalogEntry* other = find(declared.kind, declared.name);
    return other != nullptr && other < entries_.data() + preferred.size();
  };
  std::set<std::filesystem::path> seen;
  for (const std::string& folder : folders) {
    const std::set<std::filesystem::path> files = libraries_in(folder);
    if (files.empty()) {
      failures_.push_back(fmt::format(
          "the plugin folder \"{}\" holds no library; name the folder that has the built .so file",
          folder));
    }
    for (const std::filesystem::path& file : files) {
      std::error_code dangling;
      const std::filesystem::path real = std::filesystem::canonical(file, dangling);
      if (!seen.insert(dangling ? file : real).second) {
        continue;
      }
      std::vector<CatalogEntry> loaded;
      try {
        loaded = load_library(file);
      } catch (const InputError& error) {
        failures_.emplace_back(error.what());
      }
      for (CatalogEntry& entry : loaded) {
        if (!is_replaced(entry.declaration)) {
          add(std::move(entry));
        }
      }
    }
  }
  std::ranges::sort(entries_, {}, [](const CatalogEntry& entry) {
    return std::tie(entry.declaration.kind, entry.declaration.name);
  });
}

void Catalog::add(CatalogEntry entry) {
  const Declaration& declared = entry.declaration;
  if (const CatalogEntry* other = find(declared.kind, declared.name)) {
    throw InputError(fmt::format("both {} and {} define the {} \"{}\"; rename or remove one",
                                 other->file, entry.file, declared.kind, declared.name));
  }
  entries_.push_back(std::move(entry));
}

const CatalogEntry* Catalog::find(std::string_view kind, std::string_view name) const {
  const auto found = std::ranges::find_if(entries_, [&](const CatalogEntry& entry) {
    return entry.declaration.kind == kind && same_name(entry.declaration.name, name);
  });
  return found == entries_.end() ? nullptr : &*found;
}

std::vector<std::string> Catalog::names(std::string_view kind) const {
  std::vector<std::string> result;
  for (const CatalogEntry& entry : entries_) {
    if (kind.empty() || entry.declaration.kind == kind) {
      result.push_back(entry.declaration.name);
    }
  }
  return result;
}

}  // namespace zmelt::runtime
