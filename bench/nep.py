"""The cost of a whole step with a neuroevolution potential, in steps of LAMMPS's EAM copper.

The models are not part of zmelt. ZMELT_UNEP and ZMELT_SI_2022 name their files."""

import os

from compounds import DIAMOND, FCC, Crystal, at_random, campaign_of
from engine import SKINS_A
from harness import Report, best_in_turns, lammps_step_s, zmelt_step_s

FOUR_METALS = {"Cu": 63.546, "Ni": 58.693, "Pd": 106.42, "Ag": 107.87}
# The name, the model's variable, the crystal, T0, and the most that it may cost.
ROWS = (("Hot copper, UNEP-v1", "ZMELT_UNEP", Crystal(FCC, 3.7, 6, {"Cu": 63.546}), 2600, 2),
        ("Random Cu-Ni-Pd-Ag, UNEP-v1", "ZMELT_UNEP",
         Crystal(FCC, 3.88, 6, FOUR_METALS, at_random(4)), 2200, 3),
        ("Liquid silicon, Si-2022", "ZMELT_SI_2022",
         Crystal(DIAMOND, 5.31, 5, {"Si": 28.085}), 7000, 4))
# The crystal of the first row.
COPPER = {"constant": 3.7, "cells": 6, "t0": 2600, "steps": 1500}


def row(report: Report, name: str, model: str, crystal: Crystal, temperature_K: float,
        most: float) -> None:
    skin_A = min(SKINS_A, key=lambda each: lammps_step_s("metal.lmp", COPPER, each))
    with crystal.data_file() as data:
        pipeline = campaign_of(data, {"plugin": "nep", "file": model}, temperature_K, 3000)
        theirs, ours = best_in_turns(
            lambda: lammps_step_s("metal.lmp", COPPER, skin_A) / (4 * COPPER["cells"]**3),
            lambda: zmelt_step_s(pipeline) / crystal.atoms)
    report.row(f"{name}, {crystal.atoms:,} atoms",
               f"{ours * 1e6:.2f} µs an atom and step, LAMMPS's EAM {theirs * 1e6:.2f}",
               ours / theirs, at_most=most)


def speed(report: Report) -> None:
    for name, variable, crystal, temperature_K, most in ROWS:
        if variable in os.environ:
            row(report, name, os.path.abspath(os.environ[variable]), crystal, temperature_K, most)
        else:
            report.skip(name, f"set {variable} to the model's file")
