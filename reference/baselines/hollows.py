"""Where a local threshold takes the inside of a dark area for paper. This is from no paper."""

from collections.abc import Iterable

from reference.baselines.morphology import erode, grid
from reference.image import Bitmap, Graymap, ink_at_most, unpack_row

Place = tuple[int, int]
"""The x and y of a pixel of the page."""

_STEP = 4
"""Only every fourth pixel of every fourth row is looked at. An area is 3x3 of those."""
_ALWAYS_DARK = 64
"""This level is dark even on a page that has nothing lighter."""


def hollowed_place(grey: Graymap, binarized: Bitmap) -> Place | None:
    """The first place where an area at most half as light as the paper comes out white, or None."""
    samples = Graymap(row[::_STEP] for row in grey.rows[::_STEP])
    rows = binarized.rows[::_STEP]
    ink = Bitmap.from_pixels(unpack_row(row, grey.width)[::_STEP] for row in rows)
    paper = percentile(samples.tobytes()[::13], 95)
    dark = ink_at_most(samples, max(paper // 2, _ALWAYS_DARK))
    lost = Bitmap(ink.width, [row & ~kept for row, kept in zip(dark.rows, ink.rows)])
    for y, row in enumerate(erode(lost, grid(3, 3)).rows):
        if row:
            return _STEP * (samples.width - row.bit_length() + 1), _STEP * (y + 1)
    return None


def percentile(values: Iterable[int], percent: int) -> int:
    """The value that so many percent of the values lie below."""
    ordered = sorted(values)
    return ordered[len(ordered) * percent // 100]
