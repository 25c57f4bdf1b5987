"""The contexts of a whole row at once, for the twins of the coders.

A decoder knows only the rows above. It adds the pixels of the row itself from `recent`, an integer
that holds the latest pixel in its lowest bit.
"""

from array import array
from collections.abc import Sequence
from functools import lru_cache

from reference.fast.lanes import gather, spread
from reference.image import Bitmap, unpack_row
from reference.window import Offset, Window

LONG_RUN = "0" * 12
"""A blank run that is worth skipping. A shorter one costs more to find than to code."""


View = tuple[int, int]
"""A row of pixels, and the dx at which each pixel looks at it."""


def stacked(views: Sequence[View], width: int) -> "array[int]":
    """Each pixel's pattern of up to 16 views, the first the most significant."""
    lanes = 0
    for bit, (row, dx) in enumerate(views[::-1]):
        if row:
            shift = bit - 16 * dx
            lanes |= _lanes(row, width) << shift if shift > 0 else _lanes(row, width) >> -shift
    return gather(lanes & (1 << 16 * width) - 1, width)


def patterns(
    page: Bitmap, offsets: Sequence[Offset], y: int, last_row: int
) -> tuple[Sequence[int], str]:
    """The patterns of row y, with nothing seen below `last_row`; and which are not 0, as digits.

    After the row's digits comes a 1 and a long run, so that a search for either always succeeds.
    """
    width, busy = page.width, 0
    views = [(page.rows[y + dy] if 0 <= y + dy <= last_row else 0, dx) for dx, dy in offsets]
    for row, dx in views:
        busy |= row << dx if dx > 0 else row >> -dx
    return stacked(views, width), f"{busy & (1 << width) - 1:0{width}b}1{LONG_RUN}"


@lru_cache(maxsize=8)
def _lanes(row: int, width: int) -> int:
    return spread(unpack_row(row, width))


def masks_in_row(window: Window) -> tuple[int, list[tuple[int, int]], int]:
    """How the context takes pixels from `recent`.

    First the mask of those that are in their place already. Then, for each adaptive pixel that was
    moved into the row, its mask and its bit of the context. Last the mask of all that must be kept.
    """
    near, moved, reach = 0, [], 0
    for bit, (dx, dy) in enumerate(window.offsets[::-1]):
        if dy == 0:
            reach = max(reach, -dx)
            if -dx - 1 == bit:
                near |= 1 << bit
            else:
                moved.append((1 << -dx - 1, 1 << bit))
    return near, moved, (1 << reach) - 1
