"""Marks and holes, and a check of what the guarded filter promises. It shares no code with it.

mark   a piece of ink, whose pixels join at their sides or their corners
hole   a piece of paper, whose pixels join at their sides, that does not reach the outside
run    pixels of one colour, side by side in a row: from `start` up to, but without, `end`
"""

import re
from collections.abc import Iterable
from functools import cache

from reference.image import Bitmap, as_bitmap, check_same_size

_RUN = re.compile("1+")


def marks_and_holes(page: Bitmap) -> tuple[int, int]:
    """
    >>> marks_and_holes(Bitmap.from_picture(".#...##  #.#..#.  .#...##"))
    (2, 1)
    """
    page = as_bitmap(page)
    paper = _negative(_framed(page), page.width + 2)
    return _count_pieces(page.rows, corners=True), _count_pieces(paper, corners=False) - 1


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


def _negative(rows: Iterable[int], width: int) -> list[int]:
    return [row ^ (1 << width) - 1 for row in rows]


def _runs(row: int) -> list[tuple[int, int]]:
    """The runs of ones, counted from the lowest bit."""
    return [run.span() for run in _RUN.finditer(f"{row:b}"[::-1])]


def _count_pieces(rows: Iterable[int], corners: bool) -> int:
    """Union-find. Each run starts as a piece, and merges with the runs above that it touches."""
    parents: list[int] = []

    def root(number: int) -> int:
        while parents[number] != number:
            parents[number] = parents[parents[number]]
            number = parents[number]
        return number

    above: list[tuple[int, int]] = []
    for runs in map(_runs, rows):
        first_above, first = len(parents) - len(above), len(parents)
        parents += range(first, first + len(runs))
        i = j = 0
        while i < len(above) and j < len(runs):
            (start_above, end_above), (start, end) = above[i], runs[j]
            if start < end_above + corners and start_above < end + corners:
                parents[root(first + j)] = root(first_above + i)
            i, j = (i + 1, j) if end_above < end else (i, j + 1)
        above = runs
    return sum(parent == number for number, parent in enumerate(parents))


def _places(rows: Iterable[int], width: int) -> list[tuple[int, int]]:
    """The (x, y) of every 1, in raster order."""
    return [
        (x, y)
        for y, row in enumerate(rows)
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
