"""Calling the functions of a student's file, in a process that may crash or never answer."""

import pickle
import re
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from reference.exercises.steps import Arguments


@dataclass(frozen=True)
class Outcome:
    """What one call did.

    result    what it returned, in built-in types
    changed   the names of the arguments that it changed
    error     an exception's name; or "missing" for no such function, "timeout", or "died"
    message   the exception's text
    lines     the line numbers in the student's file that led to the error, innermost last
    printed   the end of what it printed
    """

    result: Any = None
    changed: Sequence[str] = ()
    error: str = ""
    message: str = ""
    lines: Sequence[int] = ()
    printed: str = ""


class Student:
    """A student's source text, with a time limit for each call. Use it in a `with` block."""

    def __init__(self, path: Path, source: str, seconds: float) -> None:
        self.path, self.source, self.seconds = path, source, seconds
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "Student":
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def load(self) -> Outcome:
        """Run the file from top to bottom, in a new process."""
        self._stop()
        self._errors = TemporaryFile()  # noqa: SIM115 (closed with the process)
        # -P keeps this package's modules off the path, and -B writes no __pycache__.
        command = [sys.executable, "-P", "-B", str(Path(__file__).with_name("worker.py"))]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._errors
        )
        return self._ask(str(self.path), self.source)

    def call(self, name: str, arguments: Arguments) -> Outcome:
        """Call one function. The file is loaded again if the last call ended its process."""
        if not self._process and (loading := self.load()).error:
            return loading
        return self._ask(name, arguments)

    def _ask(self, name: str, given: object) -> Outcome:
        assert self._process and self._process.stdin and self._process.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            pickle.dump((self.seconds, name, given), self._process.stdin)
            self._process.stdin.flush()
            return Outcome(**pickle.load(self._process.stdout))
        self._errors.seek(0)
        _, timeout, stack = self._errors.read().decode(errors="replace").partition("Timeout (")
        self._stop()
        frames = re.findall(r'File "(.*)", line (\d+)', stack)
        own = str(self.path).encode("ascii", "backslashreplace").decode()
        lines = [int(line) for file, line in reversed(frames) if file == own]
        return Outcome(error="timeout" if timeout else "died", lines=lines)

    def _stop(self) -> None:
        if self._process:
            with suppress(OSError), self._errors, self._process:
                self._process.kill()
            self._process = None
