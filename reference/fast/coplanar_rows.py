"""Twin of `coplanar.filter_once`: the matrix reduced to a plane and a variance.

Split C_i into its 2x2 block P of places, its column c, and its corner. The slope of the fitted
plane is g = P^-1 c, and the variance about that plane is s2 = corner - g.c = 1 / v_I. Then for a
pixel at the step d from neighbour i:

    prediction   I_i + g.d
    w_i v_I      exp(-d.P^-1.d / 2) / sqrt(|P|) / s2^1.5 * exp(-(I - prediction)^2 / (2 s2))

but for a constant that cancels. P depends only on how the window is clipped, so it is cached.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from math import exp, sqrt
from typing import NamedTuple

from reference.coplanar import MAX_REACH, ROUNDING_VARIANCE
from reference.image import Graymap, to_level
from reference.progress import Progress, reporting, silent
from reference.window import Offset, Window

_Term = tuple[float, float, float]
"""A neighbour's prediction m, and the c and h for which its w_i v_I is c exp(h (I - m)^2)."""

_ABSENT: _Term = (0.0, 0.0, 0.0)


class _Shape(NamedTuple):
    """A clipped window: its N, the entries of P^-1, and the factor of each step d."""

    neighbours: int
    xx: float
    xy: float
    yy: float
    nearness: dict[Offset, float]


_Plane = tuple[int, float, float, float, float, dict[Offset, float]]
"""Intensity, the two slopes, 1 / s2^1.5, -1 / (2 s2), and the shape's `nearness`."""


def filter_once(
    image: Graymap, window: Window, iterations: int, progress: Progress = silent
) -> Graymap:
    """One pass of the coplanar filter, for any window."""
    width, height = image.width, image.height
    offsets = [(dx, dy) for dx, dy in window if (dx or dy) and abs(dx) < width and abs(dy) < height]
    if not offsets:
        return Graymap(reporting(image.rows, progress))

    @lru_cache(maxsize=2 * MAX_REACH + 1)
    def planes(y: int) -> list[_Plane]:
        return _fit_planes(image, offsets, y)

    rows = []
    for y in reporting(range(height), progress):
        terms = [_terms(planes(y + dy), dx, dy) for dx, dy in offsets if 0 <= y + dy < height]
        rows.append(bytes(map(_settle, image.rows[y], zip(*terms), [iterations] * width)))
    return Graymap(rows)


@cache
def _shape(left: int, right: int, up: int, down: int) -> _Shape:
    steps = [(x, y) for y in range(-up, down + 1) for x in range(-left, right + 1) if x or y]
    n = len(steps)
    xx, yy = sum(x * x for x, _ in steps) / n or 1, sum(y * y for _, y in steps) / n or 1
    xy = sum(x * y for x, y in steps) / n
    area = xx * yy - xy * xy
    nearness = {
        (-x, -y): exp(-(yy * x * x - 2 * xy * x * y + xx * y * y) / area / 2) / sqrt(area)
        for x, y in steps
    }
    return _Shape(n, yy / area, -xy / area, xx / area, nearness)


def _fit_planes(image: Graymap, offsets: list[Offset], y: int) -> list[_Plane]:
    row, width = image.rows[y], image.width
    reach_x, reach_y = (max(offset[axis] for offset in offsets) for axis in (0, 1))
    up, down = min(y, reach_y), min(image.height - 1 - y, reach_y)
    steps = [(dx, dy) for dx, dy in offsets if -up <= dy <= down]
    # Where a neighbour is missing, the pixel stands in for it, which adds nothing to the sums.
    seen = [_shifted(image.rows[y + dy], dx, row) for dx, dy in steps]
    shapes = [_shape(min(x, reach_x), min(width - 1 - x, reach_x), up, down) for x in range(width)]
    planes = []
    for value, around, (n, xx, xy, yy, nearness) in zip(row, zip(*seen), shapes):
        xi = yi = ii = 0
        for (dx, dy), other in zip(steps, around):
            rise = other - value
            xi, yi, ii = xi + dx * rise, yi + dy * rise, ii + rise * rise
        gx, gy = (xx * xi + xy * yi) / n, (xy * xi + yy * yi) / n
        variance = (ii - gx * xi - gy * yi) / n + ROUNDING_VARIANCE
        planes.append((value, gx, gy, variance**-1.5, -0.5 / variance, nearness))
    return planes


def _shifted(source: bytes, dx: int, filler: bytes) -> bytes:
    return source[dx:] + filler[len(filler) - dx :] if dx >= 0 else filler[:-dx] + source[:dx]


def _terms(planes: list[_Plane], dx: int, dy: int) -> list[_Term]:
    """What the neighbour at (dx, dy) has to say to each pixel of a row."""
    offset = dx, dy
    terms = [
        (value - gx * dx - gy * dy, scale * nearness[offset], h)
        for value, gx, gy, scale, h, nearness in (planes[dx:] if dx >= 0 else planes[:dx])
    ]
    return [_ABSENT] * -dx + terms + [_ABSENT] * dx


def _settle(value: float, terms: Sequence[_Term], iterations: int) -> int:
    for _ in range(iterations):
        moment = mass = 0.0
        for prediction, c, h in terms:
            miss = prediction - value
            influence = c * exp(h * miss * miss)
            moment += influence * miss
            mass += influence
        if not moment:  # A fixed point: the other iterations would repeat this one.
            break
        value += moment / mass
    return to_level(value)
