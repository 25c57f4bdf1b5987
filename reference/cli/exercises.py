"""`inkspec exercises`. The grader is imported only when it runs, to keep other commands quick."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from textwrap import fill
from threading import Event, Thread
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from reference.cli.terminal import say
from reference.errors import require
from reference.formats.files import about, make_folder, read_text, write_bytes

if TYPE_CHECKING:
    from reference.exercises.grading import Failure
    from reference.exercises.student import Student


def exercises(
    file: Annotated[Path, Argument(help="Your Python file. It is never changed once it exists.")],
    hint: Annotated[
        bool, Option("--hint", help="Give a hint for the first step that is not done.")
    ] = False,
    seconds: Annotated[
        int, Option(min=1, max=3600, metavar="N", help="The time limit for one call of your code.")
    ] = 10,
    out: Annotated[
        Path, Option(metavar="DIR", help="Where the pictures go when all steps are done.")
    ] = Path("inkspec-exercises"),
) -> None:
    """Build the algorithms yourself, step by step.

    If FILE is missing, this writes a starter file, whose steps follow walkthrough.md. Otherwise it
    runs FILE and grades it, and exits with 1 until every step is done.

    Example: inkspec exercises mine.py
    """
    from reference.exercises.starter import starter
    from reference.exercises.student import Student

    with about(file):
        require(file.suffix.lower() == ".py", "this is no Python file; name one, such as mine.py")
        if not file.exists():
            with file.open("x", encoding="utf-8") as new:
                new.write(starter())
            say(f"Wrote {file}. Do its first step, and run this command again.")
            return
    with Student(file, read_text(file), seconds) as student:
        if not (_grade_steps(student, hint) and _run_on_scan(student, hint, out)):
            raise Exit(1)


def _grade_steps(student: Student, hint: bool) -> bool:
    """Report on each step, up to the first that is not done. Return whether all are."""
    from reference.exercises.drawing import error_text
    from reference.exercises.grading import grade
    from reference.exercises.steps import STEPS

    if (loading := student.load()).error:
        say(f"{student.path} does not load, so no step was tried.\n{error_text(student, loading)}")
        return False
    for number, step in enumerate(STEPS, start=1):
        failure = grade(student, step)
        verdict = "NOT DONE" if failure else "done"
        say(f"step {number:2}  {step.name:17} chapter {step.chapter:2}  {verdict}")
        if failure:
            _explain(student, failure, hint)
            more = "" if hint else " For a hint, add --hint."
            say(f"\n{number - 1} of {len(STEPS)} steps are done.{more}")
            return False
    say(f"\nAll {len(STEPS)} steps are done.")
    return True


def _explain(student: Student, failure: Failure, hint: bool) -> None:
    from reference.exercises.drawing import failure_text

    say(f"\n{failure_text(student, failure)}")
    if hint:
        say("\n" + fill(f"Hint: {failure.step.hint}", 92))


def _run_on_scan(student: Student, hint: bool, folder: Path) -> bool:
    """Run the student's filter and coder on the scan. Return whether they were right there too."""
    from reference.exercises.scan import PATIENCE, Run, bundled_scan, run_on_scan

    scan = bundled_scan()
    say(f"Now your code runs on {scan.width}x{scan.height} pixels of a synthetic scan.")
    student.seconds *= PATIENCE
    run = run_on_scan(student, _stage)
    if not isinstance(run, Run):
        _explain(student, run, hint)
        return False
    say(f"\n{run.text()}")
    make_folder(folder)
    files = run.files()
    for name, data in files.items():
        write_bytes(folder / name, data)
    say(f"In {folder}: {', '.join(files)}.\nIn changes.png, blue is new ink and red new paper.")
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
