"""A page as a JBIG2 file (ITU-T T.88), in generic regions, which lose nothing.

`encode` writes the page as one region. A file from elsewhere may hold many, each drawn on the page
at some place and with some operator. The standard's other ways to code a page are refused by name.
"""

import struct
from collections.abc import Callable
from math import floor
from operator import and_, or_, xor
from typing import NamedTuple

from reference.coding import jbig2_segments as segments
from reference.coding.jbig import decode_row, encode_row
from reference.coding.jbig2_region import (
    TEMPLATES,
    DecodeRow,
    EncodeRow,
    Region,
    decode_region,
    encode_region,
    template_numbered,
)
from reference.coding.jbig2_segments import REGION_FIELDS, Segment, require_sound, require_supported
from reference.errors import require
from reference.image import MAX_PIXELS, MAX_SIDE, Bitmap, check_size
from reference.progress import Progress, silent

Dpi = tuple[float, float]

OPERATORS: dict[str, Callable[[int, int], int]] = {
    "OR": or_,
    "AND": and_,
    "XOR": xor,
    "XNOR": lambda old, new: ~(old ^ new),
    "REPLACE": lambda old, new: new,
}
"""In the order of their numbers. Each works on all the bits of two rows."""

_PAGE_FIELDS = struct.Struct(">4IBH")  # Width, height, x and y resolution, flags, striping.
_WORD = struct.Struct(">I")
_LOSSLESS, _STARTS_BLACK = 0x01, 0x04
_TYPICAL_PREDICTION = 0x08
_COLOUR_REGION = 0x08
_METRES_PER_INCH = 0.0254

_OTHER_PARTS = {
    **dict.fromkeys([0, 4, 6, 7, 53], "symbols"),
    **dict.fromkeys([16, 20, 22, 23], "halftones"),
    **dict.fromkeys([36, 40, 42, 43], "refinement"),
}


class Patch(NamedTuple):
    """A region, and where and how it is drawn."""

    region: Region
    x: int
    y: int
    operator: str


class Layout(NamedTuple):
    """All that a file says of one page. `colour` is that of every pixel before the patches."""

    width: int
    height: int
    dpi: Dpi | None
    colour: int
    patches: list[Patch]

    @property
    def coded_rows(self) -> int:
        """The steps of progress that decoding takes."""
        return sum(patch.region.height for patch in self.patches)


def encode(
    page: Bitmap,
    template: int = 0,
    typical_prediction: bool = False,
    dpi: Dpi | None = None,
    progress: Progress = silent,
    encode_row: EncodeRow = encode_row,
) -> bytes:
    """The JBIG2 file of a page. A faster `encode_row` may be passed in.

    >>> page = Bitmap.from_picture(".##. #..#")
    >>> decode(encode(page)) == page, read_layout(encode(page, dpi=(204, 98))).dpi
    (True, (204, 98))
    """
    contents = embedded(page, template, typical_prediction, dpi, progress, encode_row)
    ends = Segment(segments.END_OF_PAGE, 1), Segment(segments.END_OF_FILE, 0)
    return segments.START_OF_ONE_PAGE + contents + segments.write_segments(ends, first_number=2)


def embedded(
    page: Bitmap,
    template: int = 0,
    typical_prediction: bool = False,
    dpi: Dpi | None = None,
    progress: Progress = silent,
    encode_row: EncodeRow = encode_row,
    lossless: bool = True,
) -> bytes:
    """What a PDF's JBIG2Decode filter takes: the page's information, and its one region.

    `lossless` is a flag in the file. It says that `page` is the original, and not a filtered copy.
    """
    chosen = template_numbered(template)
    code = encode_region(page, chosen, typical_prediction, progress, encode_row).code
    page_flags = _LOSSLESS if lossless else 0
    information = _PAGE_FIELDS.pack(page.width, page.height, *_per_metre(dpi), page_flags, 0)
    flags = template << 1 | _TYPICAL_PREDICTION * typical_prediction
    fields = REGION_FIELDS.pack(page.width, page.height, 0, 0, 0, flags)
    places = b"".join(struct.pack("2b", *place) for place in chosen.adaptive_pixels)
    region = Segment(segments.GENERIC_REGION, 1, fields + places + code)
    return segments.write_segments([Segment(segments.PAGE_INFORMATION, 1, information), region])


def _per_metre(dpi: Dpi | None) -> list[int]:
    """Zeros say that the resolution is unknown."""
    values = [dots / _METRES_PER_INCH + 0.5 for dots in dpi or (0, 0)]
    return list(map(floor, values)) if all(1 <= value < 2**32 for value in values) else [0, 0]


def _per_inch(per_metre: int) -> float:
    """A whole number, if one would have been written so: 11811 is 300, not 299.9994."""
    dots = per_metre * _METRES_PER_INCH
    return round(dots) if abs(round(dots) - dots) <= _METRES_PER_INCH / 2 else dots


def count_pages(data: bytes) -> int:
    """How many pages a JBIG2 file has."""
    return len(segments.read_pages(data))


