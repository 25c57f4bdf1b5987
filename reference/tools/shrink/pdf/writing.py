"""Writing a new PDF whose pages are each one image. This needs no extra.

A PDF is numbered objects, and a table of where each one starts. The pages go out as they come, and
the list of them goes last, so only their numbers stay in memory. In a bilevel image the sample 0
is usually the ink.
"""

import hashlib
import math
import zlib
from typing import IO, NamedTuple

from reference.formats.geometry import ORIENTATIONS
from reference.formats.jpeg import JpegFile
from reference.formats.samples import Samples

MAX_INCHES = 200
"""The longest side of a page that is measured in points. A longer one needs a larger unit."""

MAX_PIXELS_A_SIDE = 65535
"""PDFium, which is Chrome's viewer, shows nothing of a JBIG2 image with a longer side."""

"""The reason that is given for an image of a PDF that does not decode cleanly."""

_CATALOGUE, _PAGE_LIST = 1, 2
_POINTS_PER_INCH = 72
_DEVICE_SPACES = {1: "/DeviceGray", 3: "/DeviceRGB", 4: "/DeviceCMYK"}
_PROFILE_SPACES = {1: b"GRAY", 3: b"RGB ", 4: b"CMYK"}
_UP = b"\2"
"""PNG's mark for a row that is stored as its difference from the row above."""

_HAIR = 0.002
"""In pixels. A page is this much short of its size, and its image this much inside each edge.

Readers round an edge that lies exactly between two pixels outwards, and then stretch the whole scan
by a pixel. With the hair they show it pixel for pixel.
"""


class PageImage(NamedTuple):
    """An image as a PDF stores it. By default `data` is JBIG2's segments, without a file header.

    `coding` is the entries of the image's dictionary that say how to decode `data`. `profile` is
    an ICC profile, or empty. `orientation` is EXIF's number for how to turn the image upright.
    """

    data: bytes
    width: int
    height: int
    coding: str = "/Filter /JBIG2Decode"
    channels: int = 1
    bits: int = 1
    profile: bytes = b""
    orientation: int = 1


def jpeg_image(jpeg: JpegFile) -> PageImage:
    """A JPEG file as a page's image, byte for byte."""
    coding = "/Filter /DCTDecode" + " /Decode [1 0 1 0 1 0 1 0]" * jpeg.inverted
    coding += " /DecodeParms << /ColorTransform 0 >>" * jpeg.is_rgb
    fits = jpeg.profile[16:20] == _PROFILE_SPACES[jpeg.components]
    profile = jpeg.profile if fits else b""
    return PageImage(
        jpeg.data, jpeg.width, jpeg.height, coding, jpeg.components, 8, profile, jpeg.orientation
    )


