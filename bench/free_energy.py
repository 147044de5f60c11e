"""The work that free energies take for copper, counting the whole search."""

import json
import statistics
import tempfile
from pathlib import Path

from harness import ZMELT, Json, Report, measure

# One search's work scatters by about 15%.
SEEDS = range(1, 21)


def melt(stage: str, seed: int, *arguments: object) -> tuple[float, Json]:
    """The wall seconds on two cores, and the stage's summary."""
    with tempfile.TemporaryDirectory() as folder:
        usage = measure([ZMELT, "melt", "Cu_mishin1.eam.alloy", "--out", folder, "--quiet", "--set",
                         f"/seed={seed}", "--set", "/system/integrator/timestep_fs=4", *arguments], 2)
        return usage.wall_s, json.loads((Path(folder) / stage / "summary.json").read_text())


def searches(*arguments: object) -> list[tuple[float, Json]]:
    return [melt("phases", seed, "--method", "free-energy", *arguments) for seed in SEEDS]


def mean_work(found: list[tuple[float, Json]]) -> float:
    return statistics.mean(float(summary["atom_steps"]) for _, summary in found)


def speed_up(summary: Json, cores: int) -> float:
    """A round ends with its longest task, or when all cores have had their share."""
    return float(summary["atom_steps"] / sum(
        max(each["longest_atom_steps"], each["atom_steps"] / cores) for each in summary["rounds"]))


def speed(report: Report) -> None:
    one = searches("--lattice", "fcc")
    detail = f"the mean of {len(SEEDS)} seeds"
    report.row("Free energies for fcc copper to ±0.5%", detail, mean_work(one) / 1e6,
               " million atom-steps", at_most=100)
    ours_s = statistics.mean(wall_s for wall_s, _ in one)
    theirs_s, _ = melt("point", 1, "--method", "coexistence")
    report.row("Their time against coexistence's", f"{ours_s:.1f} s and {theirs_s:.0f} s",
               ours_s / theirs_s, at_most=0.25)
    report.row("The work with fcc, bcc and hcp against that", detail,
               mean_work(searches()) / mean_work(one), at_most=1.6)
    pressures = [word for each in range(0, 51, 10) for word in ("--pressure-GPa", each)]
    report.row("The work for six pressures from 0 to 50 GPa", detail,
               mean_work(searches("--lattice", "fcc", *pressures)) / mean_work(one), at_most=3)
    report.row("The speed-up that one pressure's tasks allow on 64 cores", detail,
               statistics.mean(speed_up(summary, 64) for _, summary in one), at_least=10)
