"""The rule that chooses the size of type, and the advice that follows from the experiment."""

import pytest

from reference import noise
from reference.baselines.thresholds import fixed
from reference.metrics import modified_hausdorff
from reference.tools.demos import coplanar
from tests.scripts.results.binarization import PAPER, THRICE, best
from tests.scripts.results.type_size import misfit


def test_the_misfit_sees_neither_the_scale_nor_the_coplanar_filter():
    scaled = {name: [a * 2, b * 3, c / 5] for name, (a, b, c) in PAPER.items()}
    del scaled["coplanar"]
    assert misfit(scaled) == pytest.approx(1)


def test_errors_in_opposite_directions_do_not_cancel():
    """Two of the six shares are off by a factor of 8, and the sixth root of 64 is 2."""
    a, b, c = PAPER["median"]
    assert misfit({**PAPER, "median": [a * 8, b / 8, c]}) == pytest.approx(2)


def test_only_the_rivals_get_their_best_setting_on_each_page():
    distance = {"median 3x3": [[1], [4]], "median 5x5": [[2], [3]]}
    distance |= {"coplanar": [[5], [6]], THRICE: [[0], [0]]}
    assert best(distance, "median", 0) == [1, 3]
    assert best(distance, "coplanar", 0) == [5, 6]


@pytest.mark.parametrize(
    ("dpi", "winner", "losers"),
    [(100, "coplanar", ["median", "three passes", "Gaussian"]), (300, "median", ["coplanar"])],
)
def test_the_advice_holds_on_the_demos_type(dpi, winner, losers):
    truth = coplanar.type_at(dpi, 96, 64)
    images = coplanar.prefiltered(coplanar.spoiled(noise.printed(truth, ink=0, paper=255)))
    left = {name: modified_hausdorff(fixed(image, 192), truth) for name, image in images.items()}
    assert all(left[winner] < left[loser] for loser in losers)
