"""Comparing an implementation with the reference on inputs that have no stored answer."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from reference.conformance import near_ties
from reference.conformance.comparison import Difference
from reference.conformance.implementations import DONE, Ending, Implementation
from reference.conformance.recording import Question, answered, posed
from reference.conformance.runner import Offers, Outcome, Verdict, attempt, judge
from reference.conformance.suite import Case, Suite
from reference.errors import InputError
from reference.formats.netpbm import read_netpbm
from reference.image import Image


class Live:
    """`folder` is scratch space, and holds the files of the latest question.

    The definitions answer a small question, and their twins a large one.
    """

    def __init__(self, suite: Suite, implementation: Implementation, folder: Path) -> None:
        self.offers = Offers(suite, partial(attempt, suite, implementation))
        self.scratch = Suite(folder, [])
        self.attempt = partial(attempt, self.scratch, implementation)

    def outcome(self, question: Question) -> Outcome:
        case = replace(posed(question, self.scratch.folder), edition=2)
        ending = self.attempt(case)
        if self.offers.declines(case, ending):
            return Outcome(case, Verdict.NOT_OFFERED)
        outcome = self._judge(case, ending, case.answer(self.scratch.folder, not case.large))
        if not (outcome.difference and outcome.difference.pixel):
            return outcome
        if (answer := self._with_near_ties(case, ending)) is None:
            return outcome
        if (second := self._judge(case, ending, answer)).verdict == Verdict.FAILED:
            return second
        found = outcome.difference.message.replace(" are wrong", " differ")
        return second._replace(difference=Difference(f"{found}, but rounding explains all of it"))

    def _judge(self, case: Case, ending: Ending, answer: bytes) -> Outcome:
        return judge(self.scratch, answered(case, answer, self.scratch.folder), ending)

    def _with_near_ties(self, case: Case, ending: Ending) -> bytes | None:
        operation = case.declared()

        def result_after(passes: int) -> Image | None:
            is_last = passes == getattr(operation, "passes", 1)
            status, output, _ = ending if is_last else self.attempt(_with_passes(case, passes))
            return read_netpbm(output) if status == DONE and output else None

        try:
            image = operation.read(case.paths(self.scratch.folder))[-1]
            result = near_ties.settled(operation, image, result_after)
            return operation.output.encode(result, Path(case.output)) if result else None
        except InputError:  # An earlier pass gave no image, or one of the wrong kind.
            return None


def _with_passes(case: Case, passes: int) -> Case:
    options = list(case.options)
    if "--passes" not in options:
        options += ["--passes", ""]
    options[options.index("--passes") + 1] = str(passes)
    return replace(case, options=options)
