"""Finding type that has too few pixels to be binarized. This is from no paper.

Shades of grey keep the gaps of a small 6, 8 or 9 open. In black and white they clog, and the digits
look alike. Type is judged place by place, so a footnote is found under a page of larger type.
"""

from reference.baselines.hollows import Place
from reference.image import Bitmap
from reference.internal.pieces import Piece, Pieces
from reference.tools.shrink.cells import CELL, empty_grid, sums_by_block
from reference.tools.shrink.sparing import is_dot

MOST_HEIGHT = 14
"""Pixels. Digits and capitals are this high in type of 7 points at 200 dpi, or 9 at 150."""

_LEAST_LENGTH = 6
"""Pixels. A shorter mark is a speck or punctuation."""
_LETTER_WIDTH = 2 / 3
"""As a share of its height."""
_LEAST_LETTERS = 10
_SHARE = 0.8
"""So many of the letters in a place must be small. In larger type, half may be as low as an x."""
_REACH = 3
"""A place is the cells within this reach."""


def small_type_place(page: Bitmap) -> Place | None:
    """The first place where nearly all letters are small, or None. The page may lie on its side."""
    marks, letters, small = Pieces(page), empty_grid(page), empty_grid(page)
    for mark, box in zip(marks, marks.boxes()):
        if max(box) >= _LEAST_LENGTH and not is_dot(mark):
            count = _small_letters(mark, *sorted(box))
            letters[mark.y // CELL][mark.x // CELL] += count or 1
            small[mark.y // CELL][mark.x // CELL] += count
    rows = zip(small, sums_by_block(small, _REACH), sums_by_block(letters, _REACH))
    for y, row in enumerate(rows):
        for x, (here, small_nearby, all_nearby) in enumerate(zip(*row)):
            if here and small_nearby >= max(_LEAST_LETTERS, _SHARE * all_nearby):
                return x * CELL, y * CELL
    return None


def _small_letters(mark: Piece, shorter: int, longer: int) -> int:
    """How many small letters a mark with these sides holds. Several may have run together.

    A large l or t is as long and narrow as such a word, but its outline does not wind.
    """
    if longer <= MOST_HEIGHT:
        return 1
    is_long = _LEAST_LENGTH <= shorter <= MOST_HEIGHT and longer >= 1.8 * shorter
    is_word = is_long and mark.outline >= 2.6 * (shorter + longer)
    return round(longer / (_LETTER_WIDTH * shorter)) if is_word else 0
