#include "crystal/lattices.hpp"

#include <cmath>

namespace zmelt::crystal {

std::vector<std::string> lattice_types() { return {"fcc", "bcc", "hcp", "sc", "diamond"}; }

LatticeCell lattice_cell(const std::string& type) {
  if (type == "hcp") {
    return {{1, std::sqrt(3.0), std::sqrt(8.0 / 3)},
            {{0, 0, 0}, {0.5, 0.5, 0}, {0.5, 5.0 / 6, 0.5}, {0, 1.0 / 3, 0.5}}};
  }
  if (type == "fcc") {
    return {{1, 1, 1}, {{0, 0, 0}, {0.5, 0.5, 0}, {0.5, 0, 0.5}, {0, 0.5, 0.5}}};
  }
  if (type == "diamond") {
    return {{1, 1, 1},
            {{0, 0, 0},
             {0.5, 0.5, 0},
             {0.5, 0, 0.5},
             {0, 0.5, 0.5},
             {0.25, 0.25, 0.25},
             {0.75, 0.75, 0.25},
             {0.75, 0.25, 0.75},
             {0.25, 0.75, 0.75}}};
  }
  if (type == "bcc") {
    return {{1, 1, 1}, {{0, 0, 0}, {0.5, 0.5, 0.5}}};
  }
  return {{1, 1, 1}, {{0, 0, 0}}};
}

}  // namespace zmelt::crystal
