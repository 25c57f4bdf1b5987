"""Grey pixels as eight bit planes, and back. `stack_sums` computes on them.

Plane j is an integer that holds bit j of every pixel. The pixels are not in raster order there, but
in the same order in every plane. That is enough for work that treats all pixels alike.
"""

from collections.abc import Callable, Iterator
from itertools import islice

from reference.image import Graymap
from reference.internal.sliding import views
from reference.window import Window

Planes = list[int]
"""A number for each pixel, as one plane for each of its bits, the lowest first."""

_BAND_PIXELS = 2**16
"""A band's planes should stay in the processor's cache, and yet be worth a step of Python."""


def filtered_rows(
    image: Graymap, window: Window, work: Callable[[list[Planes], int], Planes]
) -> Iterator[bytes]:
    """The rows of a filter's result, which `work` computes for a band of rows at a time.

    It gets what each variable of the window sees in that band, and the plane of ones.
    """
    seen, width = views(image.rows, window, repeat_edges=True), image.width
    while band := list(islice(seen, max(1, _BAND_PIXELS // width))):
        size = len(band) * width
        packing = Packing(size)
        variables = [packing.planes(b"".join(rows)) for rows in zip(*band)]
        pixels = packing.pixels(work(variables, packing.everywhere))
        yield from (pixels[start : start + width] for start in range(0, size, width))


class Packing:
    """The way between so many pixels and their planes.

    Cut the pixels into eight parts, and take one pixel from the same place in each. Their bits form
    an 8x8 matrix, with a row for each part. Transposed, it has a row for each plane.

    >>> packing = Packing(3)
    >>> planes = packing.planes(bytes([1, 3, 4]))
    >>> [f"{plane:03b}" for plane in planes[:3]], list(packing.pixels(planes))
    (['011', '010', '100'], [1, 3, 4, 0, 0, 0, 0, 0])
    """

    def __init__(self, size: int) -> None:
        self.part = (size + 7) // 8
        ones = int.from_bytes(b"\1" * self.part)
        self.everywhere = 0xFF * ones
        self.masks = {4: 0b00001111 * ones, 2: 0b00110011 * ones, 1: 0b01010101 * ones}

    def planes(self, pixels: bytes) -> Planes:
        parts = (pixels[number * self.part : (number + 1) * self.part] for number in range(8))
        return self._transposed([int.from_bytes(part, "little") for part in parts])

    def pixels(self, planes: Planes) -> bytes:
        """The pixels, and then up to seven more that fill the last parts."""
        return b"".join([part.to_bytes(self.part, "little") for part in self._transposed(planes)])

    def _transposed(self, matrix: list[int]) -> list[int]:
        """Swap the two 4x4 blocks off the diagonal, then those of 2x2 in each block, and so on."""
        rows = list(matrix)
        for side, mask in self.masks.items():
            for upper in range(8):
                if not upper & side:
                    differ = (rows[upper] >> side ^ rows[upper + side]) & mask
                    rows[upper] ^= differ << side
                    rows[upper + side] ^= differ
        return rows
