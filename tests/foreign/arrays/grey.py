"""The coplanar filter and the thresholds (clauses 5 and 6)."""

from fractions import Fraction

import numpy as np

from .inputs import as_grey, from_ink, parse_window, reach, real, rectangle_reach, require, whole
from .tiles import from_tiles, shifted, with_halo


def coplanar(image, window="3x3", iterations=5, passes=1):
    image, offsets = as_grey(image), parse_window(window)
    iterations, passes = whole(iterations, 1), whole(passes, 1)
    rx, ry = reach(offsets)
    require(len(offsets) == (2 * rx + 1) * (2 * ry + 1), "the window is not a whole rectangle")
    require(max(rx, ry) <= 3, "a side of the window is over 7")
    height, width = image.shape
    steps = [(dx, dy) for dx, dy in offsets if (dx or dy) and abs(dx) < width and abs(dy) < height]
    if not steps:
        return image.copy()
    for _ in range(passes):
        image = coplanar_pass(image, steps, iterations)
    return image


def coplanar_pass(image, steps, iterations):
    rx, ry = reach(steps)

    def work(tile):
        block, place = with_halo(image, tile, 2 * rx, 2 * ry)  # the neighbours' neighbours
        estimate = estimates(block.astype(np.float64), place, steps, iterations)
        return np.clip(np.floor(estimate + 0.5 + 1e-9), 0, 255)

    return from_tiles(work, image.shape, np.uint8, size=(128, 128))


def matrices(block, steps):
    """The entries xx, xy, yy, xI, yI and II of each pixel's matrix (5.2, 5.3)."""
    everywhere = np.s_[: block.shape[0], : block.shape[1]]
    others = shifted(block, everywhere, steps, "constant")
    present = shifted(np.ones_like(block), everywhere, steps, "constant")
    sums = np.zeros((6, *block.shape))
    for (dx, dy), other, inside in zip(steps, others, present, strict=True):
        rise = (other - block) * inside
        sums[:3] += np.multiply.outer([dx * dx, dx * dy, dy * dy], inside)
        sums[3:] += dx * rise, dy * rise, rise * rise
    xx, xy, yy, xi, yi, ii = sums / sum(present)
    return np.where(xx == 0, 1, xx), xy, np.where(yy == 0, 1, yy), xi, yi, ii + 1 / 12


def estimates(block, place, steps, iterations):
    """5.4, with each matrix split into a plane, and the variance of I about that plane."""
    xx, xy, yy, xi, yi, ii = matrices(block, steps)
    det = xx * yy - xy * xy
    slope_x, slope_y = (yy * xi - xy * yi) / det, (xx * yi - xy * xi) / det
    v = 1 / (ii - slope_x * xi - slope_y * yi)
    fields = block, slope_x, slope_y, v, v * np.sqrt(v / det), yy / det, -xy / det, xx / det
    around = [shifted(field, place, steps, "constant") for field in fields]  # weight 0 outside
    votes = []
    for (dx, dy), i, sx, sy, v_i, scale, a, b, c in zip(steps, *around, strict=True):
        nearness = np.exp(-(a * dx * dx + 2 * b * dx * dy + c * dy * dy) / 2)
        votes.append((i - dx * sx - dy * sy, -v_i / 2, scale * nearness))
    estimate = block[place]
    for _ in range(iterations):
        total = weights = 0
        for mean, sharpness, height in votes:
            weight = height * np.exp(sharpness * (estimate - mean) ** 2)
            total, weights = total + weight * mean, weights + weight
        estimate = total / weights
    return estimate


def binarize(image, method=None, threshold=None, window=None, k=None):
    image = as_grey(image)
    if method is None:
        method = "sauvola" if threshold is None else "fixed"
    require(threshold is None or method == "fixed", "the method takes no threshold")
    if method in LOCAL_RULES:
        rule, default_k = LOCAL_RULES[method]
        rx, ry = rectangle_reach("75x75" if window is None else window)
        return binarize_locally(image, rx, ry, rule, real(default_k if k is None else k))
    require(window is None and k is None, "the method takes no window and no k")
    if method == "fixed":
        return from_ink(image <= whole(127 if threshold is None else threshold, 0, 255))
    require(method in GLOBAL_RULES, "the method is unknown")
    histogram = np.bincount(image.ravel(), minlength=256)
    candidates = np.flatnonzero(histogram)[:-1]  # the lowest t of each way to split
    t = GLOBAL_RULES[method](histogram, candidates) if len(candidates) else 0
    return from_ink(image <= t)


def otsu(histogram, candidates):
    n, s = np.cumsum([histogram, histogram * np.arange(256)], axis=1).tolist()
    return max(
        candidates,
        key=lambda t: Fraction((s[t] * n[-1] - s[-1] * n[t]) ** 2, n[t] * (n[-1] - n[t])),
    )


def kapur(histogram, candidates):
    def entropy(counts):
        shares = counts[counts > 0] / counts.sum()
        return -(shares * np.log(shares)).sum()

    scores = np.array([sum(map(entropy, np.split(histogram, [t + 1]))) for t in candidates])
    return candidates[np.argmax(scores >= scores.max() - 1e-9)]


GLOBAL_RULES = {"otsu": otsu, "entropy": kapur}
LOCAL_RULES = {
    "niblack": (lambda m, s, k: m + k * s, -0.2),
    "sauvola": (lambda m, s, k: m * (1 + k * (s / 128 - 1)), 0.2),
}


def summed_areas(values):
    sums = np.pad(values, ((1, 0), (1, 0))).astype(np.int64, order="C")
    sums.cumsum(axis=1, out=sums)
    return sums.cumsum(axis=0, out=sums)


def binarize_locally(image, rx, ry, rule, k):
    height, width = image.shape
    tables = summed_areas(image), summed_areas(image.astype(np.uint16) ** 2)

    def ends(span, radius, size):
        at, radius = np.arange(span.start, span.stop), min(radius, size)
        return np.maximum(at - radius, 0), np.minimum(at + radius + 1, size)

    def work(tile):
        (top, bottom), (left, right) = ends(tile[0], ry, height), ends(tile[1], rx, width)
        top, bottom = top[:, None], bottom[:, None]
        n = (bottom - top) * (right - left)
        s, q = (t[bottom, right] - t[bottom, left] - t[top, right] + t[top, left] for t in tables)
        level = (s + n // 2) // n  # n Q can pass 64 bits, so take the squares about this level
        squares = q - level * (2 * s - level * n)
        deviation = np.sqrt(squares / n - ((s - level * n) / n) ** 2)
        with np.errstate(over="ignore", invalid="ignore"):  # K may be huge
            t = np.where(squares == 0, 0, rule(s / n, deviation, float(k)))
        return from_ink(image[tile] <= t + 1e-9)

    return from_tiles(work, image.shape, np.uint8)
