"""What the tests of the context filters compare with: plain tallies, and SciPy's labelling."""

from collections import Counter
from math import log2

import numpy as np
from scipy import ndimage

from reference.context.statistics import COMPRESSION_TEMPLATE
from reference.window import pattern_at
from tests.helpers.arrays import array

SQUARE = np.ones((3, 3), bool)


def places(page):
    return [(x, y) for y in range(page.height) for x in range(page.width)]


def tally(page, template):
    return Counter((pattern_at(page, template, *p), page.pixel(*p)) for p in places(page))


def total_bits(page, fixed, template=COMPRESSION_TEMPLATE):
    """The code length of a whole page under fixed counts, straight from equation (5)."""
    return -sum(
        n * log2((fixed[c, colour] + 0.45) / (fixed[c, 0] + fixed[c, 1] + 0.9))
        for (c, colour), n in tally(page, template).items()
    )


def flipped(page, x, y):
    other = page.copy()
    other.flip(x, y)
    return other


def framed(page):
    return np.pad(array(page).astype(bool), 1)


def labelled(page):
    """The number of marks and of holes."""
    ink = framed(page)
    return ndimage.label(ink, SQUARE)[1], ndimage.label(~ink)[1] - 1


def colours_are_near(page, other):
    """The colour of each pixel of the page occurs within one pixel of it in the other."""
    ink, theirs = framed(page), framed(other)
    near_ink, near_paper = (ndimage.binary_dilation(part, SQUARE) for part in (theirs, ~theirs))
    return np.where(ink, near_ink, near_paper).all()


def each_piece(page, holes=False):
    """For each mark, or each hole, an array that is true on its pixels."""
    labels, count = ndimage.label(~framed(page)) if holes else ndimage.label(framed(page), SQUARE)
    return [labels[1:-1, 1:-1] == label for label in range(1 + holes, count + 1)]


def outline_length(pixels):
    return sum(np.diff(np.pad(pixels, 1), axis=axis).sum() for axis in (0, 1))
