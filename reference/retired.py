"""Released names that the definitions do not need. Each can be imported from its old module."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import inf

from reference.boolean.filtering import level
from reference.coding.jbig2_region import DecodeRow as DecodeRow
from reference.coding.jbig2_region import EncodeRow as EncodeRow
from reference.context.gain_loss import loss
from reference.context.simple import is_rare
from reference.context.statistics import FILTERING_TEMPLATE, code_length
from reference.image import Bitmap, Graymap, as_bitmap
from reference.internal.sliding import count_patterns as count_patterns
from reference.internal.sliding import pattern_rows as pattern_rows
from reference.internal.sliding import stack_bits as stack_bits
from reference.internal.sliding import views as views
from reference.progress import Progress, reporting, silent
from reference.window import Counts, Window


def level_patterns(image: Graymap, k: int, window: Window) -> Iterator[Sequence[int]]:
    """For each row of level k, `level_pattern_at` each of its pixels."""
    return pattern_rows(level(image, k), window, repeat_edges=True)


def common_colours(counts: Counts, threshold: Fraction) -> dict[int, int]:
    """The contexts that hold a rare pixel, each with its common colour."""
    return {
        context: 1 - colour
        for context in counts[0].keys() & counts[1].keys()
        for colour in (0, 1)
        if is_rare(counts, context, colour, threshold)
    }


def candidates(page: Bitmap, progress: Progress = silent) -> Iterator[tuple[int, int, float]]:
    """(x, y, Loss) in raster order, but for pixels of infinite loss, which no gain can pay for."""
    page = as_bitmap(page)
    counts = count_patterns(pattern_rows(page, FILTERING_TEMPLATE), page)
    for y, contexts in enumerate(reporting(pattern_rows(page, FILTERING_TEMPLATE), progress)):
        for x, context in enumerate(contexts):
            if (pixel_loss := loss(counts, context, page.pixel(x, y))) < inf:
                yield x, y, pixel_loss


def most_gain(counts: Counts, page: Bitmap, x: int, y: int) -> float:
    """A bound on a pixel's gain under the paper's template: a flip cannot save more than is spent.

    The eleven pixels and their contexts lie in the 9x5 around (x, y). If that is blank, each costs
    as little as any paper amid paper.
    """
    nine_columns = 0b111111111 << (page.width - 1 - x) >> 4
    has_ink = any(row & nine_columns for row in page.rows[max(0, y - 2) : y + 3])
    return inf if has_ink else 11 * code_length(counts, context=0, colour=0)
