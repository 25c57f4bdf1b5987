"""Netpbm: P1 to P7 in, and raw PBM, PGM and PPM out."""

import re
import struct
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reference.errors import InputError, require
from reference.formats.page import grey_row, packed_rows, page_index, simplest, unpacked_rows
from reference.image import Bitmap, Graymap, Image, check_size

_GAP = re.compile(rb"(?:\s+|#[^\r\n]*)*+")
_NUMBER = re.compile(rb"[0-9]{1,20}(?![^\s#])")
_BIT = re.compile(rb"[01]")
_HEADER_END = re.compile(rb"(?:#[^\r\n]*+)?\s")
_PAM_CHANNELS = {b"BLACKANDWHITE": 1, b"GRAYSCALE": 1, b"RGB": 3}
_TRUNCATED = "the Netpbm file is cut short; get a complete copy"


def looks_like_netpbm(data: bytes) -> bool:
    return re.match(rb"P[1-7][\s#]", data) is not None


def read_netpbm(data: bytes, page: int | None = None) -> Image:
    r"""The image in a file. Where several follow one another, `page` picks one.

    >>> print(read_netpbm(b"P1 3 2 # no spaces needed\n010101"))
    .#.
    #.#
    """
    require(looks_like_netpbm(data), "this is not a Netpbm file; it should start with P1 to P7")
    reader, chosen, pages = _Reader(data), [], 0
    while pages == 0 or reader.position < len(data):
        image, pages = reader.image(), pages + 1
        if pages == (page or 1):
            chosen.append(image)
        reader.skip_gap()
    page_index(page, pages)
    return chosen[0]


def write_pbm(page: Bitmap) -> bytes:
    return b"P4\n%d %d\n" % (page.width, page.height) + b"".join(packed_rows(page.rows, page.width))


def write_pgm(image: Graymap) -> bytes:
    return b"P5\n%d %d\n255\n" % (image.width, image.height) + b"".join(image.rows)


def write_ppm(image: Graymap) -> bytes:
    grey, raster = b"".join(image.rows), bytearray(3 * image.width * image.height)
    raster[0::3] = raster[1::3] = raster[2::3] = grey
    return b"P6\n%d %d\n255\n" % (image.width, image.height) + raster


class _Header(NamedTuple):
    width: int
    height: int
    channels: int
    maxval: int


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.data, self.position = data, 0

    def image(self) -> Image:
        require(
            looks_like_netpbm(self.data[self.position : self.position + 3]),
            "there is more data than the Netpbm header describes; check its width and height",
        )
        kind = int(self.take(2)[1:])
        header = self.pam_header() if kind == 7 else self.header(kind)
        width, height, channels, maxval = header
        check_size(width, height)
        require(1 <= maxval <= 65535, f"maxval {maxval} is not Netpbm; it runs from 1 to 65535")
        if kind == 1:
            return Bitmap(width, [self.plain_bits(width) for _ in range(height)])
        if kind == 4:
            return Bitmap(width, unpacked_rows(self.raster((width + 7) // 8 * height), width))
        rows = self.plain_rows(header) if kind <= 3 else self.raw_rows(header)
        return simplest(_grey(row, channels, maxval) for row in rows)

    def header(self, kind: int) -> _Header:
        width, height = self.number(), self.number()
        maxval = 1 if kind in (1, 4) else self.number()
        return _Header(width, height, 3 if kind in (3, 6) else 1, maxval)

    def pam_header(self) -> _Header:
        fields: dict[bytes, int] = {}
        tuple_type = b""
        while (name := self.token(re.compile(rb"[A-Z]+"), "a PAM header line")) != b"ENDHDR":
            if name == b"TUPLTYPE":
                tuple_type += self.match(re.compile(rb"[^\r\n]*"), "a tuple type").strip()
            else:
                fields[name] = self.number()
        names = b"WIDTH", b"HEIGHT", b"DEPTH", b"MAXVAL"
        complete = fields.keys() == set(names)
        require(complete, "a PAM header takes WIDTH, HEIGHT, DEPTH and MAXVAL; correct the file")
        header = _Header(*(fields[name] for name in names))
        colour, alpha, _ = tuple_type.partition(b"_ALPHA")
        expected = [_PAM_CHANNELS.get(colour, -1) + bool(alpha)] if tuple_type else [1, 3]
        require(
            header.channels in expected and header.channels > 0,
            "this PAM is not grey or RGB of its stated depth; convert it with `pamtopnm -assume`",
        )
        return header

    def plain_bits(self, width: int) -> int:
        return int(b"".join([self.token(_BIT, "a 0 or a 1") for _ in range(width)]), 2)

    def plain_rows(self, header: _Header) -> Iterator[Sequence[int]]:
        for _ in range(header.height):
            yield [self.number() for _ in range(header.width * header.channels)]

    def raw_rows(self, header: _Header) -> Iterator[Sequence[int]]:
        samples, wide = header.width * header.channels, header.maxval > 255
        stride = samples * (2 if wide else 1)
        raster = self.raster(stride * header.height)
        for start in range(0, len(raster), stride):
            row = raster[start : start + stride]
            yield struct.unpack(f">{samples}H", row) if wide else row

    def raster(self, size: int) -> bytes:
        """One white-space byte ends the header, so the raster may itself start with white space.

        CR LF counts as one where the header's other lines end so too, or the length allows no less.
        """
        start = self.position
        self.match(_HEADER_END, "the end of the header")
        if self.data[self.position - 1 : self.position + 1] == b"\r\n":
            after = self.data[self.position + 1 + size : self.position + 4 + size]
            fits = self.position + 1 + size == len(self.data) or looks_like_netpbm(after)
            if fits or b"\r\n" in self.data[max(0, start - 32) : start]:
                self.position += 1
        return self.take(size)

    def take(self, size: int) -> bytes:
        self.position += size
        require(self.position <= len(self.data), _TRUNCATED)
        return self.data[self.position - size : self.position]

    def number(self) -> int:
        return int(self.token(_NUMBER, "a whole number"))

    def token(self, pattern: re.Pattern[bytes], expected: str) -> bytes:
        self.skip_gap()
        return self.match(pattern, expected)

    def skip_gap(self) -> None:
        self.match(_GAP, "white space")

    def match(self, pattern: re.Pattern[bytes], expected: str) -> bytes:
        found = pattern.match(self.data, self.position)
        if found is None:
            require(self.position < len(self.data), _TRUNCATED)
            raise InputError(f"byte {self.position} should start {expected}; the file is corrupt")
        self.position = found.end()
        return found[0]


def _grey(samples: Sequence[int], channels: int, maxval: int) -> bytes:
    if channels == 1 and maxval == 255 and isinstance(samples, bytes):
        return samples
    require(max(samples) <= maxval, f"a sample is above the maxval {maxval}; the file is corrupt")
    return grey_row(samples, channels, maxval)
