"""Counts on a coarse grid over a page, with which `sparing` judges the page place by place.

cell    one square of the grid, which starts at the page's top left
block   the square of cells that lie within some reach of a cell
grid    a number for each cell, as a list of rows
"""

from collections.abc import Iterable, Sequence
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
    width, grid = pages[0].width, []
    for top in range(0, pages[0].height, CELL):
        rows = chain.from_iterable(page.rows[top : top + CELL] for page in pages)
        lines = [f"{row:0{width}b}" for row in rows if row]
        lefts = range(0, width, CELL)
        grid.append([sum([line.count("1", x, x + CELL) for line in lines]) for x in lefts])
    return grid


def sums_by_cell(page: Bitmap, amounts: Iterable[tuple[int, int, int]]) -> Grid:
    """Add up each (x, y, amount) in the cell that holds its pixel."""
    grid = [[0 for _ in range(0, page.width, CELL)] for _ in range(0, page.height, CELL)]
    for x, y, amount in amounts:
        grid[y // CELL][x // CELL] += amount
    return grid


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