def flate_image(samples: Samples) -> PageImage:
    """Grey or colour samples as a page's image, compressed without loss."""
    width, channels, bits, rows, profile = samples
    coding, steps = "/Filter /FlateDecode", _differences(rows)
    middle = slice(len(rows) // 2, len(rows) // 2 + max(16, len(rows) // 8))
    if len(_deflated(steps[middle])) < len(_deflated(rows[middle])):
        layout = f"/Columns {width} /Colors {channels} /BitsPerComponent {bits}"
        coding, rows = f"{coding} /DecodeParms << /Predictor 12 {layout} >>", steps
    return PageImage(_deflated(rows), width, len(rows), coding, channels, bits, profile)


def _deflated(rows: list[bytes]) -> bytes:
    stream = zlib.compressobj()
    return b"".join([*map(stream.compress, rows), stream.flush()])


def _differences(rows: list[bytes]) -> list[bytes]:
    """Each byte less the one above it, modulo 256. A smooth picture compresses better so.

    A whole row is subtracted at once, as one integer. With its top bit set, no byte borrows from
    the next one, and the true top bits are put back afterwards.

    >>> [list(row) for row in _differences([bytes([5, 200]), bytes([3, 250])])]
    [[2, 5, 200], [2, 254, 50]]
    """
    size, above, steps = len(rows[0]), 0, []
    tops = int.from_bytes(b"\x80" * size)
    for row in map(int.from_bytes, rows):
        difference = ((row | tops) - (above & ~tops)) ^ (~(row ^ above) & tops)
        steps.append(_UP + difference.to_bytes(size))
        above = row
    return steps


class PdfWriter:
    """Writes pages to an empty file that can seek. Call `finish` after the last one."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file, self.size = file, 0
        self.starts = [0, 0]  # Of objects 1, 2, ...; the first two are written by `finish`.
        self.pages: list[int] = []
        self.profiles: dict[bytes, int] = {}  # Each is stored once, and found by its hash.
        self.version = "1.4"  # The first with JBIG2. It rises if a page needs more.
        self._write(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")  # The comment marks the file as binary.

    def add_page(self, image: PageImage, dpi: tuple[float, float]) -> None:
        """Add a page that the image fills. `dpi` is across and down the upright page."""
        stored = self._stream(
            f"/Type /XObject /Subtype /Image /Width {image.width} /Height {image.height} "
            f"/ColorSpace {self._colour_space(image)} /BitsPerComponent {image.bits} "
            f"{image.coding} ",
            image.data,
        )
        turn = ORIENTATIONS[image.orientation]
        sides = (image.height, image.width) if turn[0] else (image.width, image.height)
        unit = math.ceil(max(sides[0] / dpi[0], sides[1] / dpi[1]) / MAX_INCHES)
        pixel = [_POINTS_PER_INCH / (unit * dots) for dots in dpi]
        box = _numbers([(side - _HAIR) * size for side, size in zip(sides, pixel)])
        matrix = _numbers(_placement(sides, pixel, *turn))
        drawing = self._stream("", f"q {matrix} cm /Scan Do Q".encode())
        page = (
            f"<< /Type /Page /Parent {_PAGE_LIST} 0 R /MediaBox [0 0 {box}] "
            + (f"/UserUnit {unit} " if unit > 1 else "")
            + f"/Resources << /XObject << /Scan {stored} 0 R >> >> /Contents {drawing} 0 R >>"
        )
        self.pages.append(self._object(page.encode()))
        needs = {"1.5": image.bits == 16, "1.6": unit > 1, "1.7": image.profile[8:9] >= b"\4"}
        self.version = max([self.version, *(version for version in needs if needs[version])])

    def finish(self) -> None:
        """Write the list of pages, the table of objects and the version."""
        kids = "\n".join(f"{number} 0 R" for number in self.pages)
        page_list = f"<< /Type /Pages /Count {len(self.pages)} /Kids [{kids}] >>"
        self._object(page_list.encode(), _PAGE_LIST)
        self._object(f"<< /Type /Catalog /Pages {_PAGE_LIST} 0 R >>".encode(), _CATALOGUE)
        count = len(self.starts) + 1  # Object 0 is always there, and unused.
        table = "".join(f"{start:010} 00000 n \n" for start in self.starts)
        trailer = f"trailer\n<< /Size {count} /Root {_CATALOGUE} 0 R >>\nstartxref\n{self.size}\n"
        self._write(f"xref\n0 {count}\n{0:010} 65535 f \n{table}{trailer}%%EOF\n".encode())
        self.file.seek(0)
        self.file.write(f"%PDF-{self.version}".encode())

    def _colour_space(self, image: PageImage) -> str:
        if not image.profile:
            return _DEVICE_SPACES[image.channels]
        key = hashlib.sha256(image.profile).digest()
        if key not in self.profiles:
            entries = f"/N {image.channels} /Filter /FlateDecode "
            self.profiles[key] = self._stream(entries, zlib.compress(image.profile))
        return f"[/ICCBased {self.profiles[key]} 0 R]"

    def _stream(self, entries: str, data: bytes) -> int:
        head = f"<< {entries}/Length {len(data)} >>\nstream\n"
        return self._object(head.encode() + data + b"\nendstream")

    def _object(self, body: bytes, number: int | None = None) -> int:
        if number is None:
            self.starts.append(0)
            number = len(self.starts)
        self.starts[number - 1] = self.size
        self._write(b"%d 0 obj\n%b\nendobj\n" % (number, body))
        return number

    def _write(self, data: bytes) -> None:
        self.file.write(data)
        self.size += len(data)


def _placement(
    sides: tuple[int, int], pixel: list[float], transpose: bool, mirror: bool, upend: bool
) -> list[float]:
    """The matrix that turns an image upright, and lays it on a page of so many pixels."""
    wide, high = ((side - 3 * _HAIR) * size for side, size in zip(sides, pixel))

    def corner(x: int, y: int) -> tuple[float, float]:
        """Where a corner of the stored image goes. Its y counts down, and the page's counts up."""
        x, y = (y, x) if transpose else (x, y)
        return wide * (x ^ mirror), high * (1 - (y ^ upend))

    (x, y), (right_x, right_y), (top_x, top_y) = corner(0, 1), corner(1, 1), corner(0, 0)
    left, bottom = (_HAIR * size for size in pixel)
    return [right_x - x, right_y - y, top_x - x, top_y - y, left + x, bottom + y]


def _numbers(values: list[float]) -> str:
    """PDF has no exponents in its numbers."""
    return " ".join(f"{value:.6f}".rstrip("0").rstrip(".") for value in values)
