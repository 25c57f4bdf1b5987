"""Twin of `design.count_grey`: n steps in place of 255 levels.

Lower the level k from 255. The pattern starts empty, and gains the bit of variable i when k reaches
that pixel's value x_i. Call the pattern just before that `above_i`. So start with all 255 levels
counted for the empty pattern. Then, for each i, move x_i of them from `above_i` to
`above_i + bit_i`.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import TypeVar

from reference.boolean.function import BooleanFunction
from reference.fast.lanes import gather, spread
from reference.fast.repeats import reach_of, row_weights
from reference.image import WHITE, Graymap
from reference.internal.sliding import views
from reference.progress import Progress, silent
from reference.window import Counts, Window

Row = TypeVar("Row")

_LEVELS = 2**40
"""Two sums share one integer, which halves the additions: the levels times this, plus the ones."""


def filter_small(
    function: BooleanFunction, window: Window, image: Graymap, progress: Progress = silent
) -> Graymap:
    """Filter an image that is too small for `stack_sums`, a run of levels at a time."""
    verdicts, bits = f"{function.table:0{2**function.arity}b}"[::-1], _bits(window)

    def filtered(*values: int) -> int:
        total, pattern, top = 0, 0, WHITE
        for value, bit in sorted(zip(values, bits), reverse=True):
            if verdicts[pattern] == "1":
                total += top - value
            pattern, top = pattern | bit, value
        return total + top * int(verdicts[pattern])

    rows = reporting_levels(views(image.rows, window, repeat_edges=True), image.height, progress)
    return Graymap(map(filtered, *seen) for seen in rows)


def count_grey(
    observed: Graymap, desired: Graymap, window: Window, progress: Progress = silent
) -> Counts:
    """Of the x_i levels that move to the next pattern, min(x_i, z) have a desired 1."""
    moved = [[0] * 2 ** len(window) for _ in window]
    weights = row_weights(reach_of(window)[1], observed, desired)
    seen_rows = views(observed.rows, window, repeat_edges=True)
    for y, seen in enumerate(reporting_levels(seen_rows, observed.height, progress)):
        if weights[y]:
            tables = [_amounts(z, weights[y]) for z in desired.rows[y]]
            for values, patterns, sums in zip(seen, _ranked(seen), moved):
                for x, amounts, pattern in zip(values, tables, patterns):
                    sums[pattern] += amounts[x]
    levels = [[both // _LEVELS for both in sums] for sums in moved]
    ones = [[both % _LEVELS for both in sums] for sums in moved]
    on_ones = _settle(sum(map(sum, desired.rows)), ones, window)
    return _settle(WHITE * observed.width * observed.height, levels, window) - on_ones, on_ones


@lru_cache(maxsize=2 * (WHITE + 1))
def _amounts(z: int, weight: int) -> list[int]:
    """What a pixel of each value moves, where the desired value is z."""
    return [weight * (x * _LEVELS + min(x, z)) for x in range(WHITE + 1)]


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


def reporting_levels(rows: Iterable[Row], height: int, progress: Progress) -> Iterator[Row]:
    """Go through the rows, but tell `progress` of 255 steps in all, as a grey definition does."""
    for y, row in enumerate(rows):
        yield row
        for _ in range(WHITE * y // height, WHITE * (y + 1) // height):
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
