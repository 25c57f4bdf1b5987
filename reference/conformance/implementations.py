"""What is under test: this package, another program, or Python functions (docs/spec.md, 11.2).

Each is called with a case and a folder that holds its inputs.
"""

import inspect
import os
import shlex
import shutil
import signal
import subprocess
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from reference.conformance.result_forms import output_file
from reference.conformance.suite import Case
from reference.errors import InputError, require
from reference.formats.files import read_bytes
from reference.image import Image
from reference.operations import OPERATIONS
from reference.operations.options import parse_options

DONE, REFUSED, NOT_OFFERED = 0, 2, 3

_LOG_BYTES = 400
_MINUTE = 60


class Ending(NamedTuple):
    """An exit status, or what happened instead; the output; and the last of what was printed."""

    status: int | str
    output: bytes | None = None
    log: str = ""


def output_at(path: Path) -> bytes | None:
    return read_bytes(path) if path.is_file() else None


def command_line(command: list[str], case: Case, folder: Path) -> str:
    return shlex.join(command + case.arguments(folder, folder / case.output))


@dataclass(frozen=True)
class Package:
    """Our own operations, in this process."""

    definitions: bool = False

    def __call__(self, case: Case, folder: Path) -> Ending:
        try:
            return Ending(DONE, case.answer(folder, self.definitions))
        except InputError as error:
            return Ending(REFUSED, log=str(error))
        except Exception as error:
            return Ending(f"crashed with {error!r}")

    def repeat(self, case: Case, folder: Path) -> str:
        return command_line(["inkspec", *["--definitions"] * self.definitions], case, folder)


@dataclass(frozen=True)
class Functions:
    """A function for each operation that is offered, called as our own of that name is."""

    functions: Mapping[str, Callable[..., object]]
    images_as: Callable[[Any], object] | None = None

    def __call__(self, case: Case, folder: Path) -> Ending:
        operation, function = OPERATIONS[case.operation], self.functions[case.operation]
        try:
            keywords = parse_options(operation, case.options)
            kinds = operation.kinds(len(case.inputs))
            inputs: list[Any] = case.paths(folder)
            if case.operation != "convert":
                inputs = [kind.read(path) for kind, path in zip(kinds, inputs)]
        except InputError:  # The refusal is ours, and says nothing about the function.
            return Ending(NOT_OFFERED)
        if self.images_as:
            inputs = [self.images_as(v) if isinstance(v, Image) else v for v in inputs]
        if (width := len(operation.inputs)) < len(inputs):  # Several pairs come as two lists.
            inputs = [inputs[first::width] for first in range(width)]
        if not _takes(function, inputs, keywords):
            return Ending(NOT_OFFERED)
        try:
            result = function(*inputs, **keywords)
        except NotImplementedError:
            return Ending(NOT_OFFERED)
        except ValueError as error:
            return Ending(REFUSED, log=repr(error))
        except Exception as error:
            return Ending(f"crashed with {error!r}")
        if case.expected is None:
            return Ending(DONE)
        try:
            return Ending(DONE, output_file(case, inputs, result))
        except (ValueError, TypeError) as error:
            return Ending(f"the result is of no use: {error}")

    def repeat(self, case: Case, folder: Path) -> str:
        return f"inkspec.check(..., only={case.id!r})"


def _takes(function: Callable[..., object], inputs: list[Any], keywords: dict[str, Any]) -> bool:
    try:
        inspect.signature(function).bind_partial(*inputs, **keywords)
    except TypeError:
        return False
    except ValueError:  # Compiled code may have no signature. Then the call will tell.
        pass
    return True


class Program:
    """A command line, split as a shell would but run without one.

    It has `timeout` seconds for a small case, and as many minutes for a large one.
    """

    def __init__(self, command: str, timeout: float) -> None:
        self.command = split_command(command, posix=os.name == "posix")
        found = bool(self.command) and shutil.which(self.command[0]) is not None
        require(
            found, f"--impl {command!r} is no program; check its path and that it is executable"
        )
        require(
            0 < timeout <= 86400, f"timeout {timeout} is out of range; give up to 86400 seconds"
        )
        self.timeout = timeout
        self._running: set[subprocess.Popen[bytes]] = set()

    def __call__(self, case: Case, folder: Path) -> Ending:
        with TemporaryFile() as log:
            try:
                process = subprocess.Popen(
                    self.command + case.arguments(folder, folder / case.output),
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
            except OSError as error:
                return Ending(f"could not start ({error.strerror})")
            status = self._wait(process, self.timeout * (_MINUTE if case.large else 1))
            log.seek(max(0, log.seek(0, os.SEEK_END) - _LOG_BYTES))
            printed = log.read().decode(errors="replace")
            return Ending(status, output_at(folder / case.output), printed)

    def _wait(self, process: "subprocess.Popen[bytes]", seconds: float) -> int | str:
        self._running.add(process)
        try:
            status = process.wait(seconds)
            return status if status >= 0 else f"crashed with signal {-status}"
        except subprocess.TimeoutExpired:
            return f"timed out after {seconds:g} s"
        finally:
            _kill_group(process)
            process.wait()
            self._running.discard(process)

    def repeat(self, case: Case, folder: Path) -> str:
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
    """The program leads a process group of its own, so that its children end with it."""
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()


Implementation = Package | Functions | Program
