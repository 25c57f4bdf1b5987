"""What a filter did to the marks and holes of a page, which `pieces` defines.

`broken_guarantee` checks what the guarded filter promises. It shares no code with the guard.
"""

import re
from collections.abc import Iterable
from functools import cache

from reference.baselines.morphology import grown
from reference.image import Bitmap, as_bitmap, check_same_size
from reference.internal.pieces import Pieces

_RUN = re.compile("1+")


def marks_and_holes(page: Bitmap) -> tuple[int, int]:
    """How many marks the page has, and how many holes.

    >>> marks_and_holes(Bitmap.from_picture(".#...##  #.#..#.  .#...##"))
    (2, 1)
    """
    return len(Pieces(page)), len(Pieces(page, holes=True))


def vanished_marks(original: Bitmap, filtered: Bitmap) -> int:
    """How many marks of the original have no ink on them or beside them after a filter.

    Only the ink that is that far from the result is labelled, which is little. A piece of it is a
    whole mark unless it touches other ink of the original.

    >>> vanished_marks(Bitmap.from_picture("#..##..####"), Bitmap.from_picture(".......#..."))
    2
    """
    original, filtered = as_bitmap(original), as_bitmap(filtered)
    check_same_size(original, filtered)
    rows = [row & ~near for row, near in zip(original.rows, grown(filtered).rows)]
    gone = Bitmap(original.width, rows)
    pieces = Pieces(gone)
    return len(pieces) - pieces.count_under(grown(original ^ gone))


def broken_guarantee(original: Bitmap, filtered: Bitmap) -> str | None:
    """Why the guarantee is in doubt between these two pages, or None if it is proven.

    Equal totals would miss one mark that splits while two others merge. So the proof is a way from
    one page to the other, a pixel at a time, on which no step changes a mark or a hole.

    >>> before, after = Bitmap.from_picture("###.#.#"), Bitmap.from_picture("#.#.###")
    >>> broken_guarantee(before, after)
    'a mark or a hole changes at 1,0'
    """
    original, filtered = as_bitmap(original), as_bitmap(filtered)
    check_same_size(original, filtered)
    if places := _far_from(original, filtered) or _far_from(filtered, original):
        return "an outline moves by more than a pixel at {},{}".format(*places[0])
    if places := _never_harmless(original, filtered):
        return "a mark or a hole changes at {},{}".format(*places[0])
    return None


def _framed(page: Bitmap) -> list[int]:
    """The rows, with a frame of one pixel of paper around them."""
    return [row << 1 for row in (0, *page.rows, 0)]


def _places(rows: Iterable[int], width: int) -> list[tuple[int, int]]:
    """The (x, y) of every 1, in raster order."""
    return [
        (x, y)
        for y, row in enumerate(rows)
        if row
        for run in _RUN.finditer(f"{row:0{width}b}")
        for x in range(*run.span())
    ]


def _far_from(page: Bitmap, other: Bitmap) -> list[tuple[int, int]]:
    """The pixels of the page whose colour the other page does not have within one pixel."""
    framed, lost = _framed(other), []
    for row, a, b, c in zip(page.rows, framed, framed[1:], framed[2:]):
        some, every = a | b | c, a & b & c
        some_ink, only_ink = some | some >> 1 | some >> 2, every & every >> 1 & every >> 2
        lost.append(row & ~some_ink | ~row & only_ink)
    return _places(lost, page.width)


@cache
def _is_harmless(above: int, row: int, below: int) -> bool:
    """Whether these 3x3 pixels hold as many marks and holes with either colour in the middle."""
    with_ink, with_paper = (Bitmap(3, [above, middle, below]) for middle in (row | 2, row & 5))
    return marks_and_holes(with_ink) == marks_and_holes(with_paper)


def _never_harmless(original: Bitmap, filtered: Bitmap) -> list[tuple[int, int]]:
    """Flip each pixel that differs, as soon as that is harmless. These are the ones left over."""
    rows, waiting = _framed(original), _places((original ^ filtered).rows, original.width)
    while True:
        left = []
        for x, y in waiting:
            shift = original.width - 1 - x
            if _is_harmless(*(row >> shift & 7 for row in rows[y : y + 3])):
                rows[y + 1] ^= 2 << shift
            else:
                left.append((x, y))
        if left == waiting:
            return left
        waiting = left
