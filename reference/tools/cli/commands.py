"""An operation's command and its `explain` command, made from its declaration.

typer reads a command's arguments off its function's signature, so that is what is built here.
"""

import re
from collections.abc import Callable
from inspect import Parameter, Signature, getdoc, signature
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from reference.errors import require
from reference.formats.files import about, check_place
from reference.formats.pictures.pixel_page import pixel_page
from reference.tools.cli import options as o
from reference.tools.cli.batch import Batch, deliver
from reference.tools.cli.terminal import say, streaming
from reference.tools.explain.view import as_text
from reference.tools.operations.job import Job
from reference.tools.operations.kinds import ImageKind, Kind
from reference.tools.operations.operation import Operation
from reference.tools.operations.options import options_of

Command = Callable[..., None]
Declared = type[Operation[Any]]
Parameters = dict[str, tuple[Any, Any]]
"""For each name, its annotation and its default."""

_REQUIRED = Parameter.empty

_Into = Annotated[
    Path | None, Option(metavar="DIR", help="Take every file as an input, and write into DIR.")
]
_Format = Annotated[
    str | None,
    Option("--format", metavar="EXT", help="The results' extension in a folder [default: png]."),
]
_At = Annotated[str, Option(metavar="X,Y", help="The pixel, counted from 0,0 at the top left.")]
_Rows = Annotated[
    str | None, Option(metavar="Y[-Y]", help="Only the steps in these rows, counted from 0.")
]
_Html = Annotated[
    Path | None,
    Option(metavar="FILE", help="Also write a web page that explains the pixels around it."),
]


def add_command(group: typer.Typer, declared: Declared) -> None:
    """Add an operation's command to a group, with its own options and those about files."""

    def command(context: typer.Context, names: list[str], **given: Any) -> None:
        operation = _settled(declared, given)
        raise typer.Exit(Batch(operation, o.wants_definitions(context), **given).run(names))

    shared: Parameters = {"force": (o.Force, False)}
    if _reads_images(declared):
        shared["page"] = o.PageNumber, None
    usage = " ".join(source.name for source in declared.inputs)
    out = "The result, or - for standard output."
    if declared.takes_several_files():
        shared |= {"into": (_Into, None), "jobs": (o.Jobs, 1)}
        usage, out = (
            f"{usage}... OUT",
            "The result, a folder for several, or - for standard output.",
        )
    else:
        usage = f"{usage} [{usage} ...] OUT" if usage else "OUT"
    if isinstance(declared.output, ImageKind):
        shared["suffix"] = _Format, None
    files = _files(declared, usage, out)
    _add(group, declared, getdoc(declared), command, files, shared)


def add_explanation(group: typer.Typer, declared: Declared) -> None:
    """Add the command that explains one pixel of an operation to the `explain` group."""

    def command(context: typer.Context, names: list[str], at: _At, **given: Any) -> None:
        html, job = given.get("html"), Job(o.wants_definitions(context))
        operation, paths = _settled(declared, given), _input_paths(declared, names)
        is_place = re.fullmatch(r"[0-9]{1,9}, ?[0-9]{1,9}", at) is not None
        require(is_place, f"cannot read --at {at!r}; write X,Y, such as 12,7")
        x, y = map(int, at.split(","))
        if html:
            Kind().check_name(html)
            check_place(html)
        inputs = operation.read(paths, given.get("page"))
        with about(*operation.blamed(paths)):
            if html:
                view = operation.view(x, y, *inputs, job=job)
                text = as_text(view.stories[x, y])
            else:
                text = operation.story(x, y, *inputs, job=job)
        if html:
            page = pixel_page(view, names[: len(paths)], given.get("page"))
            deliver(html, page.to_bytes(), paths)
        say(text, beside=html)

    shared: Parameters = {"html": (_Html, None)} if declared.has_view() else {}
    _add_watching(group, declared, getdoc(declared.explain), command, shared)


def add_trace(group: typer.Typer, declared: Declared, trace: Callable[..., None]) -> None:
    """Add the command that prints an operation's steps to the `trace` group."""
    from reference.tools.trace.tracer import ALL_ROWS, Tracer, parse_rows

    def command(context: typer.Context, names: list[str], rows: _Rows = None, **given: Any) -> None:
        operation, paths = _settled(declared, given), _input_paths(declared, names)
        wanted = ALL_ROWS if rows is None else parse_rows(rows)
        inputs = operation.read(paths, given.get("page"))
        with about(*operation.blamed(paths)), streaming() as write:
            trace(operation, Tracer(write, wanted, Job(o.wants_definitions(context))), *inputs)

    _add_watching(group, declared, getdoc(trace), command, {})


def _input_paths(declared: Declared, names: list[str]) -> list[Path]:
    """The inputs among a command's files, which may end with an output or not."""
    count = len(declared.inputs)
    rounds = max(1, len(names) // count) if declared.takes_more else 1
    has_output = len(names) == rounds * count + 1
    return [Path(name) for name in (names[:-1] if has_output else names)]


def _add_watching(
    group: typer.Typer, declared: Declared, help: str | None, command: Command, more: Parameters
) -> None:
    """Register a command that takes an operation's inputs and options, and does not write OUT."""
    usage = " ".join(source.name for source in declared.inputs) + " [OUT]"
    files = _files(declared, usage, "Ignored, so that a whole command can stand here.")
    page: Parameters = {"page": (o.PageNumber, None)} if _reads_images(declared) else {}
    _add(group, declared, help, command, files, page | more)


def _add(
    group: typer.Typer,
    declared: Declared,
    help: str | None,
    command: Command,
    files: Any,
    shared: Parameters,
) -> None:
    """Register a command. An operation's own option replaces a shared one of the same name."""
    own = own_options(declared)
    others = {name: parameter for name, parameter in shared.items() if name not in own}
    group.command(declared.name, help=help)(
        with_parameters({"names": files} | own | others)(command)
    )


def own_options(declared: Declared) -> Parameters:
    """An operation's options, in the form that typer reads."""
    return {
        x.name: (Annotated[x.annotation, Option(x.flag, metavar=x.metavar, help=x.help)], x.default)
        for x in options_of(declared)
    }


def _settled(declared: Declared, given: dict[str, Any]) -> Operation[Any]:
    """Make the operation from its own options, and remove those from `given`."""
    return declared(**{option.name: given.pop(option.name) for option in options_of(declared)})


def with_parameters(more: Parameters) -> Callable[[Command], Command]:
    """Show typer a signature in which these parameters stand for the function's `**keywords`."""

    def decorate(command: Command) -> Command:
        stated = signature(command).parameters.values()
        takes = {p.name: (p.annotation, p.default) for p in stated if p.kind != p.VAR_KEYWORD}
        takes |= more
        command.__annotations__ = {name: annotation for name, (annotation, _) in takes.items()}
        command.__dict__["__signature__"] = Signature(
            [
                Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)
                for name, (annotation, default) in takes.items()
            ]
        )
        return command

    return decorate


def _reads_images(declared: Declared) -> bool:
    return any(isinstance(source.kind, ImageKind) for source in declared.inputs)


def _files(declared: Declared, usage: str, out: str) -> tuple[Any, Any]:
    """Declare the argument that takes all the file names, with a line of help for each file."""
    lines = [*(f"{source.name}\t{source.help}" for source in declared.inputs), f"OUT\t{out}"]
    return Annotated[list[str], Argument(metavar=usage, help="\n".join(lines))], _REQUIRED
