"""What is under test: this package or another program (docs/spec.md, 11.2).

Python functions are the third kind: see `functions`.
"""

import os
import re
import shlex
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryFile
from threading import Timer
from traceback import format_exception, walk_tb
from typing import NamedTuple, Protocol

from reference.boolean.filtering import BooleanFilter
from reference.errors import InputError, require
from reference.formats.files import read_bytes
from reference.tools.conformance.faults import Fault
from reference.tools.conformance.suite import Case

DONE, REFUSED, NOT_OFFERED = 0, 2, 3

_FOLDER = Path(__file__).parent
_LOG_BYTES = 400
_FRAMES = 8
_MINUTE = 60


class Mishap(NamedTuple):
    """What happened in place of an exit status, as a kind and in words."""

    fault: Fault
    message: str


class Ending(NamedTuple):
    """How one call of an implementation ended.

    status     the exit status, or what happened instead
    output     the bytes of the output file, if there is one
    log        the last of what was printed
    traceback  the text of an exception's traceback
    raised     that exception's type, and the file and the line that raised it
    reason     why a function does not offer the case
    excuse     how a function acted like one that is older than the case's feature
    when       how a later call for the case differed from the first, such as in its arrays' order
    seconds    how long the call took
    filter     a filter that a function returned, in place of `output`; its file could be huge
    later      the later calls for the same case that did not end as this one did
    """

    status: int | Mishap
    output: bytes | None = None
    log: str = ""
    traceback: str = ""
    raised: tuple[type[BaseException], str, int] | None = None
    reason: str = ""
    excuse: str = ""
    when: str = ""
    seconds: float = 0
    filter: BooleanFilter | None = None
    later: tuple["Ending", ...] = ()


class Implementation(Protocol):
    """Anything that the suite can test."""

    def __call__(self, case: Case, folder: Path) -> Ending:
        """Run the case, whose inputs are in the folder."""

    def repeat(self, case: Case, folder: Path) -> str:
        """What a person types to run the case again on the inputs in the folder."""


def failure(fault: Fault, message: str) -> Ending:
    """The ending of a call that fails its case, whatever the case expects."""
    return Ending(Mishap(fault, message))


def crash(error: BaseException, remedy: str = "") -> Ending:
    """The ending of a call that raised this exception. The suite's own frames are left out."""
    frames = error.__traceback__
    while frames and Path(frames.tb_frame.f_code.co_filename).is_relative_to(_FOLDER):
        frames = frames.tb_next
    lines = format_exception(type(error), error, frames, limit=-_FRAMES)
    *_, (frame, line) = walk_tb(error.__traceback__)
    return Ending(
        Mishap(Fault.CRASHED, f"crashed with {error!r:.200}{remedy and f'; {remedy}'}"),
        traceback="".join(lines),
        raised=(type(error), frame.f_code.co_filename, line),
    )


def output_at(path: Path) -> bytes | None:
    """The file's bytes, or None if there is no such file."""
    return read_bytes(path) if path.is_file() else None


def command_line(command: list[str], case: Case, folder: Path) -> str:
    """The case as a line for a shell, with its inputs and its output in the folder."""
    return shell_line(command + case.arguments(folder, folder / case.output))


def shell_line(words: list[str], posix: bool = os.name == "posix") -> str:
    r"""A command as it is typed into sh, or on Windows into cmd.exe.

    >>> print(shell_line(["build/mine.exe", r"R&D\in.pbm", "--window", ".x./xxx/.x."], False))
    build\mine.exe "R&D\in.pbm" --window .x./xxx/.x.
    """
    if posix:
        return shlex.join(words)
    return " ".join(map(_quoted_for_cmd, [words[0].replace("/", "\\"), *words[1:]]))


def _quoted_for_cmd(word: str) -> str:
    """Quotes protect everything but `%`, which is therefore escaped outside them."""
    if re.fullmatch(r"[\w.,:/\\+-]+", word):
        return word
    # A backslash before a quote would escape it, unless it is doubled.
    parts = (re.sub(r"(\\+)$", r"\1\1", part) for part in word.split("%"))
    return "^%".join(f'"{part}"' for part in parts)


