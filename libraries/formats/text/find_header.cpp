#include "text/find_header.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>
#include <utility>

#include "text/column_name.hpp"
#include "text/fields.hpp"

namespace zmelt::text {
namespace {

constexpr std::size_t most_leading_lines = 200;

/// The first two, apart from a row of units.
std::vector<std::string_view> first_rows(Lines lines) {
  std::vector<std::string_view> rows;
  Cells cells;
  for (std::size_t i = 0; i < std::min(lines.size(), most_leading_lines) && rows.size() < 2; ++i) {
    const auto has_units = [&](char delimiter) {
      return cells.split(lines[i], delimiter) && units_in(lines[i], cells.size());
    };
    if (is_row(lines[i]) && std::ranges::none_of(delimiters, has_units)) {
      rows.push_back(lines[i]);
    }
  }
  return rows;
}

/// Whether the first column counts the rows, as the row names of R and pandas do. That a header has
/// no name for them shows in their quotes or its indent, or else in a first name that is no
/// counter's.
bool counts_rows(const HeaderReading& reading, Lines rows, char delimiter) {
  Cells cells;
  std::string numbers;
  for (const std::string_view row : rows) {
    numbers += cells.split(row, delimiter) ? std::string(cells[0]) + " " : "";
  }
  const ColumnName first(reading.names[0]);
  constexpr std::array<Spellings<bool>, 2> counters = {
      {{true, Dimension::none,
        "step steps timestep run runid index id replica trial sample frame i n"},
       {false, Dimension::time, "time t simulationtime"}}};
  const auto counter = first.among<bool>(counters);
  const bool is_marked = trim(rows[0]).starts_with('"') || reading.lead == ' ';
  return (numbers == "0 1 " || numbers == "1 2 ") &&
         (is_marked ? !counter || !counter->meaning
                    : !counter && delimiter != ',' && reading.lead != '#');
}

/// The names of the columns that this delimiter parts the rows into. None if they do not fit.
std::optional<Names> names_for(const HeaderReading& reading, Lines rows, char delimiter) {
  // With the wrong delimiter, a cell holds the end of one number and the start of the next.
  const auto is_one_cell = [delimiter](std::string_view cell) {
    return is_number(cell) ||
           (delimiter != no_delimiter && is_number(without_thousands(cell, " "))) ||
           cell.find_first_of(!cell.empty() && cell[0] > '9' ? "\t;|" : "\t;|, ") == cell.npos;
  };
  Cells cells;
  if (!cells.split(rows[0], delimiter) || !std::ranges::all_of(cells.all(), is_one_cell)) {
    return std::nullopt;
  }
  Names names = reading.names;
  const bool is_quoted = trim(rows[0]).starts_with('"');
  const bool is_counted = counts_rows(reading, rows, delimiter);
  // A rule, as in ASE's "---- stress [GPa] ----", names the remaining columns alike.
  const auto rule =
      std::ranges::find_if(names, [](const std::string& name) { return name.starts_with("---"); });
  if (rule != names.end() && cells.size() >= names.size()) {
    const std::string label = std::accumulate(rule, names.end(), std::string());
    names.erase(rule, names.end());
    names.resize(cells.size(), label);
  } else if ((is_quoted || is_counted) && cells.filled() == names.size() + 1 &&
             reading.delimiter != no_delimiter) {
    names.insert(names.begin(), "");
  } else if (is_quoted && is_counted && reading.delimiter == blank_delimiter) {
    return std::nullopt;
  }
  return cells.size() == names.size() || cells.filled() == names.size() ? std::optional(names)
                                                                        : std::nullopt;
}

struct Candidate {
  HeaderReading reading;
  std::ptrdiff_t known = 0;
  /// Among the readings of one line, the lowest is best: one that fits the rows, then one with the
  /// fewest unknown names, and then "waiting time" before "waiting" and "time".
  std::tuple<bool, std::ptrdiff_t, std::size_t> rank = {};
};

/// Its delimiter is that of the rows, which may differ from the header's.
std::optional<Candidate> fitted(const HeaderReading& reading, Lines rows, const NameTest& is_name) {
  // Any sentence splits at blanks, and some way of splitting it may well fit the rows.
  const bool by_blanks = reading.delimiter == blank_delimiter || reading.delimiter == no_delimiter;
  const std::ptrdiff_t known = std::ranges::count_if(reading.names, [&](const std::string& name) {
    return is_name(name) && !(by_blanks && name.find_first_of(",;|") != name.npos);
  });
  if (known < (reading.joins_words ? 2 : 1)) {
    return std::nullopt;
  }
  Candidate found = {
      reading, known, {false, std::ssize(reading.names) - known, reading.names.size()}};
  const auto fits = [&](char delimiter) {
    std::optional<Names> names = names_for(reading, rows, delimiter);
    found.reading =
        names ? HeaderReading{names->size() == 1 ? no_delimiter : delimiter, std::move(*names)}
              : reading;
    return names.has_value();
  };
  if (rows.empty() ||
      fits(reading.delimiter == no_delimiter ? blank_delimiter : reading.delimiter) ||
      ((known > 1 || !by_blanks) && std::ranges::any_of(delimiters, fits))) {
    return found;
  }
  // Rows that do not fit a plain header are faulty, and the reader will say how.
  Cells cells;
  const bool is_as_wide =
      cells.split(rows[0], blank_delimiter) && cells.size() == reading.names.size();
  std::get<0>(found.rank) = true;
  const bool is_all_known = known > 1 && known == std::ssize(reading.names);
  return !by_blanks || is_all_known ||
                 (is_as_wide && (cells.size() == 1 || !counts_rows(reading, rows, blank_delimiter)))
             ? std::optional(found)
             : std::nullopt;
}

/// Collects the comments that each name one column.
struct ColumnComments {
  Names names;
  Names lines;
  std::size_t next_number = 0;

