"""Outcomes for people, and as JSON and JUnit."""

import json
import re
import shlex
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

from reference.conformance.comparison import first_ink, wrong_pixels
from reference.conformance.runner import Outcome, Verdict
from reference.conformance.suite import Case, write_under
from reference.errors import InputError
from reference.formats.files import about, make_folder
from reference.formats.images import parse_page, read_page
from reference.operations import OPERATIONS, kinds

FAILURES = Path("inkspec-failures")


class Report:
    """The outcomes of a run. It prints as each failure, and then a summary.

    The files of a failure are kept under `out`. `repeat` says how to run its case from there.
    """

    def __init__(
        self, outcomes: Iterable[Outcome], repeat: Callable[[Case, Path], str], out: Path
    ) -> None:
        self.outcomes: list[Outcome] = []
        self._remarks: list[str] = []
        for outcome in outcomes:
            if remark := _remark(outcome, repeat, out / outcome.case.id):
                self._remarks.append(remark)
            self.outcomes.append(outcome._replace(ending=None, files=None))

    @property
    def conforms(self) -> bool:
        """Nothing went wrong, and at least one case passed."""
        return bool(self._passed()) and not any(outcome.is_bad for outcome in self.outcomes)

    def _passed(self) -> list[Case]:
        return [outcome.case for outcome in self.outcomes if outcome.verdict == Verdict.PASSED]

    def __repr__(self) -> str:
        groups: dict[str, list[Outcome]] = {}
        for outcome in self.outcomes:
            groups.setdefault(outcome.case.operation, []).append(outcome)
        groups["in all"] = self.outcomes
        lines = self._remarks + [f"{name:<10} {_tally(group)}" for name, group in groups.items()]
        if not any(outcome.is_bad for outcome in self.outcomes):
            if not self._passed():
                lines.append("No case passed, so nothing is shown to conform.")
            elif not any(case.expected for case in self._passed()):
                lines.append(
                    "Only refusals passed, as they would for a program that refuses everything."
                )
        return "\n".join(lines)

    def json(self) -> str:
        counts = Counter(outcome.verdict for outcome in self.outcomes)
        cases = [
            {
                "id": case.id,
                "clause": case.clause,
                "verdict": verdict,
                "found": difference and difference.message,
                "pixel": difference and difference.pixel,
                "pattern": (difference and difference.symptom) or None,
            }
            for case, verdict, difference, _, _ in self.outcomes
        ]
        totals = {verdict.value: counts[verdict] for verdict in Verdict}
        report = {"format": 1, "conforms": self.conforms, "totals": totals, "cases": cases}
        return json.dumps(report, indent=1) + "\n"

    def junit(self) -> str:
        """Not offered and known failures are skipped. A run with no pass gets its own failure."""
        root = ElementTree.Element("testsuite", name="inkspec conformance", errors="0")
        for outcome in self.outcomes:
            case, verdict, difference = outcome[:3]
            test = ElementTree.SubElement(root, "testcase", classname=case.operation, name=case.id)
            message = f"{verdict}: {difference.message}" if difference else verdict.value
            if difference and difference.symptom:
                message += f"; {difference.symptom}"
            if verdict != Verdict.PASSED:
                printable = re.sub(r"[^ -~]", "?", f"{message} (clause {case.clause})")
                tag = "failure" if outcome.is_bad else "skipped"
                ElementTree.SubElement(test, tag, message=printable)
        if not self.conforms and root.find("*/failure") is None:
            test = ElementTree.SubElement(
                root, "testcase", classname="suite", name="any case passes"
            )
            ElementTree.SubElement(test, "failure", message="no case passed")
        for total, path in [("tests", "*"), ("failures", "*/failure"), ("skipped", "*/skipped")]:
            root.set(total, str(len(root.findall(path))))
        ElementTree.indent(root)
        return ElementTree.tostring(root, encoding="unicode") + "\n"


def _tally(outcomes: list[Outcome]) -> str:
    counts = Counter(outcome.verdict for outcome in outcomes)
    return ", ".join(f"{counts[v]} {v}" for v in Verdict if counts[v]) or "no cases"


def _remark(outcome: Outcome, repeat: Callable[[Case, Path], str], folder: Path) -> str | None:
    case, verdict, difference = outcome[:3]
    if verdict == Verdict.UNEXPECTED_PASS:
        return f"UNEXPECTED PASS {case.id}\n  Take it off the list of known failures.\n"
    if verdict == Verdict.PASSED and difference:
        return f"NEAR TIE {case.id}\n  {difference.message}\n"
    if verdict != Verdict.FAILED:
        return None
    _keep_files(outcome, folder)
    lines = _how_to_look_into(outcome, repeat(case, folder), folder).items()
    return f"FAILED {case.id}\n" + "".join(f"  {name:<9}{text}\n" for name, text in lines if text)


def _keep_files(outcome: Outcome, folder: Path) -> None:
    case, _, difference, ending, files = outcome
    assert difference and ending and files
    make_folder(folder)
    for name in case.sha256:
        write_under(folder, name, files(case, name))
    for name, data in (case.output, ending.output), ("difference.png", difference.picture):
        with about(folder / name):
            (folder / name).unlink(missing_ok=True)
        if data is not None:
            write_under(folder, name, data)


def _how_to_look_into(outcome: Outcome, repeat: str, folder: Path) -> dict[str, str | None]:
    case, _, difference, ending, _ = outcome
    assert difference and ending
    corner = "; from {},{}".format(*difference.corner) if any(difference.corner) else ""
    picture = f"{folder / 'difference.png'} (blue too dark, red too light{corner})"
    lines = {
        "found": difference.message,
        "pattern": difference.symptom,
        "clause": f"{case.clause} of docs/spec.md",
        "purpose": f"to catch {case.catches}",
        "printed": ending.log.strip().rpartition("\n")[2],
        "expected": case.expected and str(folder / case.expected),
        "picture": picture if difference.picture else None,
        "repeat": repeat,
    }
    pixel = difference.pixel or _first_miscoded(case, ending.output, folder)
    if pixel and OPERATIONS[case.operation].is_explained():
        words = [case.operation, *map(str, case.paths(folder)), *case.options]
        lines["explain"] = shlex.join(
            ["inkspec", "explain", *words, "--at", "{},{}".format(*pixel)]
        )
    return lines


def _first_miscoded(case: Case, output: bytes | None, folder: Path) -> tuple[int, int] | None:
    """For an encoder of pages: the first pixel at which its file decodes wrongly."""
    kind = OPERATIONS[case.operation].output
    if case.expected and output and isinstance(kind, kinds.BytesKind) and kind is not kinds.CODE:
        with suppress(InputError):
            if output[:12] == (folder / case.expected).read_bytes()[:12]:  # Not another size.
                page, decoded = read_page(case.paths(folder)[0]).image, parse_page(output).image
                if (page.width, page.height) == (decoded.width, decoded.height):
                    return first_ink(wrong_pixels(page, decoded))
    return None
