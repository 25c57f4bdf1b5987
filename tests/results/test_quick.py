"""The run compares each quick version with the package once. These tests try the other settings."""

import numpy as np
import pytest

from reference.baselines import smoothing
from reference.image import Bitmap
from reference.metrics import modified_hausdorff
from reference.tools.demos import samples
from reference.window import Window
from tests.scripts.results import pages, quick

RANDOM = np.random.default_rng(1)
PAGE, OTHER = (quick.bitmap(RANDOM.random((23, 37)) < share) for share in (0.5, 0.05))
GREY = quick.graymap(RANDOM.integers(0, 256, (23, 37)))


def test_a_quick_version_that_differs_stops_the_run():
    wrong = quick.same_as(abs)(lambda number: number)
    with pytest.raises(AssertionError, match="differs from the package"):
        wrong(-1)


def test_an_array_becomes_the_same_bitmap():
    assert quick.bitmap(np.array([[1, 0, 0], [0, 1, 1]])) == Bitmap.from_picture("#.. .##")


@pytest.mark.parametrize("dpi", [100, 150, 200])
def test_reducing(dpi):
    assert quick.reduced(PAGE, dpi) == samples.reduced(PAGE, dpi)


def test_the_bilevel_median_and_rank_operator():
    assert pages.median(PAGE) == smoothing.median(PAGE)
    assert quick.rank(PAGE, 5) == smoothing.rank_operator(PAGE, threshold=5)


@pytest.mark.parametrize("sigma", [0.5, 1, 1.5, 2])
def test_the_gaussian(sigma):
    assert quick.gaussian(GREY, sigma) == smoothing.gaussian(GREY, sigma)


@pytest.mark.parametrize("side", [3, 5])
def test_the_grey_median(side):
    assert quick.grey_median(GREY, side) == smoothing.median(GREY, Window.rectangle(side, side))


@pytest.mark.parametrize("pair", [(PAGE, OTHER), (OTHER, PAGE), (PAGE ^ PAGE, PAGE)])
def test_the_distance_both_ways(pair):
    assert quick.modified_hausdorff(*pair) == pytest.approx(modified_hausdorff(*pair))
