"""The simple context filter (Ageenko and Fränti, section 2.1): flip every rare pixel.

This is slow on a full page. `inkspec.context` gives the same result quickly.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from reference.context.statistics import FILTERING_TEMPLATE, check_templates, count_contexts, share
from reference.errors import require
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


_filter_once = filter_once  # The parameter below hides the name.


def context_filter(
    page: Bitmap,
    threshold: Fraction | float = DEFAULT_SHARE,
    progress: Progress | None = None,
    filter_once: Callable[[Bitmap, Fraction, Progress], Bitmap] | None = None,
    *,
    filtering_template: Window = FILTERING_TEMPLATE,
) -> Bitmap:
    """The simple filter. Give another template to try a variation of it.

    A faster twin of `filter_once` may be passed in, but not with a variation.

    >>> speck = Bitmap.from_picture("..................#..................")
    >>> speck.ink(), context_filter(speck).ink()
    (1, 0)
    """
    if filter_once is None or filter_once is _filter_once:
        filter_once = partial(_filter_once, filtering_template=filtering_template)
    else:
        is_usual = filtering_template == FILTERING_TEMPLATE
        require(is_usual, "a twin takes no other template; leave out `filter_once`")
    return filter_once(as_bitmap(page), exact_threshold(threshold), progress or silent)


# The filter ends here. What follows is kept for programs that use an earlier release.


def common_colours(counts: Counts, threshold: Fraction) -> dict[int, int]:
    """The contexts that hold a rare pixel, each with its common colour."""
    return {
        context: 1 - colour
        for context in counts[0].keys() & counts[1].keys()
        for colour in (0, 1)
        if is_rare(counts, context, colour, threshold)
    }
