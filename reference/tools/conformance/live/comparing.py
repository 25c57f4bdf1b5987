"""Comparing an implementation with the reference on inputs that have no stored answer."""

import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from reference.errors import InputError
from reference.formats.netpbm import read_netpbm
from reference.image import Image
from reference.tools.conformance import near_ties
from reference.tools.conformance.comparison import Difference
from reference.tools.conformance.implementations import DONE, Ending, Implementation, Package
from reference.tools.conformance.live.recording import Question, with_answer, write_inputs
from reference.tools.conformance.runner import Offers, Outcome, Verdict, attempt, judge
from reference.tools.conformance.suite import Case, Suite
from reference.tools.operations.grey import Binarize


class Live:
    """Computes the answer to each question, and judges an implementation by that answer.

    The fast twins answer, unless `definitions` is set. When this package is itself under test, its
    twins are compared with its definitions, and no near tie is allowed.
    `folder` is scratch space, and holds the files of the latest question.
    """

    def __init__(
        self, suite: Suite, implementation: Implementation, folder: Path, definitions: bool = False
    ) -> None:
        self.offers = Offers(suite, partial(attempt, suite, implementation))
        self.scratch = Suite(folder, [])
        self.attempt = partial(attempt, self.scratch, implementation)
        self.package = implementation if isinstance(implementation, Package) else None
        self.definitions = not self.package.definitions if self.package else definitions

    def outcome(self, question: Question) -> Outcome:
        """Run the implementation and the reference on one question, and compare."""
        # Under a glob of known failures, a case of edition 1 would have to fail. This may pass.
        case = replace(write_inputs(question, self.scratch.folder), edition=2)
        if case.compare == "pixels within 1":  # Each difference must be shown to be rounding.
            case = replace(case, compare="pixels")
        if self.package and not _has_a_twin(case):
            reason = "this package has only one version of it, so there is nothing to compare"
            return Outcome(case, Verdict.NOT_OFFERED, reason=reason)
        ending = self.attempt(case)
        if not_offered := self.offers.not_offered(case, ending):
            return not_offered
        start = time.perf_counter()
        try:
            answer = case.answer(self.scratch.folder, self.definitions)
        except InputError:  # As `denoise` refuses dither. Then the implementation must refuse too.
            case = replace(case, expected=None, compare="refused")
            return judge(self.scratch, case, self.attempt(case))
        seconds = ending.seconds, time.perf_counter() - start
        for call in ending._replace(later=()), *ending.later:
            if (outcome := self._outcome_of_a_call(case, call, answer)).is_bad:
                break
        return outcome._replace(seconds=seconds if ending.status == DONE else None)

    def _outcome_of_a_call(self, case: Case, ending: Ending, answer: bytes) -> Outcome:
        """Judge one call. If pixels differ, judge it again with its near ties allowed."""
        outcome = self._judge(case, ending, answer)
        if self.package or not (outcome.difference and outcome.difference.pixel):
            return outcome
        if (settled := self._answer_with_its_near_ties(case, ending)) is None:
            return outcome
        if (second := self._judge(case, ending, settled)).is_bad:
            return second
        found, share = outcome.difference.finding, outcome.difference.share
        found += " ({} of {} differ)".format(*share) if share else ""
        return second._replace(difference=Difference(f"{found}, but rounding explains all of it"))

    def _judge(self, case: Case, ending: Ending, answer: bytes) -> Outcome:
        return judge(self.scratch, with_answer(case, answer, self.scratch.folder), ending)

    def _answer_with_its_near_ties(self, case: Case, ending: Ending) -> bytes | None:
        operation = case.declared()

        def result_after(passes: int) -> Image | None:
            is_last = passes == getattr(operation, "passes", 1)
            call = ending if is_last else self.attempt(_with_passes(case, passes))
            return read_netpbm(call.output) if call.status == DONE and call.output else None

        try:
            image = operation.read(case.paths(self.scratch.folder))[-1]
            result = near_ties.answer_following(operation, image, result_after, self.definitions)
            return operation.output.encode(result, Path(case.output)) if result else None
        except InputError:  # An earlier pass gave no image, or one of the wrong kind.
            return None


def _has_a_twin(case: Case) -> bool:
    operation = case.declared()
    if isinstance(operation, Binarize):
        return operation.is_local
    return case.operation not in ("convert", "decompose")


def _with_passes(case: Case, passes: int) -> Case:
    options = list(case.options)
    if "--passes" not in options:
        options += ["--passes", ""]
    options[options.index("--passes") + 1] = str(passes)
    return replace(case, options=options)
