import os
import signal
import sqlite3
import sys
import threading
import time
import types
import warnings
from pathlib import Path

import ase.build
import ase.io
import numpy
import pytest

import zmelt

RUNS = Path(__file__).parents[2] / "pipelines/data/argon-runs.csv"
ANALYSIS = {
    "title": "<b>",
    "stages": [
        {"name": "melts", "plugin": "import", "files": RUNS},
        {"name": "law", "plugin": "infer", "input": "melts", "law": "alfe",
         "distribution": "exponential", "effective_samples": 100},
        {"plugin": "report"},
    ],
}


def campaign(system, runs):
    return {"system": system, "stages": [{"name": "melts", "plugin": "ensemble", "runs": runs,
                                          "window_ps": 4, "initial_temperatures_K": 30000}]}


def test_a_dict_takes_atoms_and_numpy_and_gives_the_static_energy_of_lammps(argon):
    del argon["lattice"]
    argon |= {"structure": ase.build.bulk("Ar", a=4.2, cubic=True), "cells": numpy.array([3, 3, 3])}
    results = zmelt.run({"system": argon, "stages": [
        {"name": "one", "plugin": "trajectory", "steps": 5, "frame_interval_steps": 1}]},
        set={"/stages/one/steps": numpy.int64(2)})
    assert results["one"].thermo.potential_energy_eV[0] == pytest.approx(69.4566932522, rel=1e-5)
    movie = ase.io.read(results["one"].folder / "movie.xyz", ":")
    assert [frame.info["vacancies"] for frame in movie] == [0, 0, 0]
    assert movie[0].arrays["order"] == pytest.approx(numpy.ones(108))


def test_results_have_tables_draws_an_answer_and_a_figure():
    results = zmelt.run(ANALYSIS, out="a <i>")
    assert list(results) == ["melts", "law", "report"]
    assert len(results["melts"].runs) == 4800
    law = results["law"]
    assert law.draws.alpha.median() == pytest.approx(law.parameters["alpha"]["q50"], rel=1e-4)
    assert "crystal lasts on average" in repr(zmelt.load("a <i>"))
    page = results._repr_html_()
    assert "data:image/svg+xml" in page and "<i>" not in page
    assert results.bic == law.bic
    with pytest.raises(AttributeError, match="choose one"):
        _ = results.runs


def test_stages_left_from_an_earlier_pipeline_are_not_loaded():
    zmelt.run(ANALYSIS, out="out")
    with pytest.warns(zmelt.ZmeltWarning, match="from an earlier command"):
        results = zmelt.run({"stages": ANALYSIS["stages"][::2]}, out="out")
    assert list(results) == ["melts", "report"]


def test_a_report_does_not_answer_for_a_stage_that_has_changed_since():
    assert zmelt.run(ANALYSIS, out="out").answers
    with pytest.warns(zmelt.ZmeltWarning, match="from an earlier command"):
        results = zmelt.run({"stages": ANALYSIS["stages"][:2], "seed": 2}, out="out")
    assert list(results) == ["melts", "law"]
    assert not results.answers and not zmelt.load("out").answers
    with pytest.warns(zmelt.ZmeltWarning, match="from an earlier command"):
        assert list(zmelt.run({"stages": ANALYSIS["stages"][:1]}, out="out")) == ["melts"]


def test_errors_are_exceptions_with_the_programs_message(argon):
    with pytest.raises(zmelt.InputError, match='unknown key "cutof_A"; did you mean "cutoff_A"'):
        zmelt.run(campaign(argon, 1), set={"/system/potential/cutof_A": 3})
    with pytest.raises(zmelt.InputError, match="--no-such-option"):
        zmelt.run(campaign(argon, 1), no_such_option=1)
    with pytest.raises(zmelt.Error, match="failed") as failure:
        zmelt.run(campaign(argon, 1), set={"/system/integrator/timestep_fs": 60})
    assert not isinstance(failure.value, zmelt.InputError)
    with pytest.raises(zmelt.InputError, match="holds no results"):
        zmelt.load("nowhere")


def test_warnings_are_pythons_and_point_at_the_caller(argon):
    with pytest.warns(zmelt.ZmeltWarning, match="^melts: Only one run melted") as caught:
        zmelt.run(campaign(argon, 1), fresh=False)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(), pytest.raises(zmelt.ZmeltWarning):
        warnings.simplefilter("error")
        zmelt.run(campaign(argon, 1))


def test_an_interrupt_keeps_the_finished_runs_and_a_notebook_sees_progress(argon, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ipykernel", types.ModuleType("ipykernel"))
    # A shell's background job starts with interrupts ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    shown = []

    def interrupt_once_progress_shows():
        deadline = time.monotonic() + 60
        while "left" not in "".join(shown) and time.monotonic() < deadline:
            time.sleep(0.05)
            shown.append(capsys.readouterr().err)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt_once_progress_shows).start()
    with pytest.raises(KeyboardInterrupt):
        zmelt.run(campaign(argon, 100000), out="out")
    assert "\rmelts [" in "".join(shown) and "\x1b" not in "".join(shown)
    assert "To resume" in capsys.readouterr().err
    store = sqlite3.connect("out/runs.sqlite")
    assert store.execute("SELECT count(*) FROM runs").fetchone()[0] > 0
    store.close()
    # The folder is no longer locked.
    assert len(zmelt.run(campaign(argon, 2), out="out")["melts"].runs) == 2
    assert len(zmelt.run(campaign(argon, 3), out="out", fresh=False, partial=True)["melts"].runs) >= 2
    with pytest.raises(zmelt.InputError, match="--fresh excludes --partial"):
        zmelt.run(campaign(argon, 2), out="out", fresh=True, partial=True)


def test_a_missing_program_is_named(monkeypatch):
    monkeypatch.setenv("ZMELT", "no-such-program")
    with pytest.raises(zmelt.Error, match="ZMELT names no-such-program"):
        zmelt.run("any.json")
