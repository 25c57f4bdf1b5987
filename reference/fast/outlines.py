"""Twin of `guarded.filter_once`: only the original's outlines are tried, a tenth of a page.

The gain is `event_table`'s. The rest of the guard is asked last, of the few pixels worth flipping.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import compress

from reference.coding.jbig2_region import TEMPLATES
from reference.context.guarded import is_simple
from reference.context.statistics import FILTERING_TEMPLATE, JBIG2_TEMPLATE
from reference.errors import require
from reference.fast.event_rows import OTHER_TEMPLATE, all_events
from reference.fast.event_table import Coder, Decide, decision_rule, filtering_tally, finite_losses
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
    page, coder = before.copy(), Coder(before, JBIG2_TEMPLATE)
    to_try = ink_columns(outline_rows(original), page.width)
    rows = zip(reporting(all_events(before, FILTERING_TEMPLATE), progress), to_try)
    one_pass(original, page, rows, filtering_tally(before), coder, threshold, decide)
    return page


def one_pass(
    original: Bitmap,
    page: Bitmap,
    rows: Iterable[tuple[Sequence[int], list[int]]],
    tally: dict[int, int],
    coder: Coder,
    threshold: float,
    decide: Decide | None = None,
) -> None:
    """Filter the page in place. The tally and the coder have its counts.

    `rows` gives, for each row, its filtering events before the pass and the columns to try.
    """
    require(coder.template == TEMPLATES[0].window, OTHER_TEMPLATE)  # Someone has edited it.
    decide, slack = decision_rule(threshold, decide)
    framed_original, framed_page = _framed(original), _framed(page)
    coder.start_pass(page.copy(), finite_losses(tally), threshold, slack)
    for y, (events, to_try) in enumerate(rows):
        for x, gain, loss in coder.contenders(to_try, events):
            shift = page.width - 1 - x
            allowed = _allows(_around(framed_original, shift, y), _around(framed_page, shift, y))
            if allowed and decide(x, y, gain, loss):
                page.flip(x, y)
                framed_page[y + 2] = page.rows[y] << 2
                coder.flip(x)
        coder.next_row()


def outline_rows(page: Bitmap) -> list[int]:
    """The rows, with a 1 for each pixel that `is_on_outline`."""
    inside = (1 << page.width) - 1
    return [
        (row ^ above | row ^ below | row ^ row << 1 | row ^ row >> 1) & inside
        for above, row, below in zip([0, *page.rows], page.rows, [*page.rows[1:], 0])
    ]


def ink_columns(rows: Iterable[int], width: int) -> Iterator[list[int]]:
    """For each row, the x of its ones."""
    columns = list(range(width))
    return (list(compress(columns, unpack_row(row, width))) if row else [] for row in rows)


def _framed(page: Bitmap) -> list[int]:
    """The rows, with a frame of two pixels of paper around them."""
    return [row << 2 for row in (0, 0, *page.rows, 0, 0)]


def _around(framed: list[int], shift: int, y: int) -> int:
    """The pattern of the 5x5 pixels around the one that is `shift` from the right end of row y."""
    pattern = 0
    for row in framed[y : y + 5]:
        pattern = pattern << 5 | row >> shift & 0b11111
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
