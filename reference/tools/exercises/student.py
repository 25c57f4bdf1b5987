"""Calling a student's functions: those of a file in another process, or a notebook's in its own."""

import linecache
import pickle
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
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
    error     an exception's name; or "missing" for no such function, "timeout", "died" or "huge"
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

    `skipped` has the error of each statement of a notebook that failed when it was loaded.
    """

    def __init__(self, path: Path, source: str, seconds: float) -> None:
        self.path, self.seconds, self.is_notebook = path, seconds, submissions.is_notebook(path)
        self._cells = submissions.cells_of(path, source)
        self._pieces: list[submissions.Piece] = []
        for cell in self._cells.items():
            self._pieces += submissions.statements(*cell) if self.is_notebook else [cell]
        self.imports_our_package = submissions.imports_our_package(self._pieces, self.is_notebook)
        self.skipped: dict[submissions.Piece, Outcome] = {}
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "Student":
        return self

    def __exit__(self, *_: object) -> None:
        self.restart()

    def load(self) -> Outcome:
        """Run the file from top to bottom, in a new process.

        A notebook goes on after an error, since it also holds the student's experiments.
        """
        self.restart()
        self._errors = TemporaryFile()  # noqa: SIM115 (closed with the process)
        # -P keeps this package's modules off the path, and -B writes no __pycache__.
        command = [sys.executable, "-P", "-B", worker.__file__, str(self.path)]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._errors
        )
        self._ask(
            "samples", {kind: list(page.pixel_rows()) for kind, page in sample_pages().items()}
        )
        for piece in self._pieces:
            if (outcome := self._ask("load", *piece)).error:
                if not self.is_notebook:
                    return outcome
                self.skipped[piece] = outcome
                if not self._process:
                    self._pieces.remove(piece)
                    return self.load()
        return Outcome()

    def call(self, name: str, arguments: Arguments) -> Outcome:
        """Call one function. The file is loaded again if its process has ended."""
        if not self._process and (loading := self.load()).error:
            return loading
        return self._ask("call", name, arguments)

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
        reply["lines"] = [
            Line(file, n, function, "".join(self._cells[file].split("\n")[n - 1 : n]).strip())
            for file, n, function in reply.get("lines", ())
            if file in self._cells
        ]
        return Outcome(**reply)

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
