"""How an operation is run: by which code, and who gets its messages. The result is the same."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from reference.fast.twins import Function, at_page_speed
from reference.progress import Meter, no_meter


def ignore(line: str) -> None:
    """Drop a message."""


@dataclass(frozen=True)
class Job:
    """Whether the definitions or their twins run, and where progress and messages go.

    report   takes a line for standard output, which programs may read
    note     takes something more that a person would like to know
    warn     takes a sign that the result may not be what the user wants
    cores    how many processes an operation may use if its own options do not say
    """

    definitions: bool = False
    meter: Meter = no_meter
    report: Callable[[str], None] = ignore
    note: Callable[[str], None] = ignore
    warn: Callable[[str], None] = ignore
    cores: int = 1

    def version_of(
        self, definition: Function, inside: Callable[..., Any] | None = None
    ) -> Function:
        """The definition itself if this job asks for definitions, and otherwise its fast twin."""
        return definition if self.definitions else at_page_speed(definition, inside)

    @property
    def is_heard(self) -> bool:
        """Whether anyone receives the notes and warnings."""
        return self.warn is not ignore
