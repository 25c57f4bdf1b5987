"""What the commands share: their look, and the options that are about files."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import typer
from typer import Option
from typer.core import TyperCommand, TyperGroup

Function = TypeVar("Function", bound=Callable[..., Any])

PageNumber = Annotated[
    int | None, Option("--page", metavar="N", help="The page to read, if a file has several.")
]
Jobs = Annotated[int, Option(min=1, metavar="N", help="How many processes to use.")]
Force = Annotated[bool, Option("--force", help="Keep no backup of a file that is replaced.")]


class Command(TyperCommand):
    """A command whose help shows plain names for its arguments, without braces or types."""

    def _arguments(self) -> list[Any]:
        return [param for param in self.params if param.param_type_name == "argument"]

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """The words of the usage line."""
        return [
            "[OPTIONS]",
            *(_shown(a) if a.required else f"[{_shown(a)}]" for a in self._arguments()),
        ]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Write the sections on the arguments and the options."""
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
    """The rows of help for an argument. Each line of its help is a name, a tab and a text."""
    lines = (line.rpartition("\t") for line in (argument.help or "").splitlines())
    return [(name or _shown(argument), text) for name, _, text in lines]


class CommandList(TyperGroup):
    """A group whose help gives each command's first paragraph whole. typer would cut it off."""

    def sections(self) -> dict[str, dict[str, str]]:
        """Under each title, the commands with their descriptions."""
        first_paragraphs = {
            name: (command.help or "").partition("\n\n")[0]
            for name, command in self.commands.items()
        }
        return {"Commands": first_paragraphs}

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """Write the sections, with all their descriptions in one column."""
        width = max(map(len, self.commands))
        for title, commands in self.sections().items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(width), line) for name, line in commands.items()])


class Group(typer.Typer):
    """A group of commands that all have the help of `Command`."""

    def command(self, *arguments: Any, **settings: Any) -> Callable[[Function], Function]:
        """The decorator that adds a command."""
        return super().command(*arguments, cls=Command, **settings)


def command_group(description: str, listing: type[CommandList] = CommandList) -> Group:
    """Make a group of commands, with plain help and plain errors."""
    return Group(
        cls=listing,
        help=description,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


def wants_definitions(context: typer.Context) -> bool:
    """Whether `--definitions` stood before the command."""
    return bool(context.find_root().params["definitions"])
