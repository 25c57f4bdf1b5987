"""A list of the cases that are expected to fail."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from reference.formats.files import about, read_text
from reference.tools.conformance.runner import Outcome, Verdict
from reference.tools.conformance.suite import chosen, matches


@dataclass(frozen=True)
class KnownFailures:
    """Ids and globs. A listed case must fail, so that the list cannot go stale unnoticed.

    A glob may have been written before the cases of later editions existed. So such a case may pass
    or fail, unless it is listed by its whole id.
    """

    lines: Sequence[str] = ()

    @staticmethod
    def read(path: Path | None, ids: Sequence[str]) -> "KnownFailures":
        """Read a file with an id or a glob on each line. Each must match one of `ids`."""
        if path is None:
            return KnownFailures()
        texts = (line.partition("#")[0].strip() for line in read_text(path).split("\n"))
        lines = [text for text in texts if text]
        with about(path):
            chosen(ids, lines)
        return KnownFailures(lines)

    def applied_to(self, outcome: Outcome) -> Outcome:
        """The outcome as a known failure or an unexpected pass, if its case is listed."""
        case = outcome.case
        if not any(matches(case.id, line) for line in self.lines):
            return outcome
        if outcome.verdict == Verdict.FAILED:
            return outcome._replace(verdict=Verdict.KNOWN_FAILURE)
        if outcome.verdict == Verdict.PASSED and (case.edition == 1 or case.id in self.lines):
            return Outcome(case, Verdict.UNEXPECTED_PASS)
        return outcome
