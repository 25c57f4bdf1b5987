"""The coplanar filter again, vectorised in NumPy: a check on the definition, and a speed peer.

It also has the other readings of the paper that docs/results.md compares.
"""

import numpy as np


def coplanar_numpy(image, reach=(1, 1), iterations=5, reading="fixed"):
    """One pass over a 2-D array, unrounded.

    `reading` says what happens between iterations. With "fixed", nothing. With "hat", the
    neighbours' intensities in equation (3) become their estimates. With "hat-and-weights" those in
    equation (4) do too. With "refit" the matrices are also made anew.
    """
    original = np.asarray(image, float)
    (height, width), (rx, ry) = original.shape, reach
    offsets = [(dx, dy) for dy in range(-ry, ry + 1) for dx in range(-rx, rx + 1) if dx or dy]

    def around(plane, fill=0.0):
        padded = np.pad(plane, ((ry, ry), (rx, rx)), constant_values=fill)
        return [padded[ry + dy :, rx + dx :][:height, :width] for dx, dy in offsets]

    present = around(np.ones_like(original))
    n = sum(present)

    def mean(terms):
        return sum(term * there for term, there in zip(terms, present)) / n

    xx, yy = mean(dx * dx for dx, _ in offsets), mean(dy * dy for _, dy in offsets)
    xy = mean(dx * dy for dx, dy in offsets)
    xx, yy = np.where(xx, xx, 1), np.where(yy, yy, 1)
    area = xx * yy - xy * xy

    def fit(values):
        """For each offset: the plane's rise to the pixel, the weight's factor, and its exponent."""
        rises = [other - values for other in around(values)]
        xi = mean(dx * rise for (dx, _), rise in zip(offsets, rises))
        yi = mean(dy * rise for (_, dy), rise in zip(offsets, rises))
        gx, gy = (yy * xi - xy * yi) / area, (xx * yi - xy * xi) / area
        variance = mean(rise * rise for rise in rises) - gx * xi - gy * yi + 1 / 12
        planes = (
            gx,
            gy,
            xx / area,
            xy / area,
            yy / area,
            area**-0.5 * variance**-1.5,
            0.5 / variance,
        )
        return [
            (-a * dx - b * dy, scale * np.exp((2 * q * dx * dy - r * dx * dx - p * dy * dy) / 2), h)
            for (dx, dy), a, b, p, q, r, scale, h in zip(offsets, *map(around, planes))
        ]

    terms, estimate, start = fit(original), original, around(original)
    for step in range(iterations):
        if reading == "refit" and step:
            terms = fit(estimate)
        levels = start if reading == "fixed" else around(estimate)
        centres = start if reading in ("fixed", "hat") else levels
        moment = mass = 0
        for (rise, factor, h), level, centre in zip(terms, levels, centres):
            influence = factor * np.exp(-h * (estimate - centre - rise) ** 2)
            moment, mass = moment + influence * (level + rise), mass + influence
        estimate = np.divide(moment, mass, out=estimate.copy(), where=mass > 0)
    return estimate


def rounded(values):
    return np.clip(np.floor(values + 0.5 + 1e-9), 0, 255).astype(np.uint8)
