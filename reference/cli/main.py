"""The command, and its exit status: 0 done, 1 a check found a difference, 2 input refused."""

import os
import signal
import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Annotated, Any

import typer
from typer import Option

from reference.cli import (
    baselines,
    boolean,
    coding,
    conformance,
    context,
    demo,
    explain,
    grey,
    images,
)
from reference.cli.options import command_group
from reference.cli.terminal import complain, say
from reference.errors import InputError
from reference.fast.engine import DEFINITIONS, FAST

# typer does not export the base class of its errors for a wrong command line.
_UsageError: Any = typer.BadParameter.__base__

app = command_group("""Classic document-image filters and the JBIG coder, as executable papers.

Inputs come first and the output last. An output's format follows its extension.

Example: inkspec glf page.pbm smaller.jbg
""")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"inkspec {version('inkspec')}")
        raise typer.Exit


@app.callback(invoke_without_command=True)
def _choose_engine(
    context: typer.Context,
    definitions: Annotated[
        bool, Option("--definitions", help="Run the slow definitions, not their fast twins.")
    ] = False,
    _: Annotated[
        bool, Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    context.obj = DEFINITIONS if definitions else FAST
    context.meta["main"] = main
    if context.invoked_subcommand is None:
        say(context.get_help())


_COMMANDS: list[Callable[..., None]] = [
    demo.demo,
    *(boolean.train, boolean.costs, boolean.apply, boolean.define, boolean.show, boolean.decompose),
    *(grey.coplanar, grey.binarize),
    *(context.context, context.glf, context.counts),
    *(coding.encode, coding.decode, coding.code, coding.uncode),
    *(images.convert, images.compare),
]
for _command in _COMMANDS:
    app.command()(_command)
app.add_typer(baselines.app, name="baseline")
app.add_typer(explain.app, name="explain")
app.add_typer(conformance.app, name="conformance")


@cache
def _parser() -> Any:
    return typer.main.get_command(app)


def main(arguments: Sequence[str]) -> int:
    """Run one command line in this process, and return its exit status."""
    try:
        return int(_parser().main(list(arguments), "inkspec", standalone_mode=False) or 0)
    except InputError as error:
        complain(str(error))
    except _UsageError as error:
        command = error.ctx.command_path if error.ctx else "inkspec"
        complain(f"{error.format_message().rstrip('.')}; see `{command} --help`")
    return 2


def run() -> None:
    """The entry point. SIGTERM acts like Ctrl-C, so that a half-written file is cleared away."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Stand-ins for closed streams. Writing to the one for standard output fails, as it should.
    sys.stdin = sys.stdin or os.fdopen(os.open(os.devnull, os.O_RDONLY))
    sys.stdout = sys.stdout or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    sys.stderr = sys.stderr or os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    for stream in sys.stdout, sys.stderr:
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    status = main(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:  # Already reported. Python would report it again on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
