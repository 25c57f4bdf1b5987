"""Counts on a coarse grid over a page, with which `sparing` judges the page place by place.

cell    one square of the grid, which starts at the page's top left
block   the square of cells that lie within some reach of a cell
grid    a number for each cell, as a list of rows
"""

from collections.abc import Sequence
from itertools import chain

from reference.image import Bitmap

CELL = 32
"""Pixels. A line of book type at 300 dpi takes one or two cells."""

Grid = list[list[int]]


def ink_by_cell(*pages: Bitmap) -> Grid:
    """How much ink these pages of one size have together in each cell.

    >>> ink_by_cell(Bitmap(40, [2**40 - 1] * 33))
    [[1024, 256], [32, 8]]
    """
    across, spare = -(-pages[0].width // CELL), -pages[0].width % CELL
    grid = []
    for top in range(0, pages[0].height, CELL):
        rows = chain.from_iterable(page.rows[top : top + CELL] for page in pages)
        band = b"".join((row << spare).to_bytes(across * CELL // 8) for row in rows)
        words = memoryview(band).cast("I")  # A word of 32 bits is one row of one cell.
        grid.append([int.from_bytes(words[n::across]).bit_count() for n in range(across)])
    return grid


def empty_grid(page: Bitmap) -> Grid:
    """A 0 for each cell of the page."""
    return [[0 for _ in range(0, page.width, CELL)] for _ in range(0, page.height, CELL)]


def sums_by_block(grid: Grid, reach: int) -> Grid:
    """For each cell, the sum over its block.

    >>> sums_by_block([[1, 0, 0], [0, 0, 2]], reach=1)
    [[1, 3, 2], [1, 3, 2]]
    """

    def along(line: Sequence[int]) -> list[int]:
        return [sum(line[max(0, n - reach) : n + reach + 1]) for n in range(len(line))]

    columns = map(along, zip(*grid))
    return list(map(along, zip(*columns)))


def drawn_cells(page: Bitmap, grid: Grid) -> Bitmap:
    """A bitmap of the page's size, with ink on the cells whose number is not 0."""
    lines = ("".join("01"[bool(number)] * CELL for number in row) for row in grid)
    rows = [int(line[: page.width], 2) for line in lines]
    return Bitmap(page.width, [rows[y // CELL] for y in range(page.height)])
