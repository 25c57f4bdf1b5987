"""The simple context filter (Ageenko and Fränti, section 2.1): flip every rare pixel."""

from collections.abc import Callable
from fractions import Fraction

from reference.context.statistics import FILTERING_TEMPLATE, count_contexts, share
from reference.errors import require
from reference.image import Bitmap, as_bitmap
from reference.progress import Progress, reporting, silent
from reference.window import Counts, pattern_rows

DEFAULT_SHARE = 0.1


def is_rare(counts: Counts, context: int, colour: int, threshold: Fraction) -> bool:
    """The colour is the strict minority in its context, with a share of at most the threshold."""
    probability = share(counts, context, colour)
    return probability < Fraction(1, 2) and probability <= threshold


def common_colours(counts: Counts, threshold: Fraction) -> dict[int, int]:
    """The low-information contexts that hold a rare pixel, each with its common colour."""
    mixed = counts[0].keys() & counts[1].keys()
    return {
        context: 1 - colour
        for context in mixed
        for colour in (0, 1)
        if is_rare(counts, context, colour, threshold)
    }


def exact_threshold(threshold: Fraction | float) -> Fraction:
    """A threshold is the decimal that was written: 0.1 is one tenth, not the nearest float."""
    require(0 <= threshold <= 0.5, f"threshold {threshold} is out of range; use 0 to 0.5")
    return Fraction(str(threshold))


def filter_once(original: Bitmap, threshold: Fraction, progress: Progress = silent) -> Bitmap:
    """Give each pixel of a low-information context the common colour; leave the others alone.

    The contexts and their counts are those of the input. `progress` sees each row twice.
    """
    common = common_colours(count_contexts(original, FILTERING_TEMPLATE, progress), threshold)
    page, colours = original.copy(), original.pixel_rows()
    for y, contexts in enumerate(reporting(pattern_rows(original, FILTERING_TEMPLATE), progress)):
        for x, context in enumerate(contexts):
            if context in common and colours[y][x] != common[context]:
                page.flip(x, y)
    return page


def context_filter(
    page: Bitmap,
    threshold: Fraction | float = DEFAULT_SHARE,
    progress: Progress = silent,
    filter_once: Callable[[Bitmap, Fraction, Progress], Bitmap] = filter_once,
) -> Bitmap:
    """The filter. A faster twin of `filter_once` may be passed in.

    >>> speck = Bitmap.from_picture("..................#..................")
    >>> speck.ink(), context_filter(speck).ink()
    (1, 0)
    """
    return filter_once(as_bitmap(page), exact_threshold(threshold), progress)
