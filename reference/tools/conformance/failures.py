"""What a report says of the failed cases, and the files that it keeps of them."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from reference.errors import InputError
from reference.formats.files import about, make_folder
from reference.tools.conformance.faults import Fault
from reference.tools.conformance.implementations import shell_line
from reference.tools.conformance.places import rows_to_trace, wrong_place
from reference.tools.conformance.runner import Outcome
from reference.tools.conformance.suite import Case, write_under
from reference.tools.operations import OPERATIONS, kinds
from reference.tools.trace import TRACES

_INDENT = "\n" + " " * 11


class _Group(NamedTuple):
    """Cases that fail in the same way, with the description and the fault of the first."""

    description: dict[str, str | None]
    fault: Fault
    cases: list[Case]


class Failures:
    """Failed cases, in groups that fail in the same way. The first of each is described in full.

    Each one's files are kept under `out`. `repeat` says how to run its case from there.
    """

    def __init__(self, repeat: Callable[[Case, Path], str], out: Path) -> None:
        self.repeat, self.out = repeat, out
        self._groups: dict[object, _Group] = {}

    def add(self, outcome: Outcome) -> None:
        """Keep a failure's files, and put it in its group."""
        case, folder = outcome.case, self.out / outcome.case.id
        assert outcome.difference
        _keep_files(outcome, folder)
        if (way := _way_of_failing(outcome)) not in self._groups:
            description = _description(outcome, self.repeat(case, folder), folder)
            self._groups[way] = _Group(description, outcome.difference.fault, [])
        self._groups[way].cases.append(case)

    def paragraphs(self, when_alone: Callable[[Case], str]) -> list[str]:
        """The text for each group. `when_alone` says what a case does with none before it."""
        paragraphs = []
        for description, fault, (first, *others) in self._groups.values():
            lines = description | {
                "alone": "" if fault is Fault.TIMED_OUT else when_alone(first),
                "alike": f"{len(others)} more failed in the same way:" if others else "",
            }
            paragraphs.append(
                f"FAILED {first.id}\n"
                + "".join(f"  {name:<9}{text}\n" for name, text in lines.items() if text)
                + "".join(f"FAILED {case.id}\n" for case in others)
            )
        return paragraphs


def _way_of_failing(outcome: Outcome) -> object:
    """The key that groups failures: which call failed, where it raised, and what kind of fault.

    If only a later call fails, that is its cause, whatever the output then looks like.
    """
    difference, ending = outcome.difference, outcome.ending
    assert difference and ending
    kind = difference.fault, difference.symptom and difference.symptom.kind
    return outcome.case.operation, ending.when, ending.raised, None if ending.when else kind


def _keep_files(outcome: Outcome, folder: Path) -> None:
    """Write the case's files, its output and the picture of the difference under `folder`."""
    case, difference, ending = outcome.case, outcome.difference, outcome.ending
    assert difference and ending and outcome.files
    make_folder(folder)
    for name in case.sha256:
        write_under(folder, name, outcome.files(case, name))
    output = ending.output
    if ending.filter and case.feature != "blend":  # Its file could have millions of lines.
        with suppress(InputError):
            output = kinds.FILTER.encode(ending.filter, Path(case.output))
    for name, data in (case.output, output), ("difference.png", difference.picture):
        with about(folder / name):
            (folder / name).unlink(missing_ok=True)
        if data is not None:
            write_under(folder, name, data)


def _description(outcome: Outcome, repeat: str, folder: Path) -> dict[str, str | None]:
    """The lines that describe a failure, by their labels. An empty one is not printed."""
    case, difference, ending = outcome.case, outcome.difference, outcome.ending
    assert difference and ending
    corner = "; from {},{}".format(*difference.corner) if any(difference.corner) else ""
    picture = f"{folder / 'difference.png'} (blue too dark, red too light{corner})"
    lines = {
        "found": difference.message,
        "when": ending.when and f"{ending.when}; the first call was right",
        "pattern": difference.symptom and difference.symptom.text,
        "clause": f"{case.clause} of docs/spec.md",
        "purpose": None if ending.when else f"to catch {case.catches}",
        "printed": ending.log.strip().rpartition("\n")[2],
        "raised": _INDENT.join(ending.traceback.splitlines()),
        "expected": case.expected and str(folder / case.expected),
        "picture": picture if difference.picture else None,
        "repeat": repeat,
    }
    if not (pixel := difference.pixel):
        case, pixel = wrong_place(case, ending, folder)
    words = [case.operation, *map(str, case.paths(folder)), *case.options]
    if pixel and OPERATIONS[case.operation].is_explained():
        lines["explain"] = shell_line(
            ["inkspec", "explain", *words, "--at", "{},{}".format(*pixel)]
        )
    if case.operation in TRACES and case.expected:
        rows = rows_to_trace(case, pixel[1]) if pixel else None
        lines["trace"] = shell_line(
            ["inkspec", "trace", *words, *(["--rows", rows] if rows else [])]
        )
    return lines
