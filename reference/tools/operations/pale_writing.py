"""Finding pale writing that a threshold has turned white. This is from no paper.

    cell     the mean of 2x2 pixels, which evens out the grain
    stroke   the cells that are clearly darker than the cells close by on both sides of them
    tile     a square of cells, about as high as a line of type

A stain is too wide to be a stroke, and show-through is mostly too blurred, or lies among ink that
is kept. `shrink.losses` is stricter and slower: it decides whether to binarize, so it errs towards
seeing a mark. This only warns, so it errs towards silence.
"""

from collections.abc import Iterator
from typing import NamedTuple

from reference.baselines.hollows import Place, percentile
from reference.baselines.morphology import dilate, grid
from reference.image import Bitmap, Graymap, unpack_row

_TILE = 16
_REACHES = 1, 2, 3
"""How many cells away the paper beside a stroke is looked for."""
_DEPTH = 0.1
"""A stroke is darker than the paper by this share."""
_LEAST_CELLS = 16
"""A tile of pale writing has so many cells of strokes that come out white."""
_LOST_TO_KEPT = 2
"""They are also this many times its cells that come out black."""
_LEAST_TILES = 3
"""So many such tiles in a row, across or down, are a word and not a fleck."""

_HALVES = bytes(level // 2 for level in range(256))


class PaleWriting(NamedTuple):
    """Where the first lost word is, and a k with which Sauvola's threshold should keep such ink."""

    place: Place
    k: float


def lost_writing(grey: Graymap, binarized: Bitmap) -> PaleWriting | None:
    """The pale writing on a page that its binarized form lacks, if there is any."""
    cells = halved(grey)
    spread = dilate(binarized, grid(2, 2, (-1, -1)))
    inked = [unpack_row(row, grey.width)[::2] for row in spread.rows[::2]]
    lost = _flags(_strokes(cells) & ~int.from_bytes(b"".join(inked)), cells)
    tiles = {
        (x, y)
        for y in range(0, cells.height, _TILE)
        for x in range(0, cells.width, _TILE)
        if (count := _tile(lost, x, y).count(1)) >= _LEAST_CELLS
        and count >= _LOST_TO_KEPT * _tile(inked, x, y).count(1)
    }
    words = list(_in_rows(tiles))
    if not words:
        return None
    levels = (_tile(cells.rows, *corner) for corner in words)
    depths = [100 - 100 * percentile(tile, 3) // max(1, percentile(tile, 90)) for tile in levels]
    # On even paper Sauvola's threshold is about k below the paper. Halfway to the ink is best.
    return PaleWriting(
        (2 * words[0][0], 2 * words[0][1]), max(4, percentile(depths, 25) // 2) / 100
    )


def _strokes(cells: Graymap) -> int:
    """The page as one integer with a byte for each cell, which is 1 in a stroke.

    With levels of seven bits, the byte 128 + a - b has its top bit set where a >= b, and borrows
    nothing from its neighbour. So one subtraction compares all the cells.
    """
    levels, ones = cells.tobytes(), int.from_bytes(b"\1" * (cells.width * cells.height))
    least_paper = bytes(min(128, int(level / 2 / (1 - _DEPTH)) + 2) for level in range(256))
    page = int.from_bytes(levels.translate(_HALVES))
    margins = 128 * ones - int.from_bytes(levels.translate(least_paper))
    found = 0
    for step in 8, 8 * cells.width:
        for reach in _REACHES:
            found |= (margins + (page << reach * step)) & (margins + (page >> reach * step))
    return found >> 7 & ones


def _flags(number: int, cells: Graymap) -> list[bytes]:
    """The rows of an integer that has a byte for each cell."""
    data = number.to_bytes(cells.width * cells.height)
    return [data[start : start + cells.width] for start in range(0, len(data), cells.width)]


def _in_rows(tiles: set[Place]) -> Iterator[Place]:
    """The tiles at which a long enough row of them starts, from the top left."""
    for x, y in sorted(tiles, key=lambda corner: corner[::-1]):
        steps = range(0, _LEAST_TILES * _TILE, _TILE)
        if all((x + n, y) in tiles for n in steps) or all((x, y + n) in tiles for n in steps):
            yield x, y


def _tile(rows: list[bytes], x: int, y: int) -> bytes:
    return b"".join([row[x : x + _TILE] for row in rows[y : y + _TILE]])


def halved(image: Graymap) -> Graymap:
    """The image at half its size, each pixel the mean of four. An odd side repeats its end."""

    def mean(first: bytes, second: bytes) -> bytes:
        """Halves of bytes add without a carry, so whole rows add as two integers."""
        halves = (int.from_bytes(row.translate(_HALVES)) for row in (first, second))
        return sum(halves).to_bytes(len(first))

    rows = map(mean, image.rows[::2], [*image.rows[1::2], image.rows[-1]])
    return Graymap(mean(row[::2], (row + row[-1:])[1::2]) for row in rows)
