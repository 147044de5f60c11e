"""What the scripts that validate melting points share: crystals, running zmelt, and verdicts."""

import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable, Iterator

ROOT = Path(__file__).resolve().parent.parent
# Each script resumes from a folder of its own name.
OUT = ROOT / "results" / Path(sys.argv[0]).name

Json = dict[str, Any]
Row = dict[str, float]
Checks = Iterator[tuple[str, bool]]


def system(lattice: str, constant_A: float, potential: Json, timestep_fs: float) -> Json:
    return {"lattice": {"type": lattice, "constant_A": constant_A, "cells": [3, 3, 3]},
            "potential": potential, "integrator": {"plugin": "beeman", "timestep_fs": timestep_fs}}


def metal(file: str, lattice: str, constant_A: float, timestep_fs: float) -> Json:
    return system(lattice, constant_A, {"plugin": "eam", "file": file}, timestep_fs)


def copper(constant_A: float = 3.615) -> Json:
    return metal("Cu_mishin1.eam.alloy", "fcc", constant_A, 4)


def aluminium(constant_A: float = 4.05, timestep_fs: float = 3) -> Json:
    return metal("Al_mm.eam.fs", "fcc", constant_A, timestep_fs)


def iron() -> Json:
    return metal("Fe_mm.eam.fs", "bcc", 2.86, 3)


def argon(constant_A: float, cutoff_A: float, timestep_fs: float) -> Json:
    potential = {"plugin": "lennard-jones", "epsilon_K": 119.8, "sigma_A": 3.41,
                 "cutoff_A": cutoff_A}
    return {**system("fcc", constant_A, potential, timestep_fs), "mass_amu": 39.948}


def rock_salt() -> Json:
    """The system of the shipped pipeline."""
    text = (ROOT / "pipelines/rock-salt.json").read_text()
    crystal: Json = json.loads(re.sub(r"//.*", "", text))["system"]
    return {**crystal, "structure": str(ROOT / "pipelines" / crystal["structure"])}


def in_lammps(built_in: Json, element: str, potential: Json) -> Json:
    return {"plugin": "lammps", "lattice": {**built_in["lattice"], "element": element},
            "timestep_fs": built_in["integrator"]["timestep_fs"], **potential}


def use_recent_lammps() -> None:
    """conda-forge's, unless ZMELT_LAMMPS names another. Debian's has neither SNAP nor ACE."""
    if "ZMELT_LAMMPS" not in os.environ:
        folder = ROOT / "build-lammps"
        if not folder.exists():
            subprocess.run(["micromamba", "create", "-q", "-y", "-p", folder, "-c", "conda-forge",
                            "lammps"], check=True)
        os.environ["ZMELT_LAMMPS"] = str(folder / "bin/lmp")


def melt(name: str, *arguments: str) -> Json:
    """By free energies. Returns their summary."""
    subprocess.run([os.environ.get("ZMELT", ROOT / "build/bin/zmelt"), "melt", *arguments, "--method",
                    "free-energy", "--out", OUT / name, "--quiet"], check=True)
    summary: Json = json.loads((OUT / name / "phases/summary.json").read_text())
    return summary


def execute(file: Path, name: str) -> None:
    command = [os.environ["ZMELT"], "run"] if "ZMELT" in os.environ else [ROOT / "scripts/run"]
    subprocess.run([*command, file, "--out", OUT / name, "--quiet"], check=True)


def curve_in(name: str, stage: str) -> list[Row]:
    with open(OUT / name / stage / "curve.csv", newline="") as table:
        return [{key: float(cell) for key, cell in row.items() if key != "crystal"}
                for row in csv.DictReader(table)]


def run_file(file: Path, name: str, stage: str) -> list[Row]:
    execute(file, name)
    return curve_in(name, stage)


def written(name: str, pipeline: Json) -> Path:
    OUT.mkdir(parents=True, exist_ok=True)
    file = OUT / f"{name}.json"
    file.write_text(json.dumps(pipeline))
    return file


def run(name: str, crystal: Json, seed: int = 1, **settings: object) -> Row:
    file = written(name, {"seed": seed, "system": crystal, "stages": [
        {"name": "point", "plugin": "coexistence", **settings}]})
    return run_file(file, name, "point")[0]


def value(row: Row) -> float:
    return row["melting_temperature_K"]


def half_width(row: Row) -> float:
    return (row["melting_temperature_high_K"] - row["melting_temperature_low_K"]) / 2


def shown(row: Row) -> str:
    return f"{value(row):.5g} ± {half_width(row):.2g} K"


def overlap(one: Row, other: Row) -> bool:
    return abs(value(one) - value(other)) <= half_width(one) + half_width(other)


def near(name: str, row: Row, expected_K: float, tolerance: float) -> tuple[str, bool]:
    error = value(row) / expected_K - 1
    return f"{name}: {shown(row)}, {error:+.2%} from {expected_K} K", abs(error) <= tolerance


def main(usage: str, *sections: Callable[[], Checks]) -> int:
    """Runs the sections that the command line names, or else all of them."""
    by_name = {section.__name__.replace("_", "-"): section for section in sections}
    if not set(sys.argv[1:]) <= set(by_name):
        print(usage, file=sys.stderr)
        return 2
    passed = True
    for name in sys.argv[1:] or by_name:
        for text, holds in by_name[name]():
            print(f"{name}: {text}{'' if holds else ' FAILED'}", flush=True)
            passed = passed and holds
    return 0 if passed else 1
