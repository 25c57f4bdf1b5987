"""What the user sees: reports, refusals and the progress bar."""

import errno
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TextIO

from reference.errors import InkspecWarning
from reference.formats.files import STANDARD_STREAM, about
from reference.progress import Meter, Progress, no_meter

_BAR_WIDTH = 30
_QUIET_SECONDS, _REDRAW_SECONDS = 0.3, 0.1


class ReaderLeftError(Exception):
    """The program that reads a result from standard output has closed the pipe."""


class Pipe:
    """A standard stream whose reader may stop early, as `head` does.

    Text that nobody reads is dropped and the work goes on, so every file is still written, and the
    exit status is still true. Bytes are the result itself, so there ReaderLeftError ends the work.
    """

    def __init__(self, stream: IO[Any], is_result: bool = False) -> None:
        self._stream, self._is_result = stream, is_result

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._stream, name)
        return Pipe(found, is_result=True) if name == "buffer" else found

    def write(self, data: str | bytes) -> int:
        with self._unless_closed():
            return self._stream.write(data)
        return len(data)

    def flush(self) -> None:
        with self._unless_closed():
            self._stream.flush()

    @contextmanager
    def _unless_closed(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            is_closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
            if not (isinstance(error, BrokenPipeError) or is_closed_on_windows):
                raise
            discard(self._stream)
            if self._is_result:
                raise ReaderLeftError from None


def discard(stream: IO[Any] | Pipe) -> None:
    """Send whatever the stream still holds, or is given later, to the null device."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def _stream_for_reports(beside: Path | None) -> TextIO:
    return sys.stderr if beside == STANDARD_STREAM else sys.stdout


def is_terminal(beside: Path | None = None) -> bool:
    """Whether what `say` prints goes to a person, and not to a file or a program."""
    return _stream_for_reports(beside).isatty()


def say(text: str, beside: Path | None = None) -> None:
    """Print a report on standard output, or on standard error if the output `beside` is `-`."""
    with about("standard output"):
        print(text, file=_stream_for_reports(beside), flush=True)


def complain(message: str) -> None:
    """Print a remark, a warning or a refusal as one line on standard error."""
    print("inkspec:", " ".join(message.splitlines()), file=sys.stderr)


@contextmanager
def warnings_to(hear: Callable[[str], None]) -> Iterator[None]:
    """Hand each InkspecWarning from the block to `hear`, as a line for standard error."""
    usual = warnings.showwarning

    def show(message: Warning | str, *details: Any, **options: Any) -> None:
        if isinstance(message, InkspecWarning):
            hear(f"warning: {message}")
        else:
            usual(message, *details, **options)

    with warnings.catch_warnings(action="always", category=InkspecWarning):
        warnings.showwarning = show
        yield


@contextmanager
def progress_bar(label: str) -> Iterator[Meter]:
    """Show a long job's progress on standard error, if that is a terminal, and then erase it."""
    if not sys.stderr.isatty():
        yield no_meter
        return
    done, total, due = 0, 1, time.monotonic() + _QUIET_SECONDS

    def step() -> None:
        nonlocal done, due
        done += 1
        if time.monotonic() >= due:
            due, share = time.monotonic() + _REDRAW_SECONDS, min(1, done / total)
            bar = ("#" * round(share * _BAR_WIDTH)).ljust(_BAR_WIDTH, ".")
            print(f"\r{label[-36:]} [{bar}] {share:4.0%}", end="", file=sys.stderr, flush=True)

    def meter(steps: int) -> Progress:
        nonlocal done, total
        done, total = 0, max(1, steps)
        return step

    try:
        yield meter
    finally:
        print("\r" + " " * 75 + "\r", end="", file=sys.stderr, flush=True)


@contextmanager
def streaming() -> Iterator[Callable[[str], object]]:
    """A function that writes to standard output, with the same line ends on every system.

    A reader that has seen enough, as `head` does, ends the work without a word.
    """
    try:
        with suppress(ReaderLeftError):
            output = sys.stdout.buffer
            yield lambda text: output.write(text.encode())
            output.flush()
    except OSError:  # Only this is the output's fault. A refusal is about the input.
        with about("standard output"):
            raise
