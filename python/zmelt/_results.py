"""An output folder of the program, as estimates and DataFrames."""

import base64
import html
import io
import itertools
import json
import math
import os
from collections.abc import Container, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas

from ._program import InputError


class Estimate(NamedTuple):
    """A value and its 90% interval. What is not known is NaN."""

    value: float
    low: float
    high: float


class Answer(NamedTuple):
    """One of those that the report opens with. Its figure is an SVG file."""

    question: str
    text: str
    figure: Path | None


def _converted(value: Any) -> Any:
    if isinstance(value, dict):
        if value.keys() == set(Estimate._fields):
            return Estimate(**{key: math.nan if x is None else x for key, x in value.items()})
        return {key: _converted(member) for key, member in value.items()}
    return [_converted(each) for each in value] if isinstance(value, list) else value


def _table_of(csv: bytes) -> pandas.DataFrame:
    """Only an empty cell is missing, since "NaN" can be a formula."""
    comments = sum(1 for _ in itertools.takewhile(lambda line: line[:1] == b"#", io.BytesIO(csv)))
    # Stan's layout has comments among its rows too, and no text that could hold that mark.
    return pandas.read_csv(
        io.BytesIO(csv),
        skiprows=comments,
        comment="#" if comments else None,
        keep_default_na=False,
        na_values=[""],
        encoding_errors="replace",
    )


class Stage:
    """One stage's folder. Its tables, and the members of its summary, are attributes and items."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.summary: dict[str, Any] = _converted(
            json.loads((folder / "summary.json").read_text("utf-8", "replace"))
        )
        # A later command may write into this folder.
        self._files = {file.stem: file.read_bytes() for file in sorted(folder.glob("*.csv"))}
        self._chains = [name for name in self._files if name.startswith("draws-")]

    def keys(self) -> list[str]:
        return sorted({*self._files, *self.summary, *(["draws"] if self._chains else [])})

    def __getitem__(self, name: str) -> Any:
        """A table comes before a member of the summary. "draws" has those of all chains."""
        if name in self._files:
            return _table_of(self._files[name])
        if name == "draws" and self._chains:
            chains = {int(each.removeprefix("draws-")): self[each] for each in self._chains}
            return pandas.concat(chains, names=["chain", "draw"]).sort_index()
        return self.summary[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self.keys():
            raise AttributeError(f"the stage has no {name}")
        return self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.keys()]

    def __repr__(self) -> str:
        return "\n".join([f"The stage in {self.folder}", *self.summary["findings"]])


def summaries_in(folder: str | os.PathLike[str]) -> list[tuple[int, int, Path]]:
    """The time, inode and path of each stage's summary, the oldest first. Rewriting one changes them."""
    found = {file: file.stat() for file in Path(folder).absolute().glob("*/summary.json")}
    return sorted((status.st_mtime_ns, status.st_ino, file) for file, status in found.items())


