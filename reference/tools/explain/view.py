"""The explanations of all the pixels around a place."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reference.errors import require
from reference.image import BLACK, WHITE, Graymap, Image, as_graymap, clamp, crop
from reference.tools.explain.drawing import COLOURS
from reference.window import Offset

SIDE = 25
"""About one letter at 300 dpi."""

Place = tuple[int, int]
Places = Sequence[Place]


@dataclass(frozen=True)
class Story:
    """The lines that explain one pixel, and the bits that a coder spent on it, if one did.

    Iterating gives the lines, so plain lines can stand for a story that has no cost.
    """

    lines: list[str]
    cost: float | None = None

    def __iter__(self) -> Iterator[str]:
        return iter(self.lines)

    @property
    def result(self) -> str:
        """What the pixel comes out as: the name of a colour, or a grey level."""
        return self.lines[-1].removeprefix("Result: ")

    def with_cost(self) -> str:
        """The text for a page of pixels, which also says what the pixel cost."""
        if self.cost is None:
            return as_text(self)
        share = f"{self.result} has {2**-self.cost:.3%} of the interval"
        return as_text(
            [*self.lines[:-1], f"Cost: {self.cost:.5f} bits, as {share}.", self.lines[-1]]
        )


class View(NamedTuple):
    """A part of an image, which starts at (left, top), and the story of each of its pixels.

    `command` is the operation's name and then its options, word by word. `binarizes` says that it
    turns grey levels into ink and paper, so that no pixel counts as changed or as kept.
    """

    command: list[str]
    at: Place
    left: int
    top: int
    before: Graymap
    after: Graymap
    window: list[Offset]
    stories: dict[Place, Story]
    binarizes: bool

    def costs(self) -> dict[Place, float]:
        """The bits that a coder spent on each pixel that it coded. A filter's view has none."""
        return {at: story.cost for at, story in self.stories.items() if story.cost is not None}


def check_inside(image: Image, x: int, y: int) -> None:
    """Refuse a place that is not in the image."""
    require(
        0 <= x < image.width and 0 <= y < image.height,
        f"{x},{y} is outside the image; use 0,0 to {image.width - 1},{image.height - 1}",
    )


def as_text(story: Iterable[str]) -> str:
    """One pixel's story as `explain` prints it."""
    return "\n".join(story)


def view_around(
    command: list[str],
    image: Image,
    at: Place,
    window: Iterable[Offset],
    explain: Callable[[Places], Iterable[Iterable[str]]],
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
    stories = {
        place: told if isinstance(told, Story) else Story(list(told))
        for place, told in zip(places, explain(places), strict=True)
    }
    before = as_graymap(crop(image, left, top, width, height))
    after = Graymap([_level(stories[place].result) for place in row] for row in grid)
    near = [(dx, dy) for dx, dy in window if abs(dx) < SIDE and abs(dy) < SIDE]
    binarizes = isinstance(image, Graymap) and stories[at].result in COLOURS
    return View(command, at, left, top, before, after, near, stories, binarizes)


def _level(word: str) -> int:
    return (WHITE, BLACK)[COLOURS.index(word)] if word in COLOURS else int(word)
