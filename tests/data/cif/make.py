#!/usr/bin/python3
"""Writes CIFs with ASE and pymatgen, and for every CIF in this folder the cell that ASE reads, as
NAME.xyz. The files vesta-*.cif and cod-*.cif are our own, laid out as VESTA and the Crystallography
Open Database lay theirs out."""

from pathlib import Path

import ase.io
from ase.atoms import Atoms
from ase.build import bulk
from ase.spacegroup import crystal
from pymatgen.io.ase import AseAtomsAdaptor
from pymatgen.io.cif import CifWriter

HERE = Path(__file__).resolve().parent


def write_with_pymatgen(name: str, atoms: Atoms, charges: dict[str, int],
                        symprec: float | None) -> None:
    structure = AseAtomsAdaptor.get_structure(atoms)
    structure.add_oxidation_state_by_element(charges)
    CifWriter(structure, symprec=symprec).write_file(str(HERE / f"pymatgen-{name}.cif"))


def main() -> None:
    wurtzite = bulk("GaN", "wurtzite", a=3.19, c=5.19, u=0.377)
    corundum = crystal(["Al", "O"], [(0, 0, 0.352), (0.306, 0, 0.25)], spacegroup=167,
                       cellpar=[4.76, 4.76, 12.99, 90, 90, 120])
    ase.io.write(HERE / "ase-wurtzite.cif", wurtzite)
    ase.io.write(HERE / "ase-primitive-rock-salt.cif", bulk("NaCl", "rocksalt", a=5.64))
    write_with_pymatgen("wurtzite", wurtzite, {"Ga": 3, "N": -3}, None)
    write_with_pymatgen("corundum", corundum, {"Al": 3, "O": -2}, 0.01)
    for path in sorted(HERE.glob("*.cif")):
        read = ase.io.read(path)
        ase.io.write(path.with_suffix(".xyz"),
                     Atoms(read.symbols, read.positions, cell=read.cell, pbc=True))


if __name__ == "__main__":
    main()
