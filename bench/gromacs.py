"""The engine beside GROMACS, on the paper's argon."""

import itertools
import re
import shutil
import tempfile
from pathlib import Path

from harness import HERE, TIMESTEP_PS, Report, argon, best_in_turns, campaign, measure, zmelt_step_s

# bench/prepare puts it here.
INSTALLED = HERE.parent / "build-gromacs" / "bin" / "gmx"
GMX = shutil.which(INSTALLED) or shutil.which("gmx")
TEMPERATURE_K = 12200
LIST_INTERVALS = (20, 40, 80, 160)

# GROMACS counts in nm and kJ/mol.
TOPOLOGY = f"""[ defaults ]
1 2
[ atomtypes ]
Ar 39.948 0 A 0.341 {119.8 * 8.314462618e-3}
[ moleculetype ]
Ar 0
[ atoms ]
1 Ar 1 Ar Ar 1 0
[ system ]
argon
[ molecules ]
"""

# The default buffer lets GROMACS miss a few pairs near the cutoff, which zmelt never does.
PARAMETERS = f"""integrator = md
dt = {TIMESTEP_PS}
rvdw = 0.85
rcoulomb = 0.85
vdw-modifier = none
nstcomm = 1000
nstcalcenergy = 40
nstenergy = 40
nstlog = 0
gen-vel = yes
gen-temp = {TEMPERATURE_K}
gen-seed = 1
"""


def crystal(cells: int) -> str:
    """In the fixed columns of the .gro format."""
    basis = ((0, 0, 0), (0.5, 0.5, 0), (0.5, 0, 0.5), (0, 0.5, 0.5))
    sites = itertools.product(itertools.product(range(cells), repeat=3), basis)
    lines = [f"{number:5d}Ar      Ar{number:5d}"
             + "".join(f"{0.42 * (whole + part):8.3f}" for whole, part in zip(cell, site))
             for number, (cell, site) in enumerate(sites, 1)]
    return "\n".join(["argon", str(len(lines)), *lines, f"{0.42 * cells:.3f} " * 3, ""])


def gromacs_step_s(cells: int, steps: int, list_interval: int) -> float:
    """Seconds a step in the second half of GROMACS's own loop, on one thread."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "run.gro").write_text(crystal(cells))
        (folder / "run.top").write_text(f"{TOPOLOGY}Ar {4 * cells**3}\n")
        (folder / "run.mdp").write_text(f"{PARAMETERS}nsteps = {steps}\n")
        measure([GMX, "grompp", "-c", folder / "run.gro", "-p", folder / "run.top",
                 "-f", folder / "run.mdp", "-po", folder / "all.mdp", "-o", folder / "run.tpr"])
        output = measure([GMX, "mdrun", "-deffnm", folder / "run", "-ntmpi", 1, "-ntomp", 1,
                          "-nb", "cpu", "-nstlist", list_interval, "-resethway",
                          "-noconfout"]).output
    ns_per_day = float(re.findall(r"Performance:\s+(\S+)", output)[-1])
    return 86400 * TIMESTEP_PS / (1000 * ns_per_day)


def compare(report: Report, cells: int, floor: float) -> None:
    atoms = 4 * cells**3
    steps = max(6_000_000 // atoms, 320)
    interval = min(LIST_INTERVALS, key=lambda each: gromacs_step_s(cells, steps, each))
    pipeline = campaign(argon(cells), TEMPERATURE_K, 1, max(4e7 / atoms, 4000) * TIMESTEP_PS)
    theirs, ours = best_in_turns(lambda: gromacs_step_s(cells, steps, interval),
                                 lambda: zmelt_step_s(pipeline))
    report.row(f"{atoms:,} argon atoms against GROMACS",
               f"{ours * 1e6:.0f} µs a step, GROMACS {theirs * 1e6:.0f} (nstlist {interval})",
               theirs / ours, at_least=floor)


def speed(report: Report) -> None:
    version = measure([GMX, "--version"]).output if GMX else ""
    if not re.search(r"SIMD instructions:\s+AVX2_256", version):
        report.skip("Argon against GROMACS", "no AVX2 build of gmx was found; conda-forge has one")
        return
    for cells, floor in ((5, 2.4), (10, 2), (20, 2)):
        compare(report, cells, floor)
