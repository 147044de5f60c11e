"""A third party's scalar pair potential beside the built-in Lennard-Jones."""

import tempfile
from pathlib import Path

from harness import (BUILD, HERE, TIMESTEP_PS, Report, argon, best_in_turns, campaign, measure,
                     zmelt_step_s)

# The same well as Lennard-Jones argon, and nearly the same wall at this density.
BUCKINGHAM = {"plugin": "buckingham", "a_eV": 22500, "rho_A": 0.2552, "c_eV_A6": 54.14}


def against_built_in(report: Report, plugins: Path, name: str, cells: int, cutoff_A: float,
                     temperature_K: float) -> None:
    built_in = argon(cells, cutoff_A)
    scalar = {**built_in, "potential": {**BUCKINGHAM, "cutoff_A": cutoff_A}}
    window_ps = 2e7 / (4 * cells**3) * TIMESTEP_PS
    built_in_s, scalar_s = best_in_turns(
        lambda: zmelt_step_s(campaign(built_in, temperature_K, 1, window_ps)),
        lambda: zmelt_step_s(campaign(scalar, temperature_K, 1, window_ps), plugins=[plugins]))
    report.row(f"Buckingham plugin against Lennard-Jones, {name}",
               f"{scalar_s * 1e6:.3g} and {built_in_s * 1e6:.3g} µs a step",
               built_in_s / scalar_s, at_least=0.5)


def speed(report: Report) -> None:
    with tempfile.TemporaryDirectory() as folder:
        measure(["cmake", "-G", "Ninja", "-S", HERE.parent / "examples" / "buckingham",
                 "-B", folder, f"-DCMAKE_PREFIX_PATH={BUILD}"])
        measure(["cmake", "--build", folder])
        against_built_in(report, Path(folder), "500 atoms, 8.5 Å, solid", 5, 8.5, 10000)
        against_built_in(report, Path(folder), "500 atoms, 8.5 Å, liquid", 5, 8.5, 15000)
        against_built_in(report, Path(folder), "108 atoms, 6.3 Å", 3, 6.3, 10000)
