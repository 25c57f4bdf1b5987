"""Twin of `design.count_bilevel`: a row whose surroundings recur is counted once, with a weight."""

from collections import Counter
from collections.abc import Iterable
from itertools import compress

from reference.fast.repeats import reach_of, row_weights
from reference.image import Image, as_bitmap, unpack_row
from reference.internal.sliding import stack_bits, views
from reference.progress import Progress, reporting, silent
from reference.window import Counts, Window


def count_bilevel(
    observed: Image, desired: Image, window: Window, progress: Progress = silent
) -> Counts:
    """Count C(z, b) for a pair of bilevel images."""
    page, colours = as_bitmap(observed), as_bitmap(desired)
    weights = row_weights(reach_of(window)[1], page, colours)
    everywhere, on_ones = Counter[int](), Counter[int]()
    seen = views(page.pixel_rows(), window, repeat_edges=False)
    for y, planes in enumerate(reporting(seen, progress)):
        if times := weights[y]:
            patterns = stack_bits(planes)
            everywhere[0] += times * patterns.count(0)  # Most of a page: quicker counted apart.
            _add(everywhere, filter(None, patterns), times)
            _add(on_ones, compress(patterns, unpack_row(colours.rows[y], page.width)), times)
    everywhere -= on_ones
    return everywhere, on_ones


def _add(tally: Counter[int], patterns: Iterable[int], times: int) -> None:
    tally.update(patterns if times == 1 else {b: times * n for b, n in Counter(patterns).items()})
