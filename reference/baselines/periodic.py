"""Text from a periodic background, by morphology.

This is a reconstruction of the method of Liang, Ahmadi and Shridhar from Lee and Fan's account of
it: find the two periods, extract the background by opening, subtract it, and mend the strokes.
"""

from operator import and_, or_

from reference.baselines.morphology import closing, combine, erode, grid, opening, shifted
from reference.errors import require
from reference.image import Bitmap, as_bitmap
from reference.window import Offset

_PERIODS = range(2, 65)


def find_periods(page: Bitmap) -> Offset:
    """The background's periods, across and down.

    Each is the least distance at which the outlines repeat almost as well as at any.
    """
    page = as_bitmap(page)
    outlines = combine(or_, [page ^ shifted(page, 1, 0), page ^ shifted(page, 0, 1)])

    def period(dx: int, dy: int) -> int:
        scores = {p: _agreement(page, outlines, p * dx, p * dy) for p in _PERIODS}
        best, worst = max(scores.values()), min(scores.values())
        return min(p for p, score in scores.items() if score >= best - (best - worst) / 10)

    return period(1, 0), period(0, 1)


def _agreement(page: Bitmap, outlines: Bitmap, dx: int, dy: int) -> float:
    """The share of the outlines' ink that is found again at this distance, within the page."""
    edge = combine(and_, [page, outlines])
    return erode(edge, [(0, 0), (dx, dy)]).ink() / max(1, shifted(edge, dx, dy).ink())


def background(page: Bitmap, periods: Offset, repeats: int) -> Bitmap:
    """The ink that recurs `repeats` times in a row, both across and down."""
    elements = grid(repeats, 1, periods), grid(1, repeats, periods)
    return combine(and_, (opening(page, element) for element in elements))


def check_options(periods: Offset | None, repeats: int, mend: int, speck: int) -> None:
    """Refuse options of `extract_text` that are out of range."""
    in_range = 2 <= repeats <= 32 and 1 <= mend <= 16 and 1 <= speck <= 16
    require(in_range, "a size is out of range; use 2 to 32 repeats, and 1 to 16 to mend or speck")
    require(periods is None or min(periods) >= 1, "a period starts at 1")


def extract_text(
    page: Bitmap, periods: Offset | None = None, repeats: int = 4, mend: int = 3, speck: int = 1
) -> Bitmap:
    """The page without its background.

    Taking the background away cuts the strokes that crossed it. A closing by a square of side
    `mend` gives back the page's ink in those cuts. An opening by a square of side `speck` then
    removes what is thinner.
    """
    check_options(periods, repeats, mend, speck)
    page = as_bitmap(page)
    rest = page ^ background(page, periods or find_periods(page), repeats)
    mended = combine(and_, [page, closing(rest, grid(mend, mend))])
    return opening(mended, grid(speck, speck))
