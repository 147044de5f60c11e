#!/usr/bin/python3
"""Writes lammps-runs.csv: 60 LAMMPS runs of bench/metal.lmp, each with a least-squares step."""
import io
import os
import subprocess
from pathlib import Path

import numpy as np

here = Path(__file__).resolve().parent
environment = {"LAMMPS_POTENTIALS": "/usr/share/lammps/potentials", **os.environ}
rows = ["initial_temperature_K,run,melted,waiting_time_ps,window_ps,liquid_temperature_K,"
        "energy_eV,liquid_pressure_GPa"]
for run in range(60):
    log = subprocess.run(
        ["lmp", "-sf", "opt", "-log", "none", "-in", here / "../../../bench/metal.lmp",
         "-var", "t0", "4400", "-var", "seed", str(run + 1)],
        env=environment, check=True, capture_output=True, text=True).stdout
    thermo = np.loadtxt(io.StringIO(log[log.index("Step"):log.index("Loop time")]), skiprows=1)
    _, time, temperature, _, _, bar = thermo[thermo[:, 1] > 0.301].T  # past the ring-down
    split = min(range(1, len(time)),
                key=lambda i: i * temperature[:i].var() + (len(time) - i) * temperature[i:].var())
    # The solid is near 2100 K and the liquid near 1820 K.
    melted = temperature[-25:].mean() < 1900
    rows.append(f"4400,{run},{int(melted)},{time[split - 1:split + 1].mean():.2f},10,"
                f"{temperature[split:].mean():.1f},{thermo[0, 4]:.3f},"
                f"{bar[split:].mean() / 1e4:.3f}")
(here / "lammps-runs.csv").write_text("\n".join(rows) + "\n")
