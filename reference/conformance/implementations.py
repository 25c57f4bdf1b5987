"""The program under test: another process, or a function in this one."""

import io
import os
import shlex
import shutil
import signal
import subprocess
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass, field
from tempfile import TemporaryFile
from typing import NamedTuple

from reference.errors import InputError, require

Main = Callable[[Sequence[str]], int]
"""Our own command line as a function: arguments in, exit status out."""

_LOG_BYTES = 400


class Ending(NamedTuple):
    """An exit status, or what happened instead; and the last of what the program printed."""

    status: int | str
    log: str = ""


@dataclass
class InProcess:
    main: Main
    flags: list[str] = field(default_factory=list)

    @property
    def command(self) -> list[str]:
        return ["inkspec", *self.flags]

    def __call__(self, arguments: list[str]) -> Ending:
        log = io.StringIO()
        try:
            with redirect_stdout(log), redirect_stderr(log):
                status = self.main(self.flags + arguments)
        except Exception as error:
            return Ending(f"crashed with {error!r}")
        if status == 128 + signal.SIGINT:
            raise KeyboardInterrupt
        return Ending(status, log.getvalue()[-_LOG_BYTES:])

    def stop(self) -> None:
        """Nothing runs in the background."""


class Program:
    """A command line, split as a shell would but run without one."""

    def __init__(self, command: str, timeout: float) -> None:
        try:
            self.command = shlex.split(command, posix=os.name == "posix")
        except ValueError as error:
            raise InputError(f"cannot read --impl ({error}); check its quotes") from None
        found = bool(self.command) and shutil.which(self.command[0]) is not None
        require(
            found, f"--impl {command!r} is no program; check its path and that it is executable"
        )
        require(
            0 < timeout <= 86400, f"timeout {timeout} is out of range; give up to 86400 seconds"
        )
        self.timeout = timeout
        self._running: set[subprocess.Popen[bytes]] = set()

    def __call__(self, arguments: list[str]) -> Ending:
        with TemporaryFile() as log:
            try:
                process = subprocess.Popen(
                    self.command + arguments,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
            except OSError as error:
                return Ending(f"could not start ({error.strerror})")
            status = self._wait(process)
            log.seek(max(0, log.seek(0, os.SEEK_END) - _LOG_BYTES))
            return Ending(status, log.read().decode(errors="replace"))

    def _wait(self, process: "subprocess.Popen[bytes]") -> int | str:
        self._running.add(process)
        try:
            status = process.wait(self.timeout)
            return status if status >= 0 else f"crashed with signal {-status}"
        except subprocess.TimeoutExpired:
            return f"timed out after {self.timeout:g} s"
        finally:
            _kill_group(process)
            process.wait()
            self._running.discard(process)

    def stop(self) -> None:
        """End whatever still runs, as after Ctrl-C."""
        for process in list(self._running):
            _kill_group(process)


def _kill_group(process: "subprocess.Popen[bytes]") -> None:
    """The program leads a process group of its own, so that its children end with it."""
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()


Implementation = InProcess | Program
