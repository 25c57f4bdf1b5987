"""Writing PNG, with the standard library alone."""

import struct
import zlib
from collections.abc import Iterable

from reference.formats.page import Page, packed_rows
from reference.image import Bitmap

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_METRES_PER_INCH = 0.0254
_GREY, _PALETTE = 0, 3

Colour = tuple[int, int, int]


def write_png(page: Page) -> bytes:
    """One bit a pixel for a bitmap, eight for a graymap."""
    image, extra = page.image, b""
    if page.dpi:
        per_metre = (round(dots / _METRES_PER_INCH) for dots in page.dpi)
        extra = _chunk(b"pHYs", struct.pack(">2IB", *per_metre, 1))
    if isinstance(image, Bitmap):
        paper = (row ^ (1 << image.width) - 1 for row in image.rows)
        return _png(image.width, packed_rows(paper, image.width), 1, _GREY, extra)
    return _png(image.width, image.rows, 8, _GREY, extra)


def write_palette_png(rows: list[bytes], palette: Iterable[Colour]) -> bytes:
    """A colour picture whose pixels are indices into the palette."""
    colours = b"".join(bytes(colour) for colour in palette)
    return _png(len(rows[0]), rows, 8, _PALETTE, _chunk(b"PLTE", colours))


def _png(width: int, rows: list[bytes], depth: int, colour_type: int, extra: bytes) -> bytes:
    header = _chunk(b"IHDR", struct.pack(">2I5B", width, len(rows), depth, colour_type, 0, 0, 0))
    pixels = _chunk(b"IDAT", zlib.compress(b"".join(b"\0" + row for row in rows)))
    return SIGNATURE + header + extra + pixels + _chunk(b"IEND", b"")


def _chunk(kind: bytes, body: bytes) -> bytes:
    return len(body).to_bytes(4) + kind + body + zlib.crc32(kind + body).to_bytes(4)
