"""Netpbm: P1 to P7 in, and raw PBM, PGM and PPM out."""

import io
import mmap
import os
import re
import struct
from collections.abc import Iterator, Sequence
from functools import partial
from typing import BinaryIO, NamedTuple

from reference.errors import InputError, require
from reference.formats.page import Pages, packed_rows, page_index, unpacked_rows
from reference.formats.samples import Channels, Stored, by_channel, grey_page
from reference.image import Bitmap, Graymap, Image, check_size

_GAP = re.compile(rb"(?:\s+|#[^\r\n]*)*+")
_NUMBER = re.compile(rb"[0-9]{1,20}(?![^\s#])")
_BIT = re.compile(rb"[01]")
_HEADER_END = re.compile(rb"(?:#[^\r\n]*+)?\s")
_LINE_PADDING = re.compile(rb"[ \t]++(?=\r?\n)")
_PLAIN_RASTER = re.compile(rb"(?:[^P#]+|#[^\r\n]*)*+")
_PAM_CHANNELS = {b"BLACKANDWHITE": 1, b"GRAYSCALE": 1, b"RGB": 3}
_TOO_LONG = "there is more data than the Netpbm header describes; check its width and height"
_TRUNCATED = "the Netpbm file is cut short; get a complete copy"


def looks_like_netpbm(data: bytes) -> bool:
    """Whether a file that starts with these bytes is Netpbm."""
    return re.match(rb"P[1-7][\s#]", data) is not None


def read_netpbm(data: bytes, page: int | None = None) -> Image:
    r"""The image in a file. Where several follow one another, `page` picks one.

    >>> print(read_netpbm(b"P1 3 2 # no spaces needed\n010101"))
    .#.
    #.#
    """
    require(looks_like_netpbm(data), "this is not a Netpbm file; it should start with P1 to P7")
    pages = find_pages(io.BytesIO(data))
    return grey_page(pages[page_index(page, len(pages))]()).image


def find_pages(file: BinaryIO) -> Pages[Stored]:
    """The images of an open Netpbm file. Only their headers are read yet."""
    if isinstance(file, io.BytesIO):
        spans = _Reader(file.getvalue()).spans()
    else:
        # On Windows mmap moves the descriptor, behind the back of the buffer that `file` keeps.
        position = os.lseek(file.fileno(), 0, os.SEEK_CUR)
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            os.lseek(file.fileno(), position, os.SEEK_SET)
            spans = _Reader(data).spans()
    return [partial(_read_span, file, span) for span in spans]


def _read_span(file: BinaryIO, span: range) -> Stored:
    file.seek(span.start)
    return _Reader(file.read(len(span)), origin=span.start).image()


def write_pbm(page: Bitmap) -> bytes:
    """The bytes of a raw PBM file."""
    return b"P4\n%d %d\n" % (page.width, page.height) + b"".join(packed_rows(page.rows, page.width))


def write_pgm(image: Graymap) -> bytes:
    """The bytes of a raw PGM file."""
    return b"P5\n%d %d\n255\n" % (image.width, image.height) + b"".join(image.rows)


def write_ppm(image: Graymap) -> bytes:
    """The bytes of a raw PPM file, with equal red, green and blue."""
    grey, raster = b"".join(image.rows), bytearray(3 * image.width * image.height)
    raster[0::3] = raster[1::3] = raster[2::3] = grey
    return b"P6\n%d %d\n255\n" % (image.width, image.height) + raster


class _Header(NamedTuple):
    width: int
    height: int
    channels: int
    maxval: int

    def stride(self, kind: int) -> int:
        """The bytes in a row of a raw raster."""
        if kind == 4:
            return (self.width + 7) // 8
        return self.width * self.channels * (2 if self.maxval > 255 else 1)


class _Reader:
    def __init__(self, data: bytes | mmap.mmap, origin: int = 0) -> None:
        self.data, self.position, self.origin = data, 0, origin

    def spans(self) -> list[range]:
        """Where each image lies, with the white space after it. No sample is looked at."""
        spans = []
        while (start := self.position) < len(self.data):
            kind, header = self.start_image()
            if kind <= 3:
                self.match(_PLAIN_RASTER, "a raster")
            else:
                self.skip_raster(header.stride(kind) * header.height)
            self.skip_gap()
            spans.append(range(start, self.position))
        return spans

    def image(self) -> Stored:
        """The one image that the data holds."""
        kind, header = self.start_image()
        width, height = header.width, header.height
        if kind not in (1, 4):
            return Stored(self.channel_rows(kind, header), header.maxval)
        if kind == 1:
            rows = [self.plain_bits(width) for _ in range(height)]
        else:
            rows = unpacked_rows(self.raster(header.stride(kind) * height), width)
        self.require_end()
        return Stored(Bitmap(width, rows))

    def channel_rows(self, kind: int, header: _Header) -> Iterator[Channels]:
        maxval = header.maxval
        too_high = f"a sample is above the maxval {maxval}; the file is corrupt"
        rows = self.plain_rows(header) if kind <= 3 else self.raw_rows(header, header.stride(kind))
        for row in rows:
            require((maxval == 255 and isinstance(row, bytes)) or max(row) <= maxval, too_high)
            yield by_channel(row, header.channels)
        self.require_end()

    def require_end(self) -> None:
        self.skip_gap()
        require(self.position == len(self.data), _TOO_LONG)

    def start_image(self) -> tuple[int, _Header]:
        magic = self.data[self.position : self.position + 3]
        require(looks_like_netpbm(magic), _TOO_LONG)
        self.position += 2
        kind = int(magic[1:2])
        header = self.pam_header() if kind == 7 else self.header(kind)
        width, height, _, maxval = header
        check_size(width, height)
        require(1 <= maxval <= 65535, f"maxval {maxval} is not Netpbm; it runs from 1 to 65535")
        return kind, header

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
        if rest_of_line := _LINE_PADDING.match(self.data, self.position):
            self.position = rest_of_line.end()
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

    def raw_rows(self, header: _Header, stride: int) -> Iterator[Sequence[int]]:
        raster = self.raster(stride * header.height)
        for start in range(0, len(raster), stride):
            row = raster[start : start + stride]
            yield struct.unpack(f">{stride // 2}H", row) if header.maxval > 255 else row

    def raster(self, size: int) -> bytes:
        self.skip_raster(size)
        return self.data[self.position - size : self.position]

    def skip_raster(self, size: int) -> None:
        """Move past the end of the header and a raw raster of `size` bytes.

        Just one white-space byte ends the header, since the raster may itself start with white
        space. But CR LF ends it if the header's other lines end so too, or if the raster then
        reaches exactly to the end of the file or to the next image.
        """
        start = self.position
        self.match(_HEADER_END, "the end of the header")
        if self.data[self.position - 1 : self.position + 1] == b"\r\n":
            after = self.data[self.position + 1 + size : self.position + 4 + size]
            fits = self.position + 1 + size == len(self.data) or looks_like_netpbm(after)
            if fits or b"\r\n" in self.data[max(0, start - 32) : start]:
                self.position += 1
        self.position += size
        require(self.position <= len(self.data), _TRUNCATED)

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
            byte = self.origin + self.position
            raise InputError(f"byte {byte} should start {expected}; the file is corrupt")
        self.position = found.end()
        return found[0]
