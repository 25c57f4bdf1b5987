"""What a grey or colour page would lose by being binarized. This is from no paper.

The page is set against its binarized form, place by place, in five ways:

    colour        a place whose tint is not the paper's
    a dark area   a dark place that comes out white
    a picture     a step in tone between places that come out white, or a light tone in solid black
    faint marks   strokes that are darker than the paper on both sides, and come out white
    small type    letters of so few pixels that they clog; see `small_type`

What a scanner adds is no loss: anything along the page's edge, soft shadows, and lone flecks.

Grain is evened out by looking at cells, the means of 2x2 pixels. A place is a tile of 16x16 cells.
Tones are compared as shares of the paper's level, so the limits hold for a dim scan too. They were
set for 100 to 600 dpi, and docs/results.md says how they do on other pages.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, compress, product, starmap
from math import hypot
from operator import and_, or_, sub

from reference.baselines.hollows import Place, hollowed_place, percentile
from reference.baselines.morphology import combine, dilate, erode, grid
from reference.image import (
    WHITE,
    Bitmap,
    Graymap,
    as_bitmap,
    as_graymap,
    check_same_size,
    crop,
    ink_at_most,
)
from reference.tools.operations.pale_writing import halved
from reference.tools.shrink.small_type import small_type_place

_CELL = 2
"""The side of a cell, in pixels."""
_TILE = 16
"""The side of a tile, in cells."""
_SPARSE = 13
"""A figure for the whole page is taken from one value in so many."""

_EDGE = 0.025
"""The share of the page's shorter side that is left out all round: about 5 mm on A4."""

_TINT = 18
"""A patch of 8x8 pixels has colour if its tint is this many levels from the paper's."""
_PAPER_TINT = 90
"""Paper with a stronger tint than this is itself colour. Yellowed paper has about 50."""
_COLOURED_PATCHES = 3
"""So many of a tile's 16 patches must have colour."""

_DIMMEST_BLANK = 190
"""A page without ink that is darker than this may be a grey surface, and not a blank sheet."""

_STEP = 0.1
"""Light and shadow change the paper by less than this from one tile to the next."""
_INK_RANGE = 0.35
"""Solid ink is at most this much lighter than the darkest ink of the page."""

_FAINT = 0.06
"""A stroke is a mark if it is this much darker than the paper on both sides of it."""
_GRAINS = 4
"""On grainy paper it must also be this many times the usual difference between two cells."""
_FIRM = 0.7
"""Ink at most this light is firm."""
_RIM = 2
"""Blur darkens so many cells around firm ink. They are no mark of their own."""
_STROKE_REACHES = 2, 4, 8
"""How many cells away the paper beside a stroke is looked for."""

_MARK_CELLS = 12
"""So many of a tile's cells may be part of a mark. Fewer are dust."""
_FLECK_CELLS = 20
"""Up to so many cells, in a tile and those around it, are only flecks."""
_FLECK_LENGTH = 8
"""A spot that is at most so many cells long is a fleck too."""
_SHADOW, _SHADOW_WIDTH = 0.15, 5
"""A shadow is at most this much darker than the paper, and so many cells wide."""


def what_binarizing_loses(
    grey: Graymap, binarized: Bitmap, colour: Sequence[bytes] | None = None
) -> str | None:
    """Name something on the page that its binarized form does not show, and say where it is.

    The answer is None for plain dark text and for blank paper. `colour` is the same page as rows
    of red, green and blue samples, if it has any.

    >>> panel = Graymap([[230] * 40 + [50] * 40] * 40)
    >>> what_binarizing_loses(panel, Bitmap(80, [0] * 40))
    'a dark area near 44,4'
    >>> print(what_binarizing_loses(panel, ink_at_most(panel, 127)))
    None
    """
    check_same_size(grey, binarized)
    edge = _CELL * _TILE * round(_EDGE * min(grey.width, grey.height) / (_CELL * _TILE))
    width, height = grey.width - 2 * edge, grey.height - 2 * edge
    if colour is not None:
        colour = [row[3 * edge :][: 3 * width] for row in colour[edge:][:height]]
    inside = edge, edge, width, height
    grey, binarized = as_graymap(crop(grey, *inside)), as_bitmap(crop(binarized, *inside))
    for loss, place in _losses(grey, binarized, colour):
        if place:
            return f"{loss} near {edge + place[0]},{edge + place[1]}"
    return None


