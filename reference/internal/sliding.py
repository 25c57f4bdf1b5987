"""A window slid along a whole row at once. This is speed only: `window` has the definitions."""

import struct
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

from reference.errors import require
from reference.image import Bitmap, clamp


def pattern_rows(
    page: Bitmap, window: Iterable[tuple[int, int]], *, repeat_edges: bool = False
) -> Iterator[Sequence[int]]:
    """For each row, `pattern_at` each of its pixels. A level of a grey image repeats its edges.

    >>> from reference.window import Window, pattern_at
    >>> page, window = Bitmap.from_picture("##.."), Window.rectangle(3, 1)
    >>> [pattern_at(page, window, x, 0) for x in range(4)], list(pattern_rows(page, window))
    ([3, 6, 4, 0], [(3, 6, 4, 0)])
    """
    return map(stack_bits, views(page.pixel_rows(), window, repeat_edges=repeat_edges))


def count_patterns(
    patterns: Iterable[Sequence[int]], colours: Bitmap
) -> tuple[Counter[int], Counter[int]]:
    """Count each pattern under the colour that `colours` has at its place."""
    everywhere: Counter[int] = Counter()
    on_ones: Counter[int] = Counter()
    for row_patterns, row_colours in zip(patterns, colours.pixel_rows()):
        everywhere[0] += row_patterns.count(0)  # Most of a page: quicker counted apart.
        everywhere.update(filter(None, row_patterns))
        on_ones.update(compress(row_patterns, row_colours))
    everywhere -= on_ones
    return everywhere, on_ones


def views(
    rows: Sequence[bytes], window: Iterable[tuple[int, int]], *, repeat_edges: bool
) -> Iterator[list[bytes]]:
    """For each row, what each offset of the window sees as the window slides along that row.

    Outside the image it sees 0, or the nearest pixel with `repeat_edges`.

    >>> offsets = (-1, 0), (0, 0), (1, 0)
    >>> [list(view) for view in next(views([bytes([5, 6, 7])], offsets, repeat_edges=True))]
    [[5, 5, 6], [5, 6, 7], [6, 7, 7]]
    """
    width, height = len(rows[0]), len(rows)
    margin = max(abs(dx) for dx, _ in window)

    def padded(y: int) -> bytes:
        row = rows[clamp(y, 0, height - 1)]
        if repeat_edges:
            return row[:1] * margin + row + row[-1:] * margin
        return bytes(margin) + (row if 0 <= y < height else bytes(width)) + bytes(margin)

    heights = {dy for _, dy in window}
    for y in range(height):
        near = {dy: padded(y + dy) for dy in heights}
        yield [near[dy][margin + dx : margin + dx + width] for dx, dy in window]


def stack_bits(planes: Sequence[bytes]) -> Sequence[int]:
    """`pattern_of` each column of up to 32 rows of zeros and ones.

    A row read as one long integer has a byte for each pixel, so one shift and one addition
    place a bit in every pattern of the row at once. Eight rows fill a byte of the patterns.
    """
    width, lowest_first = len(planes[0]), planes[::-1]
    require(len(planes) <= 32, "a pattern has at most 32 bits; use a smaller window")
    words = bytearray(4 * width)
    for start in range(0, len(planes), 8):
        eight = lowest_first[start : start + 8]
        lanes = sum(int.from_bytes(plane) << bit for bit, plane in enumerate(eight))
        words[start // 8 :: 4] = lanes.to_bytes(width)
    return struct.unpack(f"<{width}I", words)