def decode(
    data: bytes, index: int = 0, progress: Progress = silent, decode_row: DecodeRow = decode_row
) -> Bitmap:
    """The page with this index, from 0, of a JBIG2 file. A faster `decode_row` may be passed in."""
    return decode_layout(read_layout(data, index), progress, decode_row)


def decode_layout(
    layout: Layout, progress: Progress = silent, decode_row: DecodeRow = decode_row
) -> Bitmap:
    """Decode a page's regions, and draw them on it in order."""
    page = Bitmap(layout.width, [layout.colour * ((1 << layout.width) - 1)] * layout.height)
    for patch in layout.patches:
        _draw(page, patch, decode_region(patch.region, progress, decode_row))
    return page


def _draw(page: Bitmap, patch: Patch, pixels: Bitmap) -> None:
    """Combine the region's pixels with the page's. What falls outside the page is dropped."""
    shown = min(pixels.width, page.width - patch.x)
    if shown <= 0:
        return
    margin = page.width - patch.x - shown
    covered = ((1 << shown) - 1) << margin
    for y, row in zip(range(patch.y, page.height), pixels.rows):
        placed = (row >> (pixels.width - shown)) << margin
        combined = OPERATORS[patch.operator](page.rows[y], placed)
        page.rows[y] = page.rows[y] & ~covered | combined & covered


def read_layout(data: bytes, index: int = 0) -> Layout:
    """Take one page apart, and check it, without decoding a pixel."""
    pages = segments.read_pages(data)
    require(0 <= index < len(pages), f"there is no page {index + 1}; the last is {len(pages)}")
    return page_layout(pages[index])


def page_layout(page: list[Segment]) -> Layout:
    """Take apart the page that consists of these segments."""
    first, *rest = page
    require_sound(first.kind == segments.PAGE_INFORMATION, "a page lacks its information")
    require_sound(bool(rest) and rest.pop().kind == segments.END_OF_PAGE, "a page has no end")
    width, height, across, down, flags, _ = _fields(_PAGE_FIELDS, first.data)
    _check_limits([data for kind, _, data in rest if kind in segments.GENERIC_REGIONS])
    patches, striped_rows = _read_contents(rest)
    if height == segments.UNKNOWN:
        require_sound(striped_rows > 0, "no stripe gives the page's height")
        height = striped_rows
        bottoms = (patch.y + patch.region.height for patch in patches)
        require_sound(max(bottoms, default=0) <= height, "a region lies below the last stripe")
    check_size(width, height)
    dpi = (_per_inch(across), _per_inch(down)) if across and down else None
    return Layout(width, height, dpi, int(bool(flags & _STARTS_BLACK)), patches)


def _read_contents(contents: list[Segment]) -> tuple[list[Patch], int]:
    """The regions of a page, and its rows up to the end of the last stripe."""
    patches, striped_rows = [], 0
    for kind, _, data in contents:
        if kind in segments.GENERIC_REGIONS:
            patches.append(_read_patch(data))
        elif kind == segments.END_OF_STRIPE:
            striped_rows = _fields(_WORD, data)[0] + 1
        elif kind == segments.EXTENSION:
            require_sound(len(data) >= _WORD.size, "a segment is too short")
            segments.require_skippable(data)
        elif kind == segments.PALETTE:
            require_supported(False, "colour", segments.ASK_THE_WRITER)
        elif kind in _OTHER_PARTS:
            require_supported(False, _OTHER_PARTS[kind])
        else:
            require_sound(kind == segments.PROFILES, f"a segment of type {kind} within a page")
    return patches, striped_rows


def _read_patch(data: bytes) -> Patch:
    width, height, x, y, operator, flags = _fields(REGION_FIELDS, data)
    require_supported(not operator & _COLOUR_REGION, "colour", segments.ASK_THE_WRITER)
    require_sound(operator < len(OPERATORS), f"unknown operator {operator}")
    template = TEMPLATES[segments.template_number(flags)]
    steps = _fields(
        struct.Struct(f"{2 * len(template.adaptive_pixels)}b"), data, REGION_FIELDS.size
    )
    places = tuple(zip(steps[::2], steps[1::2]))
    require_sound(all((dy, dx) < (0, 0) for dx, dy in places), "an adaptive pixel lies ahead")
    typical_prediction = bool(flags & _TYPICAL_PREDICTION)
    code = data[REGION_FIELDS.size + len(steps) :]
    region = Region(width, height, template.moved_to(places), typical_prediction, code)
    return Patch(region, x, y, list(OPERATORS)[operator])


def _fields(fields: struct.Struct, data: bytes, start: int = 0) -> tuple[int, ...]:
    require_sound(len(data) >= start + fields.size, "a segment is too short")
    return fields.unpack_from(data, start)


def _check_limits(regions: list[bytes]) -> None:
    """A few bytes can describe a huge region, so all together may cost only what one image may."""
    sizes = [_fields(REGION_FIELDS, data)[:2] for data in regions]
    for width, height in set(sizes):
        check_size(width, height)
    pixels, rows = sum(width * height for width, height in sizes), sum(h for _, h in sizes)
    require(
        pixels <= MAX_PIXELS and rows <= MAX_SIDE,
        "the page's regions are together over the limit of 2^28 pixels or 2^20 rows; "
        + segments.USE_JBIG2DEC,
    )
