import numpy as np
import pytest
from hypothesis import given
from PIL import Image

from reference.context.strokes import has_thin_strokes, share_of_fine_edges
from reference.formats.images import read_page
from reference.image import Bitmap, as_bitmap, ink_at_most
from reference.tools.demos import samples
from tests.helpers.arrays import array
from tests.helpers.strategies import bitmaps, documents


def picture(page):
    return Image.fromarray(255 - 255 * array(page).astype(np.uint8))


def bitmap(image, darkest_paper=128):
    return Bitmap.from_pixels(
        row.tobytes() for row in np.asarray(image.convert("L")) < darkest_paper
    )


@pytest.fixture(scope="module")
def letter():
    """11 points at 300 dpi."""
    return samples.clean_page("letter")


@given(bitmaps(20, 12) | documents())
def test_the_share_is_a_plain_count_of_edges(page):
    fine = []
    for line in (*array(page), *array(page).T):
        steps = np.diff(line[::-1], prepend=0, append=0)  # The lowest bit is the last pixel.
        edges = np.flatnonzero(steps)
        fine += [steps[x + 1 : x + 2].any() or steps[x] in steps[x + 1 : x + 9] for x in edges]
    assert share_of_fine_edges(page) == pytest.approx(np.mean(fine) if fine else 0)


@pytest.mark.parametrize("dpi", [200, 150])
@pytest.mark.parametrize(
    ("method", "darkest_paper"),
    [(Image.NEAREST, 128), (Image.LANCZOS, 128), (Image.BOX, 64), (Image.BOX, 192)],
)
def test_a_reduced_page_is_thin_however_dark(letter, dpi, method, darkest_paper):
    size = letter.width * dpi // 300, letter.height * dpi // 300
    assert has_thin_strokes(bitmap(picture(letter).resize(size, method), darkest_paper))


def test_darkness_and_turning_change_no_verdict(letter):
    photograph = ink_at_most(samples.still_life(), 170)
    for page, thin in (letter, False), (samples.clean_page("small-1"), True):
        full = (1 << page.width) - 1
        assert has_thin_strokes(page) == thin
        assert has_thin_strokes(Bitmap(page.width, [full] * 900 + page.rows)) == thin
        assert has_thin_strokes(Bitmap(page.width, photograph.rows * 4 + page.rows)) == thin
        assert has_thin_strokes(Bitmap(page.width, [row ^ full for row in page.rows])) == thin
        assert has_thin_strokes(samples.turned(page, 1)) == thin


def test_dither_and_hairlines_are_thin_and_a_blank_page_is_not():
    assert has_thin_strokes(bitmap(Image.linear_gradient("L").convert("1")))
    assert has_thin_strokes(Bitmap(99, [1 << 20 | 1 << 70] * 99))
    assert not has_thin_strokes(Bitmap(99, [0] * 99))


def test_the_book_pages_are_not_thin(data):
    pages = [as_bitmap(read_page(path).image) for path in data.glob("books/*.png")]
    assert list(map(has_thin_strokes, pages)) == [False] * 5


@pytest.mark.parametrize("number", [1, 3, 4, 5, 7])
def test_faxes_of_text_are_thin(ccitt, number, tmp_path):
    (tmp_path / "fax.pbm").write_bytes(ccitt(number))
    assert has_thin_strokes(read_page(tmp_path / "fax.pbm").image)
