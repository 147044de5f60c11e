// The commands that turn files into one table. Each is a short pipeline, built in memory.
#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>

#include "cli/commands.hpp"
#include "runtime/execution/interrupt.hpp"

namespace zmelt::cli {
namespace {

void set_if_given(Value& stage, std::string_view key, std::string_view flag,
                  std::optional<double> number) {
  if (!number) {
    return;
  }
  if (!std::isfinite(*number) || *number <= 0) {
    throw InputError(fmt::format("{}: {} is impossible: it must be above 0", flag, *number));
  }
  stage[key] = *number;
}

Value import_stage(const char* name, const char* contents, const TableArguments& arguments) {
  for (const std::string& file : arguments.files) {
    // The shell has expanded any pattern, and `import` expands only names that do not exist.
    if (access(file.c_str(), R_OK) != 0) {
      throw InputError(
          fmt::format("{}: cannot be read: {}", file, std::generic_category().message(errno)));
    }
    if (std::filesystem::is_directory(file)) {
      throw InputError(fmt::format("{}: this is a folder; name its files", file));
    }
  }
  Value stage =
      Value::Object{{"name", name},
                    {"plugin", "import"},
                    {"contents", contents},
                    {"files", Value::List(arguments.files.begin(), arguments.files.end())}};
  set_if_given(stage, "timestep_fs", "--timestep-fs", arguments.timestep_fs);
  set_if_given(stage, "window_ps", "--window-ps", arguments.window_ps);
  set_if_given(stage, "epsilon_K", "--epsilon-K", arguments.epsilon_K);
  set_if_given(stage, "run_length_ps", "--run-length-ps", arguments.run_length_ps);
  for (const auto& [key, text] : {std::pair("time_unit", arguments.time_unit),
                                  {"column", arguments.column},
                                  {"units", arguments.units}}) {
    if (text) {
      stage[key] = *text;
    }
  }
  return stage;
}

/// Prints the table `name` of the last stage.
void print_table(const runtime::Catalog& catalog, Value::List stages, std::string_view name) {
  const runtime::Document document = {"the command line", "",
                                      Value::Object{{"stages", std::move(stages)}}};
  const runtime::Pipeline pipeline = runtime::check_pipeline(document, catalog);
  runtime::RunOptions options;
  options.quiet = true;
  runtime::catch_stop_signals();
  const std::deque<StageResult> results = runtime::execute(pipeline, options);
  for (const Table& table : results.back().tables) {
    if (table.name == name) {
      fmt::print("{}", table.csv());
    }
  }
}

}  // namespace

void detect_command(const runtime::Catalog& catalog, const TableArguments& arguments) {
  print_table(catalog, {import_stage("detect", "traces", arguments)}, "runs");
}

void fit_command(const runtime::Catalog& catalog, const TableArguments& arguments) {
  const Value compare =
      Value::Object{{"name", "fit"},
                    {"plugin", "compare"},
                    {"input", "import"},
                    {"models", Value::List(arguments.models.begin(), arguments.models.end())}};
  print_table(catalog, {import_stage("import", "runs", arguments), compare}, "fits");
}

}  // namespace zmelt::cli
