"""The simple context filter (Ageenko and Fränti, section 2.1): flip every rare pixel."""

from fractions import Fraction

from reference.context.statistics import FILTERING_TEMPLATE, check_templates, count_contexts, share
from reference.errors import require
from reference.hooks import also_takes, retired
from reference.image import Bitmap, as_bitmap
from reference.progress import Progress, reporting, silent
from reference.window import Counts, Window, pattern_at

DEFAULT_SHARE = 0.1


def is_rare(counts: Counts, context: int, colour: int, threshold: Fraction) -> bool:
    """The colour is the strict minority in its context, with a share of at most the threshold."""
    probability = share(counts, context, colour)
    return probability < Fraction(1, 2) and probability <= threshold


def exact_threshold(threshold: Fraction | float) -> Fraction:
    """A threshold is the decimal that was written: 0.1 is one tenth, not the nearest float."""
    require(0 <= threshold <= 0.5, f"threshold {threshold} is out of range; use 0 to 0.5")
    return Fraction(str(threshold))


def filter_once(
    original: Bitmap,
    threshold: Fraction,
    progress: Progress = silent,
    *,
    filtering_template: Window = FILTERING_TEMPLATE,
) -> Bitmap:
    """Count the input's contexts, and then flip each pixel whose colour is rare in its own."""
    check_templates(filtering_template)
    page, counts = original.copy(), count_contexts(original, filtering_template, progress)
    for y in reporting(range(page.height), progress):
        for x in range(page.width):
            context = pattern_at(original, filtering_template, x, y)
            if is_rare(counts, context, original.pixel(x, y), threshold):
                page.flip(x, y)
    return page


@also_takes("progress", "filter_once")
def context_filter(
    page: Bitmap,
    threshold: Fraction | float = DEFAULT_SHARE,
    *,
    filtering_template: Window = FILTERING_TEMPLATE,
) -> Bitmap:
    """The simple filter. Give another template to try a variation of it.

    >>> speck = Bitmap.from_picture("..................#..................")
    >>> speck.ink(), context_filter(speck).ink()
    (1, 0)
    """
    page, threshold = as_bitmap(page), exact_threshold(threshold)
    return filter_once(page, threshold, filtering_template=filtering_template)


__getattr__ = retired(__name__, "common_colours")
