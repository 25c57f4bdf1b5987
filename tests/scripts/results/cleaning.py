"""The steps that clean a scan, on NumPy arrays, so that hundreds of settings can be tried.

A page is an array that is true where there is ink. tests/results/test_cleaning.py shows that each
step gives the same pixels as the command that its docstring names.
"""

from collections import Counter

import numpy as np
from scipy import ndimage

from reference.baselines.thresholds import DEFAULT_SIDES, sauvola_threshold
from reference.image import TIE
from reference.tools.operations.training import Train
from reference.window import Window, add_counts


def box_sums(values, side):
    """The sum over the square around each pixel. Outside the page there is nothing."""
    for _ in "across", "down":
        running = np.pad(values, ((0, 0), (side // 2 + 1, side // 2))).cumsum(1)
        values = (running[:, side:] - running[:, :-side]).T
    return values


def sauvola(grey):
    """`binarize --k`, as a function of k."""
    n, total, squares = (box_sums(grey**power, DEFAULT_SIDES[0]) for power in range(3))
    m, s = total / n, np.sqrt(n * squares - total * total) / n
    return lambda k: grey <= np.where(s > 0, sauvola_threshold(k, m, s), 0) + TIE


def views(page, window):
    """The page as seen from each pixel of the window, in turn."""
    reach = max(max(map(abs, offset)) for offset in window)
    padded, (height, width) = np.pad(page, reach), page.shape
    return (padded[reach + dy :, reach + dx :][:height, :width] for dx, dy in window)


def median(page, side):
    """`baseline median --window`. A side of 1 leaves the page as it is."""
    return sum(views(page.astype(np.uint8), Window.rectangle(side, side))) > side * side // 2


def mark_sizes(page):
    """The size of each pixel's mark. `baseline isolated --size N` keeps those over N."""
    labels, _ = ndimage.label(page, np.ones((3, 3)))
    sizes = np.bincount(labels.ravel()).astype(np.int32)
    sizes[0] = 0
    return sizes[labels]


def patterns(page, window):
    found = np.zeros(page.shape, np.int32)
    for view in views(page, window):
        found <<= 1
        found |= view
    return found


def counts(observed, desired, window):
    """`costs`."""
    seen = patterns(observed, Window.parse(window))
    tallies = (np.bincount(seen[desired == colour]).tolist() for colour in (False, True))
    return tuple(Counter({b: n for b, n in enumerate(tally) if n}) for tally in tallies)


def trained(tables, window, blend):
    """`train` on these tables of counts, and then `apply`, as a function of the page."""
    train = Train(window=window, blend=blend)
    function = train.designed(add_counts([(Counter(), Counter()), *tables]))
    is_on = np.zeros(2**function.arity, bool)
    is_on[list(function.on_set())] = True
    return lambda page: is_on[patterns(page, train.shape)]


def near(page, reach):
    """The pixels that have ink within `reach` pixels, across and down."""
    return ndimage.maximum_filter(page, 2 * reach + 1, mode="constant")
