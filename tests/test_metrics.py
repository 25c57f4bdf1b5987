from math import inf

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from skimage.metrics import peak_signal_noise_ratio

from reference import metrics
from reference.errors import InputError
from reference.image import Bitmap, as_graymap
from tests.helpers.arrays import array
from tests.helpers.strategies import bitmaps_of, graymaps_of, pairs

BLANK, DOT = Bitmap.from_picture("... ..."), Bitmap.from_picture("... .#.")
MEASURES = [
    metrics.wrong_pixels,
    metrics.mean_absolute_error,
    metrics.psnr,
    metrics.f_measure,
    metrics.drd,
    metrics.modified_hausdorff,
]


@given(pairs(graymaps_of))
def test_grey_errors_agree_with_numpy_and_scikit_image(pair):
    a, b = map(array, pair)
    assume((a != b).any())
    assert metrics.wrong_pixels(*pair) == (a != b).sum()
    assert metrics.mean_absolute_error(*pair) == pytest.approx(abs(a - b).mean())
    assert metrics.psnr(*pair) == pytest.approx(peak_signal_noise_ratio(a, b, data_range=255))


@given(pairs(bitmaps_of, 40, 12))
def test_the_modified_hausdorff_distance_agrees_with_scipy(pair):
    assume(all(page.ink() for page in pair))
    distances = cdist(*(np.argwhere(array(page)) for page in pair))
    expected = max(distances.min(0).mean(), distances.min(1).mean())
    assert metrics.modified_hausdorff(*pair) == pytest.approx(expected)


@pytest.mark.parametrize("shape", [(64, 64), (45, 70)])
def test_the_contest_measures_agree_with_doxapy(shape):
    doxapy, rng = pytest.importorskip("doxapy"), np.random.default_rng(0)
    truth = np.kron(rng.random((20, 20)) < 0.15, np.ones((5, 5), bool))[: shape[0], : shape[1]]
    pair = [Bitmap.from_pixels(a.tolist()) for a in (truth ^ (rng.random(shape) < 0.05), truth)]
    theirs = doxapy.calculate_performance(
        *(array(as_graymap(p)).astype(np.uint8) for p in pair[::-1])
    )
    assert metrics.f_measure(*pair) == pytest.approx(theirs["fm"])
    assert metrics.psnr(*pair) == pytest.approx(theirs["psnr"])
    # doxapy 0.9.2 looks at only 7x7 pixels of each 8x8 block, so the divisors are taken out.
    corners = [(y, x) for y in range(0, shape[0] - 7, 8) for x in range(0, shape[1] - 7, 8)]
    mixed = {n: sum(0 < truth[y:, x:][:n, :n].sum() < n * n for y, x in corners) for n in (7, 8)}
    assert metrics.drd(*pair) * mixed[8] == pytest.approx(theirs["drdm"] * mixed[7], rel=1e-5)


def test_a_speck_on_blank_paper_is_one_unit_of_distortion():
    speck = Bitmap(5, [0, 0, 4, 0, 0])
    assert metrics.drd(speck, speck ^ speck) == pytest.approx(1)


@pytest.mark.parametrize("page", [BLANK, DOT])
def test_identical_images(page):
    assert [measure(page, page) for measure in MEASURES] == [0, 0, inf, 100, 0, 0]


@pytest.mark.parametrize("pair", [(BLANK, DOT), (DOT, BLANK)])
def test_one_blank_image(pair):
    assert (metrics.f_measure(*pair), metrics.modified_hausdorff(*pair)) == (0, inf)


@pytest.mark.parametrize("measure", MEASURES)
def test_different_sizes_are_refused(measure):
    with pytest.raises(InputError, match="sizes differ"):
        measure(DOT, Bitmap(1, [1]))


@given(st.text("abc", max_size=80), st.text("abcé", max_size=80))
def test_the_edit_distance_equals_the_usual_table(a, b):
    row = list(range(len(b) + 1))
    for i, letter in enumerate(a, 1):
        above, row = row, [i]
        for j, other in enumerate(b, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (letter != other)))
    assert metrics.edit_distance(a, b) == row[-1]
