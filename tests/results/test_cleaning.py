"""The NumPy steps of the experiment on real dirt give the pixels that the commands give."""

from pathlib import Path

import inkspec
import numpy as np
import pytest

from tests.helpers.arrays import array
from tests.scripts.results import cleaning, dirt

PICTURES = Path(__file__).parents[2] / "docs/pictures"
pytestmark = pytest.mark.filterwarnings("ignore::inkspec.InkspecWarning")


def ink(page):
    return array(page) == 1


def test_each_step_equals_its_command():
    scan = inkspec.load(np.asarray(inkspec.load(PICTURES / "stained.png"))[:, :240].copy())
    truth, page = inkspec.load(PICTURES / "corrected.png"), inkspec.binarize(scan, k=0.15)
    assert (cleaning.sauvola(array(scan))(0.15) == ink(page)).all()
    assert (cleaning.median(ink(page), 5) == ink(inkspec.baseline.median(page, window="5x5"))).all()
    assert (
        (cleaning.mark_sizes(ink(page)) > 9) == ink(inkspec.baseline.isolated(page, size=9))
    ).all()
    for blend in False, True:
        ours = cleaning.trained(
            [cleaning.counts(ink(page), ink(truth), dirt.WIDE)], dirt.WIDE, blend
        )
        theirs = inkspec.train(page, truth, window=dirt.WIDE, blend=blend)
        assert (ours(ink(page)) == ink(inkspec.apply(theirs, page))).all()


def test_wrong_pixels_are_sorted_into_weight_dirt_and_lost_ink():
    truth, result = np.zeros((2, 10, 40), bool)
    truth[:, 5:8] = truth[2:4, 20:22] = True
    result[:, 5:9] = result[5, 33:36] = True
    assert [round(400 * share) for share in dirt.score(result, truth)[1:]] == [17, 10, 3, 4]
