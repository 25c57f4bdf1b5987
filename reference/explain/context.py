"""One pixel of the simple context filter, or of the gain-loss filter."""

from collections.abc import Generator, Iterator

from reference.context import gain_loss, simple
from reference.context.statistics import (
    COMPRESSION_TEMPLATE,
    FILTERING_TEMPLATE,
    code_length,
    count_contexts,
    share,
)
from reference.explain.drawing import COLOURS, check_inside, draw_pattern
from reference.fast.engine import FAST
from reference.image import Bitmap
from reference.window import Counts, pattern_at


def _filtering_context(page: Bitmap, x: int, y: int) -> Generator[str, None, tuple[Counts, int]]:
    counts, colour = count_contexts(page, FILTERING_TEMPLATE), page.pixel(x, y)
    context = pattern_at(page, FILTERING_TEMPLATE, x, y)
    yield f"Pixel {x},{y} is {COLOURS[colour]}. Its filtering context is {context:020b}:"
    yield from draw_pattern(FILTERING_TEMPLATE, context, ".#"[colour])
    yield f"In this context the page has n_W = {counts[0][context]} and n_B = {counts[1][context]}."
    return counts, context


def explain_simple(threshold: float, page: Bitmap, x: int, y: int) -> Iterator[str]:
    check_inside(page, x, y)
    limit, colour = simple.exact_threshold(threshold), page.pixel(x, y)
    counts, context = yield from _filtering_context(page, x, y)
    p, rare = share(counts, context, colour), simple.is_rare(counts, context, colour, limit)
    yield f"Its own colour has the share {p} = {float(p):.4f}, by equation (3)."
    yield f"Below 1/2 and at most {limit}? {'Yes: flip.' if rare else 'No: keep.'}"
    yield f"Result: {COLOURS[colour ^ rare]}"


def explain_gain_loss(threshold: float, passes: int, page: Bitmap, x: int, y: int) -> Iterator[str]:
    check_inside(page, x, y)
    for number in range(1, passes + 1):
        filtered = FAST.gain_loss_filter(page, threshold)
        if passes > 1:
            yield f"Pass {number}."
        counts, context = yield from _filtering_context(page, x, y)
        loss = gain_loss.loss(counts, context, page.pixel(x, y))
        yield f"Loss = {loss:.4f} bits, by equation (7)."
        gain = yield from _gain(_filtered_so_far(page, filtered, x, y), x, y)
        flips = gain_loss.is_worth_flipping(gain, loss, threshold)
        question = f"Gain > 0 and Loss < {threshold} * Gain = {threshold * gain:.4f}?"
        yield f"{question} {'Yes: flip.' if flips else 'No: keep.'}"
        colour, page = page.pixel(x, y) ^ flips, filtered
    yield f"Result: {COLOURS[colour]}"


def _filtered_so_far(before: Bitmap, after: Bitmap, x: int, y: int) -> Bitmap:
    """The page when the filter reaches (x, y): the output up to there, and the input from there."""
    to_come = (1 << before.width - x) - 1
    row = after.rows[y] & ~to_come | before.rows[y] & to_come
    return Bitmap(before.width, [*after.rows[:y], row, *before.rows[y + 1 :]])


def _gain(page: Bitmap, x: int, y: int) -> Generator[str, None, float]:
    counts = count_contexts(page, COMPRESSION_TEMPLATE)
    changes = gain_loss.changed_events(page, x, y)

    def columns(event: gain_loss.Event) -> str:
        context, colour = event
        tallies = f"{counts[0][context]:7} {counts[1][context]:6}"
        return f"{context:010b} {'.#'[colour]} {tallies} {code_length(counts, *event):7.3f}"

    yield "The terms of equation (6), on the page as filtered so far:"
    heading = "context          n_W    n_B    bits"
    yield f"  pixel  {heading} | flipped{heading[7:]} |   saved"
    for (u, v), (old, new) in zip(gain_loss.affected_pixels(page, x, y), changes):
        saved = gain_loss.gain(counts, [(old, new)])
        yield f"  {u - x:+},{v - y:+}  {columns(old)} | {columns(new)} | {saved:7.3f}"
    gain = gain_loss.gain(counts, changes)
    yield f"Gain = {gain:.4f} bits."
    return gain
