"""Twins of `filtering.filter_grey` and `design.count_grey`: n steps in place of 255 levels.

Lower the level k from 255. The pattern starts empty, and gains the bit of variable i when k reaches
that pixel's value x_i. Call the pattern just before that `above_i`. So on the x_i levels below,
whatever was said of `above_i` is said of `above_i + bit_i` instead, and the sums telescope:

    BF_f = 255 f(0) + the sum over i of x_i (f(above_i + bit_i) - f(above_i))

Both twins step by rows, and tell `progress` of 255 steps in all, as their definitions do.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from operator import mul

from reference.boolean.function import BooleanFunction
from reference.fast.lanes import gather, spread
from reference.fast.repeats import reach_of, row_weights
from reference.image import WHITE, Graymap
from reference.internal.sliding import views
from reference.progress import Progress, silent
from reference.window import Counts, Window


def filter_grey(
    function: BooleanFunction, window: Window, image: Graymap, progress: Progress = silent
) -> Graymap:
    """Filter a grey image, with one term for each pixel under the window."""
    verdicts = [function(pattern) for pattern in range(2**function.arity)]
    steps = [[verdicts[b | bit] - f for b, f in enumerate(verdicts)] for bit in _bits(window)]
    start = [WHITE * verdicts[0]] * image.width
    rows = []
    for seen in _seen_rows(image, window, progress):
        above = _ranked(seen)
        terms = [map(mul, x, map(f.__getitem__, b)) for x, f, b in zip(seen, steps, above)]
        rows.append(bytes(map(sum, zip(start, *terms))))
    return Graymap(rows)


def count_grey(
    observed: Graymap, desired: Graymap, window: Window, progress: Progress = silent
) -> Counts:
    """Of the x_i levels that move to the next pattern, min(x_i, z) have a desired 1."""
    size = 2 ** len(window)
    moved = [([0] * size, [0] * size) for _ in window]
    weights = row_weights(reach_of(window)[1], observed, desired)
    for y, seen in enumerate(_seen_rows(observed, window, progress)):
        if weights[y]:
            weighted = [weights[y] * level for level in range(WHITE + 1)]
            for values, patterns, (levels, ones) in zip(seen, _ranked(seen), moved):
                for x, z, pattern in zip(values, desired.rows[y], patterns):
                    levels[pattern] += weighted[x]
                    ones[pattern] += weighted[x if x < z else z]
    every = _settle(WHITE * observed.width * observed.height, [m[0] for m in moved], window)
    on_ones = _settle(sum(map(sum, desired.rows)), [m[1] for m in moved], window)
    return every - on_ones, on_ones


def _settle(total: int, moved: list[list[int]], window: Window) -> Counter[int]:
    """Start with every level at the empty pattern, and make the moves."""
    counts = Counter({0: total})
    for bit, amounts in zip(_bits(window), moved):
        for pattern, amount in enumerate(amounts):
            if amount:
                counts[pattern] -= amount
                counts[pattern | bit] += amount
    return +counts


def _bits(window: Window) -> list[int]:
    return [1 << shift for shift in reversed(range(len(window)))]


def _seen_rows(image: Graymap, window: Window, progress: Progress) -> Iterator[list[bytes]]:
    """For each row, every x_i."""
    for y, seen in enumerate(views(image.rows, window, repeat_edges=True)):
        yield seen
        for _ in range(WHITE * y // image.height, WHITE * (y + 1) // image.height):
            progress()


def _ranked(seen: list[bytes]) -> list[Sequence[int]]:
    """Every `above_i` of a row. Of two equal pixels the earlier ranks higher."""
    width, last = len(seen[0]), len(seen) - 1
    ones = spread(b"\1" * width)
    borrow, values, above = ones << 8, [spread(view) for view in seen], [0] * len(seen)
    for i, j in combinations(range(len(seen)), 2):
        i_wins = ((values[i] | borrow) - values[j]) >> 8 & ones
        above[j] |= i_wins << (last - i)
        above[i] |= (i_wins ^ ones) << (last - j)
    return [gather(lanes, width) for lanes in above]
