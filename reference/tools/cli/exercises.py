"""`inkspec exercises` and `inkspec grade`. The grader is imported only when one of them runs."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from threading import Event, Thread
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Argument, Exit, Option

from reference.errors import InputError, require
from reference.formats.backups import Keeper
from reference.formats.files import (
    STANDARD_STREAM,
    about,
    check_place,
    make_folder,
    write_text,
    writing,
)
from reference.tools.cli import options as o
from reference.tools.cli.terminal import complain, say

if TYPE_CHECKING:
    from reference.tools.exercises.report import Results
    from reference.tools.exercises.steps import Step
    from reference.tools.exercises.student import Student

_OUR_FOLDER = Path("inkspec-exercises")

Steps = Annotated[
    str | None, Option(metavar="LIST", help="Grade these steps, each on its own: 1,2,10-14.")
]
Seconds = Annotated[
    int, Option(min=1, max=3600, metavar="N", help="The time limit for one call of a function.")
]


class _Folder(NamedTuple):
    """Where results go. Only in our own folder is a file replaced without a remark and a backup."""

    path: Path
    force: bool
    is_ours: bool = False

    def write(self, name: str | Path, data: bytes) -> Path:
        make_folder((path := self.path / name).parent)
        _replace(path, data, None if self.is_ours else Keeper(path, force=self.force, always=True))
        return path


def _replace(path: Path, data: bytes, keeper: Keeper | None) -> None:
    with writing(path, keeper) as file:
        file.write(data)
    for remark in keeper.remarks() if keeper else ():
        complain(remark)


def exercises(
    file: Annotated[
        Path, Argument(help="Your Python file or notebook. It is never changed once it exists.")
    ],
    steps: Steps = None,
    hint: Annotated[bool, Option("--hint", help="Give a hint for what is not done.")] = False,
    seconds: Seconds = 10,
    out: Annotated[Path, Option(metavar="DIR", help="Where your pictures go.")] = _OUR_FOLDER,
    force: o.Force = False,
) -> None:
    """Build the algorithms yourself, step by step.

    If FILE is missing, this writes a starter, whose steps follow walkthrough.md. Otherwise it runs
    FILE and grades it, and exits with 1 until every step is done. Without --steps it stops at the
    first step that is not done, and step 16 is optional. In an autograder use `inkspec grade`,
    since a missing file is no failure here.

    Example: inkspec exercises mine.py
    """
    from reference.tools.exercises import submissions
    from reference.tools.exercises.notebook import starter_notebook
    from reference.tools.exercises.report import remarks_on
    from reference.tools.exercises.starter import starter
    from reference.tools.exercises.student import Student

    chosen = _chosen(steps)
    with about(file):
        submissions.check_name(file)
        if not file.exists():
            write_text(file, starter_notebook() if submissions.is_notebook(file) else starter())
            say(f"Wrote {file}. Do its first step, and run this command again.")
            if steps is not None:
                complain("the starter has every step; --steps only chooses which are graded")
            return
    folder = _Folder(out, force, is_ours=out.resolve() == _OUR_FOLDER.resolve())
    with Student(file, submissions.read_source(file), seconds) as student:
        is_done = _grade_steps(student, chosen, steps is None, hint, folder)
        if is_done and {"qm_code", "gain_loss_filter"} <= {step.name for step in chosen}:
            is_done = _run_on_scan(student, hint, folder)
        if is_done and steps is None:
            _grade_the_decoder(student, hint, folder)
    for remark in remarks_on(student):
        complain(remark)
    if not is_done:
        raise Exit(1)


def grade(
    paths: Annotated[
        list[Path],
        Argument(metavar="FILES-OR-FOLDERS", help="Python files, notebooks, or folders of them."),
    ],
    steps: Steps = None,
    csv: Annotated[
        Path | None, Option(metavar="FILE", help="Write the table of marks to this file.")
    ] = None,
    seconds: Seconds = 10,
    by_folder: Annotated[
        bool,
        Option(
            "--by-folder", help="Give each folder inside those named one row, from its best file."
        ),
    ] = False,
    feedback: Annotated[
        Path | None,
        Option(metavar="DIR", help="Write for each row what its student would be told."),
    ] = None,
    force: o.Force = False,
) -> None:
    """Grade the exercises of a class, by default steps 1 to 15.

    The submissions run with your rights, in no sandbox. The exit status is 0 whatever their marks.

    Example: inkspec grade mine.py --steps 1,2,10-14 --csv marks.csv
    """
    from reference.tools.exercises import classes, marks
    from reference.tools.exercises.submissions import SUFFIXES

    chosen, rows = _chosen(steps), classes.rows_in(paths, by_folder, complain)
    if csv:
        is_code = csv.resolve().suffix.lower() in SUFFIXES
        require(not is_code, f"{csv}: this would replace a submission; name one like marks.csv")
        check_place(csv)
    if feedback:
        make_folder(feedback)
    table, names = {}, marks.feedback_names(rows)
    for name, files in rows.items():
        found = table[name] = marks.best_marks(name, files, chosen, seconds, bool(feedback))
        for remark in found.remarks:
            complain(remark)
        say(marks.as_line(name, chosen, found), beside=csv)
        if feedback:
            _Folder(feedback, force).write(names[name], _encoded(f"{found.feedback}\n"))
    if csv:
        mark = "" if csv == STANDARD_STREAM else "\ufeff"  # It tells Excel that this is UTF-8.
        keeper = Keeper(csv, force=force, always=True)
        _replace(csv, _encoded(mark + marks.as_csv(chosen, table)), keeper)


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


def _chosen(text: str | None) -> list[Step]:
    """The steps to grade. Those that they need but leave out are named on standard error."""
    from reference.tools.exercises.steps import STEPS, chosen_steps, in_words

    with about("--steps"):
        chosen = list(STEPS) if text is None else chosen_steps(text)
    if needed := [need for step in chosen for need in step.needs if need not in chosen]:
        complain(f"these steps build on {in_words(needed)}, which --steps leaves ungraded")
    return chosen


def _grade_steps(student: Student, steps: list[Step], stop: bool, hint: bool, out: _Folder) -> bool:
    """Report on the steps, with `stop` up to the first not done. Return whether all are done."""
    from reference.tools.exercises import grading, report

    results: Results = {}
    for step in steps:
        results[step] = grading.grade(student, step)
        say(report.verdict_line(step, results[step]))
        if stop and results[step]:
            break
    _write_pictures(student, results, out)
    say(report.conclusion(student, results, len(steps), hint))
    return not any(results.values())


def _grade_the_decoder(student: Student, hint: bool, out: _Folder) -> None:
    """Report on the optional step. It changes neither standard output nor the exit status."""
    from reference.tools.exercises import grading, report
    from reference.tools.exercises.steps import DECODER

    failure = grading.grade(student, DECODER)
    if failure and failure.unwritten:
        return complain("step 16 is optional: a decoder, which reads your bytes back (chapter 9)")
    print(f"\n{report.verdict_line(DECODER, failure)}", file=sys.stderr)
    _write_pictures(student, {DECODER: failure}, out)
    if failure:
        print(f"\n{report.explanation(student, failure, hint)}", file=sys.stderr)


def _write_pictures(student: Student, results: Results, folder: _Folder) -> None:
    """Write and name the pictures of the finished steps. One that fails changes no verdict."""
    from reference.tools.exercises.report import pictures

    try:
        for step, picture in pictures(student, results):
            if isinstance(picture, str):
                complain(f"step {step.number}: {picture}")
            else:
                path = folder.write(f"step-{step.number:02}.png", picture.png)
                complain(f"{path}: {picture.caption}")
    except InputError as error:
        complain(str(error))
    student.restart()


def _run_on_scan(student: Student, hint: bool, folder: _Folder) -> bool:
    """Run the student's filter and coder on the scan. Return whether they were right there too."""
    from reference.tools.exercises.grading import Failed, shrunk
    from reference.tools.exercises.pages import bundled_scan
    from reference.tools.exercises.report import explanation
    from reference.tools.exercises.scan import PATIENCE, run_on_scan

    scan = bundled_scan()
    say(f"Now your code runs on {scan.width}x{scan.height} pixels of a synthetic scan.")
    seconds, student.seconds = student.seconds, student.seconds * PATIENCE
    try:
        run = run_on_scan(student, _stage)
    except Failed as failed:
        say(f"\n{explanation(student, shrunk(student, *failed.args), hint)}")
        return False
    student.seconds = seconds
    say(f"\n{run.text()}")
    files = run.files()
    for name, data in files.items():
        folder.write(name, data)
    say(
        f"In {folder.path}: {', '.join(files)}.\nIn changes.png, blue is new ink and red new paper."
    )
    say("filtered.jbg is a little larger than your code, since it also holds a header and markers.")
    return True


@contextmanager
def _stage(label: str) -> Iterator[None]:
    """Name a long call on standard error. On a terminal, count its seconds too."""
    finished = Event()

    def tick() -> None:
        for elapsed in count(1):
            if finished.wait(1) or not sys.stderr.isatty():
                return
            print(f"\r{label}: {elapsed} s", end="", file=sys.stderr, flush=True)

    print(label, end="", file=sys.stderr, flush=True)
    clock = Thread(target=tick)
    clock.start()
    try:
        yield
    finally:
        finished.set()
        clock.join()
        print(file=sys.stderr)
