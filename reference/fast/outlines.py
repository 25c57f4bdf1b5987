"""Twin of `guarded.filter_once`: only the original's outlines are tried, a tenth of a page.

The gain is `event_table`'s. The rest of the guard is asked last, of the few pixels worth flipping.
"""

from reference.context.guarded import is_simple, left_behind
from reference.context.statistics import FILTERING_TEMPLATE, JBIG2_TEMPLATE
from reference.fast.event_rows import all_events
from reference.fast.event_table import Coder, Decide, criterion, finite_losses
from reference.image import Bitmap, unpack_row
from reference.progress import Progress, reporting, silent


def filter_once(
    original: Bitmap,
    before: Bitmap,
    threshold: float,
    progress: Progress = silent,
    decide: Decide | None = None,
) -> Bitmap:
    page, losses, coder = before.copy(), finite_losses(before), Coder(before, JBIG2_TEMPLATE)
    decide = decide or criterion(threshold)
    for y, row in enumerate(reporting(all_events(before, FILTERING_TEMPLATE), progress)):
        for x, gain, loss in coder.contenders(_outline(original, y), row, losses, threshold):
            allowed = is_simple(page, x, y) and not left_behind(original, page, x, y)
            if allowed and decide(x, y, gain, loss):
                page.flip(x, y)
                coder.flip(x)
        coder.next_row()
    return page


def _outline(page: Bitmap, y: int) -> bytearray:
    """`is_on_outline` for each pixel of row y."""
    above, row, below = (page.rows[v] if 0 <= v < page.height else 0 for v in (y - 1, y, y + 1))
    differs = row ^ above | row ^ below | row ^ row << 1 | row ^ row >> 1
    return bytearray(unpack_row(differs & (1 << page.width) - 1, page.width))