def _losses(
    grey: Graymap, binarized: Bitmap, colour: Sequence[bytes] | None
) -> Iterator[tuple[str, Place | None]]:
    """Each kind of loss, with the first place that has it."""
    if colour is not None:
        yield "colour", coloured_place(colour)
    yield "a dark area", hollowed_place(grey, binarized)
    cells = _Cells(grey, binarized)
    yield "a picture or shading", next(chain(cells.steps_in_paper(), cells.tones_in_ink()), None)
    yield "its grey", (0, 0) if cells.paper < _DIMMEST_BLANK and not binarized.ink() else None
    yield "faint marks", next(cells.faint_marks(), None)
    yield "the shapes of small type", small_type_place(binarized)


def coloured_place(colour: Sequence[bytes]) -> Place | None:
    """The first tile with colour. Patches of 8x8 pixels even out a scanner's coloured fringes."""
    red, green, blue = (
        halved(halved(halved(Graymap(row[channel::3] for row in colour)))) for channel in range(3)
    )
    paper = [max(1, percentile(channel.tobytes(), 75)) for channel in (red, green, blue)]
    paper_redness, paper_yellowness = _tint(*paper)
    is_paper_coloured = hypot(paper_redness, paper_yellowness) > _PAPER_TINT

    def has_colour(r: int, g: int, b: int) -> bool:
        """Black ink and shadow weaken the paper's tint as much as they darken it."""
        redness, yellowness = _tint(r, g, b)
        share = (r + g + b) / sum(paper)
        return hypot(redness - share * paper_redness, yellowness - share * paper_yellowness) > _TINT

    side = _CELL * _TILE // 8
    for x, y in _corners(red, side):
        patches = map(has_colour, *(_tile(plane.rows, x, y, side) for plane in (red, green, blue)))
        if is_paper_coloured or sum(patches) >= _COLOURED_PATCHES:
            return 8 * x, 8 * y
    return None


def _tint(red: int, green: int, blue: int) -> tuple[float, float]:
    """How much more red than green a colour is, and how much more yellow than blue."""
    return red - green, (red + green) / 2 - blue


