#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/pipeline_host.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

using Cells = std::vector<std::string>;

std::vector<Cells> split_csv(std::string_view csv) {
  std::vector<Cells> rows = {{""}};
  bool quoted = false;
  for (std::size_t i = 0; i < csv.size(); ++i) {
    if (csv[i] == '"' && !(quoted && csv.substr(i).starts_with("\"\""))) {
      quoted = !quoted;
    } else if (quoted || (csv[i] != ',' && csv[i] != '\n')) {
      rows.back().back() += csv[i];
      i += csv[i] == '"' ? 1 : 0;
    } else if (csv[i] == ',') {
      rows.back().emplace_back();
    } else if (i + 1 < csv.size()) {
      rows.push_back({""});
    }
  }
  return rows;
}

}  // namespace

std::string source_path(const std::string& relative) { return ZMELT_SOURCE "/" + relative; }
std::string test_plugin_folder(const std::string& name) { return ZMELT_TEST_PLUGINS "/" + name; }
std::string zmelt_path() { return ZMELT_BUILD "/bin/zmelt"; }

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw Error("cannot read " + path);
  }
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

Value read_json(const std::string& path) { return runtime::parse_json(read_file(path), path); }

Table parse_csv(const std::string& csv) {
  Table table("csv", {});
  std::string_view rest = csv;
  for (; rest.starts_with("# "); rest.remove_prefix(rest.find('\n') + 1)) {
    table.comments.emplace_back(rest.substr(2, rest.find('\n') - 2));
  }
  if (const std::size_t end = rest.find("\n# "); !table.comments.empty() && end != rest.npos) {
    rest = rest.substr(0, end + 1);
  }
  const std::vector<Cells> rows = split_csv(rest);
  for (std::size_t i = 0; i < rows[0].size(); ++i) {
    Column column{rows[0][i], {}, {}};
    bool numeric = true;
    for (std::size_t row = 1; row < rows.size(); ++row) {
      const std::string& cell = column.texts.emplace_back(rows[row].at(i));
      char* end = nullptr;
      const double number = std::strtod(cell.c_str(), &end);
      column.numbers.push_back(cell.empty() ? missing : number);
      numeric = numeric && *end == '\0';
    }
    numeric ? column.texts.clear() : column.numbers.clear();
    table.columns.push_back(std::move(column));
  }
  return table;
}

Table read_csv(const std::string& path) { return parse_csv(read_file(path)); }

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "zmelt-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    throw Error("cannot make " + pattern);
  }
  folder_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::path(const std::string& relative) const { return folder_ / relative; }

std::string Scratch::write(const std::string& relative, const std::string& contents) const {
  std::filesystem::create_directories((folder_ / relative).parent_path());
  std::ofstream(path(relative), std::ios::binary) << contents;
  return path(relative);
}

Outcome Scratch::run(const std::string& pipeline, const std::vector<std::string>& arguments,
                     const std::vector<std::string>& environment) const {
  std::vector<std::string> words = {"run", write("pipeline.json", pipeline), "--out", path("out")};
  words.insert(words.end(), arguments.begin(), arguments.end());
  return run_zmelt(words, environment);
}

std::shared_ptr<Plugin> create_plugin(const std::string& kind, const std::string& json) {
  static const runtime::Catalog catalog({ZMELT_BUILD "/" ZMELT_PLUGIN_FOLDER});
  return runtime::create_plugin(catalog, kind, runtime::parse_json(json, "test"), "test");
}

}  // namespace zmelt::test
