// What a finished pipeline prints.
#include <fmt/format.h>

#include <algorithm>

#include "cli/commands.hpp"

namespace zmelt::cli {
namespace {

void print_aligned(const Table& table) {
  std::vector<std::string> lines(table.rows() + 1, " ");
  for (const Column& column : table.columns) {
    std::vector<std::string> cells = {column.name};
    cells.insert(cells.end(), column.texts.begin(), column.texts.end());
    for (const double number : column.numbers) {
      cells.push_back(fmt::format("{:g}", number));
    }
    cells.resize(lines.size());
    std::size_t width = 0;
    for (const std::string& cell : cells) {
      // In UTF-8, these bytes start a character.
      width = std::max(width, static_cast<std::size_t>(std::ranges::count_if(
                                  cell, [](char c) { return (c & 0xC0) != 0x80; })));
    }
    for (std::size_t row = 0; row < lines.size(); ++row) {
      lines[row] += fmt::format("   {:<{}}", cells[row], width);
    }
  }
  for (const std::string& line : lines) {
    fmt::print("{}\n", line.substr(0, line.find_last_not_of(' ') + 1));
  }
}

}  // namespace

void print_findings(const std::deque<StageResult>& results, const std::string& folder) {
  std::vector<const StageResult*> stages;
  for (const StageResult& result : results) {
    stages.push_back(&result);
    fmt::print("\n{} ({})\n", result.name, result.plugin);
    for (const std::string& finding : result.findings) {
      fmt::print("  {}\n", finding);
    }
    std::ranges::for_each(result.finding_tables, print_aligned);
  }
  for (const StageResult* stage : answering_stages(stages)) {
    const Answer& answer = stage->answer;
    fmt::print("\n{}, as the stage \"{}\" concludes\n  {}{}{}\n", answer.question, stage->name,
               answer.text, answer.limitation.empty() ? "" : " ", answer.limitation);
    std::ranges::for_each(stage->answer.tables, print_aligned);
  }
  fmt::print("\nResults are in {}\n", folder);
  std::fflush(stdout);
}

}  // namespace zmelt::cli
