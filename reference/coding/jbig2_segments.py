"""The layout of a JBIG2 file (ITU-T T.88): a signature, then segments.

A segment has a kind, belongs to a page, and holds data. What the data means is left to `jbig2`.
"""

import struct
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reference.coding.mq import END_MARKER
from reference.errors import InputError, require

SIGNATURE = b"\x97JB2\r\n\x1a\n"

GENERIC_REGIONS = GENERIC_REGION, LOSSLESS_GENERIC_REGION = 38, 39
PAGE_INFORMATION, END_OF_PAGE, END_OF_STRIPE, END_OF_FILE = 48, 49, 50, 51
PROFILES, PALETTE, EXTENSION = 52, 54, 62

UNKNOWN = 2**32 - 1
"""A length or a height that the writer did not know yet."""

REGION_FIELDS = struct.Struct(">4I2B")
"""Width, height, x, y, operator, flags."""

USE_JBIG2DEC = "unpack it with `jbig2dec -o out.pbm IN`"
ASK_THE_WRITER = "save it as TIFF from the program that wrote it"

_REGIONS = 4, 6, 7, 20, 22, 23, 36, *GENERIC_REGIONS, 40, 42, 43
_SEQUENTIAL, _PAGES_UNKNOWN = 0x01, 0x02
_KIND, _LONG_PAGE_NUMBER = 0x3F, 0x40
_MMR, _TEMPLATE, _EXTENDED_TEMPLATE = 0x01, 0x06, 0x10
_NECESSARY_EXTENSION = 0x80
_TRUNCATED = "the JBIG2 file is cut short; get a complete copy"

START_OF_ONE_PAGE = SIGNATURE + struct.pack(">BI", _SEQUENTIAL, 1)


class Segment(NamedTuple):
    """One part of a file. Page 0 stands for the file as a whole."""

    kind: int
    page: int
    data: bytes = b""


class UnsupportedError(InputError):
    """A sound file uses a part of the standard that is not read. `feature` names that part."""

    feature = ""


def write_segments(segments: Iterable[Segment], first_number: int = 0) -> bytes:
    """The bytes of these segments: each header, and then its data. No segment refers to another."""
    return b"".join(
        struct.pack(">I3BI", number, kind, 0, page, len(data)) + data
        for number, (kind, page, data) in enumerate(segments, first_number)
    )


def looks_like_jbig2(data: bytes) -> bool:
    """Whether a file that starts with these bytes is JBIG2."""
    return data.startswith(SIGNATURE)


def require_sound(condition: bool, fault: str) -> None:
    """Unless the condition holds, refuse the file as corrupt, and name the fault."""
    require(condition, f"the JBIG2 file is corrupt ({fault}); get a sound copy")


def require_supported(condition: bool, feature: str, remedy: str = USE_JBIG2DEC) -> None:
    """Unless the condition holds, refuse a sound file for a feature that is not read."""
    if not condition:
        cause = f"this JBIG2 file uses {feature}, which inkspec does not read"
        error = UnsupportedError(f"{cause}; {remedy}")
        error.feature = feature
        raise error


def require_skippable(extension: bytes) -> None:
    """Refuse an extension whose first bit says that the file cannot be read without it."""
    may_skip = int.from_bytes(extension[:1]) < _NECESSARY_EXTENSION
    require_supported(may_skip, "an extension", ASK_THE_WRITER)


def template_number(region_flags: int) -> int:
    """The template of a generic region, unless the region is coded in some other way."""
    require_supported(not region_flags & _MMR, "MMR coding")
    require_supported(not region_flags & _EXTENDED_TEMPLATE, "an extended template", ASK_THE_WRITER)
    return (region_flags & _TEMPLATE) >> 1


