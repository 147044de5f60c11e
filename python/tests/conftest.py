import pytest


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def argon():
    return {
        "lattice": {"type": "fcc", "constant_A": 4.2, "cells": [3, 3, 3], "element": "Ar"},
        "potential": {"plugin": "lennard-jones", "epsilon_K": 119.8, "sigma_A": 3.41, "cutoff_A": 8.5},
        "integrator": {"plugin": "beeman", "timestep_fs": 2},
    }
