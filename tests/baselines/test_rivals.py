import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from reference.baselines import morphology, smoothing
from reference.baselines.periodic import extract_text, find_periods
from reference.boolean.edges import sobel
from reference.image import Bitmap
from reference.window import Window
from tests.helpers.arrays import array
from tests.helpers.coplanar_numpy import rounded
from tests.helpers.strategies import bitmaps, graymaps

sides = st.sampled_from([1, 3, 5])


@given(graymaps(), st.sampled_from([0.3, 0.8, 2.0]))
def test_the_gaussian_is_scipys(image, sigma):
    expected = ndimage.gaussian_filter(array(image).astype(float), sigma, mode="nearest")
    assert (array(smoothing.gaussian(image, sigma)) == rounded(expected)).all()


@given(graymaps() | bitmaps(), sides, sides)
def test_the_median_is_scipys(image, width, height):
    mode = "constant" if isinstance(image, Bitmap) else "nearest"
    expected = ndimage.median_filter(array(image), (height, width), mode=mode)
    assert (array(smoothing.median(image, Window.rectangle(width, height))) == expected).all()


@given(graymaps())
def test_sobel_is_scipys(image):
    gradient = [ndimage.sobel(array(image), axis, mode="nearest") for axis in (0, 1)]
    assert (array(sobel(image)) == rounded(np.hypot(*gradient))).all()


@given(bitmaps(), st.integers(0, 8))
def test_the_rank_operator_flips_where_too_many_disagree(page, threshold):
    pixels = array(page)
    ink = ndimage.correlate(pixels, np.ones((3, 3), int), mode="constant")
    flips = np.where(pixels, 9 - ink, ink) > threshold
    assert (array(smoothing.rank_operator(page, threshold=threshold) ^ page) == flips).all()
    assert smoothing.rank_operator(page, threshold=4) == smoothing.median(page)


@given(bitmaps())
def test_isolated_points_are_the_components_of_one_pixel(page):
    labels, _ = ndimage.label(array(page), np.ones((3, 3)))
    expected = array(page) & (np.bincount(labels.ravel())[labels] > 1)
    assert (array(smoothing.remove_isolated(page)) == expected).all()


@given(bitmaps(), st.integers(1, 4), st.integers(1, 4))
def test_opening_and_closing_are_scipys(page, across, down):
    padded, element = np.pad(array(page), 5), np.ones((down, across))
    for ours, theirs in [
        (morphology.opening, ndimage.binary_opening),
        (morphology.closing, ndimage.binary_closing),
    ]:
        expected = theirs(padded, element)[5:-5, 5:-5]
        assert (array(ours(page, morphology.grid(across, down))) == expected).all()


@pytest.mark.parametrize("periods", [(5, 5), (7, 4), (6, 13)])
def test_a_block_is_recovered_from_a_periodic_background(periods):
    y, x = np.mgrid[:130, :140]
    block = (abs(x - 60) < 6) & (abs(y - 58) < 6)  # No dot falls on a corner, past mending.
    dots = (x % periods[0] == 1) & (y % periods[1] == 2)
    page = Bitmap.from_pixels((block | dots).tolist())
    assert find_periods(page) == periods
    assert extract_text(page) == Bitmap.from_pixels(block.tolist())
