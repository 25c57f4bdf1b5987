"""Calling a student's functions: those of a file in another process, or a notebook's in its own."""

import linecache
import pickle
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from subprocess import PIPE
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from reference.tools.exercises import submissions, worker
from reference.tools.exercises.pages import sample_pages
from reference.tools.exercises.steps import Arguments


class Line(NamedTuple):
    """A line of the student's code."""

    file: str
    number: int
    function: str
    text: str


@dataclass(frozen=True)
class Outcome:
    """What one call did.

    result    what it returned, in built-in types
    changed   the names of the arguments that it changed
    error     an exception's name; or "missing" or "overwritten" for no such function; or
              "timeout", "died" or "huge"
    message   the exception's text
    lines     the student's lines that led to the error, innermost last
    printed   the end of what it printed
    """

    result: Any = None
    changed: Sequence[str] = ()
    error: str = ""
    message: str = ""
    lines: Sequence[Line] = ()
    printed: str = ""


@dataclass
class Session:
    """The names that a student has defined in this process, with a time limit for each call."""

    namespace: Mapping[str, Any]
    seconds: float
    path, is_notebook = "Your notebook", True

    def restart(self) -> None:
        """Do nothing: only the student can start this process afresh."""

    def call(self, name: str, arguments: Arguments) -> Outcome:
        """Call one function."""
        reply = worker.call_here(self.namespace, name, arguments, self.seconds)
        reply["lines"] = [
            Line(f"{function}, in its cell", n, function, linecache.getline(file, n).strip())
            for file, n, function in reply.get("lines", ())
        ]
        return Outcome(**reply)


class Student:
    """The text of a student's file, with a time limit for each call. Use it in a `with` block.

    folder       where the file runs; by default the current folder
    left_out     its magics and shell lines
    skipped      the error of each statement that failed when it was loaded
    overwritten  for each function whose name was given to something else, the line that did so
    """

    def __init__(self, path: Path, source: str, seconds: float, folder: Path | None = None) -> None:
        self.path, self.seconds, self.is_notebook = path, seconds, submissions.is_notebook(path)
        self._cells, self._folder = submissions.cells_of(path, source), folder
        self._pieces, self.left_out = list[submissions.Piece](), list[Line]()
        for name, cell in self._cells.items():
            pieces, numbers = submissions.statements(name, cell)
            self._pieces += pieces
            self.left_out += (self._line(name, number) for number in numbers)
        self.imports_our_package = submissions.imports_our_package(self._pieces, self.is_notebook)
        self.skipped: dict[submissions.Piece, Outcome] = {}
        self.overwritten: dict[str, Line] = {}
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "Student":
        return self

    def __exit__(self, *_: object) -> None:
        self.restart()

    def load(self) -> None:
        """Run the file from top to bottom, in a new process. A statement that fails is skipped."""
        self._start()
        for piece in list(self._pieces):
            outcome, (file, code) = self._ask("load", *piece), piece
            first = self._line(file, submissions.first_line(code))
            self.overwritten |= dict.fromkeys(outcome.result or (), first)
            if outcome.error:
                self.skipped[piece] = replace(outcome, lines=outcome.lines or [first])
            if not self._process:  # It hung or crashed, so start again without it.
                self._pieces.remove(piece)
                return self.load()

    def _start(self) -> None:
        self.restart()
        self._errors = TemporaryFile()  # noqa: SIM115 (closed with the process)
        # -P keeps this package's modules off the path, and -B writes no __pycache__.
        command = [sys.executable, "-P", "-B", worker.__file__, str(self.path.absolute())]
        command.append("notebook" if self.is_notebook else "script")
        self._process = subprocess.Popen(
            command, stdin=PIPE, stdout=PIPE, stderr=self._errors, cwd=self._folder
        )
        self._ask(
            "samples", {kind: list(page.pixel_rows()) for kind, page in sample_pages().items()}
        )

    def call(self, name: str, arguments: Arguments) -> Outcome:
        """Call one function. The file is loaded again if its process has ended.

        If the function is missing because its `def` was skipped, that error is the outcome.
        """
        if not self._process:
            self.load()
        outcome = self._ask("call", name, arguments)
        if outcome.error != "missing":
            return outcome
        if name in self.overwritten:
            return Outcome(error="overwritten", lines=[self.overwritten[name]])
        broken = (why for (_, code), why in self.skipped.items() if submissions.defines(code, name))
        return next(broken, outcome)

    def restart(self) -> None:
        """End the process, so that the next call finds nothing left over from earlier ones."""
        if self._process:
            with suppress(OSError), self._errors, self._process:
                self._process.kill()
            self._process = None

    def _ask(self, *request: object) -> Outcome:
        assert self._process and self._process.stdin and self._process.stdout
        try:
            self._process.stdin.write(pickle.dumps((self.seconds, *request)))
            self._process.stdin.flush()
            reply, has_imported = pickle.load(self._process.stdout)
            self.imports_our_package |= has_imported
        except (EOFError, OSError, pickle.UnpicklingError, RecursionError):
            reply = self._last_words()
        reply["lines"] = [self._line(*at) for at in reply.get("lines", ()) if at[0] in self._cells]
        return Outcome(**reply)

    def _line(self, file: str, number: int, function: str = "") -> Line:
        text = "".join(self._cells[file].split("\n")[number - 1 : number])
        return Line(file, number, function, text.strip())

    def _last_words(self) -> worker.Reply:
        """Why the process gave no reply, from what the worker's timer wrote in ASCII."""
        self._errors.seek(0)
        _, timeout, stack = self._errors.read().decode(errors="replace").partition("Timeout (")
        self.restart()
        names = {name.encode("ascii", "backslashreplace").decode(): name for name in self._cells}
        frames = reversed(re.findall(r'File "(.*)", line (\d+) in (\S+)', stack))
        lines = [(names.get(file), int(number), function) for file, number, function in frames]
        return {"error": "timeout" if timeout else "died", "lines": lines}


Work = Student | Session
"""A student's functions, wherever they run."""
