"""Judging a step, and making the input on which it fails as small as it can be."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from inspect import signature
from math import isclose
from typing import Any

from reference.tools.conformance.minimizing import cut_out, minimized, with_a_pixel_cleared
from reference.tools.exercises.answers import MARGIN
from reference.tools.exercises.cases import coded
from reference.tools.exercises.steps import BY_NAME, IMAGES, Arguments, Step
from reference.tools.exercises.student import Outcome, Work

RAN_AWAY = "timeout", "died", "huge", "MemoryError"
"""The errors of a call that had to be stopped. Repeating it would take too long."""

_SHRINKING_SECONDS = 5


@dataclass(frozen=True)
class Failure:
    """A call that went wrong. `keeps_state` means that it goes right if it is the first call."""

    step: Step
    arguments: Arguments
    expected: Any
    outcome: Outcome
    keeps_state: bool = False

    @property
    def unwritten(self) -> Step | None:
        """The step that is not written yet, if that is the cause. It may be an earlier one."""
        if self.outcome.error not in ("missing", "NotImplementedError"):
            return None
        functions = [line.function for line in self.outcome.lines if line.function in BY_NAME]
        return BY_NAME[functions[-1]] if functions else self.step

    @property
    def verdict(self) -> str:
        """The kind of failure, in a word or three."""
        if gap := self.unwritten:
            return "not written" if gap == self.step else f"needs step {gap.number}"
        return {"": "wrong", "timeout": "too slow"}.get(self.outcome.error, "error")


class Failed(Exception):
    """Raised by `checked`, with the `Failure` as its argument."""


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


def grade(work: Work, step: Step, shrink: bool = True) -> Failure | None:
    """Try the step on all its inputs, and return the first failure, made small if that is wanted.

    The student's process starts afresh after it, so that it cannot harm the next step.
    """
    for arguments in step.inputs():
        if failure := _attempt(work, step, arguments):
            failure = shrunk(work, failure) if shrink else failure
            if not failure.unwritten:
                work.restart()
            return failure
    return None


def checked(work: Work, name: str, *given: Any) -> Any:
    """The result of one of the student's functions, if it is right."""
    arguments = dict(zip(signature(BY_NAME[name].answer).parameters, given, strict=True))
    outcome = work.call(name, arguments)
    if failure := judge(BY_NAME[name], arguments, outcome):
        raise Failed(failure)
    return outcome.result


def _attempt(work: Work, step: Step, arguments: Arguments) -> Failure | None:
    return judge(step, arguments, work.call(step.name, arguments))


def shrunk(work: Work, failure: Failure) -> Failure:
    """Take parts of the input away for as long as it fails in the same way."""
    step, error = failure.step, failure.outcome.error
    if failure.unwritten or error in RAN_AWAY:
        return failure
    deadline = time.monotonic() + _SHRINKING_SECONDS

    def fails_alike(arguments: Arguments) -> Failure | None:
        found = _attempt(work, step, arguments)
        return found if found and found.outcome.error == error else None

    failure = minimized(failure, _smaller, fails_alike, lambda: time.monotonic() < deadline)
    work.restart()
    return replace(failure, keeps_state=not _attempt(work, step, failure.arguments))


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
    if "code" in arguments:
        decisions = list(zip(arguments["contexts"], failure.expected))
        for start, stop in _spans(len(decisions)):
            yield dict(zip(arguments, coded(decisions[:start] + decisions[stop:])))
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
