"""The true melting point of copper: the time to an answer, and the cost of a step."""

import json
import statistics
import tempfile
from pathlib import Path

from harness import ZMELT, Json, Report, best_in_turns, lammps_loops, measure, run_zmelt

# With its full 50,000 steps, of which the last two thirds are averaged, two-phase.lmp has a
# standard error of 6 K. The 90% half-width is 1.645 times that.
LAMMPS_STEPS = 50000
LAMMPS_HALF_WIDTH_K = 1.645 * 6


def lammps_answer_s(half_width_K: float) -> float:
    """The whole preparation, and a short last run scaled to this precision. It is spared any search
    for a first guess."""
    *preparation, (last_s, steps) = lammps_loops("two-phase.lmp", {"steps": 2500}, ranks=2)
    needed = LAMMPS_STEPS * (1 + 2 * (LAMMPS_HALF_WIDTH_K / half_width_K) ** 2) / 3
    return sum(loop_s for loop_s, _ in preparation) + last_s / steps * needed


def constant_energy_s(system: Json, constant_A: float, temperature_K: float) -> float:
    """For one atom-step, in a cell of the two-phase cell's size, with hardly any sampling."""
    lattice = {**system["lattice"], "constant_A": constant_A, "cells": [5, 5, 20]}
    _, summary = run_zmelt({"system": {**system, "lattice": lattice}, "stages": [
        {"name": "run", "plugin": "trajectory", "steps": 10000,
         "initial_temperature_K": temperature_K, "sample_interval_steps": 1000,
         "watch_interval_ps": 4}]})
    return summary["elapsed_s"] / (summary["steps"] * summary["atoms"])


def speed(report: Report) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [ZMELT, "melt", "Cu_mishin1.eam.alloy", "--method", "coexistence", "--out", folder,
                   "--quiet"]
        usage = measure(command, 2)
        system = json.loads((Path(folder) / "pipeline.json").read_text())["system"]
        summary = json.loads((Path(folder) / "point" / "summary.json").read_text())
        measure([*command, "--precision-K", 40], 2)
        coarse = json.loads((Path(folder) / "point" / "summary.json").read_text())
    theirs = lammps_answer_s(0.005 * summary["melting_temperature_K"]["value"])
    report.row("Coexistence for copper to ±0.5%, on 2 cores",
               f"{usage.wall_s:.0f} s, LAMMPS {theirs:.0f} s", theirs / usage.wall_s)
    report.row("Its work", "every phase of the search", summary["atom_steps"] / 1e9,
               " billion atom-steps", at_most=1)
    report.row("The work for ±3% against that", "in atom-steps",
               coarse["atom_steps"] / summary["atom_steps"], at_most=1 / 3)
    ours = usage.cpu_s / summary["atom_steps"]
    # A crystal and a liquid, both near T_m.
    plain = statistics.mean(best_in_turns(lambda: constant_energy_s(system, 3.71, 2650),
                                          lambda: constant_energy_s(system, 3.77, 3900)))
    report.row("One of its steps against one at constant energy",
               f"{ours * 1e9:.0f} and {plain * 1e9:.0f} ns an atom", ours / plain, at_most=1.25)
