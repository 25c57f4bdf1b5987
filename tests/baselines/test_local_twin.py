"""The twin of the local thresholds gives the definition's pixels, ties included."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.baselines import thresholds
from reference.errors import InputError
from reference.fast import local_rows
from reference.image import Bitmap, Graymap
from tests.helpers.strategies import graymaps

METHODS = list(thresholds.LOCAL_METHODS)
SIDES = st.sampled_from([1, 3, 5, 9, 75])
KS = st.sampled_from([None, 0, 0.5, -0.5, 1, -1, 1e308, -1e308]) | st.floats(-3, 3)


def agree(*arguments):
    return local_rows.binarize_locally(*arguments) == thresholds.binarize_locally(*arguments)


@pytest.mark.parametrize("method", METHODS)
@given(graymaps(12, 8), st.tuples(SIDES, SIDES), KS)
def test_small_images(method, image, sides, k):
    assert agree(method, image, sides, k)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("k", [None, 0, 1, -1, 2.5])
def test_every_level_between_black_and_white_neighbours(method, k):
    """Such windows have nearly the greatest deviation that their mean allows."""
    rows = [[0] * n + [level] + [255] * (6 - n) for n in range(7) for level in range(256)]
    assert agree(method, Graymap(rows), (13, 1), k)


def test_a_pixel_on_its_threshold_is_ink():
    """Of two values, the higher is m + s and the lower m - s."""
    pairs = Graymap([level, 255] for level in range(255))
    assert local_rows.binarize_locally("niblack", pairs, (3, 1), 1) == Bitmap(2, [0b11] * 255)
    assert local_rows.binarize_locally("niblack", pairs, (3, 1), -1) == Bitmap(2, [0b10] * 255)


@pytest.mark.parametrize("side", [257, 259])
def test_the_sums_of_a_bright_window_on_either_side_of_32_bits(side):
    rng = random.Random(side)
    image = Graymap(rng.choices([255, 254], [50, 1], k=side) for _ in range(side))
    assert agree("niblack", image, (side, side))


def test_progress_counts_rows():
    steps = []
    local_rows.binarize_locally("sauvola", Graymap([[1, 2]] * 5), progress=lambda: steps.append(1))
    assert len(steps) == 5


@pytest.mark.parametrize("method, sides", [("otsu", (3, 3)), ("sauvola", (2, 3))])
def test_refusals(method, sides):
    with pytest.raises(InputError):
        local_rows.binarize_locally(method, Graymap([[1]]), sides)
