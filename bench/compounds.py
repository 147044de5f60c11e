"""Alloys and a many-body potential on the engine, beside LAMMPS."""

import itertools
import random
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from engine import against_lammps
from harness import Json, Report, campaign

Site = tuple[float, float, float]

FCC: list[Site] = [(0, 0, 0), (0.5, 0.5, 0), (0.5, 0, 0.5), (0, 0.5, 0.5)]
BCC: list[Site] = [(0, 0, 0), (0.5, 0.5, 0.5)]
DIAMOND = FCC + [(x + 0.25, y + 0.25, z + 0.25) for x, y, z in FCC]


@dataclass
class Crystal:
    basis: list[Site]
    constant_A: float
    cells: int
    masses_amu: dict[str, float]
    # From an atom's index to its place among the masses.
    type_of: Callable[[int], int] = lambda _: 0

    @property
    def atoms(self) -> int:
        return len(self.basis) * self.cells**3

    @contextmanager
    def data_file(self) -> Iterator[str]:
        edge_A = self.cells * self.constant_A
        lines = ["bench", "", f"{self.atoms} atoms", f"{len(self.masses_amu)} atom types"]
        lines += [f"0 {edge_A} {axis}lo {axis}hi" for axis in "xyz"] + ["", "Masses", ""]
        lines += [f"{i + 1} {mass} # {name}"
                  for i, (name, mass) in enumerate(self.masses_amu.items())] + ["", "Atoms", ""]
        corners = itertools.product(range(self.cells), repeat=3)
        for i, (corner, site) in enumerate(itertools.product(corners, self.basis)):
            place = " ".join(str((a + b) * self.constant_A)
                             for a, b in zip(corner, site, strict=True))
            lines.append(f"{i + 1} {self.type_of(i) + 1} {place}")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "cell.data"
            path.write_text("\n".join(lines) + "\n")
            yield str(path)


def at_random(elements: int) -> Callable[[int], int]:
    return lambda atom: random.Random(atom).randrange(elements)


def campaign_of(structure: str, potential: Json, temperature_K: float, steps: float) -> Json:
    system = {"structure": structure, "potential": potential,
              "integrator": {"plugin": "beeman", "timestep_fs": 2}}
    return campaign(system, temperature_K, 1, round(steps * 0.002))


def row(report: Report, name: str, crystal: Crystal, file: str, temperature_K: float,
        floor: float) -> None:
    is_sw = file.endswith(".sw")
    with crystal.data_file() as data:
        variables = {"data": data, "style": "sw" if is_sw else "eam/alloy", "file": file,
                     "elements": " ".join(crystal.masses_amu), "t0": temperature_K,
                     "settling": 300 if is_sw else 50, "steps": 1_000_000 // crystal.atoms}
        potential = {"plugin": "stillinger-weber" if is_sw else "eam", "file": file}
        steps = (1e7 if is_sw else 3e7) / crystal.atoms
        against_lammps(report, f"{crystal.atoms:,} atoms of {name}", "structure.lmp", variables,
                       campaign_of(data, potential, temperature_K, steps), floor)


def alloys(report: Report) -> None:
    row(report, "B2 NiAl, EAM", Crystal(BCC, 2.95, 10, {"Ni": 58.71, "Al": 26.982}, lambda i: i % 2),
        "NiAlH_jea.eam.alloy", 2800, 5)
    row(report, "random Cu-Ni, EAM", Crystal(FCC, 3.65, 8, {"Cu": 63.546, "Ni": 58.689}, at_random(2)),
        "CuNi.eam.alloy", 3000, 5)


def silicon(report: Report) -> None:
    """The liquid is denser than the crystal, and melts within the run that is not timed."""
    for phase, constant_A, temperature_K in (("solid", 5.45, 3400), ("liquid", 5.31, 8000)):
        row(report, f"{phase} Si, Stillinger-Weber", Crystal(DIAMOND, constant_A, 6, {"Si": 28.085}),
            "Si.sw", temperature_K, 1.5)
