"""Grading a class: finding its submissions, and a row of marks for each."""

import csv
import io
import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from reference.errors import InputError, require
from reference.formats.files import about
from reference.tools.exercises.drawing import error_text
from reference.tools.exercises.grading import grade
from reference.tools.exercises.steps import Step, in_words
from reference.tools.exercises.student import Student
from reference.tools.exercises.submissions import SUFFIXES, read_source

Remark = Callable[[str], None]


def submissions_in(paths: Sequence[Path], remark: Remark) -> list[Path]:
    """The named files, and the Python files and notebooks under the named folders, each once."""
    found: dict[str, Path] = {}
    for path in paths:
        with about(path):
            path.stat()
            files = list(_files_under(path, remark)) if path.is_dir() else [path]
            require(bool(files), "it holds no .py or .ipynb file; name the submissions' folder")
        for file in files:
            found.setdefault(os.path.normcase(os.path.abspath(file)), file)
    return list(found.values())


def _files_under(folder: Path, remark: Remark) -> Iterator[Path]:
    """Hidden files, Jupyter's and macOS's copies, and virtual environments are left out."""
    for parent, folders, names in os.walk(folder, onerror=lambda error: remark(str(error))):
        if "pyvenv.cfg" in names:
            folders[:] = names = []
        folders[:] = sorted(f for f in folders if not f.startswith((".", "__MACOSX", "__pycache")))
        files = [Path(parent, name) for name in sorted(names) if not name.startswith(".")]
        yield from (file for file in files if file.suffix.lower() in SUFFIXES)
        others = [file.name for file in files if file.suffix.lower() not in SUFFIXES]
        if others := others + [name for name in folders if Path(parent, name).is_symlink()]:
            remark(f"{parent}: only .py and .ipynb files are graded, so not {', '.join(others)}")


def remarks_on(student: Student) -> Iterator[str]:
    """What a student or a teacher should know of a file, besides its verdicts."""
    for outcome in student.skipped.values():
        yield f"{student.path}: skipped a statement. {error_text(student, outcome)}"
    if student.imports_our_package:
        yield f"{student.path}: flagged, since it imports inkspec's own code, which has the answers"


def verdicts_of(path: Path, steps: Sequence[Step], seconds: float, remark: Remark) -> list[str]:
    """One submission's verdict in each step. That of a passed step starts with "done"."""
    try:
        require(path.is_file(), f"{path}: this is no ordinary file, or a link to none")
        student = Student(path, read_source(path), seconds)
    except InputError as error:
        remark(str(error))
        return ["unreadable"] * len(steps)
    with student:
        if (loading := student.load()).error:
            remark(f"{path} does not load. {error_text(student, loading)}")
            verdicts = ["does not load"] * len(steps)
        else:
            failures = (grade(student, step, shrink=False) for step in steps)
            verdicts = [failure.verdict if failure else "done" for failure in failures]
    for text in remarks_on(student):
        remark(text)
    flag = " (flagged: imports inkspec)" if student.imports_our_package else ""
    return [verdict + flag for verdict in verdicts]


def _passed(verdicts: Sequence[str]) -> int:
    return sum(verdict.startswith("done") for verdict in verdicts)


def as_line(path: Path, steps: Sequence[Step], verdicts: Sequence[str]) -> str:
    """A submission's row for the terminal, with the steps gathered by their verdicts."""
    groups = (
        f"{in_words(step for step, own in zip(steps, verdicts) if own == verdict)}: {verdict}"
        for verdict in dict.fromkeys(verdicts)
    )
    return f"{path}: {'; '.join(groups)}; passed {_passed(verdicts)} of {len(steps)}"


def as_csv(steps: Sequence[Step], marks: dict[Path, list[str]]) -> str:
    """The table for a spreadsheet. A name that it could take for a formula gets a ' in front."""
    text = io.StringIO()
    table = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    table.writerow(["name", *(f"step {step.number}" for step in steps), "passed"])
    for path, verdicts in marks.items():
        is_plain = str(path)[0] in "./\\_" or str(path)[0].isalnum()
        table.writerow([str(path) if is_plain else f"'{path}", *verdicts, _passed(verdicts)])
    return text.getvalue()
