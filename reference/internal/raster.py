"""What the images of `image` need beside their pixels. A reader of the definitions can skip it.

That is the limits on their size, the packing of rows, and how they look to other libraries.
"""

from dataclasses import fields
from typing import Any

from reference.errors import require
from reference.internal.png_chunks import GREY, png

MAX_PIXELS = 1 << 28
MAX_SIDE = 1 << 20

_DIGITS_TO_BITS = bytes.maketrans(b"01", b"\0\1")
_BITS_TO_DIGITS = bytes.maketrans(b"\0\1", b"01")

_MAX_LISTED_PIXELS = 400
"""The `repr` of a larger image gives its size, and not its pixels."""


class Raster:
    """An image as NumPy, Pillow and Jupyter see it: as grey levels, with ink 0 and paper 255.

    `dpi` is the dots per inch across and down, if known. It takes no part in comparing images.
    """

    dpi: tuple[float, float] | None = None

    def _grey_rows(self) -> list[bytes]:
        raise NotImplementedError

    def tobytes(self) -> bytes:
        """A byte for each pixel, in raster order."""
        return b"".join(self._grey_rows())

    @property
    def __array_interface__(self) -> dict[str, object]:
        rows = self._grey_rows()
        return {
            "version": 3,
            "typestr": "|u1",
            "shape": (len(rows), len(rows[0])),
            "strides": (len(rows[0]), 1),  # With these, Pillow calls `tobytes`.
            "data": bytearray(b"".join(rows)),
        }

    def _repr_png_(self) -> bytes:
        rows = self._grey_rows()
        return png(len(rows[0]), rows, 8, GREY)

    def __repr__(self: Any) -> str:
        name = type(self).__name__
        if self.width * self.height > _MAX_LISTED_PIXELS:
            return f"<{name} {self.width}x{self.height}>"
        return f"{name}({', '.join(f'{f.name}={getattr(self, f.name)}' for f in fields(self))})"


def pack_row(pixels: bytes | bytearray) -> int:
    """A row of zeros and ones as one integer."""
    return int(pixels.translate(_BITS_TO_DIGITS), 2)


def unpack_row(row: int, width: int) -> bytes:
    """An integer as a row of zeros and ones."""
    return f"{row:0{width}b}".encode().translate(_DIGITS_TO_BITS)


def check_size(width: int, height: int) -> None:
    """Refuse an empty or oversized image. Readers call this before they allocate."""
    require(width > 0 and height > 0, f"the image is {width}x{height}; it needs at least one pixel")
    require(
        width * height <= MAX_PIXELS and max(width, height) <= MAX_SIDE,
        f"the image is {width}x{height}, over the limit of 2^28 pixels or 2^20 a side; split it",
    )
