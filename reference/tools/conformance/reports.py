"""The report of a run: for people, as JSON and as JUnit."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from xml.etree import ElementTree

from reference.tools.conformance.failures import Failures
from reference.tools.conformance.runner import Outcome, Verdict
from reference.tools.conformance.suite import Case

FAILURES = Path("inkspec-failures")

_ONLY_REFUSALS = "Only refusals passed, as they would for a program that refuses everything."


class Report:
    """The outcomes of a run. It prints as its `notes` and then its `verdicts`.

    required    the operations that must be offered
    named       the operations whose functions were given
    strict      whether each of those must pass a case with valid input
    unchecked   a line for each demand that could not be checked
    fail_fast   whether to stop taking outcomes at the first that fails the run
    when_alone  says what a failed case does when no other runs before it
    """

    def __init__(
        self,
        outcomes: Iterable[Outcome],
        failures: Failures,
        *,
        required: Sequence[str] = (),
        named: Sequence[str] = (),
        strict: bool = False,
        unchecked: Sequence[str] = (),
        fail_fast: bool = False,
        when_alone: Callable[[Case], str] = lambda case: "",
    ) -> None:
        self.outcomes: list[Outcome] = []
        self.stopped = False
        self._named, self._strict, self._unchecked = named, strict, unchecked
        self._required = list(dict.fromkeys(required))
        for outcome in outcomes:
            if outcome.verdict == Verdict.NOT_OFFERED and outcome.case.operation in required:
                outcome = outcome._replace(required=not _is_optional(outcome.case))
            if outcome.verdict == Verdict.FAILED:
                failures.add(outcome)
            # The outputs of all the cases together could fill the memory, so they are dropped.
            ending = outcome.ending and outcome.ending._replace(output=None, filter=None, later=())
            self.outcomes.append(outcome._replace(ending=ending, files=None))
            if fail_fast and outcome.is_bad:
                self.stopped = True
                break
        self._failures = failures.paragraphs(when_alone)

    @property
    def conforms(self) -> bool:
        """Whether no case failed, and enough passed: see `_shortfalls`."""
        return not self._shortfalls() and not any(outcome.is_bad for outcome in self.outcomes)

    def _shortfalls(self) -> list[str]:
        """The reasons for which a run without a failed case still does not conform."""
        if any(outcome.is_bad for outcome in self.outcomes):
            return []
        if not any(outcome.verdict == Verdict.PASSED for outcome in self.outcomes):
            return ["No case passed, so nothing is shown to conform."]
        valid = [outcome for outcome in self.outcomes if outcome.case.expected]
        if {outcome.verdict for outcome in valid} == {Verdict.NOT_OFFERED}:
            return [_ONLY_REFUSALS]
        return self._stubs() if self._strict else []

    def _stubs(self) -> list[str]:
        valid = [outcome for outcome in self.outcomes if outcome.case.expected]
        asked = {outcome.case.operation for outcome in valid}
        passed = {outcome.case.operation for outcome in valid if outcome.verdict == Verdict.PASSED}
        return [
            f"A function was given for {name}, but it passed no case with valid input."
            for name in self._named
            if name in asked - passed
        ]

    def warnings(self) -> list[str]:
        """What was let pass, for a caller who does not read the report."""
        older = {f"{o.case.operation} seems older: {o.reason}." for o in self.outcomes if o.excused}
        advice = "That counts as not offered, and fails with strict=True."
        return [*(f"{line} {advice}" for line in sorted(older) + self._stubs()), *self._unchecked]

    def __repr__(self) -> str:
        return "\n".join([*self.notes(), self.verdicts()])

    def verdicts(self) -> str:
        """Each failure, and then the count of each verdict for each operation."""
        groups: dict[str, list[Outcome]] = {}
        for outcome in self.outcomes:
            groups.setdefault(outcome.case.operation, []).append(outcome)
        groups["in all"] = self.outcomes
        lines = [*self._failures, *filter(None, map(_remark, self.outcomes))]
        lines += [f"{name:<10} {_tally(group)}" for name, group in groups.items()]
        lacking = Counter(o.case.operation for o in self.outcomes if o.required)
        for name, count in lacking.items():
            lines.append(f"{name} is required, but is not offered in {count} of its cases.")
        lines += self._shortfalls()
        passed = (o.case for o in self.outcomes if o.verdict == Verdict.PASSED)
        if self.conforms and not any(case.expected for case in passed):
            lines.append(_ONLY_REFUSALS)
        if self.stopped:
            lines.append("The run stopped at its first failure.")
        return "\n".join(lines)

    def notes(self) -> list[str]:
        """Lines on what was not checked and why, and on a scan the times."""
        lines = [*_not_offered(self.outcomes), *self._unchecked]
        if not self.stopped:
            run = {outcome.case.operation for outcome in self.outcomes if outcome.case.expected}
            left_out = (name for name in self._named if name not in run)
            lines += [f"NOT CHECKED {name}: no valid input was chosen" for name in left_out]
            asked = {o.case.operation for o in self.outcomes if not _is_optional(o.case)}
            left_out = (name for name in self._required if name not in asked)
            lines += [f"NOT CHECKED {name}: no required case was chosen" for name in left_out]
        for outcome in self.outcomes:
            if outcome.seconds:
                theirs, ours = outcome.seconds
                lines.append(f"TIME {outcome.case.id:<26} {theirs:8.3f} s, and ours {ours:8.3f} s")
        return lines

    def json(self) -> str:
        """The report as JSON, in format 1. docs/conformance.md lists the fields."""
        counts = Counter(outcome.verdict for outcome in self.outcomes)
        report = {
            "format": 1,
            "conforms": self.conforms,
            "stopped": self.stopped,
            "totals": {verdict.value: counts[verdict] for verdict in Verdict},
            "cases": list(map(_json_fields, self.outcomes)),
        }
        return json.dumps(report, indent=1) + "\n"

    def junit(self) -> str:
        """The report as JUnit XML. Cases that are not offered, and known failures, are skipped."""
        root = ElementTree.Element("testsuite", name="inkspec conformance", errors="0")
        for outcome in self.outcomes:
            case, fields = outcome.case, _json_fields(outcome)
            seconds = outcome.seconds[0] if outcome.seconds else outcome.elapsed
            test = _add_test(root, case.operation, case.id, seconds)
            if outcome.verdict != Verdict.PASSED:
                details = (str(fields[key] or "") for key in ("found", "when", "pattern", "reason"))
                verdict = outcome.verdict + ", but required" * outcome.required
                message = f"{verdict}: {'; '.join(filter(None, details))}".rstrip(": ")
                tag = "failure" if outcome.is_bad else "skipped"
                _add_reason(test, tag, f"{message} (clause {case.clause})")
        if shortfalls := self._shortfalls():
            test = _add_test(root, "suite", "any case passes", 0)
            _add_reason(test, "failure", " ".join(shortfalls))
        for total, path in [("tests", "*"), ("failures", "*/failure"), ("skipped", "*/skipped")]:
            root.set(total, str(len(root.findall(path))))
        ElementTree.indent(root)
        return ElementTree.tostring(root, encoding="unicode") + "\n"


def _is_optional(case: Case) -> bool:
    """Whether an implementation of the case's operation may lack the feature that the case needs.

    A feature that is a whole operation, such as `denoise` or `jbig2`, ends that operation's name.
    """
    return case.feature is not None and not case.operation.endswith(case.feature)


def _add_test(
    root: ElementTree.Element, group: str, name: str, seconds: float
) -> ElementTree.Element:
    return ElementTree.SubElement(
        root, "testcase", classname=group, name=name, time=f"{seconds:.3f}"
    )


def _add_reason(test: ElementTree.Element, tag: str, reason: str) -> None:
    """Some readers show the element's message, and others, such as GitLab, its text."""
    printable = re.sub(r"[^ -~]", "?", reason)
    ElementTree.SubElement(test, tag, message=printable).text = printable


