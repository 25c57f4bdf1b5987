"""Running cases, and judging how they end (docs/spec.md, 11.2)."""

from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from enum import StrEnum
from functools import partial
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from typing import NamedTuple

from reference.errors import InputError
from reference.formats.netpbm import read_netpbm, write_pgm
from reference.image import WHITE, as_graymap
from reference.tools.conformance.comparison import (
    Difference,
    canonical_form,
    filter_difference,
    first_difference,
)
from reference.tools.conformance.faults import Fault
from reference.tools.conformance.implementations import (
    DONE,
    NOT_OFFERED,
    REFUSED,
    Ending,
    Implementation,
    Mishap,
    Program,
)
from reference.tools.conformance.near_ties import estimates_at, settled_coplanar
from reference.tools.conformance.suite import Case, Suite
from reference.tools.operations.grey import Coplanar


class Verdict(StrEnum):
    """What a report says of one case."""

    PASSED = "passed"
    FAILED = "failed"
    NOT_OFFERED = "not offered"
    KNOWN_FAILURE = "known failure"
    UNEXPECTED_PASS = "unexpected pass"


class Outcome(NamedTuple):
    """The verdict on a case, and the evidence for it.

    difference  what was wrong; for a pass, what near ties changed
    ending      how the call ended, for a failure or a case that is not offered
    files       reads a failed case's files, by their names
    reason      why the case is not offered
    excused     whether it is not offered only because a function seems older than its feature
    required    whether it is not offered although `--require` asks for it
    seconds     on a scan, the implementation's time and ours
    elapsed     the seconds of the implementation's call, or 0 if they are unknown
    """

    case: Case
    verdict: Verdict
    difference: Difference | None = None
    ending: Ending | None = None
    files: Callable[[Case, str], bytes] | None = None
    reason: str = ""
    excused: bool = False
    required: bool = False
    seconds: tuple[float, float] | None = None
    elapsed: float = 0

    @property
    def is_bad(self) -> bool:
        """Whether this outcome fails the run."""
        return self.required or self.verdict in (Verdict.FAILED, Verdict.UNEXPECTED_PASS)


class Offers:
    """Decides whether an implementation offers a case (clause 11.5).

    Exit status 3 always means "not offered". An implementation that is older than a feature offers
    none of its cases, however they end. To recognise one, the feature's small, valid cases are
    run, even if they were not chosen. It must refuse or decline every one.
    """

    def __init__(self, suite: Suite, attempt: Callable[[Case], Ending]) -> None:
        self.suite, self.attempt = suite, attempt
        self._declined: dict[tuple[str, str], Ending | None] = {}
        self._lock = Lock()

    def not_offered(self, case: Case, ending: Ending) -> Outcome | None:
        """The outcome "not offered" with its reason, or None if the case is offered."""
        if ending.status == NOT_OFFERED:
            reason = ending.reason or "exit status 3"
            return Outcome(case, Verdict.NOT_OFFERED, ending=ending, reason=reason)
        if (declined := self._feature_declined(case, ending)) is None:
            return None
        how = declined.excuse or "refuses or declines"
        reason = f"it {how} each valid case of the later feature {case.feature}"
        excused = bool(declined.excuse)
        return Outcome(case, Verdict.NOT_OFFERED, ending=ending, reason=reason, excused=excused)

    def lacks_the_feature_of(self, case: Case) -> bool:
        """Whether the case needs a later feature that is not offered."""
        return self._feature_declined(case, None) is not None

    def _feature_declined(self, case: Case, ending: Ending | None) -> Ending | None:
        if not case.feature:
            return None
        with self._lock:
            if (key := (case.feature, case.operation)) not in self._declined:
                self._declined[key] = self._how_the_feature_is_declined(case, ending)
        return self._declined[key]

    def _how_the_feature_is_declined(self, case: Case, ending: Ending | None) -> Ending | None:
        """How one of the feature's small, valid cases ended, if all of them were turned down.

        A function has no excuse if the feature is its whole operation, since it cannot be older.
        """
        features = {c.feature for c in self.suite.cases if c.operation == case.operation}
        may_be_older = None in features
        declined = None
        for probe in sorted(self.suite.feature_probes(case), key=lambda probe: probe != case):
            result = ending if ending and probe == case else self.attempt(probe)
            if result.status not in (REFUSED, NOT_OFFERED) and not (may_be_older and result.excuse):
                return None
            if declined is None or result.excuse:
                declined = result
        return declined


