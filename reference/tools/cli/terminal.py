"""What the user sees: reports, refusals and the progress bar."""

import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from reference.errors import InkspecWarning
from reference.formats.files import STANDARD_STREAM, about
from reference.progress import Meter, Progress, no_meter

_BAR_WIDTH = 30
_QUIET_SECONDS, _REDRAW_SECONDS = 0.3, 0.1


def say(text: str, beside: Path | None = None) -> None:
    """Print a report on standard output, or on standard error if the output `beside` is `-`."""
    with about("standard output"):
        print(text, file=sys.stderr if beside == STANDARD_STREAM else sys.stdout, flush=True)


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
        yield lambda text: sys.stdout.buffer.write(text.encode())
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        pass
    except OSError:  # Only this is the output's fault. A refusal is about the input.
        with about("standard output"):
            raise
