#include "find_files.hpp"

#include <fmt/format.h>
#include <glob.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <memory>

namespace zmelt::importing {
namespace {

/// Only `entry` is a pattern: the pipeline's own folder may have brackets in its name.
std::vector<std::string> expand(const Settings& settings, const std::string& entry) {
  const std::string path = settings.path(entry);
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored)) {
    return {path};
  }
  std::string pattern;
  for (const char character : path.substr(0, path.size() - entry.size())) {
    pattern += std::string_view("*?[\\").find(character) == std::string::npos ? "" : "\\";
    pattern += character;
  }
  pattern += entry;
  glob_t found = {};
  const std::unique_ptr<glob_t, void (*)(glob_t*)> release(&found, globfree);
  glob(pattern.c_str(), GLOB_NOSORT, nullptr, &found);
  std::vector<std::string> paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  std::ranges::sort(paths, [](const std::string& a, const std::string& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });
  return paths;
}

}  // namespace

std::vector<std::string> find_files(const Settings& settings, std::string_view key) {
  const std::string& entry = settings.text(key);
  std::error_code error;
  std::vector<std::string> paths = expand(settings, entry);
  const std::size_t folders = std::erase_if(
      paths, [&](const std::string& path) { return std::filesystem::is_directory(path, error); });
  if (paths.empty()) {
    settings.fail(key, folders > 0 ? fmt::format("\"{}\" is a folder; name its files, as in {}",
                                                 entry, R"("folder/*.csv")")
                                   : fmt::format("there is no file \"{}\"; looked for {}", entry,
                                                 settings.path(entry)));
  }
  return paths;
}

}  // namespace zmelt::importing
