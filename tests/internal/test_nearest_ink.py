"""Each of the three methods, and any mixture of them, gives the distances of brute force."""

from math import hypot
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.internal import nearest_ink
from reference.tools.conformance.live.random_inputs import Dice


def inked(page):
    return [(x, y) for y in range(page.height) for x in range(page.width) if page.pixel(x, y)]


@given(
    st.integers(1, 40), st.integers(1, 20), st.sampled_from([0.005, 0.05, 0.4]), st.integers(0, 9)
)
@pytest.mark.parametrize("pixels_for_a_look", [0.001, 16, 10**6], ids=["rows", "both", "columns"])
def test_the_sum_of_distances(pixels_for_a_look, width, height, ink, seed):
    dice = Dice(str(seed))
    source, target = dice.speckles(width, height, 0.3), dice.speckles(width, height, ink)
    target.rows[-1] |= 1
    ends = inked(target)
    wanted = sum(min(hypot(x - u, y - v) for u, v in ends) for x, y in inked(source))
    with patch.object(nearest_ink, "_PIXELS_FOR_A_LOOK", pixels_for_a_look):
        assert nearest_ink.sum_of_distances(source, target) == pytest.approx(wanted, rel=1e-12)
