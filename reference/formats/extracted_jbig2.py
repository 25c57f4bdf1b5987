"""JBIG2 as tools take it out of a PDF. Such a file breaks the standard, but lacks no pixel.

A PDF holds a page's segments without the file's header, and without the end of the page.
`pdfimages -all` writes just those. Other tools add the header and the end of the file.
"""

from reference.coding import jbig2_segments as segments
from reference.coding.jbig2_segments import END_OF_FILE, END_OF_PAGE, Segment

_END_OF_FILE = segments.write_segments([Segment(END_OF_FILE, 0)])[4:]
"""The last bytes of a whole file: that segment, without its number."""
_PAGE_INFORMATION_BYTES = 19


def looks_headless(start: bytes) -> bool:
    """Whether a file starts with the segment that holds a page's information."""
    kind, has_long_page_number = int.from_bytes(start[4:5]) & 0x3F, start[4:5] >= b"\x40"
    length = int.from_bytes(start[10 if has_long_page_number else 7 :][:4])
    return (kind, length) == (segments.PAGE_INFORMATION, _PAGE_INFORMATION_BYTES)


def is_extracted(data: bytes) -> bool:
    """Whether the data is one page that lacks the file's header or its own end, and is not cut."""
    if looks_headless(data):
        return True
    if not (segments.looks_like_jbig2(data) and data.endswith(_END_OF_FILE)):
        return False
    first, *others = segments.read_pages(data)
    return not others and first[-1].kind != END_OF_PAGE


def read_pages(data: bytes) -> list[list[Segment]]:
    """The segments of each page, be the file whole or extracted."""
    if looks_headless(data):
        return [embedded_page(data)]
    pages = segments.read_pages(data)
    return [_ended(pages[0])] if is_extracted(data) else pages


def embedded_page(data: bytes) -> list[Segment]:
    """The segments of the page that a PDF's image holds, as a whole file would have them."""
    page = [segment for segment in segments.read_embedded(data) if segment.page]
    segments.require_sound(len({segment.page for segment in page}) == 1, "it is not one page")
    return _ended(page)


def _ended(page: list[Segment]) -> list[Segment]:
    """Add the end of the page, unless its writer did. A page with nothing on it was cut short."""
    if page[-1].kind == END_OF_PAGE:
        return page
    segments.require_sound(len(page) > 1, "the page has no region")
    return [*page, Segment(END_OF_PAGE, page[0].page)]
