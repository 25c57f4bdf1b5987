"""Twin of `coplanar.filter_once` for the 3x3 window, with the eight neighbours written out.

The formulas are those of `coplanar_rows`. Two pixels or more from the border no window is clipped,
so P is 3/4 of the identity. The frame outside that, and every other window, go to `coplanar_rows`.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import exp

from reference.coplanar import DEFAULT_WINDOW, ROUNDING_VARIANCE
from reference.fast import coplanar_rows
from reference.image import TIE, Graymap, to_level
from reference.progress import Progress, reporting, silent
from reference.window import Window

_FRAME = 2
_CORNER = exp(-2 / 3)
"""exp(-d.P^-1.d / 2) of a neighbour at a corner, over that of a neighbour at a side."""

_Plane = tuple[float, float, float, float, float]
"""Intensity, the two slopes, 1 / s2^1.5, and -1 / (2 s2)."""


def filter_once(
    image: Graymap, window: Window, iterations: int, progress: Progress = silent
) -> Graymap:
    """One pass of the coplanar filter, with a quicker way for the 3x3 window."""
    strip = 2 * _FRAME  # A pixel's result depends on the pixels up to two away.
    if window != DEFAULT_WINDOW or min(image.width, image.height) <= strip:
        return coplanar_rows.filter_once(image, window, iterations, progress)

    def clipped(rows: list[bytes]) -> list[bytes]:
        return coplanar_rows.filter_once(Graymap(rows), window, iterations).rows

    def result() -> Iterator[bytes]:
        rows = image.rows
        yield from clipped(rows[:strip])[:_FRAME]
        sides = clipped([row[:strip] + row[-strip:] for row in rows])[_FRAME:]
        planes = pairwise(pairwise(map(_fit_planes, rows, rows[1:], rows[2:])))
        for side, ((above, row), (_, below)) in zip(sides, planes):
            yield side[:_FRAME] + _settle(above, row, below, iterations) + side[-_FRAME:]
        yield from clipped(rows[-strip:])[-_FRAME:]

    return Graymap(reporting(result(), progress))


def _fit_planes(above: bytes, row: bytes, below: bytes) -> list[_Plane]:
    """For each pixel but the first and the last, from sums over its three columns."""
    columns = [
        (a + b + c, c - a, a * a + b * b + c * c, b)
        for a, b, c in zip(*(map(float, pixels) for pixels in (above, row, below)))
    ]
    planes = []
    for (s0, r0, q0, _), (s1, r1, q1, value), (s2, r2, q2, _) in zip(
        columns, columns[1:], columns[2:]
    ):
        xi, yi = s2 - s0, r0 + r1 + r2
        ii = q0 + q1 + q2 + value * (9.0 * value - 2.0 * (s0 + s1 + s2))
        variance = (6.0 * ii - xi * xi - yi * yi) / 48.0 + ROUNDING_VARIANCE
        planes.append((value, xi / 6.0, yi / 6.0, variance**-1.5, -0.5 / variance))
    return planes


def _settle(above: list[_Plane], row: list[_Plane], below: list[_Plane], iterations: int) -> bytes:
    """The neighbours are numbered in raster order, 1 to 9 without the pixel itself, 5.

    m is a prediction, and then d its distance from the estimate and w its influence.
    """
    levels, repeats = [], range(iterations)
    for p1, p2, p3, p4, p5, p6, p7, p8, p9 in zip(
        *(planes[start:] for planes in (above, row, below) for start in range(3))
    ):
        i, gx, gy, c1, h1 = p1
        m1 = i + gx + gy
        i, gx, gy, c2, h2 = p2
        m2 = i + gy
        i, gx, gy, c3, h3 = p3
        m3 = i - gx + gy
        i, gx, gy, c4, h4 = p4
        m4 = i + gx
        i, gx, gy, c6, h6 = p6
        m6 = i - gx
        i, gx, gy, c7, h7 = p7
        m7 = i + gx - gy
        i, gx, gy, c8, h8 = p8
        m8 = i - gy
        i, gx, gy, c9, h9 = p9
        m9 = i - gx - gy
        value = p5[0]
        for _ in repeats:
            d1 = m1 - value
            w1 = c1 * exp(h1 * d1 * d1)
            d2 = m2 - value
            w2 = c2 * exp(h2 * d2 * d2)
            d3 = m3 - value
            w3 = c3 * exp(h3 * d3 * d3)
            d4 = m4 - value
            w4 = c4 * exp(h4 * d4 * d4)
            d6 = m6 - value
            w6 = c6 * exp(h6 * d6 * d6)
            d7 = m7 - value
            w7 = c7 * exp(h7 * d7 * d7)
            d8 = m8 - value
            w8 = c8 * exp(h8 * d8 * d8)
            d9 = m9 - value
            w9 = c9 * exp(h9 * d9 * d9)
            corners = w1 * d1 + w3 * d3 + w7 * d7 + w9 * d9
            moment = w2 * d2 + w4 * d4 + w6 * d6 + w8 * d8 + _CORNER * corners
            if not moment:  # A fixed point: the other iterations would repeat this one.
                break
            value += moment / (w2 + w4 + w6 + w8 + _CORNER * (w1 + w3 + w7 + w9))
        levels.append(value)
    return bytes([int(v + 0.5 + TIE) if 0.0 <= v <= 255.0 else to_level(v) for v in levels])
