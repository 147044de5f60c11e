#include "protocols/extended_xyz.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "atoms/box.hpp"

namespace zmelt::protocols {

std::string extended_xyz(const Snapshot& cell, const std::string& facts, const AtomColumns& more) {
  std::string text = fmt::format(
      "{}\nLattice=\"{:.4f}\" Properties=species:S:1:pos:R:3{} {} pbc=\"T T T\"\n",
      cell.positions_A.size(), fmt::join(cell.box_A, " 0 0 0 "), more.properties, facts);
  for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
    text += fmt::format("{} {:.4f}{}\n", cell.element_of(atom),
                        fmt::join(atoms::Box(cell.box_A).wrapped(cell.positions_A[atom]), " "),
                        more.cells ? " " + more.cells(atom) : "");
  }
  return text;
}

std::string extended_xyz(const Snapshot& cell, double pressure_GPa,
                         std::span<const double> orders) {
  const auto cells = [&](std::size_t atom) {
    return fmt::format("{:.3f} {:d}", orders[atom], orders[atom] >= least_crystal_order);
  };
  return extended_xyz(
      cell, fmt::format("pressure_GPa={}", pressure_GPa),
      orders.empty() ? AtomColumns() : AtomColumns{":order:R:1:crystal:I:1", cells});
}

}  // namespace zmelt::protocols
