"""How a pure algorithm tells its caller that it is getting on."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Step = TypeVar("Step")

Progress = Callable[[], None]
"""Called after each step of a long job. A step is a row of one pass, unless the job says not."""


def silent() -> None:
    """The progress callback that does nothing."""


def reporting(steps: Iterable[Step], progress: Progress) -> Iterator[Step]:
    """Yield each step, and call `progress` once it is done."""
    for step in steps:
        yield step
        progress()
