"""The explanations of all the pixels around a place."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from reference.explain.drawing import COLOURS, check_inside
from reference.image import BLACK, WHITE, Graymap, Image, as_graymap, clamp, crop
from reference.window import Offset

SIDE = 25
"""About one letter at 300 dpi."""

Place = tuple[int, int]

COST = "Cost: "
"""The start of the line that says what a coder spent on a pixel. Only a page of pixels shows it."""


class View(NamedTuple):
    """A part of an image, which starts at (left, top), and the story of each of its pixels."""

    title: str
    at: Place
    left: int
    top: int
    before: Graymap
    after: Graymap
    window: list[Offset]
    stories: dict[Place, list[str]]

    def costs(self) -> dict[Place, float]:
        """The bits that a coder spent on each pixel that it coded. A filter's view has none."""
        lines = ((place, line) for place, story in self.stories.items() for line in story)
        return {at: float(line.split()[1]) for at, line in lines if line.startswith(COST)}


def as_text(story: Iterable[str]) -> str:
    """One pixel's story as `explain` prints it."""
    return "\n".join(line for line in story if not line.startswith(COST))


def view_around(
    title: str,
    image: Image,
    at: Place,
    window: Iterable[Offset],
    explain: Callable[[Sequence[Place]], Iterable[Iterable[str]]],
) -> View:
    """Explain every pixel of the square around a place.

    `after` is read from the stories' last lines, so the picture cannot disagree with them.
    """
    check_inside(image, *at)
    width, height = min(SIDE, image.width), min(SIDE, image.height)
    left = clamp(at[0] - SIDE // 2, 0, image.width - width)
    top = clamp(at[1] - SIDE // 2, 0, image.height - height)
    grid = [[(x, y) for x in range(left, left + width)] for y in range(top, top + height)]
    places = [place for row in grid for place in row]
    stories = {place: list(lines) for place, lines in zip(places, explain(places), strict=True)}
    before = as_graymap(crop(image, left, top, width, height))
    after = Graymap([_level(stories[place][-1]) for place in row] for row in grid)
    near = [(dx, dy) for dx, dy in window if abs(dx) < SIDE and abs(dy) < SIDE]
    return View(title, at, left, top, before, after, near, stories)


def _level(result: str) -> int:
    word = result.removeprefix("Result: ")
    return (WHITE, BLACK)[COLOURS.index(word)] if word in COLOURS else int(word)
