"""Comparing an implementation with the reference on random inputs, and shrinking what differs."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from fnmatch import filter as matching

from reference.errors import require
from reference.image import Image, same_kind
from reference.tools.conformance.faults import Fault
from reference.tools.conformance.live.comparing import Live
from reference.tools.conformance.live.recording import Question
from reference.tools.conformance.live.trials import TRIALS, Draw, Size, Trial
from reference.tools.conformance.minimizing import cut_out, minimized, with_a_pixel_cleared
from reference.tools.conformance.runner import Outcome, Verdict

_PATIENCE = 6
_SMALL_PIXELS = 4000
_SHRINK_RUNS = 600
_SHRINK_RUNS_AFTER_A_HANG = 8
_PIXELS_FOR_A_RUN = 500_000
"""While shrinking, a large input counts as one more run for each so many pixels."""


def fuzz(
    live: Live, only: Sequence[str], seed: int, runs: int, largest: Size | None = None
) -> Iterator[Outcome]:
    """Try each operation in turn, and stop at the first failure, shrunk.

    An operation is dropped once it has been declined several times and never answered. Declining
    only a later feature of it does not count towards that. The definitions are too slow for pages,
    so this package gets only tiny inputs unless `largest` asks for more.
    """
    queue, declined, answered = deque(_operations(only)), Counter[str](), set()
    released = {case.operation for case in live.offers.suite.cases if not case.feature}
    for number in range(runs):
        operation = queue.popleft()
        name = f"{operation}/fuzz-{seed}-{number}"
        trial = TRIALS[operation](Draw(name, largest, only_tiny=live.package is not None))
        outcome = live.outcome(_question(name, trial))
        if outcome.verdict == Verdict.FAILED:
            yield _shrunk(live, name, trial, outcome)
            return
        yield outcome
        if outcome.verdict == Verdict.PASSED:
            answered.add(operation)
        elif trial.feature is None or operation not in released:
            declined[operation] += 1
        if operation in answered or declined[operation] < _PATIENCE:
            queue.append(operation)
        if not queue:
            return


def _operations(globs: Sequence[str]) -> list[str]:
    chosen = [matching(TRIALS, glob.removesuffix("/*")) for glob in globs or ["*"]]
    require(all(chosen), f"--only matches no operation; use {', '.join(TRIALS)}")
    return [name for name in TRIALS if any(name in names for names in chosen)]


def _pixels(trial: Trial) -> int:
    return max((image.width * image.height for image in trial.images), default=0)


def _question(name: str, trial: Trial) -> Question:
    files, options = trial.files(trial.images), trial.options.split()
    purpose, large = "whatever a random input finds", _pixels(trial) > _SMALL_PIXELS
    return Question(name, files, options, trial.clause, purpose, False, trial.feature, large)


def _shrunk(live: Live, name: str, trial: Trial, failure: Outcome) -> Outcome:
    """The failure of the simplest trial that still fails."""
    hung = failure.difference and failure.difference.fault == Fault.TIMED_OUT
    runs_left = _SHRINK_RUNS_AFTER_A_HANG if hung else _SHRINK_RUNS

    def attempt(images: list[Image]) -> tuple[list[Image], Outcome] | None:
        nonlocal runs_left
        simpler = trial._replace(images=images)
        runs_left -= 1 + _pixels(simpler) // _PIXELS_FOR_A_RUN
        outcome = live.outcome(_question(name, simpler))
        return (images, _with_its_files(outcome)) if outcome.verdict == Verdict.FAILED else None

    first = trial.images, _with_its_files(failure)
    return minimized(first, lambda found: _simpler(found[0]), attempt, lambda: runs_left > 0)[1]


def _with_its_files(failure: Outcome) -> Outcome:
    """Read them now, since the next candidate's files take their place."""
    assert failure.files
    kept = {name: failure.files(failure.case, name) for name in failure.case.sha256}
    return failure._replace(files=lambda _, name: kept[name])


def _simpler(images: list[Image]) -> Iterator[list[Image]]:
    """The images with rows or columns cut out, the largest cuts first; then with pixels cleared."""
    if not images:
        return
    lengths = {"y": images[0].height, "x": images[0].width}
    for size in (2**power for power in reversed(range(max(lengths.values()).bit_length()))):
        for axis, length in lengths.items():
            for at in range(0, length if size < length else 0, size):
                yield [same_kind(i, cut_out(i.pixel_rows(), axis, at, at + size)) for i in images]
    for index, image in enumerate(images):
        for rows in with_a_pixel_cleared(image.pixel_rows()):
            yield [*images[:index], same_kind(image, rows), *images[index + 1 :]]
