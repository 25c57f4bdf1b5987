"""The user's scan: where its text is, and which parts of it to test and to train on."""

from functools import cached_property, reduce
from operator import and_, or_, xor

from reference.baselines.morphology import combine, dilate, erode, grid
from reference.baselines.thresholds import binarize_locally
from reference.fast.twins import at_page_speed
from reference.image import Bitmap, Graymap, Image, as_bitmap, as_graymap, crop
from reference.internal.inverting import negative
from reference.tools.demos import samples
from reference.tools.demos.findings import SIDE
from reference.tools.shrink.cells import Grid, drawn_cells, ink_by_cell, sums_by_block

LEAST_OPEN_PAPER = 0.25
"""The share of open paper that text has in any 3x3 cells. Most halftones have none."""

MOST_TOPS = 1 / 7
"""Tops for each pixel of outline. Type at 100 dpi has up to 1/8, and a dot 3 pixels high 1/6."""

FEW_TOPS = 40
"""So many tops in 3x3 cells may be only specks."""

LEAST_OUTLINE = 500
"""About six letters at 300 dpi. A filter that is trained on less often erases text."""


class Scan:
    """The user's scan.

    `page` is the image as ink and paper, by Sauvola's method if it is grey. `text` is that page
    without its pictures, or the whole page if next to nothing would be left.
    """

    def __init__(self, name: str, image: Image) -> None:
        self.name, self.image = name, image
        binarize = at_page_speed(binarize_locally)
        self.page = image if isinstance(image, Bitmap) else binarize("sauvola", image)
        text = without_pictures(self.page)
        self.has_text = _outline(text).ink() >= LEAST_OUTLINE
        self.text = text if self.has_text else self.page

    def grey_part(self, width: int, height: int) -> Graymap:
        """The part of the image that has the most text."""
        return as_graymap(samples.busiest_part(self.image, self.text, width, height))

    @cached_property
    def two_parts(self) -> tuple[Bitmap, Bitmap | None]:
        """The busiest part of the text, to test on, and the busiest of the rest, to train on.

        The second is None if it has too little text to show a filter what the first is like.
        """
        text = self.text
        width, height = min(SIDE, text.width), min(SIDE, max(1, text.height // 2))
        left, top = samples.busiest_corner(text, width, height, flush=True)
        columns = (1 << width) - 1 << text.width - left - width
        rest = [r & ~columns if 0 <= y - top < height else r for y, r in enumerate(text.rows)]
        test = as_bitmap(crop(text, left, top, width, height))
        train = samples.busiest_text(Bitmap(text.width, rest), width, height)
        is_enough = _outline(train).ink() >= max(LEAST_OUTLINE, _outline(test).ink() / 2)
        return test, train if is_enough else None

    def remarks(self, trains: bool) -> list[str]:
        """What stands in for text that the scan lacks. `trains` is for a demo that trains on it."""
        remarks = []
        if not self.has_text:
            remarks.append("Little or no text was found, so the scan's busiest parts are shown.")
        if trains and self.two_parts[1] is None:
            remarks.append(
                "The scan has too little text to train on as well as to test on, so the Boolean "
                "filter is trained on a bundled page."
            )
        return remarks


def without_pictures(page: Bitmap) -> Bitmap:
    """The page, with its halftones and dark areas made white, and up to four cells around them.

    A halftone has more outline than text, so it would pass for the busiest text. But text leaves
    open paper between its lines. A halftone does so only where it is light, and there its dots have
    many tops: ink with none on its left or in the three pixels above it.

    `shrink` has a finer test, but that takes longer, and counts small type as a halftone.
    """
    rows, above, below = page.rows, [0, *page.rows], [*page.rows[1:], 0]
    tops = [r & ~(r >> 1 | a << 1 | a | a >> 1) for r, a in zip(rows, above)]
    lefts = [r & ~(a | (a | r | b) >> 1) for a, r, b in zip(above, rows, below)]
    # Type on its side has many tops too. Only dots have many from the left as well.
    upright = _dotted(Bitmap(page.width, tops), _outline(page))
    sideways = _dotted(Bitmap(page.width, lefts), Bitmap(page.width, [*map(xor, rows, above)]))
    cells = [
        [int(is_dense or (one and other)) for is_dense, one, other in zip(*row)]
        for row in zip(_dense(page), upright, sideways)
    ]
    with_rims = drawn_cells(page, sums_by_block(cells, reach=2))
    return combine(and_, [page, negative(with_rims)])


def _dense(page: Bitmap) -> list[list[bool]]:
    """For each cell, whether there is less open paper around it than text leaves."""
    open_paper = _open_paper(page)
    return [
        [some < LEAST_OPEN_PAPER * (some + rest) for some, rest in zip(*row)]
        for row in zip(_around(open_paper), _around(negative(open_paper)))
    ]


def _dotted(tops: Bitmap, outline: Bitmap) -> list[list[bool]]:
    """For each cell, whether there are more tops around it than text of that outline has."""
    return [
        [count > max(MOST_TOPS * length, FEW_TOPS) for count, length in zip(*row)]
        for row in zip(_around(tops), _around(outline))
    ]


def _around(page: Bitmap) -> Grid:
    """For each cell, the ink in the 3x3 cells around it."""
    return sums_by_block(ink_by_cell(page), reach=1)


def _open_paper(page: Bitmap) -> Bitmap:
    """Ink on the paper that blank strips of 27x3 or 3x27 pixels cover.

    This is an opening by each strip, which is built from four short elements for speed.
    """
    across = [grid(1, 3), *(grid(3, 1, (step, 1)) for step in (1, 3, 9))]
    down = [[(y, x) for x, y in element] for element in across]
    paper = negative(page)
    return combine(or_, (reduce(dilate, s, reduce(erode, s, paper)) for s in (across, down)))


def _outline(page: Bitmap) -> Bitmap:
    """Ink on the pixels that differ from their left neighbour."""
    return Bitmap(page.width, [row ^ row >> 1 for row in page.rows])