class Results(Mapping[str, Stage]):
    """A pipeline's stages, by name. What only one of them has is an attribute too."""

    def __init__(self, folder: str | os.PathLike[str], left_out: Container[object] = ()) -> None:
        self.folder = Path(folder).absolute()
        files = [each[-1] for each in summaries_in(folder) if each not in left_out]
        if not files:
            raise InputError(f"{folder}: the folder holds no results of zmelt")
        self._stages: dict[str, Stage] = {}
        self.answers: list[Answer] = []
        self.report: Path | None = None
        self._table: pandas.DataFrame | None = None
        for file in files:
            stage = self._stages[file.parent.name] = Stage(file.parent)
            if stage.summary["plugin"] == "report":
                # Any other stage before it is left from an earlier pipeline.
                current = stage.summary.get("stages", self._stages)
                self._stages = {name: each for name, each in self.items() if name in current}
        for stage in self.values():
            if stage.summary["plugin"] == "report":
                self._read_report(stage)
        figure = self.answers[0].figure if self.answers else None
        self._figure = figure.read_bytes() if figure else b""

    def _read_report(self, report: Stage) -> None:
        self.report = report.folder / "index.html"
        if "table" in report.summary.get("stages", []) and "table" not in self:
            self._table = _table_of((self.folder / "table.csv").read_bytes())
        self.answers = [
            Answer(
                each["question"],
                f"{each['text']} {each['limitation']}".strip(),
                each["figure"] and report.folder / each["figure"],
            )
            for each in report.summary.get("answers", [])
            if each["stage"] not in self or self[each["stage"]].summary["findings"] == each["findings"]
        ]

    def __getitem__(self, name: str) -> Stage:
        return self._stages[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._stages)

    def __len__(self) -> int:
        return len(self._stages)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name == "table" and self._table is not None:
            return self._table
        owners = [key for key, stage in self.items() if name in stage.keys()]
        if len(owners) > 1:
            raise AttributeError(f"{name} is in the stages {owners}; choose one, as in [{owners[0]!r}]")
        if not owners:
            raise AttributeError(f"no stage has {name}")
        return self[owners[0]][name]

    def _shown(self) -> list[Answer]:
        """Without answers, each stage's findings."""
        return self.answers or [
            Answer(name, " ".join(stage.summary["findings"]), None) for name, stage in self.items()
        ]

    def _shown_tables(self) -> list[pandas.DataFrame]:
        """That of several materials, or none."""
        if self._table is None or list(self) != ["report"]:
            return []
        hidden = ["method", "folder", "warnings"]
        return [self._table.drop(columns=hidden).dropna(axis="columns", how="all")]

    def __repr__(self) -> str:
        lines = [f"{answer.question}: {answer.text}" for answer in self._shown()]
        main_columns = "^(potential|element|pressure|crystal|melting)"
        lines += [each.filter(regex=main_columns).to_string() for each in self._shown_tables()]
        return "\n".join([*lines, f"Results are in {self.folder}"])

    def _repr_html_(self) -> str:
        answers = self._shown()
        page = [
            f"<h4>{html.escape(answer.question)}</h4><p>{html.escape(answer.text)}</p>"
            for answer in answers
        ]
        page += [table.to_html(na_rep="") for table in self._shown_tables()]
        if self._figure:
            # As an image, the figure can neither run a script nor restyle the notebook.
            data = base64.b64encode(self._figure).decode()
            page.append(f'<img width="720" alt="{html.escape(answers[0].question)}" '
                        f'src="data:image/svg+xml;base64,{data}">')
        page.append(f"<p>Results are in <code>{html.escape(str(self.folder))}</code></p>")
        return "\n".join(page)


def _cells_of(row: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Named as in table.csv."""
    for name, value in row.items():
        if isinstance(value, Estimate):
            quantity, _, unit = name.rpartition("_")
            yield from zip((name, f"{quantity}_low_{unit}", f"{quantity}_high_{unit}"), value, strict=True)
        else:
            yield name, (" ".join(value) or None) if isinstance(value, list) else value


class Melting(Results):
    """What `melt` found. For one material, the estimates are those of its first pressure."""

    def __init__(self, folder: str | os.PathLike[str], rows: Sequence[Mapping[str, Any]]) -> None:
        super().__init__(folder)
        self.rows: list[dict[str, Any]] = [_converted(dict(row)) for row in rows]
        self._table = pandas.DataFrame([dict(_cells_of(row)) for row in self.rows])

    def _first(self, name: str) -> Any:
        if any(row["folder"] != self.rows[0]["folder"] for row in self.rows):
            raise ValueError("each material has its own results; see the attribute table")
        return self.rows[0][name]

    @property
    def crystal(self) -> str | None:
        crystal: str | None = self._first("crystal")
        return crystal

    @property
    def melting_temperature_K(self) -> Estimate:
        return Estimate(*self._first("melting_temperature_K"))

    @property
    def latent_heat_eV(self) -> Estimate:
        return Estimate(*self._first("latent_heat_eV"))

    @property
    def volume_change_A3(self) -> Estimate:
        return Estimate(*self._first("volume_change_A3"))

    @property
    def curve(self) -> pandas.DataFrame:
        """Of the method that gave those estimates."""
        method = self._first("method")
        curve: pandas.DataFrame = next(
            stage["curve"] for stage in self.values() if stage.summary["plugin"] == method
        )
        return curve


def load(folder: str | os.PathLike[str]) -> Results:
    """Opens the output folder of an earlier `run` or `melt`, of any release."""
    return Results(folder)
