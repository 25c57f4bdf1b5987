"""What a student is told about the steps: verdicts, pictures, and what went wrong."""

from base64 import b64encode
from collections.abc import Iterator
from html import escape
from textwrap import fill

from reference.tools.exercises.drawing import error_text, failure_text
from reference.tools.exercises.grading import Failed, Failure, grade
from reference.tools.exercises.pictures import Picture, picture_of
from reference.tools.exercises.steps import Step, in_words
from reference.tools.exercises.student import Session, Student, Work

Results = dict[Step, Failure | None]
"""The steps that were tried, each with its failure if it has one."""


def verdict_line(step: Step, failure: Failure | None) -> str:
    """A step's line in the list of verdicts."""
    verdict = "NOT DONE" if failure else "done"
    return f"step {step.number:2}  {step.name:17} chapter {step.chapter:2}  {verdict}"


def summary(results: Results, total: int, how_to_hint: str) -> str:
    """How many of the `total` steps are done. `how_to_hint` is empty if hints were given."""
    done = [step for step, failure in results.items() if not failure]
    if len(done) == total:
        return f"All {total} steps are done." if total > 1 else f"Step {done[0].number} is done."
    more = f" For a hint, add {how_to_hint}." if how_to_hint else ""
    return f"{len(done)} of {total} steps are done.{more}"


def explanation(work: Work, failure: Failure, hint: bool) -> str:
    """What went wrong in one step, and its hint if that is wanted."""
    step = failure.unwritten or failure.step
    return failure_text(work, failure) + (f"\n\n{fill(f'Hint: {step.hint}', 92)}" if hint else "")


def explanations(work: Work, results: Results, hint: bool) -> Iterator[str]:
    """Explain each mistake once, in the earliest step that has it.

    Of the steps that are not written, only the first is explained.
    """
    known, failures = dict(results), list(filter(None, results.values()))
    gaps = [failure for failure in failures if failure.unwritten]
    for failure in (failure for failure in failures if failure not in gaps[1:]):
        needs = [] if failure.unwritten else failure.step.needs
        known |= {step: grade(work, step) for step in needs if step not in known}
        cause = next((f for f in map(known.get, needs) if f and not f.unwritten), None)
        if not cause:
            yield explanation(work, failure, hint)
            continue
        earlier = in_words([cause.step])
        yield f"{failure.step.name} builds on {earlier}, which fails too. Mend that first."
        if cause not in failures:
            failures.append(cause)  # It was not asked for, but this loop will explain it.


def conclusion(work: Work, results: Results, total: int, hint: bool) -> str:
    """What `inkspec exercises` says after the verdicts: the explanations, and the summary."""
    last = summary(results, total, "" if hint else "--hint")
    return "".join(f"\n{text}\n" for text in explanations(work, results, hint)) + f"\n{last}"


def remarks_on(student: Student) -> Iterator[str]:
    """What a student or a teacher should know of a file, besides its verdicts."""
    for line in student.left_out:
        yield f"{line.file}, line {line.number}: left out, since it is no Python: {line.text}"
    for outcome in student.skipped.values():
        yield f"{student.path}: skipped a statement. {error_text(student, outcome)}"
    if student.imports_our_package:
        yield f"{student.path}: flagged, since it imports inkspec's own code, which has the answers"


def pictures(work: Work, results: Results) -> Iterator[tuple[Step, Picture | str]]:
    """For each step that is done and has a picture: that, or why it could not be made."""
    for step in (step for step, failure in results.items() if not failure):
        try:
            if picture := picture_of(work, step):
                yield step, picture
        except Failed as failed:
            (failure,) = failed.args
            yield step, f"No picture, as {failure.step.name} fails on its page: {failure.verdict}."


class Report:
    """What `inkspec.grade` found. It prints as text, and shows its pictures in a notebook."""

    def __init__(self, work: Session, results: Results, hint: bool) -> None:
        self.passed = [step.number for step, failure in results.items() if not failure]
        """The numbers of the steps that are done."""
        self._pictures = list(pictures(work, results))
        self._verdicts = "\n".join(verdict_line(*result) for result in results.items())
        self._summary = summary(results, len(results), "" if hint else "hint=True")
        self._explanations = list(explanations(work, results, hint))

    def __repr__(self) -> str:
        return "\n\n".join([self._verdicts, *self._explanations, self._summary])

    def _repr_html_(self) -> str:
        parts = [f"<p><b>{self._summary}</b></p>"]
        for text in self._verdicts, *self._explanations:
            style = "font-family: monospace; white-space: pre; overflow-x: auto; margin: 1em 0"
            parts.append(f'<pre style="{style}">{escape(text)}</pre>')
        for step, picture in self._pictures:
            if isinstance(picture, Picture):
                source = f"data:image/png;base64,{b64encode(picture.png).decode()}"
                picture = f'{picture.caption}<br><img src="{source}" alt="{picture.caption}">'
            parts.append(f"<p>Step {step.number}. {picture}</p>")
        return "\n".join(parts)
