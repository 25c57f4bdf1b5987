"""What a student calls: `grade`, `sample_page` and `draw`. Each imports the grader when it runs."""

import sys
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal

from reference.errors import InputError, require
from reference.image import Bitmap, Graymap, Image, to_level
from reference.tools.library.files import save
from reference.tools.library.functions import FileName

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


def sample_page(kind: Literal["scan", "noisy", "grey"] = "scan") -> list[list[int]]:
    """A small page of text to try your functions on, as a list of rows.

    scan    bilevel, with a scanner's ragged edges
    noisy   the same page, with ink added to a random tenth of its pixels
    grey    a grey image, with grain and impulses
    """
    from reference.tools.exercises.answers import rows_of
    from reference.tools.exercises.pages import sample_pages

    kinds = list(sample_pages())
    require(kind in kinds, f"there is no sample page {kind!r}; name one of {', '.join(kinds)}")
    return rows_of(sample_pages()[kind])


def draw(*images: Iterable[Iterable[float]], file: FileName | None = None) -> Graymap:
    """A picture of lists of rows, enlarged and side by side: `draw(before, after)`.

    A notebook shows it when it ends a cell, or is given to `display`. In a script, name a `file`.
    An image of only 0 and 1 is drawn as paper and ink, and any other as grey, from 0 to 255.
    """
    from reference.tools.exercises.pictures import side_by_side

    require(bool(images), "there is nothing to draw; call draw(page)")
    picture = side_by_side([_image_of(rows) for rows in images])
    if file is not None:
        save(picture, file)
    return picture


def _image_of(given: Iterable[Iterable[Any]]) -> Image:
    try:
        rows = [list(row) for row in given]
    except TypeError:
        remedy = "draw takes lists of rows, such as [[0, 1], [1, 0]]"
        raise InputError(f"{given!r:.40} is no image; {remedy}") from None
    require(any(rows), "this image has no pixels; give at least one row of at least one number")
    for y, row in enumerate(rows):
        width = len(rows[0])
        require(len(row) == width, f"row {y} has {len(row)} pixels, but row 0 has {width}")
        for x, value in enumerate(row):
            if not (value in (0, 1) or (isinstance(value, Real) and 0 <= float(value) <= 255)):
                place = f"the pixel at x = {x}, y = {y}"
                raise InputError(f"{place} is {value!r:.40}; use a number from 0 to 255")
    if all(value in (0, 1) for row in rows for value in row):
        return Bitmap.from_pixels(map(int, row) for row in rows)
    return Graymap([to_level(float(value)) for value in row] for row in rows)
