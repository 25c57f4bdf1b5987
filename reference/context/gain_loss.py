"""The gain-loss filter (Ageenko and Fränti, section 2.2).

    Gain(x)   the bits that the coder would save if pixel x were flipped
    Loss(x)   how surprising the flipped pixel would be among its 20 neighbours, in bits

Loss comes from the input, and never changes during a pass. Gain comes from the page as filtered so
far, and from compression counts that follow every flip.
"""

from collections.abc import Callable, Iterator
from math import inf, isfinite

from reference.context.statistics import (
    COMPRESSION_TEMPLATE,
    FILTERING_TEMPLATE,
    code_length,
    count_contexts,
    information,
    share,
)
from reference.errors import require
from reference.image import Bitmap, as_bitmap
from reference.progress import Progress, reporting, silent
from reference.window import Counts, Window, pattern_at, pattern_rows

DEFAULT_RATIO = 0.3

Event = tuple[int, int]
"""What the coder sees of a pixel: its compression context, and its colour."""


def loss(counts: Counts, context: int, colour: int) -> float:
    """Equation (7): the information of the other colour in the pixel's filtering context."""
    return information(float(share(counts, context, 1 - colour)))


def affected_pixels(
    page: Bitmap, x: int, y: int, template: Window = COMPRESSION_TEMPLATE
) -> list[tuple[int, int]]:
    """The pixel itself, and the up to ten pixels of the page whose compression context holds it."""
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


def candidates(page: Bitmap, progress: Progress = silent) -> Iterator[tuple[int, int, float]]:
    """(x, y, Loss) in raster order, but for pixels of infinite loss, which no gain can pay for."""
    counts = count_contexts(page, FILTERING_TEMPLATE)
    for y, contexts in enumerate(reporting(pattern_rows(page, FILTERING_TEMPLATE), progress)):
        for x, context in enumerate(contexts):
            if (pixel_loss := loss(counts, context, page.pixel(x, y))) < inf:
                yield x, y, pixel_loss


def most_gain(counts: Counts, page: Bitmap, x: int, y: int) -> float:
    """A bound that saves time and changes no result: a flip cannot save more than is spent.

    The eleven pixels and their contexts lie in the 9x5 around (x, y). If that is blank, as most of
    a page is, each costs as little as any paper amid paper.
    """
    nine_columns = 0b111111111 << (page.width - 1 - x) >> 4
    has_ink = any(row & nine_columns for row in page.rows[max(0, y - 2) : y + 3])
    return inf if has_ink else 11 * code_length(counts, context=0, colour=0)


def filter_once(original: Bitmap, threshold: float, progress: Progress = silent) -> Bitmap:
    """One pass, in raster order."""
    page = original.copy()
    counts = count_contexts(page, COMPRESSION_TEMPLATE)
    for x, y, pixel_loss in candidates(original, progress):
        if not is_worth_flipping(most_gain(counts, page, x, y), pixel_loss, threshold):
            continue
        changes = changed_events(page, x, y)
        if is_worth_flipping(gain(counts, changes), pixel_loss, threshold):
            page.flip(x, y)
            move_counts(counts, changes)
    return page


def check_options(threshold: float, passes: int) -> None:
    in_range = isfinite(threshold) and threshold >= 0
    require(in_range, f"threshold {threshold} is out of range; use a number from 0 up, such as 0.3")
    require(passes >= 1, "passes start at 1")


def gain_loss_filter(
    page: Bitmap,
    threshold: float = DEFAULT_RATIO,
    passes: int = 1,
    progress: Progress = silent,
    filter_once: Callable[[Bitmap, float, Progress], Bitmap] = filter_once,
) -> Bitmap:
    """The filter. The paper makes one pass. A faster twin of `filter_once` may be passed in.

    >>> speck = Bitmap.from_picture("..................#..................")
    >>> speck.ink(), gain_loss_filter(speck).ink()
    (1, 0)
    """
    check_options(threshold, passes)
    page = as_bitmap(page)
    for _ in range(passes):
        page = filter_once(page, threshold, progress)
    return page