def _json_fields(outcome: Outcome) -> dict[str, object]:
    case, difference, ending = outcome.case, outcome.difference, outcome.ending
    seconds, our_seconds = outcome.seconds or (None, None)
    return {
        "id": case.id,
        "clause": case.clause,
        "verdict": outcome.verdict,
        "found": difference and difference.message,
        "pixel": difference and difference.pixel,
        "pattern": difference and difference.symptom and difference.symptom.text,
        "when": (difference and ending and ending.when) or None,
        "reason": _reason(outcome) or None,
        "required": outcome.required or None,
        "seconds": seconds,
        "our_seconds": our_seconds,
    }


def _tally(outcomes: list[Outcome]) -> str:
    counts = Counter(outcome.verdict for outcome in outcomes)
    return ", ".join(f"{counts[v]} {v}" for v in Verdict if counts[v]) or "no cases"


def _remark(outcome: Outcome) -> str:
    """The paragraph for an unexpected pass or a near tie. Other outcomes have none."""
    case, verdict, difference = outcome.case, outcome.verdict, outcome.difference
    if verdict == Verdict.UNEXPECTED_PASS:
        return f"UNEXPECTED PASS {case.id}\n  Take it off the list of known failures.\n"
    if verdict == Verdict.PASSED and difference:
        return f"NEAR TIE {case.id}\n  {difference.message}\n"
    return ""


def _reason(outcome: Outcome) -> str:
    """Why a case is not offered, with the last line of what the implementation said."""
    said = outcome.ending.log.strip().rpartition("\n")[2] if outcome.ending else ""
    return f"{outcome.reason} ({said})" if outcome.reason and said else outcome.reason


def _not_offered(outcomes: list[Outcome]) -> Iterator[str]:
    """A line for each operation and reason, which names the cases or what they have in common."""
    groups: dict[tuple[str, str], list[Outcome]] = {}
    for outcome in outcomes:
        if outcome.verdict == Verdict.NOT_OFFERED:
            groups.setdefault((outcome.case.operation, outcome.reason), []).append(outcome)
    for first, *others in groups.values():
        shared = set(first.case.options).intersection(*(o.case.options for o in others))
        options = " ".join(word for word in first.case.options if word in shared)
        more = f" and {len(others)} more" + f", all with {options}" * bool(options)
        yield f"NOT OFFERED {first.case.id}{more if others else ''}: {_reason(first)}"
