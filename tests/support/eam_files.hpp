// Every element of every funcfl, setfl and Finnis-Sinclair file in Debian's lammps-data.
#pragma once

#include <string>
#include <vector>

#include "support/potential_driver.hpp"

namespace zmelt::test {

struct Metal {
  std::string file;
  std::string element;
  /// Elements with other ground states get the fcc cell of about their density.
  std::string lattice;
  double constant_A;
};

inline const Metal copper = {"Cu_mishin1.eam.alloy", "Cu", "fcc", 3.615};
inline const Metal iron = {"Fe_mm.eam.fs", "Fe", "bcc", 2.855};

inline const std::vector<Metal> installed_metals = {
    {"Ag_u3.eam", "Ag", "fcc", 4.09},
    {"Al_jnp.eam", "Al", "fcc", 3.986},
    {"Au_u3.eam", "Au", "fcc", 4.08},
    {"Cu_smf7.eam", "Cu", "fcc", 3.615},
    {"Cu_u3.eam", "Cu", "fcc", 3.615},
    {"Cu_u6.eam", "Cu", "fcc", 3.615},
    {"Ni_smf7.eam", "Ni", "fcc", 3.52},
    {"Ni_u3.eam", "Ni", "fcc", 3.52},
    {"Pd_u3.eam", "Pd", "fcc", 3.89},
    {"Pt_u3.eam", "Pt", "fcc", 3.92},
    {"AlCu.eam.alloy", "Al", "fcc", 4.05},
    {"AlCu.eam.alloy", "Cu", "fcc", 3.615},
    {"AlO.eam.alloy", "Al", "fcc", 4.05},
    {"AlO.eam.alloy", "O", "fcc", 3.6},
    {"Al_zhou.eam.alloy", "Al", "fcc", 4.041},
    {"CoAl.eam.alloy", "Co", "fcc", 3.545},
    {"CoAl.eam.alloy", "Al", "fcc", 4.05},
    {"CuNi.eam.alloy", "Ni", "fcc", 3.52},
    {"CuNi.eam.alloy", "Cu", "fcc", 3.615},
    {"CuTa.eam.alloy", "Cu", "fcc", 3.615},
    {"CuTa.eam.alloy", "Ta", "bcc", 3.303},
    copper,
    {"Cu_zhou.eam.alloy", "Cu", "fcc", 3.615},
    {"NiAlH_jea.eam.alloy", "Ni", "fcc", 3.52},
    {"NiAlH_jea.eam.alloy", "Al", "fcc", 4.05},
    {"NiAlH_jea.eam.alloy", "H", "fcc", 2.4},
    {"W_zhou.eam.alloy", "W", "bcc", 3.157},
    {"AlFe_mm.eam.fs", "Al", "fcc", 4.045},
    {"AlFe_mm.eam.fs", "Fe", "bcc", 2.855},
    {"Al_mm.eam.fs", "Al", "fcc", 4.045},
    {"CuZr_mm.eam.fs", "Cu", "fcc", 3.639},
    {"CuZr_mm.eam.fs", "Zr", "fcc", 4.54},
    {"FeP_mm.eam.fs", "Fe", "bcc", 2.855},
    {"FeP_mm.eam.fs", "P", "fcc", 4.0},
    iron,
    {"Mg_mm.eam.fs", "Mg", "fcc", 4.5},
    {"NiAlH_jea.eam.fs", "Ni", "fcc", 3.52},
    {"NiAlH_jea.eam.fs", "Al", "fcc", 4.05},
    {"NiAlH_jea.eam.fs", "H", "fcc", 2.4},
    {"VFe_mm.eam.fs", "V", "bcc", 3.03},
    {"VFe_mm.eam.fs", "Fe", "bcc", 2.855},
    {"Zr_mm.eam.fs", "Zr", "fcc", 4.54},
};

inline std::string eam_json(const Metal& metal) {
  return fmt::format(R"({{"plugin": "eam", "file": "{}", "element": "{}"}})", metal.file,
                     metal.element);
}

inline Comparison eam_in(const Atoms& atoms, const Metal& metal) {
  const std::string path = lammps_potentials + metal.file;
  const std::string suffix = metal.file.substr(metal.file.rfind('.') + 1);
  return {eam_json(metal),
          suffix == "eam"
              ? "pair_style eam\npair_coeff 1 1 " + path
              : fmt::format("pair_style eam/{}\npair_coeff * * {} {}", suffix, path, metal.element),
          atoms};
}

inline Comparison disordered_eam(const Metal& metal) {
  const int cells = metal.lattice == "bcc" ? 5 : 4;
  return eam_in(disordered_cell(metal.lattice, metal.constant_A, {cells, cells, cells + 1}, 3),
                metal);
}

}  // namespace zmelt::test
