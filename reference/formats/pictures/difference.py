"""A picture of where two images differ."""

from reference.formats.png import write_palette_png
from reference.image import Image, as_graymap, check_same_size

_GREYS = [(level, level, level) for level in range(128, 256)]
_DARKER, _LIGHTER = len(_GREYS), len(_GREYS) + 1
_PALETTE = [*_GREYS, (0, 70, 230), (230, 20, 20)]


def difference_png(before: Image, after: Image, zoom: int = 1, tolerance: int = 0) -> bytes:
    """A PNG of the image in pale grey: blue where `after` is darker, and red where lighter."""
    check_same_size(before, after)

    def colour(old: int, new: int) -> int:
        if abs(old - new) <= tolerance:
            return old // 2
        return _DARKER if new < old else _LIGHTER

    rows = [
        bytes(map(colour, *pair)) for pair in zip(*(as_graymap(i).rows for i in (before, after)))
    ]
    return write_palette_png(enlarged(rows, zoom), _PALETTE)


def enlarged(rows: list[bytes], zoom: int) -> list[bytes]:
    """The rows with each pixel enlarged to a square of `zoom` by `zoom`."""
    if zoom == 1:
        return rows
    wide = [b"".join(bytes([value]) * zoom for value in row) for row in rows]
    return [row for row in wide for _ in range(zoom)]
