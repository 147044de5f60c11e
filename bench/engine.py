"""The engine beside LAMMPS, and how it scales with atoms and threads."""

import os
from pathlib import Path
from typing import Iterator

from harness import (TIMESTEP_PS, ZMELT, Json, Report, argon, best_in_turns, campaign,
                     lammps_step_s, run_zmelt, zmelt_step_s)

SKINS_A = (0.5, 0.7, 0.9)
FAR_FORCES = {"beyond_A": 5, "every_steps": 10}
# The name, the cells along an edge, the cutoff, T0, and the least ratio to LAMMPS with AVX2 and
# with AVX-512.
ARGON = (("500 atoms, 8.5 Å, solid", 5, 8.5, 12200, 8, None),
         ("500 atoms, 8.5 Å, liquid", 5, 8.5, 15000, 5, 10),
         ("108 atoms, 6.3 Å", 3, 6.3, 12200, 10, None),
         ("4,000 atoms, 8.5 Å", 10, 8.5, 12200, 6, 12))
ARGON_BETWEEN = (("256 atoms, 8.5 Å", 4, 8.5, 12200, None, None),
                 ("864 atoms, 7.4 Å", 6, 7.4, 12200, None, None),
                 ("1,372 atoms, 10 Å", 7, 10, 12200, None, None))
# Each T0 leaves the crystal near its superheating limit.
METALS = {"Cu": ("Cu_mishin1.eam.alloy", "fcc", 3.7, 4000),
          "Al": ("Al_mm.eam.fs", "fcc", 4.15, 2400),
          "Fe": ("Fe_mm.eam.fs", "bcc", 2.93, 4400)}


def against_lammps(report: Report, name: str, script: str, variables: Json, pipeline: Json,
                   floor: float | None) -> None:
    skin_A = min(SKINS_A, key=lambda each: lammps_step_s(script, variables, each))
    theirs, ours = best_in_turns(lambda: lammps_step_s(script, variables, skin_A),
                                 lambda: zmelt_step_s(pipeline))
    report.row(name, f"{ours * 1e6:.4g} µs a step, LAMMPS {theirs * 1e6:.0f}", theirs / ours,
               at_least=floor)


def argon_campaign(cells: int, cutoff_A: float, temperature_K: float) -> Json:
    return campaign(argon(cells, cutoff_A), temperature_K, 1, 6e7 / (4 * cells**3) * TIMESTEP_PS)


