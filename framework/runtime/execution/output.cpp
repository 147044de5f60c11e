#include "runtime/execution/output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <set>

#include "runtime/pipeline/json.hpp"

namespace zmelt::runtime {
namespace {

constexpr const char* list_of_written_files = ".written";

bool write_durably(int file, std::string_view contents) {
  while (!contents.empty()) {
    const ssize_t written = ::write(file, contents.data(), contents.size());
    if (written < 0 && errno != EINTR) {
      return false;
    }
    contents.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(written, 0)));
  }
  return ::fdatasync(file) == 0;
}

bool stays_inside(const std::filesystem::path& relative) {
  return relative.is_relative() && relative.has_filename() &&
         relative.string().find('\n') == std::string::npos &&
         std::none_of(relative.begin(), relative.end(),
                      [](const auto& part) { return part == ".."; });
}

Value summary_of(const StageResult& result) {
  Value summary = Value::Object{{"stage", result.name}, {"plugin", result.plugin}};
  for (const auto& [key, member] : result.summary.object()) {
    summary[key] = member;
  }
  summary["findings"] = Value::List(result.findings.begin(), result.findings.end());
  summary["warnings"] = Value::List(result.warnings.begin(), result.warnings.end());
  return summary;
}

}  // namespace

void make_folder(const std::filesystem::path& folder) {
  std::error_code failure;
  std::filesystem::create_directories(folder, failure);
  if (failure) {
    throw Error(fmt::format("{}: cannot make the folder: {}", folder.string(), failure.message()));
  }
}

void replace_file(const std::filesystem::path& path, std::string_view contents) {
  const std::string draft = path.parent_path() / ("." + path.filename().string() + ".part");
  const int file =
      ::open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, 0666);
  int failure = file >= 0 && write_durably(file, contents) ? 0 : errno;
  if (file >= 0 && ::close(file) != 0 && failure == 0) {
    failure = errno;
  }
  if (failure == 0 && ::rename(draft.c_str(), path.c_str()) != 0) {
    failure = errno;
  }
  if (failure != 0) {
    ::unlink(draft.c_str());
    throw Error(fmt::format("{}: cannot be written: {}", path.string(), std::strerror(failure)));
  }
}

void write_result(const StageResult& result, const std::filesystem::path& folder) {
  // The list comes first, so that a folder left half written is still known to be a result.
  if (!holds_result(folder)) {
    make_folder(folder);
    replace_file(folder / list_of_written_files, "");
  }
  std::set<std::string> written;
  const auto write = [&](const std::string& relative, std::string_view contents) {
    if (!stays_inside(relative)) {
      throw Error(fmt::format("the plugin \"{}\" may not write \"{}\", outside its folder",
                              result.plugin, relative));
    }
    make_folder((folder / relative).parent_path());
    replace_file(folder / relative, contents);
    written.insert(relative);
  };
  for (const Table& table : result.tables) {
    write(table.name + ".csv", table.csv());
  }
  for (const OutputFile& file : result.files) {
    write(file.path, file.contents);
  }
  write("summary.json", to_json(summary_of(result), 2) + "\n");

  std::ifstream earlier(folder / list_of_written_files);
  for (std::string relative; std::getline(earlier, relative);) {
    if (!written.contains(relative) && stays_inside(relative)) {
      std::error_code already_gone;
      std::filesystem::remove(folder / relative, already_gone);
    }
  }
  std::string list;
  for (const std::string& relative : written) {
    list += relative + "\n";
  }
  replace_file(folder / list_of_written_files, list);
}

bool holds_result(const std::filesystem::path& folder) {
  std::error_code unreadable;
  return std::filesystem::exists(folder / list_of_written_files, unreadable);
}

}  // namespace zmelt::runtime
