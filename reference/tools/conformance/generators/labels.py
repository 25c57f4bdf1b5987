"""Desired images for `train` under which every pattern's cost stands at its edge.

A pattern is on if its cost C(0, b) - C(1, b) is negative. So a cost of 0 or -1 is changed into the
other decision by a single count.
"""

from collections import Counter
from functools import cache
from itertools import groupby, pairwise

from reference.fast.repeats import reach_of
from reference.image import WHITE, Bitmap, Graymap, clamp
from reference.internal.sliding import pattern_rows
from reference.tools.conformance.live.random_inputs import Dice
from reference.window import Window, pattern_of

ONES_AMONG = {
    "tie": lambda count: (count + 1) // 2,
    "below": lambda count: count // 2 + 1,
    "above": lambda count: count // 2,
    "wrap": lambda count: 1 << count.bit_length() - 1,
}
"""How many of a pattern's occurrences are labelled 1.

The first three give it a cost within 2 of zero. `wrap` takes the highest power of two. That is a
majority, but a counter with too few bits reads it as none.
"""

_ROUNDS = 12

Span = tuple[int, int, int]
"""A pattern of a pixel, and two levels. Those above the first, up to the second, show it."""


def bilevel_labels(observed: Bitmap, window: Window, lean: str, ones_first: bool) -> Bitmap:
    """The first or the last occurrences of each pattern get the 1, so errors in one area add up."""
    reach = reach_of(window)[1]
    padded = [0] * reach + observed.rows + [0] * reach

    @cache
    def runs_among(rows: tuple[int, ...]) -> list[tuple[int, int]]:
        patterns = list(pattern_rows(Bitmap(observed.width, list(rows)), window))[reach]
        return [(pattern, len(list(run))) for pattern, run in groupby(patterns)]

    runs = [runs_among(tuple(padded[y : y + 2 * reach + 1])) for y in range(observed.height)]
    seen = Counter[int]()
    for pattern, length in (run for row in runs for run in row):
        seen[pattern] += length
    ones = {pattern: ONES_AMONG[lean](count) for pattern, count in seen.items()}
    left = ones if ones_first else {pattern: seen[pattern] - ones[pattern] for pattern in seen}
    first, then = "10" if ones_first else "01"
    rows = []
    for row in runs:
        digits = []
        for pattern, length in row:
            taken = min(length, left[pattern])
            left[pattern] -= taken
            digits.append(first * taken + then * (length - taken))
        rows.append(int("".join(digits), 2))
    return Bitmap(observed.width, rows)


def grey_labels(dice: Dice, observed: Graymap, window: Window) -> Graymap:
    """Each pixel in turn takes the level that brings its patterns' costs nearest to the edge.

    A level labels all the pixel's patterns at once, so not every cost gets there.
    """
    places = [(x, y) for y in range(observed.height) for x in range(observed.width)]
    spans = [_spans(observed, window, *place) for place in places]
    levels = [dice.between(0, WHITE) for _ in places]
    # The two flat patterns have most of the counts, and would hold the others back. They come last.
    flat = 0, 2 ** len(window) - 1
    _settle(levels, [[span for span in its if span[0] not in flat] for its in spans])
    _settle(levels, spans)
    return Graymap(levels[y * observed.width :][: observed.width] for y in range(observed.height))


def _settle(levels: list[int], spans: list[list[Span]]) -> None:
    costs = Counter[int]()

    def count(pixel: int, times: int) -> None:
        for pattern, low, high in spans[pixel]:
            costs[pattern] += times * (high - low - 2 * clamp(levels[pixel] - low, 0, high - low))

    pixels = [pixel for pixel, its in enumerate(spans) if its]
    for pixel in pixels:
        count(pixel, 1)
    for pixel in pixels * _ROUNDS:
        count(pixel, -1)
        levels[pixel] = _best_level(spans[pixel], costs)
        count(pixel, 1)


def _spans(image: Graymap, window: Window, x: int, y: int) -> list[Span]:
    values = [image.pixel(x + dx, y + dy) for dx, dy in window]
    ends = sorted({0, WHITE, *values})
    return [
        (pattern_of(value >= high for value in values), low, high) for low, high in pairwise(ends)
    ]


def _best_level(spans: list[Span], costs: Counter[int]) -> int:
    """The level that leaves the least sum of squared distances from the edge, which is at -1/2."""
    candidates, spans_below = [], 0
    for pattern, low, high in spans:
        distance = 2 * (costs[pattern] + high - low) + 1  # Doubled, and with every label 0.
        ones = clamp((distance + 2) // 4, 0, high - low)
        candidates.append((spans_below + (distance - 4 * ones) ** 2 - distance**2, low + ones))
        spans_below += (distance - 4 * (high - low)) ** 2 - distance**2
    return min(candidates)[1]
