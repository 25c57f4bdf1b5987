"""A pass of the coplanar filter, band by band, so that several processes can share a page.

A pixel needs its neighbours' matrices, and those need their own neighbours. So with a halo of twice
the window's reach, a band comes out exactly as it does in the whole page.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise

from reference.image import Graymap
from reference.progress import Progress, reporting
from reference.window import Window

FilterOnce = Callable[[Graymap, Window, int], Graymap]
Map = Callable[[Callable[[Graymap], Graymap], list[Graymap]], Iterable[Graymap]]

_BAND_ROWS = 256
"""At most. A lower band wastes more on its halo, and a taller one reports its progress later."""


def filter_in_bands(
    filter_once: FilterOnce,
    map_bands: Map,
    workers: int,
    image: Graymap,
    window: Window,
    iterations: int,
    progress: Progress,
) -> Graymap:
    """`filter_once`, on as many bands for each of the workers. `map_bands` keeps their order."""
    halo, height = 2 * max(dy for _, dy in window), image.height
    count = min(height, workers * -(-height // (workers * _BAND_ROWS)))
    spans = list(pairwise(height * number // count for number in range(count + 1)))
    bands = [Graymap(image.rows[max(0, top - halo) : end + halo]) for top, end in spans]
    results = map_bands(partial(_filtered, filter_once, window, iterations), bands)
    rows: list[bytes] = []
    for result, (top, end) in zip(results, spans):
        rows += reporting(result.rows[min(top, halo) :][: end - top], progress)
    return Graymap(rows)


def _filtered(filter_once: FilterOnce, window: Window, iterations: int, band: Graymap) -> Graymap:
    return filter_once(band, window, iterations)
