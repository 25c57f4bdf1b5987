"""Is a page too fine for the context filters? If so, their commands warn. Beyond the paper.

    edge   a change of colour, met along a row or down a column

Where a letter has few pixels, each of them matters, and a filter does harm. A stroke's width is a
poor sign of that, since a dark fax has strokes as wide as a light book page's. The distance from
one stroke to the next does not depend on darkness. Only edges count, so solid black weighs nothing.

This judges the page as a whole, so it misses a small footnote under large type. It also misses a
coarse halftone, and it takes many specks for thin strokes. `sparing` judges place by place.
"""

from functools import reduce
from operator import or_

from reference.image import Bitmap, as_bitmap

CLOSE = 8
"""Pixels from a stroke to the next. In book type that is about 12 at 300 dpi, and 8 at 200."""

MOST_FINE_EDGES = 0.15
"""Five book pages have 7% to 10% at 300 dpi, and 27% to 50% at 200 or 150. Smaller type at 300 dpi
has 13% to 25%, the CCITT faxes of text 22% to 41%, and dither over 80%."""


def has_thin_strokes(page: Bitmap) -> bool:
    """Whether the page is like a fax, a scan at 200 dpi or less, or dither.

    >>> has_thin_strokes(Bitmap.from_picture("#..#..#..# " * 9))
    True
    >>> has_thin_strokes(Bitmap.from_picture("####........#### " * 9))
    False
    """
    return share_of_fine_edges(page) > MOST_FINE_EDGES


def share_of_fine_edges(page: Bitmap) -> float:
    """The share of the page's edges that are fine.

    An edge is fine if another follows after one pixel, or one of its own kind within `CLOSE`.
    """
    page = as_bitmap(page)
    row_bytes = (page.width + CLOSE) // 8 + 1  # The page as one integer, with paper between rows.
    ink = int.from_bytes(b"".join(row.to_bytes(row_bytes) for row in page.rows))
    fine = total = 0
    for step in (1, 8 * row_bytes):
        edges = ink ^ ink << step
        for kind in (edges & ink, edges & ~ink):
            followed = reduce(or_, (kind >> n * step for n in range(2, CLOSE + 1)), edges >> step)
            fine += (kind & followed).bit_count()
        total += edges.bit_count()
    return fine / total if total else 0.0
