#include "protocols/extended_xyz.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "atoms/box.hpp"

namespace zmelt::protocols {

std::string extended_xyz(const Snapshot& cell, double pressure_GPa,
                         std::span<const double> orders) {
  std::string text = fmt::format(
      "{}\nLattice=\"{:.4f}\" Properties=species:S:1:pos:R:3{} pressure_GPa={} pbc=\"T T T\"\n",
      cell.positions_A.size(), fmt::join(cell.box_A, " 0 0 0 "),
      orders.empty() ? "" : ":order:R:1:crystal:I:1", pressure_GPa);
  for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
    text += fmt::format("{} {:.4f}", cell.element_of(atom),
                        fmt::join(atoms::Box(cell.box_A).wrapped(cell.positions_A[atom]), " "));
    text += orders.empty()
                ? "\n"
                : fmt::format(" {:.3f} {:d}\n", orders[atom], orders[atom] >= least_crystal_order);
  }
  return text;
}

}  // namespace zmelt::protocols