def read_pages(data: bytes) -> list[list[Segment]]:
    """The segments of each page. Those that belong to no page are left out."""
    require(looks_like_jbig2(data), "this is not a JBIG2 file; `inkspec convert` reads others")
    reader = _Reader(data, len(SIGNATURE))
    flags = reader.number(1)
    stated = None if flags & _PAGES_UNKNOWN else reader.number(4)
    sequential = bool(flags & _SEQUENTIAL)
    pages: dict[int, list[Segment]] = {}
    for segment in reader.segments(sequential):
        if segment.page and segment.kind != END_OF_FILE:
            pages.setdefault(segment.page, []).append(segment)
        elif segment.kind == EXTENSION:
            require_skippable(segment.data)
    require_sound(reader.position == len(data), "stray bytes after its end")
    require(len(pages) >= (stated or 1), _TRUNCATED)
    require_sound(stated in (None, len(pages)), "more pages than it states")
    return list(pages.values())


def read_embedded(data: bytes) -> Iterator[Segment]:
    """The segments of the JBIG2 data in a PDF, which has no file header."""
    reader, end = _Reader(data, 0), len(data.rstrip(b"\0\r\n "))  # Some writers add a line end.
    while reader.position < end:
        kind, page, length = next(reader.headers(sequential=True))
        if kind == END_OF_FILE:
            return
        flags = int.from_bytes(data[reader.position : reader.position + REGION_FIELDS.size][-1:])
        if length == UNKNOWN and flags & (_MMR | _EXTENDED_TEMPLATE):  # Its end cannot be found.
            length = len(data) - reader.position
        yield reader.segment(kind, page, length, sequential=True)


def check_embedded(data: bytes) -> None:
    """Refuse the JBIG2 data of a PDF if it ends within a segment."""
    list(read_embedded(data))


def region_pixels(segment: Segment) -> int:
    """The pixels of a region of any kind, or 0 if the segment is no region."""
    width, height = int.from_bytes(segment.data[:4]), int.from_bytes(segment.data[4:8])
    return width * height if segment.kind in _REGIONS else 0


class _Reader:
    def __init__(self, data: bytes, position: int) -> None:
        self.data, self.position = data, position

    def take(self, count: int) -> bytes:
        start, self.position = self.position, self.position + count
        require(self.position <= len(self.data), _TRUNCATED)
        return self.data[start : self.position]

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size))

    def segments(self, sequential: bool) -> Iterator[Segment]:
        # Drawn one at a time, each header is followed by its data. Listed at once, all come first.
        headers = self.headers(sequential) if sequential else list(self.headers(sequential))
        return (self.segment(*header, sequential) for header in headers)

    def segment(self, kind: int, page: int, length: int, sequential: bool) -> Segment:
        if length == UNKNOWN and sequential and kind in GENERIC_REGIONS:
            return Segment(kind, page, self.region_of_unknown_length())
        return Segment(kind, page, self.take(length))

    def headers(self, sequential: bool) -> Iterator[tuple[int, int, int]]:
        """Each segment's kind, page and length. A sequential file needs no END_OF_FILE."""
        kind = None
        while kind != END_OF_FILE and not (sequential and self.position == len(self.data)):
            number, flags = self.number(4), self.number(1)
            self.skip_references(number)
            kind, page = flags & _KIND, self.number(4 if flags & _LONG_PAGE_NUMBER else 1)
            yield kind, page, self.number(4)

    def skip_references(self, number: int) -> None:
        """A segment refers only to lower numbers, so its own number says how long they are."""
        count, low_bits = divmod(self.number(1), 32)
        require_sound(count not in (5, 6), "a reserved count of references")
        if count == 7:
            count = low_bits << 24 | self.number(3)
            self.take(count // 8 + 1)
        self.take(count * (1 if number <= 2**8 else 2 if number <= 2**16 else 4))

    def region_of_unknown_length(self) -> bytes:
        """The data as a writer that knew the height would have written it."""
        width, most, x, y, operator, flags = REGION_FIELDS.unpack(self.take(REGION_FIELDS.size))
        adaptive_pixels = self.take(8 if template_number(flags) == 0 else 2)
        end = self.data.find(END_MARKER, self.position)
        require(end >= 0, _TRUNCATED)
        code, height = self.take(end + len(END_MARKER) - self.position), self.number(4)
        require_sound(height <= most, "a region has more rows than it states")
        return REGION_FIELDS.pack(width, height, x, y, operator, flags) + adaptive_pixels + code
