"""Twin of `sparing.sparing_filter`: the passes of `fast.outlines`, with the page counted once."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain

from reference.context.guarded import DEFAULT_PASSES, DEFAULT_RATIO
from reference.context.statistics import FILTERING_TEMPLATE, JBIG2_TEMPLATE
from reference.fast.event_rows import all_events, event_bits
from reference.fast.event_table import Coder, filtering_tally
from reference.fast.outlines import ink_columns, one_pass, outline_rows
from reference.image import Bitmap

_FILTERING_BITS = event_bits(FILTERING_TEMPLATE)


def sparing_filter(original: Bitmap, spared: Bitmap) -> Bitmap:
    """The guarded filter, sparing some pixels. The counts follow the flips from pass to pass."""
    free = (outline & ~row for outline, row in zip(outline_rows(original), spared.rows))
    page, to_try = original.copy(), list(ink_columns(free, original.width))
    if not any(to_try):
        return page
    coder, tally = Coder(page, JBIG2_TEMPLATE), filtering_tally(page)
    for _ in range(DEFAULT_PASSES):
        before = page.copy()
        rows = zip(_recounting(before, page, tally), to_try)
        one_pass(original, page, rows, tally, coder, DEFAULT_RATIO)
        if page == before:  # The next pass would start from the same page, and flip nothing too.
            break
    return page


def _recounting(before: Bitmap, page: Bitmap, tally: dict[int, int]) -> Iterator[Sequence[int]]:
    """The filtering events of each row of `before`, while a pass turns `page` into its result.

    A flip alters events up to two rows below it. Once the pass has read those, they are altered
    here, and the tally follows. So at the end it is the tally of the result.
    """
    recent: dict[int, array[int]] = {}
    width = page.width
    for y, row in enumerate(chain(all_events(before, FILTERING_TEMPLATE), [None, None])):
        if row is not None:
            recent[y] = row
            yield row
        recent.pop(y - 5, None)
        flips = list(_ones(before.rows[y - 2] ^ page.rows[y - 2], width)) if y >= 2 else []
        for (dx, dy), bit in _FILTERING_BITS.items():
            if events := recent.get(y - 2 - dy):
                for x in flips:
                    if 0 <= (u := x - dx) < width:
                        old = events[u]
                        events[u] = new = old ^ bit
                        tally[old] -= 1
                        tally[new] += 1


def _ones(row: int, width: int) -> Iterator[int]:
    """The x of a row's ones. This is quicker than `ink_columns` where they are few."""
    while row:
        yield width - row.bit_length()
        row ^= 1 << row.bit_length() - 1
