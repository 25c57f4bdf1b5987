"""The distances from one page's ink to the nearest ink of another, summed.

Three methods follow each other, and each takes the pixels that the one before has left.

    rings     Most pixels are next to ink. Shift the page by each short offset, and clear them.
    rows      Few are left. From each, look at the rows up and down until none can be nearer.
    columns   Many are left. Find each column's nearest ink in two sweeps over the whole page.
"""

from array import array
from collections.abc import Iterator, Sequence
from itertools import compress, count, product, repeat
from math import hypot, inf
from operator import sub

from reference.image import Bitmap, unpack_row

_RINGS = sorted(product(range(-2, 3), repeat=2), key=lambda offset: hypot(*offset))[1:]
"""Every offset that is shorter than 3, the shortest first."""

_PIXELS_FOR_A_LOOK = 16
"""The sweeps spend on so many pixels what it takes to look at one row."""


def sum_of_distances(source: Bitmap, target: Bitmap) -> float:
    """The pages have one size, and the target has some ink.

    >>> sum_of_distances(Bitmap.from_picture("##...#"), Bitmap.from_picture("#....."))
    6.0
    """
    strays = [row & ~ink for row, ink in zip(source.rows, target.rows)]
    total = _by_rings(strays, target) + _by_rows(strays, target)
    return total + _by_columns(strays, target) if any(strays) else total


def _by_rings(strays: list[int], target: Bitmap) -> float:
    total = 0.0
    for dx, dy in _RINGS:
        reached = 0
        for y in range(max(0, -dy), min(target.height, target.height - dy)):
            if strays[y]:
                ink = target.rows[y + dy]
                near = strays[y] & (ink << dx if dx > 0 else ink >> -dx)
                strays[y], reached = strays[y] ^ near, reached + near.bit_count()
        total += reached * hypot(dx, dy)
    return total


def _by_rows(strays: list[int], target: Bitmap) -> float:
    """Give up when this has taken as long as the sweeps would."""
    total, looks_left = 0.0, target.width * target.height // _PIXELS_FOR_A_LOOK
    for y in range(target.height):
        while strays[y] and looks_left > 0:
            bit, nearest, dy = strays[y].bit_length() - 1, inf, 0
            while dy < nearest:
                for other in {y - dy, y + dy}:
                    if 0 <= other < target.height and target.rows[other]:
                        nearest = min(nearest, hypot(_gap_in_row(target.rows[other], bit), dy))
                dy += 1
            strays[y] ^= 1 << bit
            total, looks_left = total + nearest, looks_left - 2 * dy
    return total


def _gap_in_row(row: int, bit: int) -> float:
    """How far the row's nearest ink is from this bit."""
    left, right = row >> bit, row & (1 << bit) - 1
    to_left = (left & -left).bit_length() - 1 if left else inf
    return min(to_left, bit + 1 - right.bit_length() if right else inf)


def _by_columns(strays: list[int], target: Bitmap) -> float:
    above = [array("I", gaps) for gaps in _gaps_to_ink(target.pixel_rows())]
    total = 0.0
    for row, up, down in zip(strays[::-1], above[::-1], _gaps_to_ink(target.pixel_rows()[::-1])):
        if places := list(compress(count(), unpack_row(row, target.width))):
            total += _sum_of_nearest(places, list(map(min, up, down)), 0, target.width)
    return total


def _gaps_to_ink(rows: list[bytes]) -> Iterator[list[int]]:
    """For each row, how many rows back each column last had ink."""
    gaps = [len(rows) + len(rows[0])] * len(rows[0])
    for row in rows:
        yield (gaps := [0 if ink else gap + 1 for ink, gap in zip(row, gaps)])


def _sum_of_nearest(places: Sequence[int], gaps: list[int], start: int, stop: int) -> float:
    """The nearest ink's column never moves left as x moves right, so a search splits the rest."""
    if not places:
        return 0.0
    middle = len(places) // 2
    x = places[middle]
    first, last = max(start, x - gaps[x]), min(stop, x + gaps[x] + 1)
    distances = list(map(hypot, map(sub, range(first, last), repeat(x)), gaps[first:last]))
    nearest = min(distances)
    column = first + distances.index(nearest)
    left = _sum_of_nearest(places[:middle], gaps, start, column + 1)
    return left + nearest + _sum_of_nearest(places[middle + 1 :], gaps, column, stop)
