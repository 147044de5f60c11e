"""The system "lammps" beside the same LAMMPS by itself."""

from harness import Json, Report, best_in_turns, campaign, lammps_loops, zmelt_step_s

FCC = {"type": "fcc", "cells": [5, 5, 5]}
ARGON = {"plugin": "lammps", "lattice": {**FCC, "constant_A": 4.2, "element": "Ar"},
         "timestep_fs": 0.5, "pair_style": "lj/cut/opt 8.5",
         "pair_coeff": f"1 1 {119.8 * 8.617333262e-5} 3.41"}
COPPER = {"plugin": "lammps", "lattice": {**FCC, "constant_A": 3.7, "element": "Cu"},
          "timestep_fs": 2, "pair_style": "eam/alloy/opt",
          "pair_coeff": "* * Cu_mishin1.eam.alloy Cu"}
STEPS = 10000


def runs(system: Json, temperature_K: float, count: int) -> Json:
    """Too cold to melt."""
    return campaign(system, temperature_K, count, STEPS * system["timestep_fs"] / 1000)


def against_lmp(report: Report, name: str, system: Json, script: str, temperature_K: float) -> None:
    """Ours is the whole command, with its start and its samples. Theirs is LAMMPS's loop alone, with
    the same skin and no output."""
    variables = {"t0": temperature_K, "steps": STEPS, "skin": 1.0, "every": 0}
    ours, theirs = best_in_turns(lambda: zmelt_step_s(runs(system, temperature_K, 1)),
                                 lambda: lammps_loops(script, variables)[-1][0] / STEPS)
    report.row(f"A step through the system lammps, 500 atoms of {name}",
               f"{ours * 1e6:.0f} µs, lmp alone {theirs * 1e6:.0f}", ours / theirs, at_most=1.15)


def speed(report: Report) -> None:
    against_lmp(report, "argon", ARGON, "argon.lmp", 11000)
    against_lmp(report, "copper", COPPER, "metal.lmp", 3400)
    one, two = best_in_turns(lambda: zmelt_step_s(runs(ARGON, 11000, 4)),
                             lambda: zmelt_step_s(runs(ARGON, 11000, 4), threads=2))
    report.row("The system lammps on 2 threads against 1", "4 runs of argon", one / two,
               at_least=1.8)
