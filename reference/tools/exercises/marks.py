"""Grading a class: a row of marks for each submission, and what its student would be told."""

import csv
import io
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from reference.errors import InputError, require
from reference.tools.exercises import report
from reference.tools.exercises.drawing import error_text
from reference.tools.exercises.grading import grade
from reference.tools.exercises.scan import failure_on_scan
from reference.tools.exercises.steps import Step, in_words
from reference.tools.exercises.student import Student
from reference.tools.exercises.submissions import read_source


class Marks(NamedTuple):
    """A verdict for each step, the remarks for the teacher, and the text for the student.

    The verdict of a passed step starts with "done".
    """

    verdicts: list[str]
    remarks: list[str]
    feedback: str
    passed: int = 0
    written: int = 0


def best_marks(
    name: Path, files: Sequence[Path], steps: Sequence[Step], seconds: float, explained: bool
) -> Marks:
    """The marks of the file that passes the most steps, or else has the most of them written."""
    if not files:
        remark = f"{name}: it holds no .py or .ipynb file"
        return Marks(["nothing to grade"] * len(steps), [remark], remark)
    found = {file: _marks_of(file, steps, seconds, explained) for file in files}
    best = max(found, key=lambda file: (found[file].passed, found[file].written))
    marks = found.pop(best)
    if found:
        marks.remarks.insert(0, f"{name}: of its {len(files)} files, {best} counts")
    if marks.passed < len(steps):  # The missing steps may be in a file that could not be run.
        marks.remarks.extend(remark for other in found.values() for remark in other.remarks)
    return marks


def _marks_of(path: Path, steps: Sequence[Step], seconds: float, explained: bool) -> Marks:
    try:
        require(path.is_file(), f"{path}: this is no ordinary file, or a link to none")
        student = Student(path, read_source(path), seconds, path.parent)
    except InputError as error:
        return Marks(["unreadable"] * len(steps), [str(error)], str(error))
    with student:
        results = {
            step: grade(student, step, shrink=explained)
            or failure_on_scan(student, step, explained)
            for step in steps
        }
        lines = [report.verdict_line(*result) for result in results.items()]
        lines += [report.conclusion(student, results, len(steps), False)] if explained else []
    remarks, failures = list(report.remarks_on(student)), list(filter(None, results.values()))
    flag = " (flagged: imports inkspec)" if student.imports_our_package else ""
    return Marks(
        verdicts=[(failure.verdict if failure else "done") + flag for failure in results.values()],
        remarks=[*remarks, *_causes(student, results)],
        feedback="\n\n".join(["\n".join(lines), *remarks]),
        passed=len(steps) - len(failures),
        written=len(steps) - sum(bool(failure.unwritten) for failure in failures),
    )


def _causes(student: Student, results: report.Results) -> Iterator[str]:
    """Why each step that is written lost its mark. Steps with the same cause share a remark."""
    causes: dict[str, list[Step]] = {}
    for step, failure in results.items():
        if not failure or failure.unwritten or failure.outcome in student.skipped.values():
            continue
        if failure.outcome.error:
            cause = error_text(student, replace(failure.outcome, lines=failure.outcome.lines[-1:]))
        elif failure.outcome.changed:
            cause = f"It changes its argument `{failure.outcome.changed[0]}`."
        else:
            cause = "A result is wrong. --feedback shows the input."
        causes.setdefault(cause, []).append(step)
    return (f"{student.path}, {in_words(steps)}: {cause}" for cause, steps in causes.items())


def as_line(name: Path, steps: Sequence[Step], marks: Marks) -> str:
    """A submission's row for the terminal, with the steps gathered by their verdicts."""
    groups = (
        f"{in_words(step for step, own in zip(steps, marks.verdicts) if own == verdict)}: {verdict}"
        for verdict in dict.fromkeys(marks.verdicts)
    )
    return f"{name}: {'; '.join(groups)}; passed {marks.passed} of {len(steps)}"


def as_csv(steps: Sequence[Step], rows: dict[Path, Marks]) -> str:
    """The table for a spreadsheet. A name that it could take for a formula gets a ' in front."""
    text = io.StringIO()
    table = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    table.writerow(["name", *(f"step {step.number}" for step in steps), "passed"])
    for path, marks in rows.items():
        is_plain = str(path)[0] in "./\\_" or str(path)[0].isalnum()
        table.writerow([str(path) if is_plain else f"'{path}", *marks.verdicts, marks.passed])
    return text.getvalue()


def feedback_names(rows: Iterable[Path]) -> dict[Path, Path]:
    """Where each row's feedback goes: its path below the folder that all rows share, as text.

    >>> [name.as_posix() for name in feedback_names(map(Path, ["a/b/c.py", "a/d"])).values()]
    ['b/c.py.txt', 'd.txt']
    """
    parts = {row: Path(os.path.abspath(row)).parts for row in rows}
    levels = zip(*(its[:-1] for its in parts.values()))
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    return {
        row: Path("/".join(its[shared:]).replace(":", "") + ".txt") for row, its in parts.items()
    }
