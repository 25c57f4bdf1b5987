"""Binary morphology. An element is a list of offsets, and outside the page is white."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from operator import and_, or_

from reference.image import Bitmap, as_bitmap
from reference.window import Offset, Window

Element = Sequence[Offset]


def grid(across: int, down: int, step: Offset = (1, 1)) -> Element:
    """A block of points, `step` apart."""
    return [(x * step[0], y * step[1]) for y in range(down) for x in range(across)]


def shifted(page: Bitmap, dx: int, dy: int) -> Bitmap:
    """The page moved to the right and down."""
    page = as_bitmap(page)
    mask = (1 << page.width) - 1
    rows = (page.rows[y - dy] if 0 <= y - dy < page.height else 0 for y in range(page.height))
    return Bitmap(page.width, [row >> dx if dx >= 0 else row << -dx & mask for row in rows])


def combine(operation: Callable[[int, int], int], pages: Iterable[Bitmap]) -> Bitmap:
    """A bitwise operation over whole pages."""
    return reduce(lambda a, b: Bitmap(a.width, list(map(operation, a.rows, b.rows))), pages)


def erode(page: Bitmap, element: Element) -> Bitmap:
    """Where the element fits in the ink."""
    return combine(and_, (shifted(page, -dx, -dy) for dx, dy in element))


def dilate(page: Bitmap, element: Element) -> Bitmap:
    """A copy of the element on every ink pixel."""
    return combine(or_, (shifted(page, dx, dy) for dx, dy in element))


def grown(page: Bitmap) -> Bitmap:
    """Ink on every pixel that has ink in its 3x3.

    >>> print(grown(Bitmap.from_picture("#... .... ....")))
    ##..
    ##..
    ....
    """
    return dilate(page, Window.parse("3x3").offsets)


def opening(page: Bitmap, element: Element) -> Bitmap:
    """The ink that whole copies of the element can cover.

    >>> print(opening(Bitmap.from_picture("##.#.###"), grid(2, 1)))
    ##...###
    """
    return dilate(erode(page, element), element)


def closing(page: Bitmap, element: Element) -> Bitmap:
    """The ink, with every gap filled that the element does not fit in. Needs offsets >= 0.

    >>> print(closing(Bitmap.from_picture("#.#..#"), grid(2, 1)))
    ###..#
    """
    page = as_bitmap(page)
    right, below = (max(offset[axis] for offset in element) for axis in (0, 1))
    roomy = Bitmap(page.width + right, [row << right for row in page.rows] + [0] * below)
    closed = erode(dilate(roomy, element), element)
    return Bitmap(page.width, [row >> right for row in closed.rows[: page.height]])
