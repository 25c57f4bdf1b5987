"""Pixels of the context filters. The page is filtered and counted once for all the places."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from reference.context import gain_loss, guarded, simple
from reference.context.statistics import (
    COMPRESSION_TEMPLATE,
    FILTERING_TEMPLATE,
    JBIG2_TEMPLATE,
    code_length,
    count_contexts,
    share,
)
from reference.fast.twins import VersionOf, at_page_speed
from reference.image import Bitmap
from reference.tools.explain.drawing import COLOURS, draw_pattern
from reference.tools.explain.view import Place, Places
from reference.window import Counts, Window, pattern_at

_Count = Callable[[Bitmap, Window], Counts]


class Moment(NamedTuple):
    """A pass reaches (x, y): the page as filtered so far, and its counts under the template."""

    page: Bitmap
    counts: Counts
    template: Window
    x: int
    y: int


def explain_simple(
    threshold: float, page: Bitmap, places: Places, version_of: VersionOf = at_page_speed
) -> Iterator[list[str]]:
    """For each place: its context, the counts there, and whether the simple filter flips it."""
    limit = simple.exact_threshold(threshold)
    counts = version_of(count_contexts)(page, FILTERING_TEMPLATE)
    for x, y in places:
        context, colour = pattern_at(page, FILTERING_TEMPLATE, x, y), page.pixel(x, y)
        p, rare = share(counts, context, colour), simple.is_rare(counts, context, colour, limit)
        yield [
            *_filtering_context(page, counts, x, y),
            f"Its own colour has the share {p} = {float(p):.4f}, by equation (3).",
            f"Below 1/2 and at most {limit}? {_answer(rare)}",
            f"Result: {COLOURS[colour ^ rare]}",
        ]


def explain_gain_loss(
    threshold: float,
    passes: int,
    page: Bitmap,
    places: Places,
    version_of: VersionOf = at_page_speed,
) -> list[list[str]]:
    """For each place: its loss, every term of its gain, and whether it is flipped."""

    def decision(_: Moment, gain: float, loss: float) -> Iterator[str]:
        flips = gain_loss.is_worth_flipping(gain, loss, threshold)
        yield f"{_criterion(threshold, gain)} {_answer(flips)}"

    once = version_of(gain_loss.filter_once, inside=gain_loss.gain_loss_filter)
    one_pass, count = partial(once, threshold=threshold), version_of(count_contexts)
    return _stories(one_pass, count, COMPRESSION_TEMPLATE, decision, passes, page, places)


def explain_guarded(
    threshold: float,
    passes: int,
    original: Bitmap,
    places: Places,
    version_of: VersionOf = at_page_speed,
) -> list[list[str]]:
    """For each place: its loss and its gain, and each of the guard's conditions."""

    def decision(moment: Moment, gain: float, loss: float) -> Iterator[str]:
        pays, failed = gain_loss.is_worth_flipping(gain, loss, threshold), []
        yield f"{_criterion(threshold, gain)} {'Yes.' if pays else 'No.'}"
        for number, (holds, text) in enumerate(_conditions(original, moment), start=1):
            yield f"Condition {number}: {text}"
            failed += [] if holds else [f"condition {number}"]
        if failed:
            yield f"Keep: a flip is forbidden by {' and '.join(failed)}."
        else:
            yield "Flip." if pays else "Keep: the guard allows a flip, but it does not pay."

    once = version_of(guarded.filter_once, inside=guarded.guarded_gain_loss_filter)
    one_pass, count = partial(once, original, threshold=threshold), version_of(count_contexts)
    return _stories(one_pass, count, JBIG2_TEMPLATE, decision, passes, original, places)


def _conditions(original: Bitmap, moment: Moment) -> Iterator[tuple[bool, str]]:
    page, x, y = moment.page, moment.x, moment.y
    holds, number = guarded.is_simple(page, x, y), guarded.connectivity_number(page, x, y)
    reason = "Yes." if holds else "No: a flip would change a mark or a hole."
    yield holds, f"is it simple? Its connectivity number is {number}. {reason}"
    holds = guarded.is_on_outline(original, x, y)
    yield holds, f"is it on an outline of the original? {'Yes.' if holds else 'No.'}"
    lost = [f"{u},{v}" for u, v in guarded.left_behind(original, page, x, y)]
    reason = f"No: {' and '.join(lost)} would not." if lost else "Yes."
    yield not lost, f"would each pixel still find its original colour in its 3x3? {reason}"


