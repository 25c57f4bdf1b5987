"""Niblack's and Sauvola's thresholds, with the formula worked out only where it can matter.

A window's mean alone limits its standard deviation, and so its threshold. Most pixels are lighter
than the highest threshold that their mean allows, and are paper at once. The others go through the
definition's formula, with the same whole-number sums, so that even ties fall the same way.
"""

import sys
from array import array
from collections.abc import Callable, Iterator, Sequence
from math import sqrt

from reference.baselines.thresholds import DEFAULT_SIDES, check_local_options, local_formula
from reference.image import TIE, WHITE, Bitmap, Graymap, as_graymap, pack_row
from reference.progress import Progress, reporting, silent

_LEVELS = range(WHITE + 1)


def binarize_locally(
    method: str,
    image: Graymap,
    sides: tuple[int, int] = DEFAULT_SIDES,
    k: float | None = None,
    progress: Progress = silent,
) -> Bitmap:
    """Give each pixel a threshold of its own, from the window of these sides around it."""
    check_local_options(sides, k)
    formula, k = local_formula(method, k)
    image = as_graymap(image)
    ceilings = [_highest_threshold(formula, k, mean) + TIE for mean in _LEVELS]
    lightest_ink = [int(min(ceiling, WHITE)) for ceiling in ceilings]
    reach_x, reach_y = min(sides[0] // 2, image.width), min(sides[1] // 2, image.height)
    widths, heights = _spans(image.width, reach_x), _spans(image.height, reach_y)
    totals = _window_sums(image, _LEVELS, reach_x, reach_y)
    squares = _window_sums(image, [level * level for level in _LEVELS], reach_x, reach_y)
    rows, last_height, pixels = [], 0, list[int]()
    for row, height, *sums in reporting(zip(image.rows, heights, totals, squares), progress):
        if height != last_height:
            last_height, pixels = height, [height * width for width in widths]
        is_ink = [
            value <= lightest_ink[total // n]
            and (
                value <= formula(k, total / n, sqrt(spread) / n) + TIE
                if (spread := n * square - total * total)
                else value == 0
            )
            for value, n, total, square in zip(row, pixels, *sums)
        ]
        rows.append(pack_row(bytes(is_ink)))
    return Bitmap(image.width, rows)


def _highest_threshold(
    formula: Callable[[float, float, float], float], k: float, mean: int
) -> float:
    """A bound on the threshold of any window whose mean lies between `mean` and `mean + 1`.

    Values from 0 to 255 with the mean m have a variance of at most m (255 - m). Both formulas are
    monotone in m and in s, so they are highest at a corner. A flat window has the threshold 0.
    """
    widest = sqrt((mean + 1) * (WHITE - mean))
    return max(0, *(formula(k, m, s) for m in (mean, mean + 1) for s in (0, widest)))


def _spans(length: int, reach: int) -> list[int]:
    """For each place on a line, how many places of the line lie within reach of it."""
    return [min(at + reach + 1, length) - max(at - reach, 0) for at in range(length)]


def _window_sums(
    image: Graymap, terms: Sequence[int], reach_x: int, reach_y: int
) -> Iterator[Sequence[int]]:
    """For each row, the sum of `terms[value]` over each pixel's window. A term has 16 bits.

    A row is one integer, in a base B so large that no sum carries, with a digit for each pixel.
    Rows then add whole. Multiplying by 11...1, which is (B^w - 1) / (B - 1), sums w neighbours.
    """
    across, down = 2 * reach_x + 1, 2 * reach_y + 1
    typecode = "I" if across * down * max(terms) < 1 << 32 else "Q"
    size = array(typecode).itemsize
    bits = 8 * size
    low, high = bytes(term & 255 for term in terms), bytes(term >> 8 for term in terms)

    def as_number(y: int) -> int:
        if not 0 <= y < image.height:
            return 0
        digits = bytearray(size * image.width)
        digits[::size], digits[1::size] = map(image.rows[y].translate, (low, high))
        return int.from_bytes(digits, "little")

    columns = sum(map(as_number, range(reach_y)))
    for y in range(image.height):
        columns += as_number(y + reach_y) - as_number(y - reach_y - 1)
        product = ((columns << bits * across) - columns) // ((1 << bits) - 1)
        sums = array(typecode, product.to_bytes(size * (image.width + 2 * reach_x), "little"))
        if sys.byteorder == "big":
            sums.byteswap()
        yield sums[reach_x : reach_x + image.width]
