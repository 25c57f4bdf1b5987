"""Outcomes for people, and as JSON and JUnit."""

import json
import re
import shlex
from collections import Counter
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

from reference.conformance.runner import Outcome, Verdict, copy_files
from reference.conformance.suite import Suite
from reference.errors import InputError
from reference.fast.engine import FAST
from reference.formats.files import about, make_folder, write_bytes
from reference.formats.netpbm import read_netpbm
from reference.image import as_bitmap

_EXPLAINED = "apply", "coplanar", "binarize", "context", "glf", "encode", "decode", "uncode"


def conforms(outcomes: list[Outcome]) -> bool:
    """Nothing went wrong, and at least one case passed."""
    passed = any(outcome.verdict == Verdict.PASSED for outcome in outcomes)
    return passed and not any(outcome.is_bad for outcome in outcomes)


def summary(outcomes: list[Outcome]) -> str:
    """A line for each operation, and one for all."""
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome.case.operation, []).append(outcome)
    lines = [
        f"{name:<10} {_tally(group)}" for name, group in [*groups.items(), ("in all", outcomes)]
    ]
    if not any(outcome.is_bad for outcome in outcomes):
        passed = [outcome.case for outcome in outcomes if outcome.verdict == Verdict.PASSED]
        if not passed:
            lines.append("No case passed, so nothing is shown to conform.")
        elif not any(case.expected for case in passed):
            lines.append(
                "Only refusals passed, as they would for a program that refuses everything."
            )
    return "\n".join(lines)


def _tally(outcomes: list[Outcome]) -> str:
    counts = Counter(outcome.verdict for outcome in outcomes)
    return ", ".join(f"{counts[v]} {v}" for v in Verdict if counts[v]) or "no cases"


def describe_failure(suite: Suite, outcome: Outcome, command: list[str], root: Path) -> str:
    """Keep a failure's files in a folder of its own, and say how to look into it."""
    case, difference = outcome.case, outcome.difference
    if difference is None:
        return f"UNEXPECTED PASS {case.id}\n  Take it off the list of known failures.\n"
    folder = root / case.id
    _keep_files(suite, outcome, folder)
    arguments = case.arguments(folder, folder / case.output)
    lines = {"found": difference.message, "clause": f"{case.clause} of docs/spec.md"}
    lines["catches"] = case.catches
    if outcome.log.strip():
        lines["printed"] = outcome.log.strip().splitlines()[-1]
    if case.expected:
        lines["expected"] = str(folder / case.expected)
    if difference.picture:
        lines["picture"] = f"{folder / 'difference.png'} (blue too dark, red too light)"
    lines["repeat"] = shlex.join(command + arguments)
    if case.operation in _EXPLAINED and (pixel := _wrong_pixel(suite, outcome)):
        arguments.remove(str(folder / case.output))
        lines["explain"] = shlex.join(
            ["inkspec", "explain", *arguments, "--at", "{},{}".format(*pixel)]
        )
    return f"FAILED {case.id}\n" + "".join(f"  {name:<9}{text}\n" for name, text in lines.items())


def _keep_files(suite: Suite, outcome: Outcome, folder: Path) -> None:
    make_folder(folder)
    copy_files(suite, outcome.case, list(outcome.case.sha256), folder)
    picture = outcome.difference.picture if outcome.difference else None
    for name, data in [(outcome.case.output, outcome.output), ("difference.png", picture)]:
        with about(folder / name):
            (folder / name).unlink(missing_ok=True)
        if data is not None:
            write_bytes(folder / name, data)


def _wrong_pixel(suite: Suite, outcome: Outcome) -> tuple[int, int] | None:
    """For `encode`, that is the first pixel at which the wrong file decodes wrongly."""
    case = outcome.case
    if case.operation == "encode" and case.expected and outcome.output:
        with suppress(InputError):
            page = as_bitmap(read_netpbm(suite.read(case, case.inputs[0])))
            if outcome.output[:12] == suite.read(case, case.expected)[:12]:  # The sizes agree.
                rows = enumerate((page ^ FAST.decode(outcome.output)).rows)
                return next(((page.width - row.bit_length(), y) for y, row in rows if row), None)
    return outcome.difference.pixel if outcome.difference else None


def json_report(outcomes: list[Outcome]) -> str:
    counts = Counter(outcome.verdict for outcome in outcomes)
    cases = [
        {
            "id": case.id,
            "clause": case.clause,
            "verdict": verdict,
            "found": difference.message if difference else None,
            "pixel": difference.pixel if difference else None,
        }
        for case, verdict, difference, _, _ in outcomes
    ]
    totals = {verdict.value: counts[verdict] for verdict in Verdict}
    report = {"format": 1, "conforms": conforms(outcomes), "totals": totals, "cases": cases}
    return json.dumps(report, indent=1) + "\n"


def junit_report(outcomes: list[Outcome]) -> str:
    """Not offered and known failures are skipped. A run with no pass gets a failure of its own."""
    root = ElementTree.Element("testsuite", name="inkspec conformance")
    for outcome in outcomes:
        case, verdict, difference = outcome[:3]
        test = ElementTree.SubElement(root, "testcase", classname=case.operation, name=case.id)
        message = f"{verdict}: {difference.message}" if difference else verdict.value
        if verdict != Verdict.PASSED:
            printable = re.sub(r"[^ -~]", "?", f"{message} (clause {case.clause})")
            ElementTree.SubElement(
                test, "failure" if outcome.is_bad else "skipped", message=printable
            )
    if not conforms(outcomes) and root.find("*/failure") is None:
        test = ElementTree.SubElement(root, "testcase", classname="suite", name="any case passes")
        ElementTree.SubElement(test, "failure", message="no case passed")
    for total, path in [("tests", "*"), ("failures", "*/failure"), ("skipped", "*/skipped")]:
        root.set(total, str(len(root.findall(path))))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode") + "\n"
