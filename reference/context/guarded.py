"""The guarded gain-loss filter. It goes beyond the paper, to put a bound on what may change.

    original   the input of the first pass
    mark       a piece of ink, whose pixels join at their sides or their corners
    hole       a piece of paper inside a mark, whose pixels join at their sides

It differs from `gain_loss` in two ways. Gain is taken over JBIG2's template, so it has up to 17
terms. And a flip must meet the three conditions of the guard.

So, at any threshold and after any number of passes, no mark or hole appears, vanishes, splits or
merges, and no outline moves by more than a pixel. That is no promise that a letter reads the same.

This takes minutes on a full page. `inkspec.guarded_glf` gives the same result in seconds.
"""

from collections.abc import Callable
from functools import partial

from reference.context.gain_loss import (
    Loss,
    changed_events,
    check_options,
    gain,
    is_worth_flipping,
    loss,
    move_counts,
)
from reference.context.statistics import (
    FILTERING_TEMPLATE,
    JBIG2_TEMPLATE,
    check_templates,
    count_contexts,
)
from reference.errors import require
from reference.image import Bitmap, as_bitmap
from reference.progress import Progress, reporting, silent
from reference.window import Window, pattern_at

DEFAULT_RATIO = 1.0
DEFAULT_PASSES = 4

CIRCLE = (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1)
"""The eight neighbours, round the circle from the east. The even ones are the four nearest."""


def connectivity_number(page: Bitmap, x: int, y: int) -> int:
    """Yokoi's number: the pieces of ink that meet at the pixel, or 0 if no paper is beside it.

    >>> [connectivity_number(Bitmap.from_picture("###.#"), x, 0) for x in range(5)]
    [1, 2, 1, 2, 0]
    """
    paper = [1 - page.pixel(x + dx, y + dy) for dx, dy in CIRCLE]
    return sum(paper[k] - paper[k] * paper[k + 1] * paper[(k + 2) % 8] for k in (0, 2, 4, 6))


def is_simple(page: Bitmap, x: int, y: int) -> bool:
    """Condition 1: a flip would neither make, remove, split nor join a mark or a hole."""
    return connectivity_number(page, x, y) == 1


def is_on_outline(original: Bitmap, x: int, y: int) -> bool:
    """Condition 2: in the original, one of the four nearest neighbours has the other colour."""
    return any(original.pixel(x + dx, y + dy) != original.pixel(x, y) for dx, dy in CIRCLE[::2])


def square(x: int, y: int) -> list[tuple[int, int]]:
    """The 3x3 pixels at and around a place."""
    return [(x, y)] + [(x + dx, y + dy) for dx, dy in CIRCLE]


def left_behind(original: Bitmap, page: Bitmap, x: int, y: int) -> list[tuple[int, int]]:
    """The pixels that, after a flip of (x, y), would not find their original colour in their 3x3.

    Condition 3 is that there are none.
    """

    def after_flip(u: int, v: int) -> int:
        return page.pixel(u, v) ^ ((u, v) == (x, y))

    return [
        place
        for place in square(x, y)
        if all(after_flip(*near) != original.pixel(*place) for near in square(*place))
    ]


def may_flip(original: Bitmap, page: Bitmap, x: int, y: int) -> bool:
    """The guard. `page` is the page as filtered so far."""
    return (
        is_simple(page, x, y)
        and is_on_outline(original, x, y)
        and not left_behind(original, page, x, y)
    )


def filter_once(
    original: Bitmap,
    before: Bitmap,
    threshold: float,
    progress: Progress = silent,
    spared: Bitmap | None = None,
    *,
    filtering_template: Window = FILTERING_TEMPLATE,
    compression_template: Window = JBIG2_TEMPLATE,
    loss: Loss = loss,
) -> Bitmap:
    """One pass, in raster order. Loss comes from `before`, the result of the passes so far.

    No pixel flips where `spared` has ink. The filter itself spares none.
    """
    check_templates(filtering_template, compression_template)
    page = before.copy()
    seen = count_contexts(before, filtering_template)
    counts = count_contexts(page, compression_template)
    for y in reporting(range(page.height), progress):
        for x in range(page.width):
            if spared is not None and spared.pixel(x, y):
                continue
            if may_flip(original, page, x, y):
                context = pattern_at(before, filtering_template, x, y)
                pixel_loss = loss(seen, context, before.pixel(x, y))
                changes = changed_events(page, x, y, compression_template)
                if is_worth_flipping(gain(counts, changes), pixel_loss, threshold):
                    page.flip(x, y)
                    move_counts(counts, changes)
    return page


_filter_once = filter_once  # The parameter below hides the name.
_USUAL = FILTERING_TEMPLATE, JBIG2_TEMPLATE, loss


def guarded_gain_loss_filter(
    page: Bitmap,
    threshold: float = DEFAULT_RATIO,
    passes: int = DEFAULT_PASSES,
    progress: Progress | None = None,
    filter_once: Callable[[Bitmap, Bitmap, float, Progress], Bitmap] | None = None,
    *,
    filtering_template: Window = FILTERING_TEMPLATE,
    compression_template: Window = JBIG2_TEMPLATE,
    loss: Loss = loss,
) -> Bitmap:
    """The filter. Its guarantee holds under any other template or loss too.

    A faster twin of `filter_once` may be passed in, but not with another template or loss.

    >>> speck = Bitmap.from_picture("..................#..................")
    >>> guarded_gain_loss_filter(speck) == speck
    True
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
    page = original = as_bitmap(page)
    for _ in range(passes):
        page = filter_once(original, page, threshold, progress or silent)
    return page
