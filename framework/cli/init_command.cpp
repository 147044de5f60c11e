// Starting a pipeline from one of those that come with zmelt.
#include <fmt/format.h>

#include <map>

#include "cli/commands.hpp"
#include "runtime/execution/output.hpp"
#include "runtime/pipeline/json.hpp"
#include "runtime/plugins/names.hpp"

namespace zmelt::cli {
namespace {

/// By name.
std::map<std::string, std::filesystem::path> installed_templates() {
  const std::filesystem::path folder = runtime::installation_root() / "share/zmelt/pipelines";
  std::map<std::string, std::filesystem::path> found;
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator(folder, unreadable)) {
    if (entry.path().extension() == ".json") {
      found[entry.path().stem()] = entry.path();
    }
  }
  if (found.empty()) {
    throw Error(fmt::format("{}: holds no templates; install zmelt again", folder.string()));
  }
  return found;
}

void copy_to_new_file(const std::filesystem::path& source, const std::string& file) {
  std::error_code failure;
  if (std::filesystem::exists(std::filesystem::symlink_status(file, failure))) {
    throw InputError(file + ": exists already; name another file with --out");
  }
  if (!std::filesystem::copy_file(source, file, failure)) {
    throw InputError(fmt::format("{}: cannot be written: {}", file, failure.message()));
  }
  // The installation may be read-only, and the copy is there to be edited.
  std::filesystem::permissions(file, std::filesystem::perms::owner_write,
                               std::filesystem::perm_options::add);
}

/// A template reads its tables from "data", beside it.
void copy_data(const std::filesystem::path& source, const std::filesystem::path& file) {
  const std::string pipeline = runtime::to_json(runtime::read_document(source).root);
  std::error_code unreadable;
  for (const auto& entry :
       std::filesystem::directory_iterator(source.parent_path() / "data", unreadable)) {
    const std::filesystem::path relative = "data" / entry.path().filename();
    if (pipeline.find(relative.string()) == std::string::npos) {
      continue;
    }
    const std::filesystem::path copy = file.parent_path() / relative;
    if (std::filesystem::exists(copy)) {
      fmt::print("Kept {}, which the pipeline reads.\n", copy.string());
      continue;
    }
    runtime::make_folder(copy.parent_path());
    copy_to_new_file(entry.path(), copy);
    fmt::print("Wrote {}, which the pipeline reads.\n", copy.string());
  }
}

void copy_template(const std::filesystem::path& source, const std::string& file) {
  copy_to_new_file(source, file);
  copy_data(source, file);
  fmt::print("Wrote {}. Edit it, then give it to \"zmelt check\" or \"zmelt run\".\n", file);
}

}  // namespace

void init_command(const InitArguments& arguments) {
  std::vector<std::string> names;
  for (const auto& [name, path] : installed_templates()) {
    names.push_back(name);
    if (arguments.list) {
      const Value pipeline = runtime::read_document(path).root;
      const Value* title = pipeline.find("title");
      fmt::print("{:<24}{}\n", name, title == nullptr ? "" : title->text());
    } else if (runtime::same_name(name, arguments.name) ||
               runtime::same_name(name + ".json", arguments.name)) {
      copy_template(path, arguments.file.empty() ? name + ".json" : arguments.file);
      return;
    }
  }
  if (!arguments.list) {
    throw InputError(fmt::format("unknown template \"{}\"; {}", arguments.name,
                                 runtime::suggest(arguments.name, names)));
  }
}

}  // namespace zmelt::cli