def argon_row(report: Report, name: str, cells: int, cutoff_A: float, temperature_K: float,
              avx2_floor: float | None, avx512_floor: float | None) -> None:
    variables = {"t0": temperature_K, "cells": cells, "cutoff": cutoff_A,
                 "steps": 1_500_000 // (4 * cells**3)}
    against_lammps(report, name, "argon.lmp", variables,
                   argon_campaign(cells, cutoff_A, temperature_K),
                   avx512_floor if "avx512" in report.version else avx2_floor)


def speed(report: Report) -> None:
    for row in ARGON:
        argon_row(report, *row)


def between(report: Report) -> None:
    for row in ARGON_BETWEEN:
        argon_row(report, *row)


def metal_rows(element: str) -> Iterator[tuple[str, Json, Json]]:
    """Each row's name, LAMMPS's variables and zmelt's pipeline."""
    file, lattice, constant_A, temperature_K = METALS[element]
    for cells, sites in ((5, 4), (10, 4)) if lattice == "fcc" else ((6, 2), (13, 2)):
        atoms = sites * cells**3
        system = {"lattice": {"type": lattice, "constant_A": constant_A, "cells": [cells] * 3},
                  "potential": {"plugin": "eam", "file": file},
                  "integrator": {"plugin": "beeman", "timestep_fs": 2}}
        variables = {"file": file, "style": "eam/" + file.split(".")[-1], "element": element,
                     "lattice": lattice, "constant": constant_A, "cells": cells,
                     "t0": temperature_K, "steps": 1_000_000 // atoms}
        yield (f"{atoms:,} atoms of {element}, EAM", variables,
               campaign(system, temperature_K, 1, round(3e7 / atoms * 0.002)))


def metal(report: Report, element: str) -> None:
    for name, variables, pipeline in metal_rows(element):
        against_lammps(report, name, "metal.lmp", variables, pipeline, 6)


def copper(report: Report) -> None:
    metal(report, "Cu")


def aluminium(report: Report) -> None:
    metal(report, "Al")


def iron(report: Report) -> None:
    metal(report, "Fe")


def against_release(report: Report) -> None:
    """Every row of the engine, beside the program that ZMELT_RELEASE names."""
    if "ZMELT_RELEASE" not in os.environ:
        report.skip("Against the last release", "set ZMELT_RELEASE to its program")
        return
    rows = [(row[0], argon_campaign(*row[1:4])) for row in ARGON + ARGON_BETWEEN]
    rows += [(name, pipeline) for element in METALS for name, _, pipeline in metal_rows(element)]
    rows += [("Far forces", campaign({**argon(5), "far_forces": FAR_FORCES}, 12200, 1, 40))]
    for name, pipeline in rows:
        theirs, ours = best_in_turns(
            lambda: run_zmelt(pipeline, program=Path(os.environ["ZMELT_RELEASE"]))[0].wall_s,
            lambda: run_zmelt(pipeline, program=ZMELT)[0].wall_s)
        report.row(f"{name}: time against the release's", f"{ours:.2f} and {theirs:.2f} s",
                   ours / theirs, at_most=1.03)


def far_forces(report: Report) -> None:
    """Not like for like, so it is measured against zmelt's own plain steps."""
    split = {**argon(5), "far_forces": FAR_FORCES}
    plain_s, split_s = best_in_turns(lambda: zmelt_step_s(campaign(argon(5), 12200, 1, 40)),
                                     lambda: zmelt_step_s(campaign(split, 12200, 1, 40)))
    report.row("Far forces every 10 steps against every step, 500 atoms",
               f"{split_s * 1e6:.3g} and {plain_s * 1e6:.3g} µs a step", plain_s / split_s,
               at_least=1.6)


def large_cells(report: Report) -> None:
    small = zmelt_step_s(campaign(argon(10), 12200, 1, 8)) / 4000
    one, summary = run_zmelt(campaign(argon(20), 12200, 1, 1))
    large = one.wall_s / summary["steps"] / 32000
    report.row("Time per atom-step, 32,000 against 4,000 atoms",
               f"{large * 1e9:.1f} and {small * 1e9:.1f} ns", large / small, at_most=1.5)
    two, summary = run_zmelt(campaign(argon(20), 12200, 2, 1), threads=2)
    report.row("Memory for each run in flight", "32,000 atoms, two runs less one",
               (two.peak_bytes - one.peak_bytes) / 32000, " B/atom", at_most=2048)
    short, _ = run_zmelt(campaign(argon(3, 6.3), 9000, 1, 10))
    long, _ = run_zmelt(campaign(argon(3, 6.3), 9000, 1, 1010))
    report.row("Memory for a longer window", "1010 ps less 10 ps",
               (long.peak_bytes - short.peak_bytes) / 50000, " B/sample")
    ours = two.wall_s / summary["steps"]
    theirs = min(lammps_step_s("argon.lmp", {"t0": 12200, "cells": 20, "steps": 100}, skin_A, 2)
                 for skin_A in SKINS_A)
    report.row("2 runs of 32,000 atoms on 2 cores",
               f"{ours * 1e3:.2f} ms a run-step, LAMMPS on 2 ranks {theirs * 1e3:.1f}",
               theirs / ours, at_least=1)


def threads(report: Report) -> None:
    """Waiting times from under 1 ps to the whole window, with early stopping on."""
    mixed = campaign(argon(5), [12400, 12800, 13200, 13600], 12, 15, stop_after_melting=True)
    one, _ = run_zmelt(mixed, threads=1)
    two, _ = run_zmelt(mixed, threads=2)
    report.row("2 threads against 1, mixed campaign", f"{two.wall_s:.1f} and {one.wall_s:.1f} s",
               one.wall_s / two.wall_s, at_least=1.9)
    report.row("Share of both cores' time spent working", "the same campaign",
               100 * two.cpu_s / (2 * two.wall_s), "%", at_least=95)
