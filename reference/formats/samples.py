"""A page's own samples, and the two forms in which they are handed on.

Every reader gives a `Stored` page. `grey_page` makes grey levels of it, which is all that the
filters need. `scan_of` also keeps its colour and depth, for a caller who must lose nothing.
"""

import struct
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reference.formats.geometry import ORIENTATIONS, turned, turned_rows, woven
from reference.formats.jpeg import JpegFile
from reference.formats.page import Page, grey_of_channels, looked_up, simplest, stretched
from reference.image import Bitmap, Graymap

Channels = Sequence[Sequence[int]]
"""One row's samples, by channel: grey, grey and alpha, RGB, or RGB and alpha."""

OVER_WHITE = "it has transparency, so it is laid over white"
TO_RGB = "its {} colours are converted to RGB"


class Stored(NamedTuple):
    """A page as a reader finds it, before it is turned upright. Its rows can be read only once.

    meant_dpi  the true resolution, if the file states `dpi` in the wrong unit; only `scan_of`
               uses it, since only a scan has remarks in which to say so
    changes    how these samples differ from those that the file stores
    warning    which pixels are likely to be wrong
    """

    pixels: Bitmap | Iterable[Channels]
    maxval: int = 255
    dpi: tuple[float, float] | None = None
    orientation: int = 1
    profile: bytes = b""
    jpeg: JpegFile | None = None
    meant_dpi: tuple[int, int] | None = None
    changes: tuple[str, ...] = ()
    warning: str = ""


class Samples(NamedTuple):
    """A grey or RGB picture as it is shown: upright, and with any alpha laid over white.

    `channels` is 1 or 3, and a row holds one pixel's samples after another's. `bits` is 8 or 16,
    with the high byte first. 0 is black. `profile` is the file's ICC profile, or empty.
    """

    width: int
    channels: int
    bits: int
    rows: list[bytes]
    profile: bytes = b""


class Scan(NamedTuple):
    """A page in grey levels, and beside it all that those leave out.

    `samples` is None if every pixel is pure black or white, so that `page` loses nothing. `jpeg` is
    the page as a JPEG file, if it is stored so. `remarks` say where the reader overruled the file,
    and `changes` say how the samples differ from those that the file stores.
    """

    page: Page
    samples: Samples | None = None
    jpeg: JpegFile | None = None
    remarks: tuple[str, ...] = ()
    changes: tuple[str, ...] = ()


def by_channel(samples: Sequence[int], channels: int) -> Channels:
    """Sort a row that holds one pixel's samples after another's into its channels."""
    return [samples[first::channels] for first in range(channels)]


def grey_page(stored: Stored) -> Page:
    """The page in grey levels, upright."""
    pixels, maxval = stored.pixels, stored.maxval
    if isinstance(pixels, Bitmap):
        page = Page(pixels, stored.dpi)
    else:
        page = Page(simplest(grey_of_channels(row, maxval) for row in pixels), stored.dpi)
    return turned(page, *ORIENTATIONS[stored.orientation])


def scan_of(stored: Stored) -> Scan:
    """The page in grey levels, and with its own samples."""
    remarks: tuple[str, ...] = ()
    if stored.meant_dpi:
        stated = "x".join(map(str, dict.fromkeys(stored.meant_dpi)))
        remarks = (f"it states {stated} dots per metre, which is taken to mean {stated} dpi",)
        stored = stored._replace(dpi=stored.meant_dpi)
    changes = (*stored.changes, f"warning: {stored.warning}") if stored.warning else stored.changes
    if isinstance(stored.pixels, Bitmap):
        return Scan(grey_page(stored), None, stored.jpeg, remarks, changes)
    greys, rows, is_opaque = [], [], True
    for channels in stored.pixels:
        greys.append(grey_of_channels(channels, stored.maxval))
        rows.append(_shown_row(channels, stored.maxval))
        if len(channels) % 2 == 0:
            is_opaque &= channels[-1].count(stored.maxval) == len(channels[-1])
    changes += () if is_opaque else (OVER_WHITE,)
    return Scan(*_page_and_samples(stored, greys, rows), stored.jpeg, remarks, changes)


def _page_and_samples(
    stored: Stored, greys: list[bytes], rows: list[bytes]
) -> tuple[Page, Samples | None]:
    """Turn the grey rows and the rows of samples upright, and drop samples that add nothing."""
    size = 1 if stored.maxval <= 255 else 2
    page = grey_page(stored._replace(pixels=([row] for row in greys), maxval=255))
    grey_size = len(greys[0]) * size
    is_grey = all(len(row) == grey_size for row in rows)
    if is_grey and isinstance(page.image, Bitmap) and all(_is_pure(row, size) for row in rows):
        return page, None
    space = stored.profile[16:20]  # An ICC profile's header names its colour space here.
    count = 1 if is_grey and space != b"RGB " else 3
    if (count, size) == (1, 1) and isinstance(page.image, Graymap):
        rows = page.image.rows
    else:
        if count == 3:
            rows = [_as_rgb(row, size) if len(row) == grey_size else row for row in rows]
        rows = turned_rows(rows, count * size, *ORIENTATIONS[stored.orientation])
    profile = stored.profile if space == (b"GRAY" if count == 1 else b"RGB ") else b""
    return page, Samples(page.image.width, count, 8 * size, rows, profile)


def _shown_row(channels: Channels, maxval: int) -> bytes:
    """One row over white, in 8 or 16 bits: as grey if it has no colour, and else as RGB."""
    colour, white = list(channels), 255 if maxval <= 255 else 65535
    alpha = colour.pop() if len(colour) % 2 == 0 else []
    if all(channel == colour[0] for channel in colour[1:]):
        del colour[1:]
    if alpha.count(maxval) < len(alpha):
        full = maxval * maxval
        blends = ([full - (maxval - v) * a for v, a in zip(channel, alpha)] for channel in colour)
        colour = [[(2 * white * v + full) // (2 * full) for v in blend] for blend in blends]
    elif maxval != white:
        colour = [looked_up(channel, stretched(maxval, white)) for channel in colour]
    count = len(colour) * len(colour[0])
    row: bytearray | list[int] = bytearray(count) if white == 255 else [0] * count
    for first, channel in enumerate(colour):
        row[first :: len(colour)] = channel
    return bytes(row) if white == 255 else struct.pack(f">{count}H", *row)


def _is_pure(row: bytes, size: int) -> bool:
    """Whether a grey row, with `size` bytes a sample, is only pure black and pure white."""
    return not row.translate(None, b"\0\xff") and row[::size] == row[size - 1 :: size]


def _as_rgb(grey: bytes, size: int) -> bytes:
    return woven([grey[byte::size] for byte in range(size)] * 3)
