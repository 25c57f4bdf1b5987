"""Which way up a page is, and how large, as its file states them."""

from collections.abc import Sequence

from reference.formats.page import AspectRatio, Page
from reference.image import same_kind

INCH, CENTIMETRE, METRE = 1.0, 2.54, 0.0254
"""What turns dots in that length into dots per inch."""

ORIENTATIONS = {
    1: (False, False, False),
    2: (False, True, False),
    3: (False, True, True),
    4: (False, False, True),
    5: (True, False, False),
    6: (True, True, False),
    7: (True, True, True),
    8: (True, False, True),
}
"""TIFF's and EXIF's numbers, as the arguments of `turned`."""


def turned(page: Page, transpose: bool, mirror: bool, upend: bool) -> Page:
    """Turn a page: exchange x and y, left and right, and top and bottom, each if it is asked for.

    >>> from reference.image import Graymap
    >>> image, dpi = turned(Page(Graymap([[1, 2, 3], [4, 5, 6]]), (200, 100)), *ORIENTATIONS[6])
    >>> [list(row) for row in image.rows], dpi
    ([[4, 1], [5, 2], [6, 3]], (100, 200))
    """
    if not (transpose or mirror or upend):
        return page
    image, dpi = page
    dpi = transposed_dpi(dpi) if transpose else dpi
    return Page(same_kind(image, turned_rows(image.pixel_rows(), 1, transpose, mirror, upend)), dpi)


def transposed_dpi(dpi: tuple[float, float] | None) -> tuple[float, float] | None:
    """A page's resolution with across and down exchanged."""
    if dpi is None:
        return None
    return AspectRatio(dpi[1], dpi[0]) if isinstance(dpi, AspectRatio) else (dpi[1], dpi[0])


def turned_rows(
    rows: list[bytes], size: int, transpose: bool, mirror: bool, upend: bool
) -> list[bytes]:
    """Turn rows that have `size` bytes for each pixel, as `turned` does a page.

    >>> turned_rows([b"AaBb", b"CcDd"], 2, *ORIENTATIONS[6])
    [b'CcAa', b'DdBb']
    """
    if transpose:
        pixels, stride = b"".join(rows), len(rows[0])
        columns = range(0, stride, size)
        rows = [woven([pixels[x + byte :: stride] for byte in range(size)]) for x in columns]
    if mirror:
        rows = [woven([row[byte::size][::-1] for byte in range(size)]) for row in rows]
    return rows[::-1] if upend else rows


def woven(parts: Sequence[bytes]) -> bytes:
    """Interleave equally long parts: the first byte of each, then the second of each, and so on."""
    row = bytearray(len(parts) * len(parts[0]))
    for first, part in enumerate(parts):
        row[first :: len(parts)] = part
    return bytes(row)


def resolution(across: float, down: float, unit: float | None) -> tuple[float, float] | None:
    """A page's `dpi`, from its dots across and down in one `unit` of length.

    Without a unit, the result is an `AspectRatio`, or None if the two numbers are equal.

    >>> resolution(11811, 7874, METRE), resolution(2, 1, None), resolution(72, 72, None)
    ((300, 200), AspectRatio(across=2, down=1), None)
    """
    if unit is None:
        sensible = all(0.001 <= dots < 1e6 for dots in (across, down))
        return AspectRatio(across, down) if sensible and across != down else None
    across, down = across * unit, down * unit
    if not (0 < across < 1e7 and 0 < down < 1e7):
        return None
    # Whole dots per metre turn 300 dpi into 299.9994, and are never off by more than 0.0127.
    across, down = (round(d) if abs(d - round(d)) < 0.013 < d else d for d in (across, down))
    return across, down
