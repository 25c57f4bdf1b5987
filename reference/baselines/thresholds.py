"""Thresholds: a pixel is ink when its grey value is at most t.

    m, s   the mean and the standard deviation of the window, clipped to the image

Where there is no contrast to go by, t is 0. So a blank page stays blank, whatever its shade.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate
from math import isfinite, log, sqrt
from operator import add, mul, sub

from reference.errors import require
from reference.image import TIE, Bitmap, Graymap, as_graymap, ink_at_most
from reference.progress import Progress, reporting, silent
from reference.window import check_sides

DEFAULT_LEVEL = 127
DEFAULT_SIDES = 75, 75
SAUVOLA_RANGE = 128

Histogram = dict[int, int]


def check_level(threshold: int) -> None:
    """Refuse a threshold that is not a grey level."""
    require(0 <= threshold <= 255, f"threshold {threshold} is out of range; use 0 to 255")


def fixed(image: Graymap, threshold: int = DEFAULT_LEVEL) -> Bitmap:
    """Binarize with one given threshold for the whole image."""
    check_level(threshold)
    return ink_at_most(as_graymap(image), threshold)


def _histogram(image: Graymap) -> Histogram:
    """How many pixels have each grey level. Equal rows are counted once."""
    bins: Counter[int] = Counter()
    for row, times in Counter(as_graymap(image).rows).items():
        bins.update(row if times == 1 else {v: times * n for v, n in Counter(row).items()})
    return bins


def splits(image: Graymap) -> Iterator[tuple[int, Histogram, Histogram]]:
    """Each way to part the histogram in two: its lowest t, the dark class and the light class."""
    bins = sorted(_histogram(image).items())
    for size in range(1, len(bins)):
        yield bins[size - 1][0], dict(bins[:size]), dict(bins[size:])


def class_entropy(histogram: Histogram) -> float:
    """The entropy of the grey levels in one class, in nats."""
    pixels = sum(histogram.values())
    return -sum(count / pixels * log(count / pixels) for count in histogram.values())


def entropy_scores(image: Graymap) -> dict[int, float]:
    """For each candidate t, the sum of the entropies of the dark and the light class."""
    return {t: class_entropy(dark) + class_entropy(light) for t, dark, light in splits(image)}


def entropy_threshold(image: Graymap) -> int:
    """Kapur, Sahoo and Wong: the lowest t that maximises the sum of the two classes' entropies."""
    scores = entropy_scores(image)
    best = max(scores.values(), default=0)
    return min((t for t, score in scores.items() if score >= best - TIE), default=0)


def class_mean(histogram: Histogram) -> Fraction:
    """The mean grey level of one class, exactly."""
    return Fraction(sum(map(mul, histogram, histogram.values())), sum(histogram.values()))


def otsu_threshold(image: Graymap) -> int:
    """Otsu: the lowest t that maximises the variance between the two classes.

    >>> otsu_threshold(Graymap([[10, 20, 200, 210]]))
    20
    """
    scores = {
        t: sum(dark.values()) * sum(light.values()) * (class_mean(dark) - class_mean(light)) ** 2
        for t, dark, light in splits(image)
    }
    return max(scores, key=scores.__getitem__, default=0)


def niblack_threshold(k: float, m: float, s: float) -> float:
    """Niblack: t = m + k s."""
    return m + k * s


def sauvola_threshold(k: float, m: float, s: float) -> float:
    """Sauvola and Pietikäinen: t = m (1 + k (s / R - 1))."""
    return m * (1 + k * (s / SAUVOLA_RANGE - 1))


LOCAL_METHODS = {"niblack": (niblack_threshold, -0.2), "sauvola": (sauvola_threshold, 0.2)}
"""Each formula, and its usual k."""


def local_formula(
    method: str, k: float | None
) -> tuple[Callable[[float, float, float], float], float]:
    """The formula of the method with this name, and `k` with its default filled in."""
    require(method in LOCAL_METHODS, f"{method!r} is no local method; use niblack or sauvola")
    formula, usual_k = LOCAL_METHODS[method]
    return formula, usual_k if k is None else k


def check_local_options(sides: tuple[int, int], k: float | None) -> None:
    """Refuse a window or a k that the local methods cannot use."""
    check_sides(*sides)
    require(k is None or isfinite(k), f"k is {k}; use a number such as 0.2")


def binarize_locally(
    method: str,
    image: Graymap,
    sides: tuple[int, int] = DEFAULT_SIDES,
    k: float | None = None,
    progress: Progress = silent,
) -> Bitmap:
    """Give each pixel a threshold of its own, from the window of these sides around it.

    >>> print(binarize_locally("sauvola", Graymap([[200, 120, 200, 110, 100, 40, 100]]), (3, 1)))
    .#...#.
    """
    check_local_options(sides, k)
    formula, k = local_formula(method, k)
    image = as_graymap(image)
    limits = local_thresholds(image, partial(formula, k), sides)
    rows = reporting(zip(image.rows, limits), progress)
    return Bitmap.from_pixels([v <= t + TIE for v, t in zip(row, ts)] for row, ts in rows)


niblack = partial(binarize_locally, "niblack")
sauvola = partial(binarize_locally, "sauvola")


def local_thresholds(
    image: Graymap, formula: Callable[[float, float], float], sides: tuple[int, int]
) -> Iterator[list[float]]:
    """`formula(m, s)` for each pixel, row by row.

    The sums are whole numbers, so the variance is exact: never negative, and 0 on flat paper.
    """
    for sums in window_sums(image, sides):
        yield [
            formula(total / n, sqrt(spread) / n) if (spread := n * squares - total * total) else 0
            for n, total, squares in zip(*sums)
        ]


def window_sums(image: Graymap, sides: tuple[int, int]) -> Iterator[list[list[int]]]:
    """For each row: the pixels in each window, the sum of their values, and of their squares.

    Sums over the window's columns slide down the image, and running totals slide along the row,
    so the cost does not depend on the size of the window.
    """
    check_sides(*sides)
    image = as_graymap(image)
    reach_x, reach_y = min(sides[0] // 2, image.width), min(sides[1] // 2, image.height)
    widths = _sliding_sums([1] * image.width, reach_x)
    totals, squares, rows = [0] * image.width, [0] * image.width, 0
    for y in range(-reach_y, image.height):
        for change, source in ((add, y + reach_y), (sub, y - reach_y - 1)):
            if 0 <= source < image.height:
                row = image.rows[source]
                totals = list(map(change, totals, row))
                squares = list(map(change, squares, map(mul, row, row)))
                rows = change(rows, 1)
        if y >= 0:
            pixels = [rows * width for width in widths]
            yield [pixels, _sliding_sums(totals, reach_x), _sliding_sums(squares, reach_x)]


def _sliding_sums(values: Sequence[int], reach: int) -> list[int]:
    running = list(accumulate(values, initial=0))
    padded = [0] * reach + running + running[-1:] * reach
    return list(map(sub, padded[2 * reach + 1 :], padded))
