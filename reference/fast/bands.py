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

Map = Callable[[Callable[[Graymap], Graymap], list[Graymap]], Iterable[Graymap]]

PIXELS_FOR_A_WORKER = 2**17
"""Filtering fewer pixels than this can take less time than starting a process for them."""

_BAND_ROWS = 256
"""At most. A lower band wastes more on its halo, and a taller one reports its progress later."""


def filter_in_bands(
    filter_once: Callable[..., Graymap],
    map_bands: Map,
    workers: int,
    image: Graymap,
    window: Window,
    iterations: int,
    progress: Progress,
) -> Graymap:
    """Run `filter_once` on bands, the same number for each worker. `map_bands` keeps the order."""
    halo, height = 2 * max(dy for _, dy in window), image.height
    count = min(height, workers * -(-height // (workers * _BAND_ROWS)))
    spans = list(pairwise(height * number // count for number in range(count + 1)))
    bands = [Graymap(image.rows[max(0, top - halo) : end + halo]) for top, end in spans]
    results = map_bands(partial(filter_once, window=window, iterations=iterations), bands)
    rows: list[bytes] = []
    for result, (top, end) in zip(results, spans):
        rows += reporting(result.rows[min(top, halo) :][: end - top], progress)
    return Graymap(rows)
