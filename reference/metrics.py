"""How far a result is from the truth. Two bitmaps compare as 0 and 1; all else as 0 to 255."""

from collections import Counter
from functools import reduce
from math import hypot, inf, log10
from operator import and_, or_, sub

from reference.baselines.morphology import combine, shifted
from reference.image import WHITE, Bitmap, Image, as_graymap, check_same_size
from reference.internal.nearest_ink import sum_of_distances
from reference.window import Window


def _errors(result: Image, truth: Image) -> tuple[Counter[int], int]:
    """How many pixels are off by each amount, and the largest amount possible."""
    check_same_size(result, truth)
    if isinstance(result, Bitmap) and isinstance(truth, Bitmap):
        wrong = (result ^ truth).ink()
        return Counter({0: truth.width * truth.height - wrong, 1: wrong}), 1
    errors: Counter[int] = Counter()
    for row, true_row in zip(as_graymap(result).rows, as_graymap(truth).rows):
        errors.update(map(abs, map(sub, row, true_row)))
    return errors, WHITE


def wrong_pixels(result: Image, truth: Image) -> int:
    errors, _ = _errors(result, truth)
    return errors.total() - errors[0]


def mean_absolute_error(result: Image, truth: Image) -> float:
    """Equation (3.1) of Lee and Fan. For bitmaps it is the share of wrong pixels."""
    errors, _ = _errors(result, truth)
    return sum(error * pixels for error, pixels in errors.items()) / errors.total()


def psnr(result: Image, truth: Image) -> float:
    """The peak signal-to-noise ratio in decibels; infinite for identical images."""
    errors, peak = _errors(result, truth)
    squares = sum(error**2 * pixels for error, pixels in errors.items())
    return 10 * log10(peak**2 * errors.total() / squares) if squares else inf


def f_measure(result: Bitmap, truth: Bitmap) -> float:
    """The harmonic mean of the ink's precision and recall, in percent; 100 for two blank pages.

    >>> f_measure(Bitmap.from_picture("###."), Bitmap.from_picture("#..."))
    50.0
    """
    wrong, ink = (result ^ truth).ink(), result.ink() + truth.ink()
    return 100 * (ink - wrong) / ink if ink else 100.0


def drd(result: Bitmap, truth: Bitmap) -> float:
    """The distance-reciprocal distortion of Lu, Kot and Shi.

    A wrong pixel costs the share, weighted by 1 / distance, of the truth's 5x5 neighbours that
    disagree with it. The sum is divided by the truth's mixed 8x8 blocks, or by 1 if it has none.
    """
    wrong = result ^ truth
    inside = Bitmap(truth.width, [(1 << truth.width) - 1] * truth.height)
    weights = {(dx, dy): 1 / hypot(dx, dy) for dx, dy in Window.rectangle(5, 5) if dx or dy}
    distortion = sum(
        weight * combine(and_, [wrong, shifted(inside, *d), result ^ shifted(truth, *d)]).ink()
        for d, weight in weights.items()
    )
    return distortion / sum(weights.values()) / max(1, _mixed_blocks(truth))


def _mixed_blocks(page: Bitmap) -> int:
    """The whole 8x8 blocks that hold both colours."""
    mixed = 0
    for top in range(0, page.height - 7, 8):
        rows = [row >> page.width % 8 for row in page.rows[top : top + 8]]
        some, every = (reduce(op, rows).to_bytes(page.width // 8) for op in (or_, and_))
        mixed += sum(a != 0 and b != 0xFF for a, b in zip(some, every))
    return mixed


def modified_hausdorff(result: Bitmap, truth: Bitmap) -> float:
    """Dubuisson and Jain: the mean distance from one page's ink to the other's, the worse way.

    It is 0 for two blank pages, and infinite if only one is blank.

    >>> modified_hausdorff(Bitmap.from_picture("#...#"), Bitmap.from_picture("#...."))
    2.0
    """
    if not (result ^ truth).ink():
        return 0.0
    if not result.ink() or not truth.ink():
        return inf
    ways = (result, truth), (truth, result)
    return max(sum_of_distances(source, target) / source.ink() for source, target in ways)


def edit_distance(result: str, truth: str) -> int:
    """The fewest changes, insertions and deletions; any run of white space counts as one space.

    This is Myers's form of the usual table: a column is two integers, with a bit set for each row
    where the distance rises, and where it falls.

    >>> edit_distance("uncornpressed  text", "uncompressed\\ntext")
    2
    """
    result, truth = " ".join(result.split()), " ".join(truth.split())
    places = dict.fromkeys(truth, 0)
    for index, letter in enumerate(truth):
        places[letter] |= 1 << index
    rows = (1 << len(truth)) - 1
    rises, falls = rows, 0
    for letter in result:
        match = places.get(letter, 0) | falls
        level = ((match & rises) + rises ^ rises) | match
        grows, shrinks = (falls | ~(level | rises)) << 1 | 1, (rises & level) << 1
        rises, falls = (shrinks | ~(level | grows)) & rows, grows & level & rows
    return len(result) + rises.bit_count() - falls.bit_count()