def attempt(suite: Suite, implementation: Implementation, case: Case) -> Ending:
    """Run one case. It gets a new folder, so that no earlier output can pass for its own."""
    # Windows cannot remove a file that the implementation has left open.
    with TemporaryDirectory(prefix="inkspec-", ignore_cleanup_errors=True) as name:
        suite.copy(case, case.inputs, Path(name))
        return implementation(case, Path(name))


def run_cases(
    suite: Suite, cases: list[Case], implementation: Implementation, jobs: int = 1
) -> Generator[Outcome, None, None]:
    """Run these cases, and yield their outcomes in order. Only a `Program` runs several `jobs`."""
    outcome = partial(outcome_of, Offers(suite, partial(attempt, suite, implementation)))
    if not isinstance(implementation, Program):
        yield from map(outcome, cases)
        return
    pool = ThreadPoolExecutor(jobs)
    try:
        yield from pool.map(outcome, cases)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        implementation.stop()


def outcome_of(offers: Offers, case: Case) -> Outcome:
    """Run one case and judge it."""
    ending = offers.attempt(case)
    outcome = offers.not_offered(case, ending) or judge(offers.suite, case, ending)
    return outcome._replace(elapsed=ending.seconds)


def judge(suite: Suite, case: Case, ending: Ending) -> Outcome:
    """The verdict on a case that is offered. If there were several calls, each must be right."""
    for call in ending, *ending.later:
        if difference := _difference(suite, case, call):
            return Outcome(case, Verdict.FAILED, difference, call, suite.read)
    return Outcome(case, Verdict.PASSED)


def _difference(suite: Suite, case: Case, ending: Ending) -> Difference | None:
    """What is wrong with one call, or None if it is right."""
    status, output = ending.status, ending.output
    if isinstance(status, Mishap):
        return Difference(status.message, status.fault)
    if case.expected is None:
        if status != REFUSED:
            finding = f"exit status {status}, but this input must be refused with 2"
            return Difference(finding, Fault.NOT_REFUSED)
        if output is not None:
            return Difference("refused, but left an output behind", Fault.UNWANTED_OUTPUT)
        return None
    if status != DONE:
        return Difference(f"exit status {status} on valid input", Fault.WRONG_STATUS)
    if ending.filter:
        return filter_difference(suite.read(case, case.expected), ending.filter)
    if output is None:
        return Difference("exit status 0, but no output", Fault.NO_OUTPUT)
    if sha256(output).hexdigest() == case.sha256[case.expected]:
        return None
    if case.large and case.canonical and _has_the_canonical_hash(case, output):
        return None
    expected = suite.read(case, case.expected)
    if case.operation == Coplanar.name:
        return _coplanar_difference(case, suite.read(case, case.inputs[0]), expected, output)
    return first_difference(case.compare, expected, output)


def _has_the_canonical_hash(case: Case, output: bytes) -> bool:
    """Whether the output spells the answer, which saves unpacking or making a large one."""
    try:
        form = canonical_form(case.compare, Path(case.output).suffix, output)
    except InputError:
        return False
    return sha256(form).hexdigest() == case.canonical


def _coplanar_difference(
    case: Case, source: bytes, expected: bytes, output: bytes
) -> Difference | None:
    """Compare by clause 11.3. After a single pass, a difference names the pixel's estimate."""
    operation, difference = case.declared(), first_difference(case.compare, expected, output)
    assert isinstance(operation, Coplanar)
    if operation.passes > 1 or (difference and not difference.pixel):
        return difference
    image, want, got = (as_graymap(read_netpbm(data)) for data in (source, expected, output))
    if difference is None:
        allowed = write_pgm(settled_coplanar(operation, image, want, got))
        difference = first_difference("pixels", allowed, output)
    if difference is None or difference.pixel is None:
        return difference
    estimate = min(max(estimates_at(operation, image, *difference.pixel)[0], 0), WHITE)
    gap = abs(got.pixel(*difference.pixel) - estimate)
    remark = f": that is {gap:.3f} from the estimate {estimate:.3f}"
    return difference._replace(finding=difference.finding + remark)
