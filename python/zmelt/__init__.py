"""Melting points and waiting times of superheated crystals, from the program zmelt."""

from ._commands import melt, run
from ._program import Error, InputError, ZmeltWarning, program
from ._results import Answer, Estimate, Melting, Results, Stage, load

__all__ = [
    "Answer",
    "Error",
    "Estimate",
    "InputError",
    "Melting",
    "Results",
    "Stage",
    "ZmeltWarning",
    "load",
    "melt",
    "program",
    "run",
]
