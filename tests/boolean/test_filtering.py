import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from reference.boolean.filtering import BooleanFilter, apply, centre_pixel
from reference.boolean.function import BooleanFunction, constant, variable
from reference.boolean.stack import median, rank, weighted_order_statistic
from reference.errors import InputError
from reference.image import Bitmap, Graymap
from reference.window import Window
from tests.helpers.arrays import array
from tests.helpers.strategies import bitmaps, graymaps

SQUARE, LINE = Window.rectangle(3, 3), Window.rectangle(3, 1)


def test_x1_is_the_top_left_pixel_and_outside_is_white():
    moved = apply(BooleanFilter(SQUARE, variable(9, 0)), Bitmap.from_picture("##. ..#"))
    assert moved == Bitmap.from_picture("... .##")


def test_a_grey_filter_that_is_not_positive_worked_by_hand():
    # x1 ~x3 is on for the levels above the right neighbour, up to the left one.
    function = variable(3, 0) & ~variable(3, 2)
    result = apply(BooleanFilter(LINE, function, grey=True), Graymap([[9, 5, 7, 1]]))
    assert result == Graymap([[4, 2, 4, 6]])


def test_there_are_255_levels():
    white = apply(BooleanFilter(LINE, constant(3, 1), grey=True), Graymap([[7]]))
    assert white == Graymap([[255]])


@given(bitmaps(), st.integers(0, 2**512 - 1))
def test_bilevel_filtering_agrees_with_scipy(page, table):
    weights = 2 ** np.arange(8, -1, -1).reshape(3, 3)
    patterns = ndimage.correlate(array(page), weights, mode="constant")
    verdicts = np.array([table >> b & 1 for b in range(512)])
    result = apply(BooleanFilter(SQUARE, BooleanFunction(9, table)), page)
    assert (array(result) == verdicts[patterns]).all()


@given(graymaps(4, 3), st.integers(1, 9))
def test_rank_functions_are_scipys_rank_filters(image, r):
    result = apply(BooleanFilter(SQUARE, rank(9, r), grey=True), image)
    assert (array(result) == ndimage.rank_filter(array(image), -r, size=3, mode="nearest")).all()


@given(graymaps(5, 1), st.lists(st.integers(1, 4), min_size=3, max_size=3), st.data())
def test_a_weighted_order_statistic_repeats_each_pixel_by_its_weight(image, weights, data):
    r = data.draw(st.integers(1, sum(weights)))
    result = apply(BooleanFilter(LINE, weighted_order_statistic(weights, r), grey=True), image)
    for x in range(image.width):
        values = np.repeat([image.pixel(x + dx, 0) for dx in (-1, 0, 1)], weights)
        assert result.pixel(x, 0) == sorted(values)[-r]


def test_the_median_has_the_256_patterns_that_the_paper_counts():
    assert len(median(9)) == 256


@given(bitmaps())
def test_the_centre_pixel_of_a_25_pixel_window_changes_nothing(page):
    assert apply(KEEP_25, page) == page


KEEP_25 = BooleanFilter(Window.rectangle(5, 5), centre_pixel(Window.rectangle(5, 5)))


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: median(9) & median(3),
        lambda: median(9) | median(3),
        lambda: median(9) ^ median(3),
        lambda: median(3)(-1),
        lambda: variable(2, 0)(4),
        lambda: variable(3, 3),
        lambda: variable(3, -1),
        lambda: BooleanFunction.from_on_set(3, [-1]),
        lambda: BooleanFunction.from_on_set(3, [8]),
    ],
)
def test_a_function_takes_only_patterns_and_partners_of_its_own_arity(misuse):
    with pytest.raises(InputError):
        misuse()


def test_mismatches_are_refused():
    with pytest.raises(InputError, match="binarize"):
        apply(BooleanFilter(LINE, median(3)), Graymap([[100]]))
    with pytest.raises(InputError, match="9 pixels"):
        BooleanFilter(SQUARE, median(3))
    with pytest.raises(InputError, match="1 to 13"):
        BooleanFilter(KEEP_25.window, KEEP_25.function, grey=True)