class _Cells:
    """A page and its binarized form, both reduced to cells.

    levels   the mean grey level of each cell
    inked    the cells in which some pixel comes out black
    paper    the level of the page's paper
    bare     the cells that come out white, and are not on the blurred rim of firm ink
    papers   the median of the bare cells in each tile that has enough, by the tile's corner
    """

    def __init__(self, grey: Graymap, binarized: Bitmap) -> None:
        self.levels = halved(grey)
        spread = dilate(binarized, grid(_CELL, _CELL, (-1, -1)))
        self.inked = Bitmap.from_pixels(row[::_CELL] for row in spread.pixel_rows()[::_CELL])
        self.paper = percentile(self.levels.tobytes()[::_SPARSE], 75)
        firm = combine(and_, [self.inked, ink_at_most(self.levels, int(_FIRM * self.paper))])
        rims = dilate(dilate(firm, _line(_RIM, 1, 0)), _line(_RIM, 0, 1))
        self.bare = _without(ink_at_most(self.levels, WHITE), combine(or_, [self.inked, rims]))
        self.papers = {
            corner: percentile(levels, 50)
            for corner, levels in self._levels_in(self.bare)
            if len(levels) >= 2 * _MARK_CELLS
        }

    def _levels_in(self, chosen: Bitmap) -> Iterator[tuple[Place, bytes]]:
        """Each tile's corner, with the levels of its chosen cells."""
        mask = chosen.pixel_rows()
        for x, y in _corners(self.levels, _TILE):
            yield (x, y), bytes(compress(_tile(self.levels.rows, x, y), _tile(mask, x, y)))

    def steps_in_paper(self) -> Iterator[Place]:
        """Where a tile comes out white, though it is darker than the paper of a tile nearby."""
        around = _line(2, 1, 0) + _line(2, 0, 1)
        for (x, y), level in self.papers.items():
            if any(
                self.papers.get((x + dx * _TILE, y + dy * _TILE), 0)
                > level + abs(dx + dy) * _STEP * self.paper
                for dx, dy in around
            ):
                yield x * _CELL, y * _CELL

    def tones_in_ink(self) -> Iterator[Place]:
        """Where the inside of a black area of the result is much lighter than the page's ink."""
        ink = b"".join(levels for _, levels in self._levels_in(self.inked))
        lightest = percentile(ink or b"\0", 5) + _INK_RANGE * self.paper
        inside = erode(erode(self.inked, _line(3, 1, 0)), _line(3, 0, 1))
        for (x, y), levels in self._levels_in(inside):
            if sum(level > lightest for level in levels) >= _MARK_CELLS:
                yield x * _CELL, y * _CELL

    def faint_marks(self) -> Iterator[Place]:
        """Where strokes come out white."""
        depth = min(max(_FAINT * self.paper, _GRAINS * self._grain()), 2 * _FAINT * self.paper)
        bare = self.bare.pixel_rows()

        @cache
        def strokes(left: int, top: int) -> list[Place]:
            """The cells of a tile that lie in a faint stroke."""
            if (left, top) not in self.papers:
                return []
            lightest = percentile(_tile(self.levels.rows, left, top), 75) - depth
            return [
                (x, y)
                for y, row in enumerate(self.levels.rows[top : top + _TILE], top)
                for x, level in enumerate(row[left : left + _TILE], left)
                if level < lightest and bare[y][x] and self._is_in_stroke(x, y, depth)
            ]

        for left, top in self.papers:
            here = strokes(left, top)
            if len(here) >= _MARK_CELLS and not self._is_shadow(here):
                steps = product((-_TILE, 0, _TILE), repeat=2)
                if not _is_fleck([cell for x, y in steps for cell in strokes(left + x, top + y)]):
                    yield left * _CELL, top * _CELL

    def _is_in_stroke(self, x: int, y: int, depth: float) -> bool:
        """Whether the page is lighter by `depth` on both sides of a cell, across or down."""
        level = self.levels.pixel
        return any(
            min(level(x - dx, y - dy), level(x + dx, y + dy)) > level(x, y) + depth
            for reach in _STROKE_REACHES
            for dx, dy in ((reach, 0), (0, reach))
        )

    def _is_shadow(self, cells: list[Place]) -> bool:
        """Whether these cells are a pale, straight streak that fades away on some side.

        A stroke has two sharp edges, or else it is darker, or bends.
        """
        is_pale = percentile(starmap(self.levels.pixel, cells), 50) > (1 - _SHADOW) * self.paper

        def has_edge(x: int, y: int, dx: int, dy: int) -> bool:
            line = [self.levels.pixel(x + n * dx, y + n * dy) for n in range(_STROKE_REACHES[-1])]
            return max(far - near for near, far in zip(line, line[2:])) > _FAINT * self.paper

        sharp = sum(
            any(has_edge(x, y, dx, dy) and has_edge(x, y, -dx, -dy) for dx, dy in ((1, 0), (0, 1)))
            for x, y in cells
        )
        return is_pale and min(_extents(cells)) <= _SHADOW_WIDTH and 2 * sharp < len(cells)

    def _grain(self) -> int:
        """The usual difference between two bare cells that lie a little apart."""
        levels = bytes(compress(self.levels.tobytes(), b"".join(self.bare.pixel_rows())))
        differences = map(abs, map(sub, levels[::_SPARSE], levels[2::_SPARSE]))
        return percentile([0, *differences], 50)


def _is_fleck(cells: list[Place]) -> bool:
    """Whether these cells are too few, or too close together, to be writing."""
    return len(cells) <= _FLECK_CELLS or max(_extents(cells)) <= _FLECK_LENGTH


def _extents(cells: list[Place]) -> list[int]:
    """The width and the height of a set of cells, without the outermost tenth on each side."""
    return [percentile(axis, 90) - percentile(axis, 10) for axis in zip(*cells)]


def _corners(image: Graymap, side: int) -> Iterator[Place]:
    """The top left corner of each tile, in raster order."""
    return ((x, y) for y, x in product(range(0, image.height, side), range(0, image.width, side)))


def _tile(rows: Sequence[bytes], x: int, y: int, side: int = _TILE) -> bytes:
    return b"".join([row[x : x + side] for row in rows[y : y + side]])


def _line(reach: int, dx: int, dy: int) -> list[Place]:
    """The offsets up to `reach` steps either way in one direction."""
    return [(step * dx, step * dy) for step in range(-reach, reach + 1)]


def _without(page: Bitmap, other: Bitmap) -> Bitmap:
    return Bitmap(page.width, [a & ~b for a, b in zip(page.rows, other.rows)])
