"""The engine beside LAMMPS, and how it scales with atoms and threads."""

import statistics

from harness import (TIMESTEP_PS, Json, Report, argon, campaign, lammps_step_s, run_zmelt,
                     zmelt_step_s)

SKINS_A = (0.5, 0.7, 0.9)


def against_lammps(report: Report, name: str, cells: int, cutoff_A: float, temperature_K: float,
                   floor: float | None) -> None:
    atoms = 4 * cells**3
    variables = {"t0": temperature_K, "cells": cells, "cutoff": cutoff_A,
                 "steps": 1_500_000 // atoms}
    theirs = lammps_step_s("argon.lmp", variables, SKINS_A)
    pipeline = campaign(argon(cells, cutoff_A), temperature_K, 1, 3e8 / atoms * TIMESTEP_PS)
    # Each program is given its best of three.
    ours = min(zmelt_step_s(pipeline) for _ in SKINS_A)
    report.row(name, f"{ours * 1e6:.3g} µs a step, LAMMPS {theirs * 1e6:.0f}", theirs / ours,
               at_least=floor and floor * report.width_factor)


def speed(report: Report) -> None:
    against_lammps(report, "500 atoms, 8.5 Å, solid", 5, 8.5, 12200, 16)
    against_lammps(report, "500 atoms, 8.5 Å, liquid", 5, 8.5, 15000, 10)
    against_lammps(report, "108 atoms, 6.3 Å", 3, 6.3, 12200, 20)
    against_lammps(report, "4,000 atoms, 8.5 Å", 10, 8.5, 12200, 12)


def between(report: Report) -> None:
    against_lammps(report, "256 atoms, 8.5 Å", 4, 8.5, 12200, None)
    against_lammps(report, "864 atoms, 7.4 Å", 6, 7.4, 12200, None)
    against_lammps(report, "1,372 atoms, 10 Å", 7, 10, 12200, None)


def copper(report: Report) -> None:
    system = {
        "lattice": {"type": "fcc", "constant_A": 3.7, "cells": [5, 5, 5]},
        "potential": {"plugin": "eam", "file": "Cu_mishin1.eam.alloy", "element": "Cu"},
        "integrator": {"plugin": "beeman", "timestep_fs": 2},
    }
    theirs = lammps_step_s("copper.lmp", {"t0": 4000, "steps": 3000}, SKINS_A)
    ours = min(zmelt_step_s(campaign(system, 4000, 1, 100)) for _ in SKINS_A)
    report.row("500 copper atoms, EAM", f"{ours * 1e6:.3g} µs a step, LAMMPS {theirs * 1e6:.0f}",
               theirs / ours, at_least=5)


def coexistence(report: Report) -> None:
    """The whole search for copper's melting point, beside the mean of a crystal and a liquid of
    the same size at constant energy, both near that temperature."""
    system = {
        "lattice": {"type": "fcc", "constant_A": 3.72, "cells": [5, 5, 20]},
        "potential": {"plugin": "eam", "file": "Cu_mishin1.eam.alloy"},
        "integrator": {"plugin": "beeman", "timestep_fs": 4},
    }
    usage, summary = run_zmelt({"system": system,
                                "stages": [{"name": "point", "plugin": "coexistence"}]})
    ours = usage.wall_s / summary["atom_steps"]
    plain = statistics.mean(constant_energy_step_s(system, constant_A, temperature_K)
                            for constant_A, temperature_K in ((3.71, 2650), (3.77, 3900))) / 2000
    report.row("Copper's melting point to ±0.5%", f"{usage.wall_s:.0f} s on one core",
               summary["atom_steps"] / 1e9, " billion atom-steps", at_most=1)
    report.row("A step of coexistence against one at constant energy",
               f"{ours * 1e9:.0f} and {plain * 1e9:.0f} ns an atom", ours / plain, at_most=1.25)


def constant_energy_step_s(system: Json, constant_A: float, temperature_K: float) -> float:
    """With hardly any sampling."""
    steps = 20000
    _, summary = run_zmelt({
        "system": {**system, "lattice": {**system["lattice"], "constant_A": constant_A}},
        "stages": [{"name": "run", "plugin": "trajectory", "steps": steps,
                    "initial_temperature_K": temperature_K, "sample_interval_steps": 1000}]})
    return summary["elapsed_s"] / steps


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
    theirs = lammps_step_s("argon.lmp", {"t0": 12200, "cells": 20, "steps": 100}, SKINS_A, ranks=2)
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
