"""What the commands share: their look, and the options that are about files."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import typer
from typer import Option
from typer.core import TyperCommand

Function = TypeVar("Function", bound=Callable[..., Any])

PageNumber = Annotated[
    int | None, Option("--page", metavar="N", help="The page to read, if a file has several.")
]
Jobs = Annotated[int, Option(min=1, metavar="N", help="How many to work on at once.")]
Force = Annotated[bool, Option("--force", help="Keep no backup of a file that is replaced.")]


class Command(TyperCommand):
    """Arguments are shown as their metavars. typer would add braces and Python's types."""

    def _arguments(self) -> list[Any]:
        return [param for param in self.params if param.param_type_name == "argument"]

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [
            "[OPTIONS]",
            *(_shown(a) if a.required else f"[{_shown(a)}]" for a in self._arguments()),
        ]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        options = [param for param in self.get_params(ctx) if param.param_type_name == "option"]
        sections = {
            "Arguments": [record for a in self._arguments() for record in _records(a)],
            "Options": list(filter(None, (option.get_help_record(ctx) for option in options))),
        }
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)


def _shown(argument: Any) -> str:
    return str(argument.metavar or argument.name.upper())


def _records(argument: Any) -> list[tuple[str, str]]:
    """An argument that stands for several files has a line of help for each: NAME, tab, text."""
    lines = (line.rpartition("\t") for line in (argument.help or "").splitlines())
    return [(name or _shown(argument), text) for name, _, text in lines]


class Group(typer.Typer):
    def command(self, *arguments: Any, **settings: Any) -> Callable[[Function], Function]:
        return super().command(*arguments, cls=Command, **settings)


def command_group(description: str) -> Group:
    return Group(
        help=description,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


def wants_definitions(context: typer.Context) -> bool:
    """Whether `--definitions` stood before the command."""
    return bool(context.find_root().params["definitions"])
