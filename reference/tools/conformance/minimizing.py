"""Making the input of a failure as small as it can be, for the fuzzer and the exercises' grader."""

from collections.abc import Callable, Iterator
from typing import TypeVar

Failure = TypeVar("Failure")
Candidate = TypeVar("Candidate")
Row = TypeVar("Row", bytes, list[int])


def minimized(
    failure: Failure,
    simpler: Callable[[Failure], Iterator[Candidate]],
    attempt: Callable[[Candidate], Failure | None],
    may_go_on: Callable[[], bool],
) -> Failure:
    """Take the first simpler input that still fails, again and again, until none does."""
    untried = simpler(failure)
    while may_go_on() and (candidate := next(untried, None)) is not None:
        if (found := attempt(candidate)) is not None:
            failure, untried = found, simpler(found)
    return failure


def cut_out(rows: list[Row], axis: str, start: int, stop: int) -> list[Row]:
    """An image without the columns (axis "x") or the rows (axis "y") from `start` up to `stop`."""
    if axis == "y":
        return rows[:start] + rows[stop:]
    return [row[:start] + row[stop:] for row in rows]


def with_a_pixel_cleared(rows: list[Row]) -> Iterator[list[Row]]:
    """The image with one of its pixels set to 0, for each pixel that is not 0."""
    for y, row in enumerate(rows):
        for x, value in enumerate(row):
            if value:
                cleared = list(rows)
                cleared[y] = row[:x] + type(row)([0]) + row[x + 1 :]
                yield cleared
