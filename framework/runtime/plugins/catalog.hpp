// Finding and loading plugin libraries, and looking up what they declare.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "zmelt/plugin.hpp"

namespace zmelt::runtime {

struct CatalogEntry {
  Declaration declaration;
  std::string file;
};

/// The folder that holds bin/, lib/ and share/ of the running command.
std::filesystem::path installation_root();

/// `--plugin-path`, then ZMELT_PLUGIN_PATH, then the folder installed with the command. Throws
/// InputError if a `--plugin-path` is no folder.
std::vector<std::string> plugin_search_path(const std::vector<std::string>& given);

/// What one library declares. It is never unloaded. Throws InputError with the file and the cause.
std::vector<CatalogEntry> load_library(const std::string& file);

class Catalog {
 public:
  /// Loads every .so file in the folders. Two plugins of one kind and name throw InputError,
  /// except that one in `preferred` takes the place of its namesake.
  explicit Catalog(const std::vector<std::string>& folders,
                   const std::vector<CatalogEntry>& preferred = {});

  /// Sorted by kind and then name.
  const std::vector<CatalogEntry>& entries() const { return entries_; }
  /// A message for each library that failed to load.
  const std::vector<std::string>& failures() const { return failures_; }

  const CatalogEntry* find(std::string_view kind, std::string_view name) const;
  /// An empty kind means all.
  std::vector<std::string> names(std::string_view kind) const;

 private:
  void add(CatalogEntry entry);

  std::vector<CatalogEntry> entries_;
  std::vector<std::string> failures_;
};

}  // namespace zmelt::runtime