@dataclass(frozen=True)
class Package:
    """Our own operations, in this process: the fast twins, or else the `definitions`."""

    definitions: bool = False

    def __call__(self, case: Case, folder: Path) -> Ending:
        """Run the case, whose inputs are in the folder."""
        start = time.perf_counter()
        try:
            output = case.answer(folder, self.definitions)
        except InputError as error:
            return Ending(REFUSED, log=str(error))
        except Exception as error:
            return crash(error)
        return Ending(DONE, output, seconds=time.perf_counter() - start)

    def repeat(self, case: Case, folder: Path) -> str:
        """The `inkspec` command that does the same."""
        return command_line(["inkspec", *["--definitions"] * self.definitions], case, folder)


class Program:
    """A command line, split as a shell would but run without one.

    It has `timeout` seconds for a small case, and 60 times as long for a large one.
    """

    def __init__(self, command: str, timeout: float) -> None:
        self.command = split_command(command, posix=os.name == "posix")
        # Windows does not itself look for `mine.bat` when told to start `mine`.
        self._program = shutil.which(self.command[0]) if self.command else None
        remedy = "check its path and that it is executable"
        require(self._program is not None, f"--impl {command!r} is no program; {remedy}")
        require(
            0 < timeout <= 86400, f"timeout {timeout} is out of range; give up to 86400 seconds"
        )
        self.timeout = timeout
        self._running: set[subprocess.Popen[bytes]] = set()

    def __call__(self, case: Case, folder: Path) -> Ending:
        """Run the program on the case, whose inputs are in the folder."""
        arguments = case.arguments(folder, folder / case.output)
        with TemporaryFile() as log:
            start = time.perf_counter()
            try:
                process = subprocess.Popen(
                    [str(self._program), *self.command[1:], *arguments],
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
            except OSError as error:
                return failure(Fault.NOT_RUN, f"could not start ({error.strerror})")
            status = self._wait(process, self.timeout * (_MINUTE if case.large else 1))
            seconds = time.perf_counter() - start
            log.seek(max(0, log.seek(0, os.SEEK_END) - _LOG_BYTES))
            printed = log.read().decode(errors="replace")
        for name in case.inputs:
            if sha256(output_at(folder / name) or b"").hexdigest() != case.sha256[name]:
                status = Mishap(Fault.CHANGED_INPUT, "the program changed or removed its input")
        return Ending(status, output_at(folder / case.output), printed, seconds=seconds)

    def _wait(self, process: "subprocess.Popen[bytes]", seconds: float) -> int | Mishap:
        """The exit status, or else a time-out or a crash.

        A timer ends the program, since polling would spoil the measured time of a quick one.
        """
        timer, deadline = Timer(seconds, _kill_group, [process]), time.monotonic() + seconds
        self._running.add(process)
        timer.start()
        try:
            status = process.wait()
        finally:
            timer.cancel()
            _kill_group(process)
            process.wait()
            self._running.discard(process)
        if status != DONE and time.monotonic() >= deadline:
            return Mishap(Fault.TIMED_OUT, f"timed out after {seconds:g} s")
        return status if status >= 0 else Mishap(Fault.CRASHED, f"crashed with signal {-status}")

    def repeat(self, case: Case, folder: Path) -> str:
        """The command line of the case."""
        return command_line(self.command, case, folder)

    def stop(self) -> None:
        """End whatever still runs, as after Ctrl-C."""
        for process in list(self._running):
            _kill_group(process)


def split_command(command: str, posix: bool) -> list[str]:
    r"""The words of a command. On Windows a backslash or an apostrophe is part of a path.

    >>> split_command(r'"C:\My Tools\mine.exe" --fast', posix=False)
    ['C:\\My Tools\\mine.exe', '--fast']
    """
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if not posix:
        words.escape = ""
        words.quotes = '"'
    try:
        return list(words)
    except ValueError as error:
        raise InputError(f"cannot read --impl ({error}); check its quotes") from None


def _kill_group(process: "subprocess.Popen[bytes]") -> None:
    """End the program and its children. It leads a process group of its own."""
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
