"""How a pure algorithm tells its caller that it is getting on."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Step = TypeVar("Step")

Progress = Callable[[], None]
"""Called after each step of a long job. A step is a row of one pass, unless the job says not.

A Boolean filter's step on a grey image is a level. The simple filter goes over its rows twice.
"""


Meter = Callable[[int], Progress]
"""Told how many steps a job has, it returns the callback for them."""


def silent() -> None:
    """The progress callback that does nothing."""


def no_meter(steps: int) -> Progress:
    """The meter that shows nothing."""
    return silent


def reporting(steps: Iterable[Step], progress: Progress) -> Iterator[Step]:
    """Yield each step, and call `progress` once it is done."""
    for step in steps:
        yield step
        progress()
