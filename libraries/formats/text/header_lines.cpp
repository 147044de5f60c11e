#include "text/header_lines.hpp"

#include <algorithm>
#include <regex>

#include "text/cells.hpp"
#include "text/column_name.hpp"
#include "text/fields.hpp"

namespace zmelt::text {
namespace {

bool opens_bracket(std::string_view word) { return plain_name(word).find_first_of("([{") == 0; }
bool closes_bracket(std::string_view word) {
  const std::string name = plain_name(word);
  return !name.empty() && name.find_last_of(")]}") == name.size() - 1;
}

/// Without the marks of a comment, and without a label such as "Columns:" or PLUMED's "FIELDS".
std::string_view without_lead(std::string_view line) {
  if (is_comment(line) || trim(line).starts_with('%')) {
    line.remove_prefix(std::min(line.find_first_not_of(" #!%"), line.size()));
  }
  const std::string_view first = line.substr(0, line.find(' '));
  return line.substr(first == "FIELDS" || (first.ends_with(':') && first != line) ? first.size()
                                                                                  : 0);
}

/// Joins each name to the one before it, wherever `belong` says so.
template <class Test>
Names joined(const Names& names, const Test& belong) {
  Names result;
  for (const std::string& name : names) {
    if (!result.empty() && belong(result.back(), name)) {
      result.back() += " " + name;
    } else {
      result.push_back(name);
    }
  }
  return result;
}

Names split_at_wide_gaps(std::string_view line) {
  Names names;
  for (line = trim(line); !line.empty();) {
    const std::size_t end = std::min({line.find("  "), line.find('\t'), line.size()});
    names.emplace_back(line.substr(0, end));
    line = trim(line.substr(end));
  }
  return names;
}

}  // namespace

std::vector<HeaderReading> header_readings(std::string_view line, const NameTest& is_name) {
  constexpr std::size_t longest_name = 60;
  const char lead = is_comment(line) || line.empty() ? '#' : line[0];
  line = without_lead(line);
  std::vector<HeaderReading> readings;
  Cells cells;
  for (const char delimiter : delimiters) {
    if (cells.split(line, delimiter) && std::ranges::none_of(cells.all(), is_number) &&
        (cells.size() > 1 || delimiter == no_delimiter || delimiter == blank_delimiter)) {
      readings.push_back({delimiter, Names(cells.all().begin(), cells.all().end()), false, lead});
    }
  }
  if (readings.empty() || readings.back().delimiter != blank_delimiter) {
    return readings;
  }
  const Names words = readings.back().names = joined(
      readings.back().names,
      [](const std::string& /*left*/, const std::string& right) { return opens_bracket(right); });
  const auto is_open = [](const std::string& name) {
    return name.size() < longest_name && !closes_bracket(name) && name.find('/') == name.npos;
  };
  const Names known = joined(words, [&](const std::string& left, const std::string& right) {
    return is_open(left) && is_name(left + " " + right);
  });
  const Names bracketed = joined(known, [&](const std::string& left, const std::string& right) {
    return is_open(left) && !is_name(left) && !is_name(right) && closes_bracket(right);
  });
  for (const Names& names : {split_at_wide_gaps(line), known, bracketed}) {
    readings.push_back({blank_delimiter, names, true, lead});
  }
  return readings;
}

std::optional<Names> units_in(std::string_view line, std::size_t columns) {
  const auto is_dash = [](std::string_view cell) { return cell.empty() || cell == "-"; };
  const auto is_other = [](std::string_view cell) {
    return (is_number(cell) && cell != "1") || cell == "|" || cell == "in" ||
           cell.find(" in ") != cell.npos;
  };
  Cells cells;
  for (const char delimiter : delimiters) {
    if (!cells.split(without_lead(line), delimiter) || cells.size() != columns ||
        std::ranges::any_of(cells.all(), is_other)) {
      continue;
    }
    const std::ptrdiff_t units = std::ranges::count_if(cells.all(), is_unit);
    const bool has_words =
        units + std::ranges::count_if(cells.all(), is_dash) < std::ssize(cells.all());
    // A remark such as "# Au crystal" may hold one unit by chance.
    if (has_words ? units > (is_comment(line) ? 1 : 0) : units > 0 || cells.filled() > 1) {
      return Names(cells.all().begin(), cells.all().end());
    }
  }
  return std::nullopt;
}

std::optional<ColumnComment> column_comment(std::string_view line) {
  static const std::regex form(
      R"(#+ *(?:col(?:umn)?s?\.? *)?\[?(\d{1,3})(?:-(\d{1,3}))?\]? *(?:-*>|[-:=.)])? *([a-z].*))",
      std::regex::icase);
  const std::string head(trim(line.substr(0, 200)));
  std::smatch parts;
  if (!head.starts_with('#') || !std::regex_match(head, parts, form)) {
    return std::nullopt;
  }
  const std::string name = parts[3];
  return ColumnComment{std::stoul(parts[1]), std::stoul(parts[parts[2].matched ? 2 : 1]),
                       std::string(trim(name.substr(0, name.find(':'))))};
}

}  // namespace zmelt::text
