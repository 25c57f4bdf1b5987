"""JBIG2 files that `encode` never writes, put together from segments at page speed."""

import struct
from typing import NamedTuple

from reference.coding.jbig2_region import TEMPLATES, encode_region
from reference.fast import mq_rows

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

    def header(self, number):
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


def information(width, height, flags=0x40, resolution=(0, 0), striping=0):
    """By default the flags let each region have an operator of its own."""
    return Segment(48, struct.pack(">4IBH", width, height, *resolution, flags, striping))


def region_fields(width, height, x=0, y=0, operator=OR, flags=0, places=None):
    places = places or TEMPLATES[flags >> 1 & 3].adaptive_pixels
    steps = b"".join(struct.pack("2b", *place) for place in places)
    return struct.pack(">4I2B", width, height, x, y, operator, flags) + steps


def region(pixels, x=0, y=0, operator=OR, template=0, typical=False, places=None, kind=38):
    chosen = TEMPLATES[template].moved_to(tuple(places or TEMPLATES[template].adaptive_pixels))
    code = encode_region(pixels, chosen, typical, encode_row=mq_rows.encode_row).code
    flags = 2 * template + 8 * typical
    fields = region_fields(pixels.width, pixels.height, x, y, operator, flags, places)
    return Segment(kind, fields + code)


def of_unknown_length(segment, stated_height):
    data = segment.data
    late = data[:4] + stated_height.to_bytes(4) + data[8:] + data[4:8]
    return segment._replace(data=late, length=UNKNOWN)


def end_of_stripe(last_row):
    return Segment(50, last_row.to_bytes(4))


def on_page(number, segments):
    return [segment._replace(page=number) for segment in segments]


def jbig2_file(segments, pages=1, sequential=True):
    """`pages` is the number that the file states, or None."""
    headers = [segment.header(number) for number, segment in enumerate(segments)]
    data = [segment.data for segment in segments]
    start = bytes([sequential + 2 * (pages is None)]) + (
        b"" if pages is None else pages.to_bytes(4)
    )
    return (
        SIGNATURE
        + start
        + b"".join(map(b"".join, zip(headers, data) if sequential else [headers, data]))
    )


def page_file(width, height, contents, **fields):
    """The file of one page. `fields` are those of `information`."""
    return jbig2_file([information(width, height, **fields), *contents, END_OF_PAGE, END_OF_FILE])
