"""The circumstances in which an operation runs. They never change its result."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from reference.progress import Meter, no_meter

Function = TypeVar("Function")


def ignore(line: str) -> None:
    """Nobody is listening."""


@dataclass(frozen=True)
class Job:
    """Which code runs, and who hears about it.

    report   the line for standard output, which programs may read
    note     something more that a person would like to know
    warn     a sign that the result may not be what the user wants
    """

    definitions: bool = False
    meter: Meter = no_meter
    report: Callable[[str], None] = ignore
    note: Callable[[str], None] = ignore
    warn: Callable[[str], None] = ignore

    def pick(self, definition: Function, twin: Function) -> Function:
        return definition if self.definitions else twin

    @property
    def is_heard(self) -> bool:
        """If not, work that serves only a note or a warning can be left out."""
        return self.warn is not ignore
