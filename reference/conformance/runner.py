"""Running cases, and judging how they end (docs/spec.md, 11.2)."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from enum import StrEnum
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from reference.conformance.comparison import Difference, first_difference
from reference.conformance.implementations import Ending, Implementation, Program
from reference.conformance.suite import Case, Suite
from reference.formats.files import about, read_bytes

_DONE, _REFUSED, _NOT_OFFERED = 0, 2, 3


class Verdict(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    NOT_OFFERED = "not offered"
    KNOWN_FAILURE = "known failure"
    UNEXPECTED_PASS = "unexpected pass"


class Outcome(NamedTuple):
    case: Case
    verdict: Verdict
    difference: Difference | None = None
    output: bytes | None = None
    log: str = ""

    @property
    def is_bad(self) -> bool:
        return self.verdict in (Verdict.FAILED, Verdict.UNEXPECTED_PASS)

    def given(self, known_failures: set[str]) -> "Outcome":
        """A listed case is expected to fail, so that a list cannot go stale unnoticed."""
        swaps = {Verdict.FAILED: Verdict.KNOWN_FAILURE, Verdict.PASSED: Verdict.UNEXPECTED_PASS}
        listed = self.case.id in known_failures
        return self._replace(verdict=swaps.get(self.verdict, self.verdict)) if listed else self


def run_suite(suite: Suite, implementation: Implementation, jobs: int = 1) -> Iterator[Outcome]:
    """The outcomes, in the suite's order. Only other programs run side by side."""
    run = partial(run_case, suite, implementation)
    if not isinstance(implementation, Program):
        yield from map(run, suite.cases)
        return
    pool = ThreadPoolExecutor(jobs)
    try:
        yield from pool.map(run, suite.cases)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        implementation.stop()


def run_case(suite: Suite, implementation: Implementation, case: Case) -> Outcome:
    """A case runs in a new folder with only its inputs, so no output can be left from before."""
    with TemporaryDirectory(prefix="inkspec-") as name:
        folder = Path(name)
        copy_files(suite, case, case.inputs, folder)
        ending = implementation(case.arguments(folder, folder / case.output))
        return judge(suite, case, ending, folder / case.output)


def copy_files(suite: Suite, case: Case, names: list[str], folder: Path) -> None:
    for name in names:
        with about(folder / name):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(suite.read(case, name))


def judge(suite: Suite, case: Case, ending: Ending, output_path: Path) -> Outcome:
    if ending.status == _NOT_OFFERED:
        return Outcome(case, Verdict.NOT_OFFERED)
    output = read_bytes(output_path) if output_path.is_file() else None
    difference = _fault(suite, case, ending.status, output)
    verdict = Verdict.FAILED if difference else Verdict.PASSED
    return Outcome(case, verdict, difference, output, ending.log)


def _fault(suite: Suite, case: Case, status: int | str, output: bytes | None) -> Difference | None:
    if isinstance(status, str):
        return Difference(status)
    if case.expected is None:
        if status != _REFUSED:
            return Difference(f"exit status {status}, but this input must be refused with 2")
        return None if output is None else Difference("refused, but left an output behind")
    if status != _DONE:
        return Difference(f"exit status {status} on valid input")
    if output is None:
        return Difference("exit status 0, but no output")
    return first_difference(case.compare, suite.read(case, case.expected), output)
