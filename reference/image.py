"""The two kinds of image.

    Bitmap    bilevel: 1 is ink. Each row is one integer. Outside the image is white.
    Graymap   grey: 0 is black and 255 is white. Outside the image the nearest pixel repeats.

x grows to the right and y downwards, both from 0.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from reference.errors import InputError, require
from reference.internal.raster import MAX_PIXELS as MAX_PIXELS
from reference.internal.raster import MAX_SIDE as MAX_SIDE
from reference.internal.raster import Raster
from reference.internal.raster import check_size as check_size
from reference.internal.raster import pack_row as pack_row
from reference.internal.raster import unpack_row as unpack_row

BLACK, WHITE = 0, 255

TIE = 1e-9
"""Floats this close count as equal, so that rounding errors cannot decide a true tie."""


@dataclass(repr=False)
class Bitmap(Raster):
    """A bilevel image. The leftmost pixel of a row is its most significant bit.

    >>> page = Bitmap.from_picture("#... .##.")
    >>> page
    Bitmap(width=4, rows=[8, 6])
    >>> page.pixel(0, 0), page.pixel(1, 0), page.pixel(-1, 0)
    (1, 0, 0)
    >>> print(page)
    #...
    .##.
    """

    width: int
    rows: list[int]

    def __post_init__(self) -> None:
        check_size(self.width, self.height)
        fits = min(self.rows) >= 0 and max(self.rows).bit_length() <= self.width
        require(fits, f"a row does not fit in {self.width} bits")

    @property
    def height(self) -> int:
        return len(self.rows)

    def contains(self, x: int, y: int) -> bool:
        return 0 <= x < self.width and 0 <= y < len(self.rows)

    def pixel(self, x: int, y: int) -> int:
        if 0 <= x < self.width and 0 <= y < len(self.rows):
            return self.rows[y] >> (self.width - 1 - x) & 1
        return 0

    def flip(self, x: int, y: int) -> None:
        """Change one pixel's colour, in place."""
        if not self.contains(x, y):
            raise InputError(f"{x},{y} is outside the {self.width}x{self.height} image")
        self.rows[y] ^= 1 << (self.width - 1 - x)

    def copy(self) -> Bitmap:
        return Bitmap(self.width, list(self.rows))

    def ink(self) -> int:
        """The number of black pixels."""
        return sum(row.bit_count() for row in self.rows)

    def __xor__(self, other: Bitmap) -> Bitmap:
        """Ink where the two images differ."""
        check_same_size(self, other)
        return Bitmap(self.width, [a ^ b for a, b in zip(self.rows, other.rows)])

    def pixel_rows(self) -> list[bytes]:
        """The rows with one byte, 0 or 1, for each pixel."""
        return [unpack_row(row, self.width) for row in self.rows]

    @staticmethod
    def from_pixels(rows: Iterable[Iterable[int]]) -> Bitmap:
        """Build a bitmap from rows of zeros and ones."""
        pixels = Graymap(rows)
        require(not any(row.translate(None, b"\0\1") for row in pixels.rows), "a bit is 0 or 1")
        return Bitmap(pixels.width, [pack_row(row) for row in pixels.rows])

    @staticmethod
    def from_picture(picture: str) -> Bitmap:
        """Build a bitmap from rows of `#` (ink) and `.` (paper), with white space between them."""
        require(set("".join(picture.split())) <= set("#."), "a picture holds only # and .")
        return Bitmap.from_pixels([mark == "#" for mark in row] for row in picture.split())

    def _grey_rows(self) -> list[bytes]:
        return as_graymap(self).rows

    def __str__(self) -> str:
        return "\n".join("".join(".#"[bit] for bit in row) for row in self.pixel_rows())


@dataclass(init=False, repr=False)
class Graymap(Raster):
    """A grey image. A row is kept as `bytes`, which reads like a list in an eighth of the memory.

    >>> ramp = Graymap([[0, 100, 200]])
    >>> ramp.pixel(1, 0), ramp.pixel(7, -2)
    (100, 200)
    >>> print(ramp)
      0 100 200
    """

    rows: list[bytes]

    def __init__(self, rows: Iterable[Iterable[int]]) -> None:
        self.rows = [row if isinstance(row, bytes) else bytes(iter(row)) for row in rows]
        require(len({len(row) for row in self.rows}) == 1, "an image needs rows, all one length")
        check_size(self.width, self.height)

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def height(self) -> int:
        return len(self.rows)

    def pixel(self, x: int, y: int) -> int:
        return self.rows[clamp(y, 0, self.height - 1)][clamp(x, 0, self.width - 1)]

    def pixel_rows(self) -> list[bytes]:
        """The rows, for code that takes either kind of image."""
        return self.rows

    _grey_rows = pixel_rows

    def __str__(self) -> str:
        return "\n".join(" ".join(f"{value:3}" for value in row) for row in self.rows)


Image = Bitmap | Graymap


def clamp(value: int, low: int, high: int) -> int:
    return max(low, min(value, high))


def to_level(value: float) -> int:
    """The grey level nearest to `value`: round half up, then clamp.

    >>> [to_level(value) for value in (0.5, 2.5, -7.0, 300.0)]
    [1, 3, 0, 255]
    """
    return clamp(math.floor(value + 0.5 + TIE), BLACK, WHITE)


def ink_at_most(image: Graymap, threshold: int) -> Bitmap:
    """Ink wherever the grey value is at most `threshold`."""
    is_ink = bytes(value <= threshold for value in range(256))
    return Bitmap.from_pixels(row.translate(is_ink) for row in image.rows)


def _check_is_image(value: object) -> None:
    if not isinstance(value, Bitmap | Graymap):
        raise InputError(
            f"this takes a Bitmap or a Graymap, not a {type(value).__name__}; "
            "`inkspec.load` makes one from a file or an array"
        )


def is_bilevel(image: Image) -> bool:
    """Whether the image holds only pure black and pure white."""
    _check_is_image(image)
    pure = bytes([BLACK, WHITE])
    return isinstance(image, Bitmap) or not any(row.translate(None, pure) for row in image.rows)


def as_bitmap(image: Image) -> Bitmap:
    """The same picture as a bitmap. An image with shades of grey is refused."""
    if not is_bilevel(image):
        raise InputError("the image is grey and this needs bilevel; run `inkspec binarize` first")
    return image if isinstance(image, Bitmap) else ink_at_most(image, BLACK)


def as_graymap(image: Image) -> Graymap:
    """The same picture as a graymap: ink is 0 and paper is 255."""
    _check_is_image(image)
    if isinstance(image, Graymap):
        return image
    levels = bytes.maketrans(b"\0\1", bytes([WHITE, BLACK]))
    return Graymap(row.translate(levels) for row in image.pixel_rows())


def same_kind(image: Image, rows: Iterable[Iterable[int]]) -> Image:
    """A bitmap or a graymap of these rows of pixels, whichever `image` is."""
    return Bitmap.from_pixels(rows) if isinstance(image, Bitmap) else Graymap(rows)


def crop(image: Image, left: int, top: int, width: int, height: int) -> Image:
    """The part of the image that lies in this rectangle."""
    columns = slice(max(0, left), max(0, left + width))
    rows = image.pixel_rows()[max(0, top) : max(0, top + height)]
    return same_kind(image, (row[columns] for row in rows))


def check_same_size(first: Image, second: Image) -> None:
    require(
        (first.width, first.height) == (second.width, second.height),
        f"the sizes differ, {first.width}x{first.height} and {second.width}x{second.height}; "
        "use two images of one size",
    )
