#include <fmt/format.h>

#include <algorithm>

#include "gather.hpp"

namespace zmelt::sweep {
namespace {

/// A member of a member is named "outer.inner". Lists and texts are left out.
void collect_numbers(const Value& object, const std::string& prefix, Value& numbers) {
  for (const auto& [key, member] : object.object()) {
    if (member.type() == Value::Type::object) {
      collect_numbers(member, prefix + key + ".", numbers);
    } else if (member.type() == Value::Type::number || member.type() == Value::Type::boolean) {
      numbers[prefix + key] = member;
    }
  }
}

}  // namespace

StageResult gather_summaries(const Repetitions& repetitions) {
  StageResult result;
  std::vector<Value> rows;
  std::vector<std::string> columns = {repetitions.column};
  for (std::size_t i = 0; i < repetitions.values.size(); ++i) {
    const StageResult& input = *repetitions.results[i];
    Value& row = rows.emplace_back(Value::Object{});
    collect_numbers(input.summary, "", row);
    row[repetitions.column] = repetitions.values[i];
    for (const auto& member : row.object()) {
      if (std::ranges::count(columns, member.first) == 0) {
        columns.push_back(member.first);
      }
    }
    if (!input.findings.empty()) {
      result.findings.push_back(fmt::format("{}: {}", repetitions.place(i), input.findings[0]));
    }
  }
  Table& table = result.tables.emplace_back("sweep", columns);
  for (const Value& row : rows) {
    std::vector<Value> cells(columns.size());
    std::ranges::transform(columns, cells.begin(), [&](const std::string& name) {
      return row.find(name) == nullptr ? Value() : row.at(name);
    });
    table.add_row(cells);
  }
  return result;
}

}  // namespace zmelt::sweep
