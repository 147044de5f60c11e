#include "potential_files/pair_table.hpp"

#include <fmt/format.h>

#include <cmath>

#include "potential_files/potential_file.hpp"
#include "text/fields.hpp"

namespace zmelt::potential_files {
namespace {

struct SectionHeader {
  std::size_t rows = 0;
  /// "r", "rsq" or "bitmap"; empty if the rows' own distances hold.
  std::string spacing;
  std::array<double, 2> range_A = {};
  std::optional<std::array<double, 2>> force_slopes;
};

SectionHeader read_section_header(WordReader& in) {
  in.expect("the line that gives N, the number of rows");
  SectionHeader header;
  for (std::size_t i = 0; i < in.words().size();) {
    const std::string parameter = text::lower_case(in.words()[i]);
    if (parameter == "n") {
      header.rows = in.count(i + 1, "N", 2);
    } else if (parameter == "r" || parameter == "rsq" || parameter == "bitmap") {
      header.spacing = parameter;
      header.range_A = {in.number(i + 1, "the first distance"),
                        in.positive(i + 2, "the last distance")};
    } else if (parameter == "fprime") {
      header.force_slopes = {in.number(i + 1, "FPRIME's first value") * in.energy_unit_eV(),
                             in.number(i + 2, "FPRIME's second value") * in.energy_unit_eV()};
    } else {
      in.fail(fmt::format("expected a pair table's N, R, RSQ or FPRIME, but found {}. {}",
                          text::excerpt(in.words()[i]), other_potentials));
    }
    i += parameter == "n" ? 2U : 3U;
  }
  if (header.rows == 0) {
    in.fail("N, the number of rows, is missing");
  }
  return header;
}

PairTable read_section(WordReader& in, const SectionHeader& header) {
  if (header.spacing == "bitmap") {
    in.fail("a BITMAP table cannot be read; write it again with R or RSQ");
  }
  const auto [first_A, last_A] = header.range_A;
  if (!header.spacing.empty() && (first_A < 0 || first_A >= last_A)) {
    in.fail(fmt::format("the distances go from {:g} to {:g} Å; they must rise from 0 or above",
                        first_A, last_A));
  }
  PairTable table;
  table.force_slopes_eV_per_A2 = header.force_slopes;
  for (std::size_t row = 0; row < header.rows; ++row) {
    if (!in.next()) {
      in.fail(fmt::format("the file ends after {} of the table's {} rows", row, header.rows));
    }
    in.number(0, "the row's index");
    double r = in.number(1, "the distance");
    const double fraction = static_cast<double>(row) / static_cast<double>(header.rows - 1);
    if (header.spacing == "r") {
      r = std::lerp(first_A, last_A, fraction);
    } else if (header.spacing == "rsq") {
      r = std::sqrt(std::lerp(first_A * first_A, last_A * last_A, fraction));
    }
    if (row == 0 ? r < 0 : r <= table.distances_A.back()) {
      in.fail(fmt::format("the distance is {:g} Å; distances must rise from 0 or above", r));
    }
    table.distances_A.push_back(r);
    table.energies_eV.push_back(in.number(2, "the energy") * in.energy_unit_eV());
    table.forces_eV_per_A.push_back(in.number(3, "the force") * in.energy_unit_eV());
  }
  return table;
}

}  // namespace

PairTable read_pair_table(text::LineReader& lines, std::string_view keyword) {
  WordReader in(lines);
  std::string others;
  while (in.next()) {
    const std::string name(in.words()[0]);
    const SectionHeader header = read_section_header(in);
    if (name == keyword) {
      return read_section(in, header);
    }
    if (others.size() < 500) {
      others += (others.empty() ? "" : ", ") + text::excerpt(name);
    }
    for (std::size_t row = 0; row < header.rows && in.next(); ++row) {
    }
  }
  in.fail(fmt::format("no table has the keyword {}; the file has {}", text::excerpt(keyword),
                      others.empty() ? "none" : others));
}

}  // namespace zmelt::potential_files
