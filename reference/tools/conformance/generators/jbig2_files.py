"""JBIG2 files that `encode` never writes, put together from segments at page speed."""

import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

from reference.coding.jbig2_region import TEMPLATES, encode_region
from reference.fast import mq_rows
from reference.image import Bitmap
from reference.window import Offset

SIGNATURE = bytes.fromhex("974a42320d0a1a0a")
OR, AND, XOR, XNOR, REPLACE = range(5)
UNKNOWN = 2**32 - 1


class Segment(NamedTuple):
    """`references` is fields 3 and 4 of the header. `number` and `length` replace the true ones."""

    kind: int
    data: bytes = b""
    page: int = 1
    references: bytes = b"\0"
    number: int | None = None
    length: int | None = None

    def header(self, number: int) -> bytes:
        """The fields of clause 15.5."""
        long_page = self.page > 255 or self.kind & 0x40
        return b"".join(
            [
                (number if self.number is None else self.number).to_bytes(4),
                bytes([self.kind | (0x40 if long_page else 0)]),
                self.references,
                self.page.to_bytes(4 if long_page else 1),
                (len(self.data) if self.length is None else self.length).to_bytes(4),
            ]
        )


END_OF_PAGE, END_OF_FILE = Segment(49), Segment(51, page=0)


def information(
    width: int,
    height: int,
    flags: int = 0x40,
    resolution: tuple[int, int] = (0, 0),
    striping: int = 0,
) -> Segment:
    """A page's first segment. By default the flags let each region have an operator of its own."""
    return Segment(48, struct.pack(">4IBH", width, height, *resolution, flags, striping))


def region_fields(
    width: int,
    height: int,
    x: int = 0,
    y: int = 0,
    operator: int = OR,
    flags: int = 0,
    places: Sequence[Offset] | None = None,
) -> bytes:
    """What stands before a region's code (clause 15.7). `places` moves the adaptive pixels."""
    places = places or TEMPLATES[flags >> 1 & 3].adaptive_pixels
    steps = b"".join(struct.pack("2b", *place) for place in places)
    return struct.pack(">4I2B", width, height, x, y, operator, flags) + steps


def region(
    pixels: Bitmap,
    x: int = 0,
    y: int = 0,
    operator: int = OR,
    template: int = 0,
    typical: bool = False,
    places: Sequence[Offset] | None = None,
    kind: int = 38,
) -> Segment:
    """The segment that draws these pixels at (x, y)."""
    chosen = TEMPLATES[template].moved_to(tuple(places or TEMPLATES[template].adaptive_pixels))
    code = encode_region(pixels, chosen, typical, encode_row=mq_rows.encode_row).code
    flags = 2 * template + 8 * typical
    fields = region_fields(pixels.width, pixels.height, x, y, operator, flags, places)
    return Segment(kind, fields + code)


def of_unknown_length(segment: Segment, stated_height: int) -> Segment:
    """The region with its true height at its end (clause 15.8)."""
    data = segment.data
    late = data[:4] + stated_height.to_bytes(4) + data[8:] + data[4:8]
    return segment._replace(data=late, length=UNKNOWN)


def end_of_stripe(last_row: int) -> Segment:
    """The segment that ends a stripe of the page."""
    return Segment(50, last_row.to_bytes(4))


def on_page(number: int, segments: Sequence[Segment]) -> list[Segment]:
    """The segments, moved to another page."""
    return [segment._replace(page=number) for segment in segments]


def jbig2_file(
    segments: Sequence[Segment], pages: int | None = 1, sequential: bool = True
) -> bytes:
    """The whole file. `pages` is the number that the file states, or None."""
    headers = [segment.header(number) for number, segment in enumerate(segments)]
    data = [segment.data for segment in segments]
    start = bytes([sequential + 2 * (pages is None)]) + (
        b"" if pages is None else pages.to_bytes(4)
    )
    parts = list(map(bytes.__add__, headers, data)) if sequential else headers + data
    return SIGNATURE + start + b"".join(parts)


def page_file(width: int, height: int, contents: Sequence[Segment], **fields: Any) -> bytes:
    """The file of one page. `fields` are those of `information`."""
    return jbig2_file([information(width, height, **fields), *contents, END_OF_PAGE, END_OF_FILE])
