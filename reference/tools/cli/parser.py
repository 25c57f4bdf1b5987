"""The whole command line, with its help, as typer reads it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from reference.errors import InputError
from reference.tools.cli.commands import add_command, add_explanation, add_trace
from reference.tools.cli.options import CommandList, command_group
from reference.tools.cli.terminal import say
from reference.tools.operations import BASELINES, OPERATIONS

# typer does not export the base class of its errors for a wrong command line.
_UsageError: Any = typer.BadParameter.__base__

_PYPROJECT = Path(__file__).parents[3] / "pyproject.toml"

_INKSPEC = """Classic document-image filters and the JBIG coders, as executable papers.

Inputs come first and the output last. An output's format follows its extension.

Example: inkspec glf page.pbm smaller.jbg
"""
_BASELINE = """Remove specks, or run another of the filters that the papers compare against.

Example: inkspec baseline median noisy.pbm median.pbm
"""
_EXPLAIN = """Show why one pixel came out as it did, with the numbers.

Example: inkspec explain glf page.pbm --at 12,7
"""
_TRACE = """Print a line for each step of an operation, to compare with your own version's.

Example: inkspec trace glf page.pbm
"""

_MENU = {
    "Learn": {
        "demo": "Tour the four algorithms, with pictures.",
        "exercises": "Build the algorithms yourself, one graded step at a time.",
        "grade": "Grade the exercises of a whole class.",
        "explain": "Show why one pixel came out as it did.",
    },
    "Check": {
        "conformance": "Test another implementation against this one.",
        "trace": "Print each step of a filter or a coder, for diff.",
        "compare": "Measure how far an image is from the truth.",
    },
    "Scans": {
        "shrink": "Make a small PDF of scans, or a scanned PDF smaller.",
        "denoise": "Remove random noise from a page, without its original.",
        "coplanar": "Smooth a grey scan, and keep its edges.",
        "binarize": "Turn a grey image into ink and paper.",
        "convert": "Change an image's file format.",
        "baseline": "Remove specks, or run a median or another classic filter.",
    },
    "Boolean filters": {
        "train": "Design a filter from noisy images and clean ones.",
        "apply": "Filter images with it.",
        "noise": "Spoil a clean image, to make a training pair.",
        "define": "Make a filter from a formula or a rank.",
        "show": "Describe a filter.",
        "decompose": "Write a filter as a signed sum of stack filters.",
        "costs": "Write the counts that `train` decides from.",
    },
    "Context filters": {
        "context": "Flip the pixels that are rare in their surroundings.",
        "glf": "Flip the pixels that cost more bits than they are worth.",
        "guarded-glf": "The same, but keep every mark and hole.",
        "counts": "Count a page's contexts, and report its entropy.",
    },
    "Coders": {
        "encode": "Compress a bilevel page to JBIG.",
        "decode": "Unpack a JBIG file.",
        "encode-jbig2": "Compress a bilevel page to JBIG2.",
        "decode-jbig2": "Unpack a JBIG2 file.",
        "code": "Run an arithmetic coder alone.",
        "uncode": "Run its decoder alone.",
    },
}
"""Every command, as `inkspec --help` lists it. Each line fits a terminal of 80 columns."""

_COMMANDS = [name for section in _MENU.values() for name in section]

_WRITTEN_BY_HAND = {
    "shrink": "shrink",
    "demo": "demo",
    "exercises": "exercises",
    "grade": "exercises",
    "show": "inspecting",
    "compare": "inspecting",
}
"""The commands that are not made from an operation, each with the module that holds it."""


class _Menu(CommandList):
    def sections(self) -> dict[str, dict[str, str]]:
        return _MENU


def _version() -> str:
    """The version of a checkout is in its pyproject.toml. An installed one is in its metadata."""
    import tomllib
    from importlib.metadata import PackageNotFoundError, version

    with suppress(OSError, ValueError, KeyError):
        project = tomllib.loads(_PYPROJECT.read_text(encoding="utf-8"))["project"]
        if project["name"] == "inkspec":
            return str(project["version"])
    try:
        return version("inkspec")
    except PackageNotFoundError:
        return "(not installed, so its version is unknown)"


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"inkspec {_version()}")
        raise typer.Exit


def _start(
    context: typer.Context,
    definitions: Annotated[
        bool, Option("--definitions", help="Run the slow definitions, not their fast twins.")
    ] = False,
    _: Annotated[
        bool, Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    if context.invoked_subcommand is None:
        say(context.get_help())


def _add(app: typer.Typer, name: str) -> None:
    """Add one command or group of commands. Its module is imported only now."""
    if name in OPERATIONS:
        add_command(app, OPERATIONS[name])
    elif name in _WRITTEN_BY_HAND:
        app.command()(getattr(import_module(f"reference.tools.cli.{_WRITTEN_BY_HAND[name]}"), name))
    elif name == "conformance":
        app.add_typer(import_module("reference.tools.cli.conformance").app, name=name)
    elif name == "baseline":
        app.add_typer(group := command_group(_BASELINE), name=name)
        for operation in BASELINES.values():
            add_command(group, operation)
    elif name == "trace":
        app.add_typer(group := command_group(_TRACE), name=name)
        for traced, trace in import_module("reference.tools.trace").TRACES.items():
            add_trace(group, OPERATIONS[traced], trace)
    else:
        app.add_typer(group := command_group(_EXPLAIN), name=name)
        for operation in OPERATIONS.values():
            if operation.is_explained():
                add_explanation(group, operation)


@cache
def parser(only: str | None = None) -> Any:
    """Build the parser of all commands, or of `only` one, which is quicker."""
    app = command_group(_INKSPEC, _Menu)
    app.callback(invoke_without_command=True)(_start)
    for name in [only] if only else _COMMANDS:
        _add(app, name)
    return typer.main.get_command(app)


def parse_and_run(arguments: Sequence[str]) -> int:
    """Run a command line through typer, and return its exit status."""
    first = next((word for word in arguments if word != "--definitions"), None)
    try:
        command = parser(first if first in _COMMANDS else None)
        return int(command.main(list(arguments), "inkspec", standalone_mode=False) or 0)
    except _UsageError as error:
        path = error.ctx.command_path if error.ctx else "inkspec"
        raise InputError(f"{error.format_message().rstrip('.')}; see `{path} --help`") from None
