"""Comparing an implementation with the definitions on random inputs, and shrinking what differs."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from reference.conformance.admission import InadmissibleError
from reference.conformance.implementations import Implementation, Main
from reference.conformance.random_inputs import Dice
from reference.conformance.recording import Question, record
from reference.conformance.runner import Outcome, Verdict, run_case
from reference.conformance.suite import Suite
from reference.conformance.trials import TRIALS, Trial
from reference.image import Image, same_kind

_PATIENCE = 6
_SHRINK_RUNS = 600
_SHRINK_RUNS_AFTER_A_HANG = 8


@dataclass(frozen=True)
class Fuzzer:
    """`folder` is scratch space. After a failure it holds that case's files."""

    implementation: Implementation
    main: Main
    folder: Path

    def outcomes(self, operations: list[str], seed: int, runs: int) -> Iterator[Outcome]:
        """Try each operation in turn, and stop at the first failure, shrunk.

        An operation that is declined several times and never answered leaves the rotation.
        """
        queue, declined, answered = deque(operations), Counter[str](), set()
        for number in range(runs):
            operation = queue.popleft()
            name = f"{operation}/fuzz-{seed}-{number}"
            dice, outcome = Dice(name), None
            while outcome is None:
                trial = TRIALS[operation](dice)
                outcome = self._attempt(name, trial)
            if outcome.verdict == Verdict.FAILED:
                yield self._shrunk(name, trial, outcome)
                return
            yield outcome
            if outcome.verdict == Verdict.NOT_OFFERED:
                declined[operation] += 1
            else:
                answered.add(operation)
            if operation in answered or declined[operation] < _PATIENCE:
                queue.append(operation)
            if not queue:
                return

    def _attempt(self, name: str, trial: Trial) -> Outcome | None:
        """None if rounding could decide this trial."""
        files, options = trial.files(trial.images), trial.options.split()
        question = Question(name, files, options, trial.clause, "whatever a random input finds")
        try:
            case = record(question, self.folder, self.main)
        except InadmissibleError:
            return None
        return run_case(Suite(self.folder, [case]), self.implementation, case)

    def _shrunk(self, name: str, trial: Trial, failure: Outcome) -> Outcome:
        """Take the first simpler trial that still fails, until none does."""
        hung = failure.difference and failure.difference.message.startswith("timed out")
        candidates = _simpler(trial.images)
        for _ in range(_SHRINK_RUNS_AFTER_A_HANG if hung else _SHRINK_RUNS):
            if (images := next(candidates, None)) is None:
                break
            outcome = self._attempt(name, trial._replace(images=images))
            if outcome and outcome.verdict == Verdict.FAILED:
                trial, failure, candidates = (
                    trial._replace(images=images),
                    outcome,
                    _simpler(images),
                )
        self._attempt(name, trial)  # Its files replace those of the last candidate.
        return failure


def _simpler(images: list[Image]) -> Iterator[list[Image]]:
    """The images with rows or columns cut out, the largest cuts first; then with pixels cleared."""
    if not images:
        return
    width, height = images[0].width, images[0].height
    for size in (2**power for power in reversed(range(max(width, height).bit_length()))):
        for top in range(0, height if size < height else 0, size):
            yield [
                same_kind(i, i.pixel_rows()[:top] + i.pixel_rows()[top + size :]) for i in images
            ]
        for left in range(0, width if size < width else 0, size):
            yield [
                same_kind(i, [r[:left] + r[left + size :] for r in i.pixel_rows()]) for i in images
            ]
    for index, image in enumerate(images):
        for cleared in _with_a_pixel_cleared(image):
            yield [*images[:index], cleared, *images[index + 1 :]]


def _with_a_pixel_cleared(image: Image) -> Iterator[Image]:
    rows = image.pixel_rows()
    for y, row in enumerate(rows):
        for x in (x for x, value in enumerate(row) if value):
            yield same_kind(image, [*rows[:y], row[:x] + b"\0" + row[x + 1 :], *rows[y + 1 :]])
