"""Quicker versions of the package's functions, in C and NumPy, so that the run stays short.

In every run, the first result of each is compared with that of the package, and must be equal.
"""

import subprocess
from fractions import Fraction
from functools import cache, lru_cache, wraps
from math import inf, isclose
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy import ndimage

from reference import metrics
from reference.baselines import smoothing, thresholds
from reference.context.simple import context_filter
from reference.fast.engine import FAST
from reference.fast.twins import at_page_speed
from reference.formats.images import write_page
from reference.formats.netpbm import read_netpbm
from reference.formats.page import Page
from reference.image import Bitmap, Graymap
from reference.tools.demos import samples
from reference.window import Window
from tests.helpers.arrays import array

SOURCES = Path(__file__).parents[2] / "foreign/c"


def same_as(original):
    """Marks a function that stands in for `original`, and compares the two on its first call."""

    def decorate(function):
        compared = False

        @wraps(function)
        def checked(*arguments):
            nonlocal compared
            result = function(*arguments)
            if not compared:
                expected = original(*arguments)
                same = isclose(result, expected) if type(expected) is float else result == expected
                assert same, f"the quick {function.__name__} differs from the package's"
                compared = True
            return result

        return checked

    return decorate


@cache
def _build_folder():
    folder = TemporaryDirectory()
    program, sources = Path(folder.name, "inkspec-c"), sorted(SOURCES.glob("*.c"))
    subprocess.run(["cc", "-std=c11", "-O2", "-o", program, *sources, "-lm"], check=True)
    return folder


def in_c(operation, image, *options):
    """The bytes that the C version writes."""
    program = Path(_build_folder().name, "inkspec-c")
    with TemporaryDirectory() as folder:
        source = Path(folder, "in.pbm" if isinstance(image, Bitmap) else "in.pgm")
        target = Path(folder, "out")
        write_page(source, Page(image))
        subprocess.run([program, operation, source, target, *map(str, options)], check=True)
        return target.read_bytes()


def bitmap(ink):
    """A bitmap from an array that is true where there is ink."""
    width = ink.shape[1]
    return Bitmap(width, [int.from_bytes(row) >> -width % 8 for row in np.packbits(ink, axis=1)])


def graymap(levels):
    return Graymap(map(bytes, levels.astype(np.uint8)))


@same_as(lambda page: len(FAST.encode(page)))
def jbig_size(page):
    return len(in_c("encode", page))


@same_as(at_page_speed(context_filter))
def simple(page, threshold):
    return read_netpbm(in_c("context", page, "--threshold", threshold))


@same_as(FAST.gain_loss_filter)
def gain_loss(page, threshold):
    return read_netpbm(in_c("glf", page, "--threshold", threshold))


@same_as(lambda image, *counts: FAST.coplanar_filter(image, Window.rectangle(3, 3), *counts))
def coplanar(image, iterations, passes):
    return read_netpbm(in_c("coplanar", image, "--iterations", iterations, "--passes", passes))


@same_as(thresholds.niblack)
def niblack(image):
    return read_netpbm(in_c("binarize", image, "--method", "niblack"))


@same_as(thresholds.sauvola)
def sauvola(image):
    return read_netpbm(in_c("binarize", image, "--method", "sauvola"))


@same_as(thresholds.entropy_threshold)
def entropy_threshold(image):
    """The lowest level that maximises the sum of the two classes' entropies."""
    counts = np.bincount(array(image).ravel())
    levels = counts.nonzero()[0]

    def entropy(part):
        shares = counts[part] / counts[part].sum()
        return -(shares * np.log(shares)).sum()

    scores = [entropy(levels[:n]) + entropy(levels[n:]) for n in range(1, len(levels))]
    return int(levels[np.argmax(scores)])


@same_as(samples.reduced)
def reduced(page, dpi):
    split, side = Fraction(dpi, 300).as_integer_ratio()
    finer = array(page).astype(np.uint8).repeat(split, 0).repeat(split, 1)
    height, width = (length // side for length in finer.shape)
    parts = [finer[y::side, x::side][:height, :width] for y in range(side) for x in range(side)]
    return bitmap(2 * sum(parts) + parts[0] > side * side)


@same_as(lambda page, threshold: smoothing.rank_operator(page, threshold=threshold))
def rank(page, threshold):
    """The 3x3 rank operator. At a threshold of 4 it is the median."""
    ink = array(page).astype(np.uint8)
    around = ndimage.correlate(ink, np.ones((3, 3), np.uint8), mode="constant")
    return bitmap(np.where(ink, 9 - around <= threshold, around > threshold))


@same_as(lambda image, side: smoothing.median(image, Window.rectangle(side, side)))
def grey_median(image, side):
    return graymap(ndimage.median_filter(array(image).astype(np.uint8), side, mode="nearest"))


@same_as(smoothing.gaussian)
def gaussian(image, sigma):
    blurred = ndimage.gaussian_filter(array(image).astype(float), sigma, mode="nearest")
    return graymap(np.floor(blurred + 0.5 + 1e-9))


@same_as(metrics.modified_hausdorff)
def modified_hausdorff(result, truth):
    if not result.ink():
        return inf
    ours, true = array(result) == 1, array(truth) == 1
    to_ours, to_true = (_distances_to(ink.tobytes(), ink.shape) for ink in (ours, true))
    return float(max(to_true[ours].mean(), to_ours[true].mean()))


@lru_cache(2)
def _distances_to(ink, shape):
    """Each pixel's distance to the nearest ink. The cache keeps that of the truth."""
    return ndimage.distance_transform_edt(~np.frombuffer(ink, bool).reshape(shape))
