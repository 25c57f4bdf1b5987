"""Comparing an implementation with the reference on random inputs, and shrinking what differs."""

from collections import deque
from collections.abc import Iterator, Sequence
from fnmatch import filter as matching
from itertools import count

from reference.errors import require
from reference.image import Bitmap, Image, same_kind
from reference.internal.inverting import negative
from reference.tools.conformance.faults import Fault
from reference.tools.conformance.generators.catalogue import FAMILIES
from reference.tools.conformance.live.comparing import Live
from reference.tools.conformance.live.recording import Question
from reference.tools.conformance.live.trials import TRIALS, Draw, Size, Trial
from reference.tools.conformance.minimizing import cut_out, minimized, with_a_pixel_cleared
from reference.tools.conformance.runner import Outcome, Verdict

_PATIENCE, _PATIENCE_AFTER_AN_ANSWER = 12, 100
_PLAIN_SHARE = 0.2
_SMALL_PIXELS = 4000
_SHRINK_RUNS = 600
_SHRINK_RUNS_AFTER_A_HANG = 8
_PIXELS_FOR_A_RUN = 500_000
"""While shrinking, a large input counts as one more run for each so many pixels."""


def fuzz(
    live: Live, only: Sequence[str], seed: int, runs: int, largest: Size | None = None
) -> Iterator[Outcome]:
    """Try each operation in turn, and stop at the first failure, shrunk.

    A trial that is declined does not count as a run. A feature that is not offered is not drawn
    again, and an operation is dropped once it has been declined many times in a row.
    """
    queue = deque(_operations(only))
    patience = dict.fromkeys(queue, _PATIENCE)
    lacking: set[tuple[str, str | None]] = set()
    reported: set[tuple[str, str | None]] = set()
    for number in count():
        if not (queue and runs):
            return
        operation = queue.popleft()
        name = f"{operation}/fuzz-{seed}-{number}"
        # The definitions are too slow for pages, so this package gets only tiny inputs.
        draw = Draw(name, largest, only_tiny=live.package is not None)
        trials = (_trial(operation, draw) for _ in range(3 * _PATIENCE))
        if not (trial := next((t for t in trials if (operation, t.feature) not in lacking), None)):
            continue
        outcome, kind = live.outcome(_question(name, trial)), (operation, trial.feature)
        if outcome.verdict == Verdict.FAILED:
            yield _shrunk(live, name, trial, outcome)
            return
        if outcome.verdict == Verdict.PASSED:
            runs, patience[operation] = runs - 1, _PATIENCE_AFTER_AN_ANSWER
            yield outcome
        else:
            patience[operation] -= 1
            if live.offers.lacks_the_feature_of(outcome.case):
                lacking.add(kind)
            if kind not in reported:
                reported.add(kind)
                yield outcome
        if patience[operation]:
            queue.append(operation)


def _trial(operation: str, draw: Draw) -> Trial:
    """Most trials come from the suite's generators. Those have sizes of their own."""
    if draw.only_tiny or draw.largest or draw.chance(_PLAIN_SHARE):
        return TRIALS[operation](draw)
    families = [f for f in FAMILIES if f.operation == operation for _ in range(f.cases or 6)]
    return draw.pick(families).any_trial(draw)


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
    """Dark images inverted; then with rows or columns cut out; then with pixels cleared."""
    if len({(image.width, image.height) for image in images}) != 1:
        return
    dark = [i for i in images if isinstance(i, Bitmap) and 2 * i.ink() > i.width * i.height]
    if len(dark) == len(images):
        yield [negative(image) for image in dark]
    lengths = {"y": images[0].height, "x": images[0].width}
    for size in (2**power for power in reversed(range(max(lengths.values()).bit_length()))):
        for axis, length in lengths.items():
            for at in range(0, length if size < length else 0, size):
                yield [same_kind(i, cut_out(i.pixel_rows(), axis, at, at + size)) for i in images]
    for index, image in enumerate(images):
        for rows in with_a_pixel_cleared(image.pixel_rows()):
            yield [*images[:index], same_kind(image, rows), *images[index + 1 :]]
