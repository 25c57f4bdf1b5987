"""Grading the exercises in a notebook. The grader is imported only when it runs."""

import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from reference.errors import require

if TYPE_CHECKING:
    from reference.tools.exercises.report import Report

_SECONDS = 90 if sys.platform == "emscripten" else 20
"""More than the command gives, as keeping the limit slows the code, and a browser does too."""


def grade(
    namespace: Mapping[str, Any],
    steps: int | str | Iterable[int] | None = None,
    *,
    hint: bool = False,
    seconds: float = _SECONDS,
) -> "Report":
    """Grade your functions for the walkthrough's steps, in this process: `grade(globals())`.

    steps     a number, several, or text such as "1,2,10-14"; by default 1 to 15, and 16 if written
    hint      add a hint for each step that is explained
    seconds   the time limit for one call of your code

    Each step is graded on its own. The report shows itself, and its `passed` lists the steps done.
    """
    from reference.tools.exercises import grading
    from reference.tools.exercises.report import Report
    from reference.tools.exercises.steps import BY_NAME, DECODER, chosen_steps
    from reference.tools.exercises.student import Session

    require(isinstance(namespace, Mapping), "grade takes your names; call grade(globals())")
    require(seconds > 0, f"seconds={seconds} is out of range; use a number above 0")
    if isinstance(steps, Iterable) and not isinstance(steps, str):
        steps = ",".join(map(str, steps))
    work = Session(namespace, seconds)
    chosen = BY_NAME.values() if steps is None else chosen_steps(str(steps))
    results = {step: grading.grade(work, step) for step in chosen}
    if steps is None and (failure := results[DECODER]) and failure.unwritten:
        del results[DECODER]
    return Report(work, results, hint)
