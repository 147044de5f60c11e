// The output of GROMACS's `gmx energy`: Grace's commands behind "@", then a time and the series.
#include <fmt/format.h>

#include <algorithm>

#include "text/fields.hpp"
#include "text/units.hpp"
#include "traces/columns.hpp"
#include "traces/formats.hpp"

namespace zmelt::traces {
namespace {

struct Labels {
  ColumnNames names = {"Time (ps)"};
  std::string y_axis;

  void read(std::string_view command) {
    const std::size_t open = command.find('"');
    const std::string lead = text::lower_case(command.substr(0, open));
    const std::vector<std::string_view> words = text::split_words(lead);
    if (open == command.npos || words.size() < 2) {
      return;
    }
    const std::string_view label = command.substr(open + 1, command.rfind('"') - open - 1);
    // Grace's own form is `s0 legend`, and that of xmgr is `legend string 0`.
    std::optional<std::int64_t> series;
    if (words[0][0] == 's' && words[1] == "legend") {
      series = text::parse_integer(words[0].substr(1));
    } else if (words.size() == 3 && words[0] == "legend" && words[1] == "string") {
      series = text::parse_integer(words[2]);
    } else if (words[0] == "xaxis" && words[1] == "label") {
      names[0] = label;
    } else if (words[0] == "yaxis" && words[1] == "label") {
      y_axis = label;
    }
    if (series && *series >= 0 && *series < 10000) {
      const auto column = static_cast<std::size_t>(*series) + 1;
      names.resize(std::max(names.size(), column + 1));
      names[column] = label;
    }
  }

  /// A lone series with no legend is named by its axis, and is a temperature if that is bare.
  ColumnNames for_row_of(std::size_t columns) const {
    ColumnNames all = names;
    all.resize(std::max(columns, names.size()));
    if (all.size() == 2 && all[1].empty()) {
      all[1] = y_axis.empty() || y_axis[0] == '(' ? "Temperature " + y_axis : y_axis;
    }
    return all;
  }
};

}  // namespace

bool is_xvg(Head head) {
  return std::ranges::any_of(head, [](std::string_view line) {
    const std::string command = line.starts_with('@') ? text::lower_case(line) : "";
    return std::ranges::any_of(std::array{"xaxis", "legend", "type xy"},
                               [&](auto word) { return command.find(word) != command.npos; });
  });
}

void read_xvg(Reading& reading) {
  Labels labels;
  std::optional<Columns> columns;
  std::size_t count = 0;
  std::vector<std::string_view> words;
  while (const std::optional<std::string_view> line = reading.lines.next()) {
    text::split_words(*line, words);
    if (words.empty() || words[0][0] == '#' || words[0] == "&") {
      continue;
    }
    if (words[0][0] == '@') {
      // Files that were joined end to end each have their own labels.
      if (columns) {
        labels = {};
        columns.reset();
      }
      labels.read(text::trim(*line).substr(1));
      continue;
    }
    if (!columns && !text::parse_number(words[0]) && !text::parse_number(words[0], ',')) {
      continue;  // a title
    }
    if (!columns) {
      const ColumnNames names = labels.for_row_of(words.size());
      count = names.size();
      columns.emplace(reading, names,
                      Units{missing, text::eV_per_kJ_mol, text::GPa_per_bar, missing, 1});
    }
    if (words.size() != count) {
      reading.lines.fail(
          fmt::format("the file has {} columns, but this row has {}", count, words.size()));
    }
    columns->add_words(words);
  }
}

}  // namespace zmelt::traces
