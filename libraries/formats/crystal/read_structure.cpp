// Tells the formats of structure files apart by their first lines.
#include <algorithm>

#include "crystal/structure_file.hpp"
#include "text/fields.hpp"

namespace zmelt::crystal {

Crystal read_structure(text::LineReader& lines) {
  const std::string head = text::lower_case(lines.peek(1 << 14));
  // The first row is line 1, even if it is empty. Other empty lines are left out.
  std::vector<std::vector<std::string_view>> rows;
  for (std::size_t start = 0; start < head.size();) {
    const std::size_t end = std::min(head.find('\n', start), head.size());
    const std::string_view line = std::string_view(head).substr(start, end - start);
    auto words = text::split_words(text::trim(line.substr(0, line.find_first_of("#!"))));
    if (rows.empty() || !words.empty()) {
      rows.push_back(std::move(words));
    }
    start = end + 1;
  }
  const auto starts_with_number = [&](std::size_t row) {
    return row < rows.size() && !rows[row].empty() &&
           (text::parse_number(rows[row][0]) || text::parse_number(rows[row][0], ','));
  };
  const auto any_starts_with = [&](std::string_view start) {
    return std::ranges::any_of(
        rows, [&](const auto& row) { return !row.empty() && row[0].starts_with(start); });
  };
  if (any_starts_with("data_") && any_starts_with("_")) {
    return read_cif(lines);
  }
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const std::string_view last = rows[row].back();
    if (starts_with_number(row) && (last == "xhi" || last == "avec" || last == "types")) {
      return read_lammps_data(lines);
    }
  }
  if (starts_with_number(1) && starts_with_number(2) && rows[2].size() >= 3) {
    return read_poscar(lines);
  }
  const std::size_t first_filled = !rows.empty() && rows[0].empty() ? 1 : 0;
  if (starts_with_number(first_filled) && rows[first_filled].size() == 1) {
    return read_extended_xyz(lines);
  }
  lines.fail("this is not a CIF, an extended XYZ file, a LAMMPS data file or a POSCAR file");
}

}  // namespace zmelt::crystal
