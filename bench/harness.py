"""Runs zmelt and LAMMPS for the benchmarks, and prints their tables."""

import json
import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence

HERE = Path(__file__).resolve().parent
BUILD = HERE.parent / "build"
ZMELT = BUILD / "bin" / "zmelt"
TIMESTEP_PS = 0.0005

os.environ.setdefault("LAMMPS_POTENTIALS", "/usr/share/lammps/potentials")

Json = dict[str, Any]


@dataclass
class Usage:
    wall_s: float
    cpu_s: float
    peak_bytes: int
    output: str


def measure(command: Sequence[object], cores: int = 1) -> Usage:
    """Runs a command on the first `cores` cores that this process may use."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    start = time.perf_counter()
    with subprocess.Popen(
        [str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        text=True, preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{command[0]} failed:\n{output}")
    return Usage(time.perf_counter() - start, usage.ru_utime + usage.ru_stime,
                 usage.ru_maxrss * 1024, output)


def mpirun(ranks: int) -> list[str]:
    return ["mpirun", "-n", str(ranks)] + (["--allow-run-as-root"] if os.geteuid() == 0 else [])


def run_zmelt(pipeline: Json, threads: int = 1, ranks: int = 1,
              plugins: Iterable[Path] = (), program: Path = ZMELT) -> tuple[Usage, Json]:
    """The whole command's usage, start-up and output included, and its first stage's summary."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "bench.json"
        file.write_text(json.dumps(pipeline))
        command = [program, "run", file, "--out", folder, "--threads", threads, "--quiet"]
        for plugin in plugins:
            command += ["--plugin-path", plugin]
        usage = measure((mpirun(ranks) if ranks > 1 else []) + command, threads * ranks)
        summary = Path(folder) / pipeline["stages"][0]["name"] / "summary.json"
        return usage, json.loads(summary.read_text())


def lammps_loops(script: str, variables: Json, ranks: int = 1) -> list[tuple[float, int]]:
    """The seconds and the steps of each of the script's runs, in LAMMPS's own loop."""
    command = ["lmp", "-sf", "opt", "-log", "none", "-in", HERE / script]
    for name, value in variables.items():
        command += ["-var", name, value]
    output = measure((mpirun(ranks) if ranks > 1 else []) + command, ranks).output
    return [(float(loop_s), int(steps)) for loop_s, steps
            in re.findall(r"Loop time of (\S+) on \d+ procs for (\d+) steps", output)]


def lammps_step_s(script: str, variables: Json, skin_A: float, ranks: int = 1) -> float:
    loop_s, steps = lammps_loops(script, {**variables, "skin": skin_A, "every": 40}, ranks)[-1]
    return loop_s / steps


def best_in_turns(*contenders: Callable[[], float]) -> list[float]:
    """Each one's least time in three turns, so that a busy host slows all of them alike."""
    return [min(times) for times in zip(*([each() for each in contenders] for _ in range(3)))]


def argon(cells: int, cutoff_A: float = 8.5) -> Json:
    return {
        "lattice": {"type": "fcc", "constant_A": 4.2, "cells": [cells] * 3},
        "mass_amu": 39.948,
        "potential": {"plugin": "lennard-jones", "epsilon_K": 119.8, "sigma_A": 3.41,
                      "cutoff_A": cutoff_A},
        "integrator": {"plugin": "beeman", "timestep_fs": 1000 * TIMESTEP_PS},
    }


def campaign(system: Json, temperatures_K: object, runs: int, window_ps: float,
             stop_after_melting: bool = False) -> Json:
    return {"system": system, "stages": [{
        "name": "melts", "plugin": "ensemble", "initial_temperatures_K": temperatures_K,
        "runs": runs, "window_ps": window_ps, "stop_after_melting": stop_after_melting}]}


def zmelt_step_s(pipeline: Json, threads: int = 1, plugins: Iterable[Path] = ()) -> float:
    """Wall seconds for one step of one run."""
    usage, summary = run_zmelt(pipeline, threads, plugins=plugins)
    return usage.wall_s / summary["steps"]


class Report:
    """Prints one Markdown row for each figure, and remembers whether any fell short."""

    def __init__(self) -> None:
        self.version = measure([ZMELT, "--version"]).output.strip()
        self.short = False
        print(f"{self.version}\n\n| Measure | Detail | Result | Target |\n|---|---|---|---|")

    def skip(self, name: str, reason: str) -> None:
        print(f"| {name} | {reason} | skipped | |", flush=True)

    def row(self, name: str, detail: str, value: float, unit: str = "x",
            at_least: float | None = None, at_most: float | None = None) -> None:
        holds = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
        self.short = self.short or not holds
        target = f"≥ {at_least:g}" if at_least else f"≤ {at_most:g}" if at_most else ""
        shown = f"{value:.0f}" if value >= 1000 else f"{value:.3g}"
        print(f"| {name} | {detail} | {shown}{unit} | {target}{'' if holds else ' SHORT'} |",
              flush=True)
