"""Twin of `guarded.filter_once`: only the original's outlines are tried, a tenth of a page.

The gain is `event_table`'s. The rest of the guard is asked last, of the few pixels worth flipping.
"""

from functools import cache

from reference.context.guarded import DEFAULT_PASSES, DEFAULT_RATIO, is_simple
from reference.context.statistics import FILTERING_TEMPLATE, JBIG2_TEMPLATE
from reference.fast.event_rows import all_events
from reference.fast.event_table import Coder, Decide, decision_rule, finite_losses
from reference.image import Bitmap, unpack_row
from reference.progress import Progress, reporting, silent

_INNER = 0b00000_01110_01110_01110_00000
_CENTRE = 0b00000_00000_00100_00000_00000


def filter_once(
    original: Bitmap,
    before: Bitmap,
    threshold: float,
    progress: Progress = silent,
    decide: Decide | None = None,
) -> Bitmap:
    """One pass of the guarded filter."""
    coder = Coder(before, JBIG2_TEMPLATE)
    return _one_pass(original, before, _outlines(original), coder, threshold, progress, decide)


def sparing_filter(original: Bitmap, spared: Bitmap) -> Bitmap:
    """Twin of `sparing.sparing_filter`. The coder's counts carry over from pass to pass."""
    to_try = [outline & ~row for outline, row in zip(_outlines(original), spared.rows)]
    if not any(to_try):
        return original
    page, coder = original, Coder(original, JBIG2_TEMPLATE)
    for _ in range(DEFAULT_PASSES):
        before, page = page, _one_pass(original, page, to_try, coder, DEFAULT_RATIO)
        if page == before:  # The next pass would start from the same page, and flip nothing too.
            break
    return page


def _one_pass(
    original: Bitmap,
    before: Bitmap,
    to_try: list[int],
    coder: Coder,
    threshold: float,
    progress: Progress = silent,
    decide: Decide | None = None,
) -> Bitmap:
    """Filter the pixels that are 1 in the rows `to_try`. The coder has the counts of `before`."""
    page, losses = before.copy(), finite_losses(before)
    decide, slack = decision_rule(threshold, decide)
    coder.start_pass(before)
    for y, row in enumerate(reporting(all_events(before, FILTERING_TEMPLATE), progress)):
        places = bytearray(unpack_row(to_try[y], page.width) if to_try[y] else b"")
        for x, gain, loss in coder.contenders(places, row, losses, threshold, slack):
            allowed = _allows(_around(original, x, y), _around(page, x, y))
            if allowed and decide(x, y, gain, loss):
                page.flip(x, y)
                coder.flip(x)
        coder.next_row()
    return page


def _outlines(page: Bitmap) -> list[int]:
    """The rows, with a 1 for each pixel that `is_on_outline`."""
    inside = (1 << page.width) - 1
    return [
        (row ^ above | row ^ below | row ^ row << 1 | row ^ row >> 1) & inside
        for above, row, below in zip([0, *page.rows], page.rows, [*page.rows[1:], 0])
    ]


def _around(page: Bitmap, x: int, y: int) -> int:
    """The pattern of the 5x5 pixels around a place."""
    rows, shift, pattern = page.rows, page.width - 1 - x, 0
    for v in range(y - 2, y + 3):
        pattern = pattern << 5 | (rows[v] << 2 >> shift & 0b11111 if 0 <= v < len(rows) else 0)
    return pattern


def _allows(original: int, page: int) -> bool:
    """Conditions 1 and 3, from the 5x5 pixels around the place."""
    ink = page ^ _CENTRE
    left_behind = original & ~_grown(ink) | ~original & ~_grown(~ink)
    return not left_behind & _INNER and _is_simple(page & _INNER)


def _grown(pattern: int) -> int:
    """1 for each of the inner nine pixels that has a 1 in its own 3x3."""
    pattern |= pattern << 1 | pattern >> 1
    return pattern | pattern << 5 | pattern >> 5


@cache
def _is_simple(pattern: int) -> bool:
    return is_simple(Bitmap(5, [pattern >> shift & 0b11111 for shift in (15, 10, 5)]), 2, 1)
