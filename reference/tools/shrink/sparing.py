"""The guarded filter as `shrink` runs it, sparing what it would harm. This is beyond the papers.

    thin      said of a mark or a hole whose mean width is less than two pixels
    edge      a side between two pixels of different colours
    slit      a gap of at most three pixels between two strokes
    dot       a mark or a hole that is roughly round or square

The guard lets an outline move by a pixel. That is too much for a thin stroke. It is too much for
small, dark type as in a fax, where an s with narrower slits looks like an 8. And it changes the
tone of a halftone, whose dots can all grow or shrink. So those places are found first, and no pass
may flip a pixel there. Undoing such flips afterwards could break the guarantee.

The limits were set on the five book pages, the four scans and the three photographs that
docs/testing.md lists, and on the CCITT pages. docs/results.md measures them on other pages.
"""

from collections.abc import Callable
from itertools import chain

from reference.baselines.morphology import grown
from reference.context import guarded
from reference.image import Bitmap
from reference.internal.pieces import Piece, Pieces
from reference.tools.shrink.cells import (
    CELL,
    Grid,
    drawn_cells,
    empty_grid,
    ink_by_cell,
    sums_by_block,
)

LEAST_WIDTH = 2
"""Pixels. Nearly all letters of book type are wider at 300 dpi, and nearly none at 150."""

MOST_SLITS = 0.03
"""For each edge. Book type has about 0.005, small type at 300 dpi 0.025, and a fax 0.05."""

MOST_EDGES = 0.2
"""For each pixel. Text at 300 dpi has up to 0.19, and dither up to 2."""

MOST_DOT_OUTLINE = 32
"""A dot's outline squared, over its pixels. A square has 16, a disc 20 and a diamond about 32."""

LEAST_DOTS, LEAST_SHARE_OF_DOTS = 10, 0.4
"""Text can have ten dots in 3x3 cells too, mostly holes of letters, but they own few edges."""

MARGIN = 2
"""Cells. It takes in the rim of a halftone, and the tones in which its dots run together."""


def is_thin(piece: Piece) -> bool:
    """Whether the piece is too thin to filter. Its mean width is its pixels over half its outline.

    >>> [is_thin(*Pieces(Bitmap(99, [2**99 - 1] * rows))) for rows in (1, 2, 3)]
    [True, True, False]
    """
    return 2 * piece.pixels < LEAST_WIDTH * piece.outline


def is_dot(piece: Piece) -> bool:
    """Whether the piece has a short outline for its size, which a letter does not."""
    return piece.outline**2 <= MOST_DOT_OUTLINE * piece.pixels


def edges_by_cell(page: Bitmap) -> Grid:
    """How many edges each cell has, on the left of its pixels and on their top."""
    on_left = [row ^ row >> 1 for row in page.rows]
    on_top = [row ^ above for row, above in zip(page.rows, [0, *page.rows])]
    return ink_by_cell(Bitmap(page.width, on_left), Bitmap(page.width, on_top))


def slits_by_cell(page: Bitmap) -> Grid:
    """How often a row or a column enters a slit in each cell.

    It does so at a pixel of paper with ink just before it, and ink again within three pixels. There
    must be paper on the pixel's other two sides, or every notch in a ragged outline would count.
    """
    rows, across, down = [0, *page.rows, 0, 0, 0], [], []
    for y in range(page.height):
        above, row, below, second, third = rows[y : y + 5]
        left, right = row >> 1, row << 1
        across.append(left & (right | row << 2 | row << 3) & ~(row | above | below))
        down.append(above & (below | second | third) & ~(row | left | right))
    return ink_by_cell(Bitmap(page.width, across), Bitmap(page.width, down))


def crowded_type(page: Bitmap, edges: Grid) -> Bitmap:
    """Ink on the cells amid small, dark type. It takes 7x7 cells, or a few lines, to tell."""

    def is_crowded(slit_count: int, edge_count: int) -> bool:
        return slit_count > MOST_SLITS * edge_count

    return drawn_cells(page, _judged(is_crowded, 3, slits_by_cell(page), edges))


def halftones(page: Bitmap, edges: Grid, marks: Pieces, holes: Pieces) -> Bitmap:
    """Ink on the cells that are in a halftone or near one, judged by their 3x3 cells.

    A fine halftone, or dither, has more edges than text. A coarse one, or a very light or dark one,
    has no more, but its edges belong to dots: marks where it is light, and holes where it is dark.
    """

    def is_halftone(edge_count: int, dot_count: int, edges_of_dots: int) -> bool:
        is_fine = edge_count > MOST_EDGES * (3 * CELL) ** 2
        is_dotted = dot_count >= LEAST_DOTS and edges_of_dots >= LEAST_SHARE_OF_DOTS * edge_count
        return is_fine or is_dotted

    dots, outlines = empty_grid(page), empty_grid(page)
    for dot in filter(is_dot, chain(marks, holes)):
        dots[dot.y // CELL][dot.x // CELL] += 1
        outlines[dot.y // CELL][dot.x // CELL] += dot.outline
    return drawn_cells(page, sums_by_block(_judged(is_halftone, 1, edges, dots, outlines), MARGIN))


def _judged(test: Callable[..., bool], reach: int, *grids: Grid) -> Grid:
    """For each cell, 1 if the test holds for the sums of these grids over its block."""
    sums = (sums_by_block(grid, reach) for grid in grids)
    return [[int(test(*numbers)) for numbers in zip(*rows)] for rows in zip(*sums)]


def spared_pixels(page: Bitmap, marks: Pieces, holes: Pieces) -> Bitmap:
    """Ink on the pixels that may not flip. `marks` and `holes` are those of the page."""
    edges = edges_by_cell(page)
    parts = (
        grown(marks.drawn(is_thin)),
        grown(holes.drawn(is_thin)),
        crowded_type(page, edges),
        halftones(page, edges, marks, holes),
    )
    return Bitmap(page.width, [a | b | c | d for a, b, c, d in zip(*(p.rows for p in parts))])


def sparing_filter(original: Bitmap, spared: Bitmap) -> Bitmap:
    """The guarded filter at its defaults, which flips no pixel where `spared` has ink."""
    page = original
    for _ in range(guarded.DEFAULT_PASSES):
        page = guarded.filter_once(original, page, guarded.DEFAULT_RATIO, spared=spared)
    return page
