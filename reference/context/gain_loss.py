"""The gain-loss filter (Ageenko and Fränti, section 2.2).

    Gain(x)   the bits that the coder would save if pixel x were flipped
    Loss(x)   how surprising the flipped pixel would be among its 20 neighbours, in bits

Loss comes from the input, and never changes during a pass. Gain comes from the page as filtered so
far, and from compression counts that follow every flip.

This takes minutes on a full page. `inkspec.glf` gives the same result in seconds.
"""

from collections.abc import Callable, Iterator
from functools import partial
from math import inf, isfinite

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
from reference.image import Bitmap, as_bitmap
from reference.internal.sliding import count_patterns, pattern_rows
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


_filter_once = filter_once  # The parameter below hides the name.
_USUAL = FILTERING_TEMPLATE, COMPRESSION_TEMPLATE, loss


def gain_loss_filter(
    page: Bitmap,
    threshold: float = DEFAULT_RATIO,
    passes: int = 1,
    progress: Progress | None = None,
    filter_once: Callable[[Bitmap, float, Progress], Bitmap] | None = None,
    *,
    filtering_template: Window = FILTERING_TEMPLATE,
    compression_template: Window = COMPRESSION_TEMPLATE,
    loss: Loss = loss,
) -> Bitmap:
    """The filter. The paper makes one pass. Give another template or loss to try a variation.

    A faster twin of `filter_once` may be passed in, but not with a variation.

    >>> speck = Bitmap.from_picture("..................#..................")
    >>> speck.ink(), gain_loss_filter(speck).ink()
    (1, 0)
    """
    check_options(threshold, passes)
    if filter_once is None or filter_once is _filter_once:
        filter_once = partial(
            _filter_once,
            filtering_template=filtering_template,
            compression_template=compression_template,
            loss=loss,
        )
    else:
        is_usual = (filtering_template, compression_template, loss) == _USUAL
        require(is_usual, "a twin takes no other template or loss; leave out `filter_once`")
    page = as_bitmap(page)
    for _ in range(passes):
        page = filter_once(page, threshold, progress or silent)
    return page


# The filter ends here. What follows is kept for programs that use an earlier release.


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
