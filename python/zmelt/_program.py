"""Finds the program and runs it. Its messages become progress, warnings and exceptions."""

import codecs
import errno
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

_BAD_INPUT = 2
_INTERRUPTED = 130
_TERMINAL_CODE = re.compile(r"\x1b\[[?0-9]*[A-Za-z]")
_WARNING = re.compile(r"(?:(?:zmelt|(.*?)): )?warning: (.*)")


class Error(RuntimeError):
    """The program failed, and this is its message. `output` is what it had printed as its result."""

    output = ""


class InputError(Error, ValueError):
    """The program refused its input."""


class ZmeltWarning(UserWarning):
    """A warning of the program's."""


def program() -> Path:
    """The one that ZMELT names, or else the one installed with this package, or else on the PATH."""
    if named := os.environ.get("ZMELT"):
        if found := shutil.which(named):
            return Path(found)
        raise Error(f"ZMELT names {named}, which is no program")
    for folder in Path(__file__).resolve().parents:
        prefix = folder.parent
        if folder.name in ("lib", "lib64") and (prefix / "bin/zmelt").is_file():
            return prefix / "bin/zmelt"
    if found := shutil.which("zmelt"):
        return Path(found)
    raise Error("the program zmelt was not found; put it on the PATH, or name it in ZMELT")


def _lines_of(channel: int) -> Iterator[tuple[str, bool]]:
    """Each line, and whether it is finished. The program redraws an unfinished one."""
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    rest = ""
    while True:
        try:
            data = os.read(channel, 1 << 16)
        except OSError as error:
            # That is how a pseudo-terminal ends.
            if error.errno != errno.EIO:
                raise
            return
        if not data:
            return
        *lines, rest = (rest + decoder.decode(data)).split("\n")
        for line in lines:
            yield _TERMINAL_CODE.sub("", line.rstrip("\r").rpartition("\r")[2]), True
        if rest.startswith("\r") and (drawn := rest.rstrip("\r").rpartition("\r")[2]):
            rest = rest[rest.rindex("\r" + drawn) :]
            yield _TERMINAL_CODE.sub("", drawn), False


class _Display:
    """Shows progress on Python's standard error, and passes warnings on as they come."""

    def __init__(self) -> None:
        self.is_live = sys.stderr.isatty() or "ipykernel" in sys.modules
        self.said: list[str] = []
        self.failure: list[str] = []
        self._drawn = 0

    def follow(self, channel: int) -> None:
        for line, is_finished in _lines_of(channel):
            warning = _WARNING.fullmatch(line)
            if not is_finished:
                # A terminal cannot redraw a line that has wrapped.
                self._draw(line[: shutil.get_terminal_size().columns - 1] if sys.stderr.isatty() else line)
            elif self.failure or (line.startswith("zmelt: ") and not warning):
                self.failure.append(line.removeprefix("zmelt: "))
            elif warning:
                self._draw("")
                # The caller of `melt` or `run` is four frames up.
                warnings.warn(": ".join(filter(None, warning.groups())), ZmeltWarning, stacklevel=4)
            else:
                self._draw("")
                self.said.append(line)
                print(line, file=sys.stderr, flush=True)
        self._draw("")

    def _draw(self, line: str) -> None:
        if line or self._drawn:
            print(f"\r{line:<{self._drawn}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._drawn = len(line)


def call(arguments: Sequence[str], standard_input: str = "") -> str:
    """Returns the program's standard output. On any exception, the program first stores its work."""
    display = _Display()
    # The program redraws its progress only on a terminal.
    ours, theirs = os.openpty() if display.is_live else os.pipe()
    with (
        open(ours, "rb", buffering=0),
        tempfile.TemporaryFile("w+", encoding="utf-8") as given,
        tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as printed,
    ):
        given.write(standard_input)
        given.seek(0)
        with open(theirs, "wb"):
            process = subprocess.Popen(
                [program(), *arguments], stdin=given, stdout=printed, stderr=theirs
            )
        try:
            display.follow(ours)
        except BaseException:
            process.send_signal(signal.SIGINT)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ZmeltWarning)
                display.follow(ours)
            process.wait()
            raise
        status = process.wait()
        printed.seek(0)
        output = printed.read()
    if status == 0:
        return output
    if status in (_INTERRUPTED, -signal.SIGINT):
        raise KeyboardInterrupt
    # The parser of the command line does not sign its messages.
    message = display.failure or (display.said if status == _BAD_INPUT else [])
    cause = signal.strsignal(-status) if status < 0 else f"status {status}"
    error = (InputError if status == _BAD_INPUT else Error)(
        "\n".join(message) or f"the program ended without a message: {cause}"
    )
    error.output = output
    raise error
