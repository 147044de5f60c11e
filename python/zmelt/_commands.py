"""`melt` and `run`. Their keywords are the program's options, which it alone knows."""

import hashlib
import io
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

from ._program import Error, InputError, call
from ._results import Melting, Results, summaries_in

if TYPE_CHECKING:
    from ase import Atoms

File = str | os.PathLike[str]
Structure = Union[File, "Atoms"]


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def _is_atoms(value: object) -> bool:
    return hasattr(value, "get_chemical_formula")


def _saved(atoms: "Atoms") -> Path:
    """The same cell always gets the same file, so that its results can be resumed."""
    text = io.StringIO()
    columns = ["symbols", "positions", *(["masses"] if atoms.has("masses") else [])]
    atoms.write(text, format="extxyz", columns=columns, write_info=False, write_results=False)
    formula = atoms.get_chemical_formula(empirical=True)
    file = Path("results/structures", f"{formula}-{_digest(text.getvalue())}.xyz").absolute()
    if not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        draft = file.with_suffix(f".{os.getpid()}")
        draft.write_text(text.getvalue())
        draft.replace(file)
    return file


def _plain(value: Any) -> Any:
    """What JSON has for a cell, a path, or NumPy's numbers."""
    if _is_atoms(value):
        return str(_saved(value))
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable):
        return list(value)
    raise TypeError(f"zmelt cannot take a {type(value).__name__}")


def _words(value: object) -> list[str]:
    """One for each of a list's members, and none for None."""
    plain = json.loads(json.dumps(value, default=_plain))
    return [
        each if isinstance(each, str) else json.dumps(each)
        for each in (plain if isinstance(plain, list) else [plain])
        if each is not None
    ]


def _options(changes: Mapping[str, object] | None, **options: object) -> list[str]:
    given = {name: _words(value) for name, value in options.items() if value is not None}
    for name, words in given.items():
        if not (words and all(words)):
            raise InputError(f"{name} is empty; leave it out, or give None")
    return [
        f"--{name.replace('_', '-')}={word}" for name, words in given.items() for word in words
    ] + [f"--set={key}={json.dumps(new, default=_plain)}" for key, new in (changes or {}).items()]


def melt(
    potential: File | Iterable[File] | None = None,
    *,
    structure: Structure | Iterable[Structure] | None = None,
    set: Mapping[str, object] | None = None,
    **options: object,
) -> Melting:
    """Finds melting points, as `zmelt melt` does.

    `precision_K=10` means `--precision-K 10`, and a list repeats its option. `set` maps JSON
    pointers to values. Of several potentials, one that fails is only a warning and an empty row.
    """
    arguments = _options(set, structure=structure, **options)
    try:
        output = call(["melt", "--json", *arguments, "--", *_words(potential)])
    except Error as error:
        rows = json.loads(error.output)["rows"] if error.output else []
        if all(row["failure"] for row in rows):
            raise
        output = error.output
    found = json.loads(output)
    return Melting(found["folder"], found["rows"])


def run(
    pipeline: File | Mapping[str, object],
    *,
    out: File | None = None,
    set: Mapping[str, object] | None = None,
    **options: object,
) -> Results:
    """Runs or resumes a pipeline, as `zmelt run` does. Its options are written as for `melt`.

    A dict may hold ASE's Atoms in place of a structure's file. Its paths are relative to the current
    folder. Without `out`, each different dict gets a folder of its own in results/.
    """
    if isinstance(pipeline, Mapping):
        file, text = "-", json.dumps(pipeline, default=_plain)
        name = f"pipeline-{_digest(text)}"
    else:
        file, text, name = os.fspath(pipeline), "", Path(pipeline).stem
    folder = Path("results", name) if out is None else out
    earlier = summaries_in(folder)
    call(["run", *_options(set, out=folder, **options), "--", file], text)
    return Results(folder, earlier)
