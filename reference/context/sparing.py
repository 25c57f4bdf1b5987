"""The guarded filter as `shrink` runs it: it spares thin strokes and halftones. Beyond the papers.

    thin    said of a mark or a hole whose mean width is less than two pixels
    dot     a mark or a hole that is roughly round or square
    edge    a side between two pixels of different colours
    cell    one square of a grid over the page; a cell's block is the 3x3 cells around it

The guard lets an outline move by a pixel. That is too much for a stroke of one or two pixels, and
it changes the tone of a halftone, whose dots can all grow or shrink. So the pixels there are found
first, and no pass may flip them. Undoing their flips afterwards could break the guarantee.

The limits were set on pages and pictures of 300 dpi. docs/results.md measures them on others.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import chain, product

from reference.context import guarded
from reference.context.pieces import Piece, Pieces, grown
from reference.image import Bitmap

LEAST_WIDTH = 2
"""Most letters of book type are wider at 300 dpi, and most are thinner at 200."""

MOST_DOT_OUTLINE = 32
"""A dot's outline squared, over its pixels. A square has 16, a disc 20 and a diamond about 32."""

CELL = 32
"""Pixels. A block is then 96 wide, which is two lines of text."""

MOST_EDGES = 0.2
"""For each pixel of a block. Text at 300 dpi has up to 0.19, and a fine halftone up to 2."""

LEAST_DOTS, LEAST_SHARE_OF_DOTS = 10, 0.4
"""Text can have ten dots in a block too, mostly holes of letters, but they own few of its edges."""

MARGIN = 2
"""Cells. It takes in the rim of a halftone, and the tones in which its dots run together."""

Cell = tuple[int, int]


def is_thin(piece: Piece) -> bool:
    """Whether the piece is too thin to filter. Its mean width is its pixels over half its outline.

    >>> [is_thin(*Pieces(Bitmap(99, [2**99 - 1] * rows))) for rows in (1, 2, 3)]
    [True, True, False]
    """
    return 2 * piece.pixels < LEAST_WIDTH * piece.outline


def is_dot(piece: Piece) -> bool:
    """Whether the piece has a short outline for its size, as a letter has not."""
    return piece.outline**2 <= MOST_DOT_OUTLINE * piece.pixels


def edges_by_cell(page: Bitmap) -> Counter[Cell]:
    """How many edges each cell has, at the top and on the left of its pixels."""
    edges: Counter[Cell] = Counter()
    rows_above = [0, *page.rows]
    for top in range(0, page.height, CELL):
        rows = page.rows[top : top + CELL]
        tops = (row ^ above for row, above in zip(rows, rows_above[top : top + CELL]))
        lefts = (row ^ row >> 1 for row in rows)
        lines = [f"{line:0{page.width}b}" for line in chain(tops, lefts) if line]
        for x in range(0, page.width, CELL):
            edges[x // CELL, top // CELL] = sum([line.count("1", x, x + CELL) for line in lines])
    return edges


def cells_around(cell: Cell, reach: int) -> Iterable[Cell]:
    """The square of cells that lie within `reach` of a cell."""
    return product(*(range(centre - reach, centre + reach + 1) for centre in cell))


def halftones(page: Bitmap, pieces: Iterable[Piece]) -> Bitmap:
    """Ink on the cells of a page that are in a halftone or near one. `pieces` are the page's own.

    A fine halftone, or dither, has more edges than text. A coarse one, or a very light or dark one,
    has no more, but its edges belong to dots: marks where it is light, and holes where it is dark.
    """
    edges, dots, edges_of_dots = edges_by_cell(page), Counter[Cell](), Counter[Cell]()
    for dot in filter(is_dot, pieces):
        cell = dot.x // CELL, dot.y // CELL
        dots[cell] += 1
        edges_of_dots[cell] += dot.outline

    def is_halftone(cell: Cell) -> bool:
        def in_block(counts: Counter[Cell]) -> int:
            return sum(counts.get(near, 0) for near in cells_around(cell, 1))

        return in_block(edges) > MOST_EDGES * (3 * CELL) ** 2 or (
            in_block(dots) >= LEAST_DOTS
            and in_block(edges_of_dots) >= LEAST_SHARE_OF_DOTS * in_block(edges)
        )

    covered = {near for cell in filter(is_halftone, edges) for near in cells_around(cell, MARGIN)}
    rows = []
    for top in range(0, page.height, CELL):
        cells = ((x // CELL, top // CELL) in covered for x in range(0, page.width, CELL))
        rows += [int("".join("01"[is_in] * CELL for is_in in cells)[: page.width], 2)] * CELL
    return Bitmap(page.width, rows[: page.height])


def spared_pixels(page: Bitmap, marks: Pieces, holes: Pieces) -> Bitmap:
    """Ink on the pixels that may not flip: in a halftone, and on or beside a thin mark or hole."""
    parts = grown(marks.drawn(is_thin)), grown(holes.drawn(is_thin))
    dotted = halftones(page, chain(marks, holes))
    return Bitmap(page.width, [a | b | c for a, b, c in zip(*(p.rows for p in parts), dotted.rows)])


def sparing_filter(original: Bitmap, spared: Bitmap) -> Bitmap:
    """The guarded filter at its defaults, which flips no pixel where `spared` has ink."""
    page = original
    for _ in range(guarded.DEFAULT_PASSES):
        page = guarded.filter_once(original, page, guarded.DEFAULT_RATIO, spared=spared)
    return page