def _answer(flips: bool) -> str:
    return "Yes: flip." if flips else "No: keep."


def _criterion(threshold: float, gain: float) -> str:
    return f"Gain > 0 and Loss < {threshold} * Gain = {threshold * gain:.4f}?"


def _stories(
    filter_once: Callable[[Bitmap], Bitmap],
    count: _Count,
    template: Window,
    decision: Callable[[Moment, float, float], Iterator[str]],
    passes: int,
    page: Bitmap,
    places: Places,
) -> list[list[str]]:
    """For each place: its loss, its gain and the decision, in every pass."""
    stories: dict[Place, list[str]] = {place: [] for place in places}
    for number in range(1, passes + 1):
        filtered, counts = filter_once(page), count(page, FILTERING_TEMPLATE)
        for moment in replay(count, page, filtered, template, list(stories)):
            x, y = moment.x, moment.y
            context = pattern_at(page, FILTERING_TEMPLATE, x, y)
            loss = gain_loss.loss(counts, context, page.pixel(x, y))
            changes = gain_loss.changed_events(moment.page, x, y, template)
            gain = gain_loss.gain(moment.counts, changes)
            stories[x, y] += [
                *([f"Pass {number}."] if passes > 1 else []),
                *_filtering_context(page, counts, x, y),
                f"Loss = {loss:.4f} bits, by equation (7).",
                *_terms(moment, changes),
                f"Gain = {gain:.4f} bits.",
                *decision(moment, gain, loss),
            ]
        page = filtered
    return [[*stories[place], f"Result: {COLOURS[page.pixel(*place)]}"] for place in places]


def replay(
    count: _Count, before: Bitmap, after: Bitmap, template: Window, places: Places
) -> Iterator[Moment]:
    """Make the flips of a pass again, from the first row of the places, and stop at each place."""
    rows, wanted = [y for _, y in places], set(places)
    page = Bitmap(before.width, after.rows[: min(rows)] + before.rows[min(rows) :])
    counts, flips = count(page, template), (before ^ after).pixel_rows()
    for y in range(min(rows), max(rows) + 1):
        for x, is_flipped in enumerate(flips[y]):
            if (x, y) in wanted:
                yield Moment(page, counts, template, x, y)
            if is_flipped:
                gain_loss.move_counts(counts, gain_loss.changed_events(page, x, y, template))
                page.flip(x, y)


def _filtering_context(page: Bitmap, counts: Counts, x: int, y: int) -> Iterator[str]:
    context, colour = pattern_at(page, FILTERING_TEMPLATE, x, y), page.pixel(x, y)
    yield f"Pixel {x},{y} is {COLOURS[colour]}. Its filtering context is {context:020b}:"
    yield from draw_pattern(FILTERING_TEMPLATE, context, ".#"[colour])
    yield f"In this context the page has n_W = {counts[0][context]} and n_B = {counts[1][context]}."


def _terms(moment: Moment, changes: list[tuple[gain_loss.Event, gain_loss.Event]]) -> Iterator[str]:
    page, counts, template, x, y = moment

    def columns(event: gain_loss.Event) -> str:
        context, colour = event
        tallies = f"{counts[0][context]:7} {counts[1][context]:6}"
        bits = code_length(counts, *event)
        return f"{context:0{len(template)}b} {'.#'[colour]} {tallies} {bits:7.3f}"

    yield "The terms of equation (6), on the page as filtered so far:"
    heading = " " * len(template) + "n_W    n_B    bits"
    yield f"  pixel  context{heading} | flipped{heading} |   saved"
    for (u, v), (old, new) in zip(gain_loss.affected_pixels(page, x, y, template), changes):
        saved = gain_loss.gain(counts, [(old, new)])
        yield f"  {u - x:+},{v - y:+}  {columns(old)} | {columns(new)} | {saved:7.3f}"
