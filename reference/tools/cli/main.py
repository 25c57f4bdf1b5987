"""The command, and its exit status: 0 done, 1 a check found a difference, 2 input refused."""

import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from itertools import takewhile
from typing import Any

from reference.errors import InputError
from reference.tools.cli.batch import Batch
from reference.tools.cli.terminal import Pipe, ReaderLeftError, complain, discard, warnings_to
from reference.tools.operations import OPERATIONS
from reference.tools.operations.operation import Operation
from reference.tools.operations.options import parse_options


def main(arguments: Sequence[str]) -> int:
    """Run one command line in this process, and return its exit status."""
    try:
        with warnings_to(complain):
            if call := _plain_call(arguments):
                operation, names = call
                return Batch(operation).run(names)
            from reference.tools.cli.parser import parse_and_run

            return parse_and_run(arguments)
    except InputError as error:
        complain(str(error))
        return 2
    except ReaderLeftError:  # The result was not delivered whole, but the reader knows that.
        return 2
    except KeyboardInterrupt:
        return 128 + signal.SIGINT


def _plain_call(arguments: Sequence[str]) -> tuple[Operation[Any], list[str]] | None:
    """Parse a call of the form `OPERATION FILES... OPTIONS...`, or return None for any other.

    This spares the usual call the import of typer, which takes as long as encoding a page.
    """
    names = list(takewhile(lambda word: word == "-" or word[:1] != "-", arguments))
    if len(names) > 1 and (declared := OPERATIONS.get(names[0])):
        with suppress(InputError):
            return declared(**parse_options(declared, list(arguments[len(names) :]))), names[1:]
    return None


def expand_wildcards(arguments: Sequence[str]) -> list[str]:
    """Expand * and ?, as Windows' shells do not. The patterns of `--only` are left alone."""
    from glob import glob

    expanded: list[str] = []
    for before, word in zip(["", *arguments], arguments):
        is_pattern = before != "--only" and ("*" in word or "?" in word)
        expanded += (is_pattern and sorted(glob(word.replace("[", "[[]")))) or [word]
    return expanded


def run() -> None:
    """The entry point. SIGTERM acts like Ctrl-C, so that a half-written file is cleared away."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # So does a closed terminal, unless `nohup` has said to ignore that.
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    # Stand-ins for closed streams. Writing to the one for standard output fails, as it should.
    sys.stdin = sys.stdin or os.fdopen(os.open(os.devnull, os.O_RDONLY))
    sys.stdout = sys.stdout or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    sys.stderr = sys.stderr or os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    for stream in sys.stdout, sys.stderr:
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    sys.stdout, sys.stderr = Pipe(sys.stdout), Pipe(sys.stderr)
    status = main(expand_wildcards(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:  # Already reported. Python would report it again on the way out.
        discard(sys.stdout)
    sys.exit(status)
