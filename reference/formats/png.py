"""Writing PNG, with the standard library alone."""

import struct
from collections.abc import Iterable

from reference.formats.geometry import METRE
from reference.formats.page import AspectRatio, Page, packed_rows
from reference.image import Bitmap
from reference.internal.png_chunks import GREY, PALETTE, chunk, png

Colour = tuple[int, int, int]


def write_png(page: Page) -> bytes:
    """The bytes of a PNG file: one bit a pixel for a bitmap, and eight for a graymap."""
    image, extra = page.image, b""
    if isinstance(page.dpi, AspectRatio):
        extra = chunk(b"pHYs", struct.pack(">2IB", *page.dpi.whole_numbers(), 0))
    elif page.dpi:
        per_metre = (round(dots / METRE) for dots in page.dpi)
        extra = chunk(b"pHYs", struct.pack(">2IB", *per_metre, 1))
    if isinstance(image, Bitmap):
        paper = (row ^ (1 << image.width) - 1 for row in image.rows)
        return png(image.width, packed_rows(paper, image.width), 1, GREY, extra)
    return png(image.width, image.rows, 8, GREY, extra)


def write_palette_png(rows: list[bytes], palette: Iterable[Colour]) -> bytes:
    """The bytes of a PNG file in colour, whose pixels are indices into the palette."""
    colours = b"".join(bytes(colour) for colour in palette)
    return png(len(rows[0]), rows, 8, PALETTE, chunk(b"PLTE", colours))
