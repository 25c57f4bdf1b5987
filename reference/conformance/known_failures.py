"""A list of the cases that are expected to fail."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from reference.conformance.runner import Outcome, Verdict
from reference.conformance.suite import chosen, matches
from reference.formats.files import about, read_text


@dataclass(frozen=True)
class KnownFailures:
    """Ids and globs. A listed case must fail, so that the list cannot go stale unnoticed.

    But a glob may be older than a case of a later edition, and so lets that case pass too.
    """

    lines: Sequence[str] = ()

    @staticmethod
    def read(path: Path | None, ids: Sequence[str]) -> "KnownFailures":
        """A text file with an id or a glob on each line. `#` starts a comment."""
        if path is None:
            return KnownFailures()
        texts = (line.partition("#")[0].strip() for line in read_text(path).split("\n"))
        lines = [text for text in texts if text]
        with about(path):
            chosen(ids, lines)
        return KnownFailures(lines)

    def applied_to(self, outcome: Outcome) -> Outcome:
        case = outcome.case
        if not any(matches(case.id, line) for line in self.lines):
            return outcome
        if outcome.verdict == Verdict.FAILED:
            return Outcome(case, Verdict.KNOWN_FAILURE, outcome.difference)
        if outcome.verdict == Verdict.PASSED and (case.edition == 1 or case.id in self.lines):
            return Outcome(case, Verdict.UNEXPECTED_PASS)
        return outcome
