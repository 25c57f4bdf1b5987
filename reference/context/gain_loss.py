"""The gain-loss filter (Ageenko and Fränti, section 2.2).

    Gain(x)   the bits that the coder would save if pixel x were flipped
    Loss(x)   how surprising the flipped pixel would be among its 20 neighbours, in bits

Loss comes from the input, and never changes during a pass. Gain comes from the page as filtered so
far, and from compression counts that follow every flip.
"""

from collections.abc import Callable
from math import isfinite

from reference.context.statistics import (
    COMPRESSION_TEMPLATE,
    FILTERING_TEMPLATE,
    check_templates,
    code_length,
    count_contexts,
    information,
    share,
)
from reference.errors import require
from reference.hooks import also_takes, retired
from reference.image import Bitmap, as_bitmap
from reference.progress import Progress, reporting, silent
from reference.window import Counts, Window, pattern_at

DEFAULT_RATIO = 0.3

Event = tuple[int, int]
"""What the coder sees of a pixel: its compression context, and its colour."""

Loss = Callable[[Counts, int, int], float]
"""Any function that takes the arguments of `loss`."""


def loss(counts: Counts, context: int, colour: int) -> float:
    """Equation (7): the information of the other colour in the pixel's filtering context."""
    return information(float(share(counts, context, 1 - colour)))


def affected_pixels(
    page: Bitmap, x: int, y: int, template: Window = COMPRESSION_TEMPLATE
) -> list[tuple[int, int]]:
    """The pixel itself, and the pixels of the page whose compression context holds it."""
    places = [(x, y)] + [(x - dx, y - dy) for dx, dy in template]
    return [place for place in places if page.contains(*place)]


def event_at(page: Bitmap, x: int, y: int, template: Window = COMPRESSION_TEMPLATE) -> Event:
    return pattern_at(page, template, x, y), page.pixel(x, y)


def changed_events(
    page: Bitmap, x: int, y: int, template: Window = COMPRESSION_TEMPLATE
) -> list[tuple[Event, Event]]:
    """The event of each affected pixel, before and after a flip of (x, y).

    The pixel itself changes its colour. Each of the others changes one bit of its context.
    """
    context, colour = event_at(page, x, y, template)
    changes = [((context, colour), (context, 1 - colour))]
    for u, v in affected_pixels(page, x, y, template)[1:]:
        context, colour = event_at(page, u, v, template)
        changes.append(((context, colour), (context ^ template.bits[x - u, y - v], colour)))
    return changes


def gain(counts: Counts, changes: list[tuple[Event, Event]]) -> float:
    """Equation (6). Its first term alone, the pixel's own, is equation (4)."""
    return sum(code_length(counts, *old) - code_length(counts, *new) for old, new in changes)


def is_worth_flipping(gain: float, loss: float, threshold: float) -> bool:
    """Criterion (9), corrected. As printed, Loss / Gain < Threshold holds for any negative gain."""
    return gain > 0 and loss < threshold * gain


def move_counts(counts: Counts, changes: list[tuple[Event, Event]]) -> None:
    """Make the compression counts those of the page after the flip."""
    for (old_context, old_colour), (new_context, new_colour) in changes:
        counts[old_colour][old_context] -= 1
        counts[new_colour][new_context] += 1


def filter_once(
    original: Bitmap,
    threshold: float,
    progress: Progress = silent,
    *,
    filtering_template: Window = FILTERING_TEMPLATE,
    compression_template: Window = COMPRESSION_TEMPLATE,
    loss: Loss = loss,
) -> Bitmap:
    """One pass, in raster order."""
    check_templates(filtering_template, compression_template)
    page = original.copy()
    seen = count_contexts(original, filtering_template)
    counts = count_contexts(page, compression_template)
    for y in reporting(range(page.height), progress):
        for x in range(page.width):
            context = pattern_at(original, filtering_template, x, y)
            pixel_loss = loss(seen, context, original.pixel(x, y))
            changes = changed_events(page, x, y, compression_template)
            if is_worth_flipping(gain(counts, changes), pixel_loss, threshold):
                page.flip(x, y)
                move_counts(counts, changes)
    return page


def check_options(threshold: float, passes: int) -> None:
    in_range = isfinite(threshold) and threshold >= 0
    require(in_range, f"threshold {threshold} is out of range; use a number from 0 up, such as 0.3")
    require(passes >= 1, "passes start at 1")


@also_takes("progress", "filter_once")
def gain_loss_filter(
    page: Bitmap,
    threshold: float = DEFAULT_RATIO,
    passes: int = 1,
    *,
    filtering_template: Window = FILTERING_TEMPLATE,
    compression_template: Window = COMPRESSION_TEMPLATE,
    loss: Loss = loss,
) -> Bitmap:
    """The filter. The paper makes one pass. Give another template or loss to try a variation.

    >>> speck = Bitmap.from_picture("..................#..................")
    >>> speck.ink(), gain_loss_filter(speck).ink()
    (1, 0)
    """
    check_options(threshold, passes)
    page = as_bitmap(page)
    for _ in range(passes):
        page = filter_once(
            page,
            threshold,
            filtering_template=filtering_template,
            compression_template=compression_template,
            loss=loss,
        )
    return page


__getattr__ = retired(__name__, "candidates", "most_gain")
