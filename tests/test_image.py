import pytest
from hypothesis import given

from reference.errors import InputError
from reference.image import Bitmap, Graymap, as_bitmap, as_graymap, check_size, crop, to_level
from tests.helpers.strategies import bitmaps


@given(bitmaps(70))
def test_a_bitmap_survives_each_of_its_other_forms(page):
    assert Bitmap.from_picture(str(page)) == page
    assert Bitmap.from_pixels(page.pixel_rows()) == page
    assert as_bitmap(as_graymap(page)) == page


def test_ink_is_black():
    assert as_graymap(Bitmap.from_picture("#.")) == Graymap([[0, 255]])


def test_one_shade_of_grey_is_refused_where_bilevel_is_needed():
    with pytest.raises(InputError, match="binarize"):
        as_bitmap(Graymap([[0, 255, 254]]))


@pytest.mark.parametrize(
    "make",
    [
        lambda: Bitmap(2, [4]),
        lambda: Bitmap(2, [-1]),
        lambda: Bitmap(0, [0]),
        lambda: Bitmap(2, []),
        lambda: Bitmap.from_picture("#o"),
        lambda: Bitmap.from_pixels([[0, 2]]),
        lambda: Graymap([]),
        lambda: Graymap([[1], [1, 2]]),
        lambda: Bitmap(1, [0]) ^ Bitmap(2, [0]),
        lambda: check_size(2**14, 2**14 + 1),
        lambda: check_size(2**20 + 1, 1),
    ],
)
def test_malformed_images_are_refused(make):
    with pytest.raises(InputError):
        make()


@pytest.mark.parametrize("place", [(-1, 0), (3, 0), (0, -1), (0, 2)])
def test_a_flip_outside_the_image_is_refused_and_changes_nothing(place):
    page = Bitmap.from_picture("#.. .#.")
    with pytest.raises(InputError, match="outside the 3x2 image"):
        page.flip(*place)
    assert page.rows == [4, 2]


def test_a_crop_that_overhangs_the_image_is_the_part_inside():
    image = Graymap([[1, 2, 3], [4, 5, 6]])
    assert crop(image, -1, -1, 3, 2) == Graymap([[1, 2]])
    assert crop(image, 2, 1, 9, 9) == Graymap([[6]])
    for box in (-3, 0, 2, 2), (0, 0, -1, 2), (0, 2, 1, 1):
        with pytest.raises(InputError):
            crop(image, *box)


def test_a_half_rounds_up_even_after_a_rounding_error():
    assert [to_level(v) for v in (1.5, 2.5, 2.5 - 1e-13, 2.4999)] == [2, 3, 3, 2]