  bool add(std::string_view line) {
    const std::optional<ColumnComment> comment = column_comment(line);
    if (!comment || comment->last < comment->first ||
        (names.empty() ? comment->first > 1 : comment->first != next_number)) {
      return false;
    }
    next_number = comment->last + 1;
    names.resize(names.size() + next_number - comment->first,
                 comment->first == comment->last ? comment->name : "");
    lines.emplace_back(trim(line));
    return true;
  }
};

/// Takes in the lines between the header and the first row, of which one may hold the units.
void add_units(Lines lines, TableLayout& layout) {
  const std::size_t unnamed = layout.header[0].empty() ? 1 : 0;
  for (bool found = false; layout.leading_lines < lines.size(); ++layout.leading_lines) {
    const std::string_view line = lines[layout.leading_lines];
    std::optional<Names> units = units_in(line, layout.columns);
    units = units ? units : units_in(line, layout.columns - unnamed);
    if (units && !std::exchange(found, true)) {
      layout.header_lines.emplace_back(trim(line));
      for (std::size_t i = 1; i <= units->size(); ++i) {
        const std::string& unit = (*units)[units->size() - i];
        std::string& name = layout.header[layout.columns - i];
        const std::string plain = plain_name(name);
        const bool says_more =
            !unit.empty() && unit != "1" && !marks_missing(unit) &&
            plain.find(plain_name(unit), plain.find_first_of("([{/")) == plain.npos;
        name += says_more ? " (" + unit + ")" : "";
      }
    } else if (is_row(line) || units) {
      return;
    }
  }
}

}  // namespace

void find_header(Lines lines, const NameTest& is_name, TableLayout& layout) {
  std::ptrdiff_t most_known = 1;
  ColumnComments comments;
  Cells cells;
  for (std::size_t i = 0; i < std::min(lines.size(), most_leading_lines); ++i) {
    // A header below the first row would hide the rows above it.
    if (is_row(lines[i]) && cells.split(lines[i], layout.delimiter) &&
        cells.size() >= layout.columns && std::ranges::any_of(cells.all(), is_number)) {
      break;
    }
    const bool names_one_column = comments.add(lines[i]);
    const HeaderReading by_comments = {blank_delimiter, comments.names};
    const std::vector<HeaderReading> readings =
        names_one_column ? std::vector(1, by_comments) : header_readings(lines[i], is_name);
    const std::vector<std::string_view> rows =
        readings.empty() ? std::vector<std::string_view>() : first_rows(lines.subspan(i + 1));
    std::optional<Candidate> best;
    for (const HeaderReading& reading : readings) {
      if (std::optional<Candidate> candidate = fitted(reading, rows, is_name);
          candidate && (!best || candidate->rank < best->rank)) {
        best = std::move(candidate);
      }
    }
    if (best && best->known >= most_known) {
      most_known = best->known;
      layout.delimiter = best->reading.delimiter;
      layout.columns = best->reading.names.size();
      layout.header = std::move(best->reading.names);
      layout.header_lines = names_one_column ? comments.lines : Names{std::string(trim(lines[i]))};
      layout.leading_lines = i + 1;
    }
  }
  if (!layout.header.empty()) {
    add_units(lines, layout);
  }
}

}  // namespace zmelt::text
