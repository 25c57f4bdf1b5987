"""Twin of `smoothing.gaussian`, in fixed point.

A row is one integer with a lane of 64 bits for each pixel, and the weights are whole numbers that
sum to 2^28. So whole rows are multiplied and added, first down and then across, and the top byte of
each lane is then its level. The rounded weights are slightly wrong. A pixel whose level that could
change gets the definition's own sum.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from operator import mul

from reference.baselines.smoothing import gaussian_weights
from reference.image import WHITE, Graymap, as_graymap, clamp, to_level
from reference.progress import Progress, reporting, silent

_ONE = 2**28
_LEVEL = _ONE * _ONE
"""One grey level, after both passes."""


def gaussian(image: Graymap, sigma: float = 1.0, progress: Progress = silent) -> Graymap:
    """Blur an image, a row at a time."""
    weights, image = gaussian_weights(sigma), as_graymap(image)
    reach, width = len(weights) // 2, image.width
    whole = [round(weight * _ONE) for weight in weights]
    whole[reach] += _ONE - sum(whole)
    # In each pass, the errors of the weights cancel but for WHITE times half their sizes.
    error = int(
        _LEVEL * (WHITE * sum(abs(w / _ONE - exact) for w, exact in zip(whole, weights)) + 1e-8)
    )
    ones = _lanes(b"\1" * width)
    almost_half, doubt, lowest_bits = (_LEVEL // 2 - error) * ones, 2 * error * ones, _LEVEL * ones

    @lru_cache(maxsize=len(weights))
    def padded(y: int) -> int:
        row = image.rows[y]
        return _lanes(row[:1] * reach + row + row[-1:] * reach)

    rows = []
    for y in reporting(range(image.height), progress):
        near = [clamp(y + dy, 0, image.height - 1) for dy in range(-reach, reach + 1)]
        down = _weighted(whole, list(map(padded, near)))
        least = _weighted(whole, [down >> 64 * x for x in range(len(whole))]) + almost_half
        row = bytearray(_top_bytes(least, width + 2 * reach)[:width])
        if doubtful := (least + doubt ^ least) & lowest_bits:
            level_at = _exact_levels([image.rows[number] for number in near], weights)
            marks, x = _top_bytes(doubtful, width), -1
            while (x := marks.find(1, x + 1)) >= 0:
                row[x] = level_at(x)
        rows.append(bytes(row))
    return Graymap(rows)


def _lanes(row: bytes) -> int:
    lanes = bytearray(8 * len(row))
    lanes[::8] = row
    return int.from_bytes(lanes, "little")


def _top_bytes(lanes: int, count: int) -> bytes:
    return lanes.to_bytes(8 * count, "little")[7::8]


def _weighted(weights: Sequence[int], rows: Sequence[int]) -> int:
    """The weights are symmetric, so two rows share each product."""
    middle = len(rows) // 2
    pairs = (weights[i] * (rows[i] + rows[-1 - i]) for i in range(middle))
    return sum(pairs, weights[middle] * rows[middle])


def _exact_levels(rows: list[bytes], weights: list[float]) -> Callable[[int], int]:
    """The level at each x between these rows, by the definition's sums in the same order."""
    reach, last = len(weights) // 2, len(rows[0]) - 1

    @cache
    def down(x: int) -> float:
        return sum(weight * row[x] for weight, row in zip(weights, rows))

    def level_at(x: int) -> int:
        columns = [down(clamp(x + dx, 0, last)) for dx in range(-reach, reach + 1)]
        return to_level(sum(map(mul, weights, columns)))

    return level_at
