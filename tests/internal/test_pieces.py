import numpy as np
import pytest
from hypothesis import given
from scipy import ndimage

from reference.baselines.morphology import grown
from reference.image import Bitmap
from reference.internal.pieces import Pieces
from tests.context.oracles import SQUARE, each_piece, outline_length
from tests.helpers.arrays import array
from tests.helpers.strategies import bitmaps, documents


@pytest.mark.parametrize("holes", [False, True])
@given(page=bitmaps(20, 12) | documents())
def test_pieces_are_scipys(holes, page):
    pieces, expected = Pieces(page, holes), []
    odd, diagonal = np.zeros((page.height, page.width), bool), np.eye(page.height, page.width)
    on_diagonal = 0
    for pixels in each_piece(page, holes):
        y = pixels.any(axis=1).argmax()
        expected.append((pixels[y].nonzero()[0][-1], y, pixels.sum(), outline_length(pixels)))
        odd |= pixels & (pixels.sum() % 2 == 1)
        on_diagonal += (pixels * diagonal).any()
    assert (len(pieces), sorted(pieces)) == (len(expected), sorted(expected))
    assert (array(pieces.drawn(lambda piece: piece.pixels % 2 == 1)) == odd).all()
    assert pieces.count_under(Bitmap.from_pixels(diagonal.astype(int).tolist())) == on_diagonal


@given(bitmaps())
def test_growing_is_scipys_dilation(page):
    assert (array(grown(page)) == ndimage.binary_dilation(array(page), SQUARE)).all()
