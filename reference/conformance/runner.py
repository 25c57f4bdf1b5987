"""Running cases, and judging how they end (docs/spec.md, 11.2)."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from enum import StrEnum
from functools import partial
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from typing import NamedTuple

from reference.conformance.comparison import Difference, first_difference, in_our_form
from reference.conformance.implementations import (
    DONE,
    NOT_OFFERED,
    REFUSED,
    Ending,
    Implementation,
    Program,
)
from reference.conformance.suite import Case, Suite


class Verdict(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    NOT_OFFERED = "not offered"
    KNOWN_FAILURE = "known failure"
    UNEXPECTED_PASS = "unexpected pass"


class Outcome(NamedTuple):
    """A failure has a `difference`, its `ending`, and the `files` of its case, by their names.

    A pass has a `difference` if near ties, and nothing else, made the output differ.
    """

    case: Case
    verdict: Verdict
    difference: Difference | None = None
    ending: Ending | None = None
    files: Callable[[Case, str], bytes] | None = None

    @property
    def is_bad(self) -> bool:
        return self.verdict in (Verdict.FAILED, Verdict.UNEXPECTED_PASS)


class Offers:
    """Tells a case that is not offered from one that is refused (clause 11.5).

    A program that is older than a feature may refuse it with 2. It offers the feature as soon as
    it does anything else with one of its small, valid cases, chosen for this run or not.
    """

    def __init__(self, suite: Suite, attempt: Callable[[Case], Ending]) -> None:
        self.suite, self.attempt = suite, attempt
        self._offered: dict[tuple[str, str], bool] = {}
        self._lock = Lock()

    def declines(self, case: Case, ending: Ending) -> bool:
        if ending.status != REFUSED or not case.feature:
            return ending.status == NOT_OFFERED
        with self._lock:
            if (key := (case.feature, case.operation)) not in self._offered:
                statuses = (self.attempt(other).status for other in self.suite.witnesses(case))
                self._offered[key] = any(s not in (REFUSED, NOT_OFFERED) for s in statuses)
            return not self._offered[key]


def attempt(suite: Suite, implementation: Implementation, case: Case) -> Ending:
    """A case runs in a new folder with only its inputs, so no output can be left from before."""
    with TemporaryDirectory(prefix="inkspec-") as name:
        suite.copy(case, case.inputs, Path(name))
        return implementation(case, Path(name))


def run_cases(
    suite: Suite, cases: list[Case], implementation: Implementation, jobs: int = 1
) -> Iterator[Outcome]:
    """The outcomes of some of a suite's cases, in order. Only other programs run side by side."""
    run = partial(attempt, suite, implementation)
    outcome = partial(outcome_of, suite, Offers(suite, run))
    if not isinstance(implementation, Program):
        yield from map(outcome, cases)
        return
    pool = ThreadPoolExecutor(jobs)
    try:
        yield from pool.map(outcome, cases)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        implementation.stop()


def outcome_of(suite: Suite, offers: Offers, case: Case) -> Outcome:
    ending = offers.attempt(case)
    if offers.declines(case, ending):
        return Outcome(case, Verdict.NOT_OFFERED)
    return judge(suite, case, ending)


def judge(suite: Suite, case: Case, ending: Ending) -> Outcome:
    """The verdict on a case that is offered."""
    if difference := _fault(suite, case, ending.status, ending.output):
        return Outcome(case, Verdict.FAILED, difference, ending, suite.read)
    return Outcome(case, Verdict.PASSED)


def _fault(suite: Suite, case: Case, status: int | str, output: bytes | None) -> Difference | None:
    if isinstance(status, str):
        return Difference(status)
    if case.expected is None:
        if status != REFUSED:
            return Difference(f"exit status {status}, but this input must be refused with 2")
        return None if output is None else Difference("refused, but left an output behind")
    if status != DONE:
        return Difference(f"exit status {status} on valid input")
    if output is None:
        return Difference("exit status 0, but no output")
    if case.large and _has_the_hash(case, output, case.sha256[case.expected]):
        return None
    return first_difference(case.compare, suite.read(case, case.expected), output)


def _has_the_hash(case: Case, output: bytes, wanted: str) -> bool:
    """A right output is known by its hash, so a large answer need not be unpacked or made."""
    if sha256(output).hexdigest() == wanted:
        return True
    return sha256(in_our_form(case.compare, Path(case.output).suffix, output)).hexdigest() == wanted
