"""Judging a step, and making the input on which it fails as small as it can be."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import isclose
from typing import Any

from reference.conformance.minimizing import cut_out, minimized, with_a_pixel_cleared
from reference.exercises.answers import MARGIN
from reference.exercises.steps import IMAGES, Arguments, Step
from reference.exercises.student import Outcome, Student

_SHRINKING_SECONDS = 5
_NOT_SHRUNK = "missing", "NotImplementedError", "timeout", "died", "MemoryError"


@dataclass(frozen=True)
class Failure:
    """A call that went wrong. `keeps_state` means that it goes right if it is the first call."""

    step: Step
    arguments: Arguments
    expected: Any
    outcome: Outcome
    keeps_state: bool = False


def is_same(expected: Any, found: Any) -> bool:
    """Whether a result is right. A tuple may stand for a list, both for a set, and True for 1.

    >>> is_same([(1, {2, 3})], ([True, [3, 2]],)), is_same(0.3, 0.1 + 0.2), is_same([1], [1, 0])
    (True, True, False)
    """
    if isinstance(expected, float):
        is_number = isinstance(found, int | float)
        return is_number and isclose(expected, found, rel_tol=MARGIN, abs_tol=MARGIN)
    if isinstance(expected, dict):
        same_keys = isinstance(found, dict) and found.keys() == expected.keys()
        return same_keys and all(is_same(expected[key], found[key]) for key in expected)
    if isinstance(expected, set) and isinstance(found, list | tuple):
        return len(found) == len(expected) and all(member in found for member in expected)
    if isinstance(expected, list | tuple):
        same_length = isinstance(found, list | tuple) and len(found) == len(expected)
        return same_length and all(map(is_same, expected, found))
    return bool(expected == found)


def judge(step: Step, arguments: Arguments, outcome: Outcome) -> Failure | None:
    """What is wrong with the outcome of one call, if anything."""
    expected = step.answer(**arguments)
    is_right = not (outcome.error or outcome.changed) and (
        is_same(expected, outcome.result)
        or (step.is_also_right and step.is_also_right(outcome.result, **arguments))
    )
    return None if is_right else Failure(step, arguments, expected, outcome)


def grade(student: Student, step: Step) -> Failure | None:
    """Try the step on all its inputs, and return the first failure, made small."""
    for arguments in step.inputs():
        if failure := _attempt(student, step, arguments):
            return shrunk(student, failure)
    return None


def _attempt(student: Student, step: Step, arguments: Arguments) -> Failure | None:
    return judge(step, arguments, student.call(step.name, arguments))


def shrunk(student: Student, failure: Failure) -> Failure:
    """Take parts of the input away for as long as it fails in the same way."""
    step, error = failure.step, failure.outcome.error
    if error in _NOT_SHRUNK:
        return failure
    deadline = time.monotonic() + _SHRINKING_SECONDS

    def fails_alike(arguments: Arguments) -> Failure | None:
        found = _attempt(student, step, arguments)
        return found if found and found.outcome.error == error else None

    failure = minimized(failure, _smaller, fails_alike, lambda: time.monotonic() < deadline)
    student.load()
    return replace(failure, keeps_state=not _attempt(student, step, failure.arguments))


def _spans(length: int) -> Iterator[tuple[int, int]]:
    """Parts of a list that could go: its halves, then its quarters, and so on. Never all of it."""
    size = length // 2
    while size:
        yield from ((start, min(start + size, length)) for start in range(0, length, size))
        size //= 2


def _smaller(failure: Failure) -> Iterator[Arguments]:
    """Valid inputs that are a little simpler: with fewer rows, columns, items or ink."""
    step, arguments = failure.step, failure.arguments
    images = {name: rows for name, rows in arguments.items() if name in IMAGES}
    for cut in _cuts(images, arguments) if images else ():
        if step.name != "fit_plane" or len(cut["image"]) * len(cut["image"][0]) > 1:
            yield arguments | cut
    for name in "decisions", "on_set", "template", "window":
        if name in arguments and not (name == "window" and "on_set" in arguments):
            kind, items = type(arguments[name]), list(arguments[name])
            for start, stop in _spans(len(items)):
                yield arguments | {name: kind(items[:start] + items[stop:])}
    for name, rows in images.items():
        yield from (arguments | {name: cleared} for cleared in with_a_pixel_cleared(rows))


def _cuts(images: Arguments, arguments: Arguments) -> Iterator[Arguments]:
    """The images without some of their rows or columns. The pixel (x, y) always stays."""
    first = next(iter(images.values()))
    for axis, length in ("y", len(first)), ("x", len(first[0])):
        place = arguments.get(axis, -1)
        for start, stop in _spans(length):
            if not start <= place < stop:
                cut = {name: cut_out(rows, axis, start, stop) for name, rows in images.items()}
                yield cut | ({axis: place - (stop - start)} if place >= stop else {})
