import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import entropy
from skimage import filters

from reference.baselines import thresholds
from reference.errors import InputError
from reference.formats.images import read_page
from reference.image import Bitmap, Graymap
from tests.helpers.arrays import array
from tests.helpers.strategies import graymaps

AUTOMATIC = [
    lambda image: thresholds.fixed(image, thresholds.otsu_threshold(image)),
    lambda image: thresholds.fixed(image, thresholds.entropy_threshold(image)),
    thresholds.niblack,
    thresholds.sauvola,
]


def noise(seed):
    return np.random.default_rng(seed).normal(140, 50, (40, 50)).clip(0, 255).astype(np.uint8)


def test_ink_is_at_most_the_threshold():
    assert thresholds.fixed(Graymap([[99, 100, 101]]), 100) == Bitmap.from_picture("##.")


@pytest.mark.parametrize("seed", range(5))
def test_otsu_agrees_with_scikit_image(seed):
    assert thresholds.otsu_threshold(Graymap(noise(seed))) == filters.threshold_otsu(noise(seed))


def check_local_methods(pixels, side):
    """scikit-image mirrors the border, and negates Niblack's k."""
    inner, image = (slice(side // 2, -(side // 2)),) * 2, Graymap(map(bytes, pixels))
    for ours, theirs in [
        (thresholds.niblack, filters.threshold_niblack(pixels, side, k=0.2)),
        (thresholds.sauvola, filters.threshold_sauvola(pixels, side, k=0.2, r=128)),
    ]:
        assert (array(ours(image, (side, side))) == (pixels <= theirs))[inner].all()


@pytest.mark.parametrize("side", [3, 15])
def test_local_methods_agree_with_scikit_image_inside_the_border(side):
    check_local_methods(noise(side), side)


def test_they_also_agree_on_a_real_scan(data):
    image = read_page(data / "dibco2009/dibco2009_H03.png").image
    pixels = array(image).astype(np.uint8)
    check_local_methods(pixels, 75)
    assert thresholds.otsu_threshold(image) == filters.threshold_otsu(pixels)


@given(graymaps())
def test_the_entropy_threshold_equals_brute_force(image):
    bins = np.bincount(array(image).ravel(), minlength=256)
    scores = np.full(255, -1.0)
    for t in np.flatnonzero(bins)[:-1]:  # An empty level splits the pixels as the one before it.
        scores[t] = entropy(bins[: t + 1]) + entropy(bins[t + 1 :])
    assert thresholds.entropy_threshold(image) == np.argmax(np.round(scores, 9))


@given(graymaps(), st.sampled_from([1, 3, 5, 99]), st.sampled_from([1, 3, 99]))
def test_the_window_is_clipped(image, width, height):
    pixels = array(image)
    for y, sums in enumerate(thresholds.window_sums(image, (width, height))):
        for x, found in enumerate(zip(*sums, strict=True)):
            top, left = max(0, y - height // 2), max(0, x - width // 2)
            part = pixels[top : y + height // 2 + 1, left : x + width // 2 + 1]
            assert found == (part.size, part.sum(), (part**2).sum())


def test_the_lowest_threshold_wins_a_tie():
    image = Graymap([[10, 20, 30]])
    assert thresholds.otsu_threshold(image) == thresholds.entropy_threshold(image) == 10


def test_a_pixel_exactly_on_a_local_threshold_is_ink():
    # One bright pixel in 26: the others lie exactly 0.2 deviations below the mean.
    for bright in range(101, 256):
        assert thresholds.niblack(Graymap([[100] * 25 + [bright]])).ink() == 25


@pytest.mark.parametrize("method", AUTOMATIC)
@pytest.mark.parametrize("shade", [1, 90, 255])
def test_a_blank_page_stays_blank(method, shade):
    assert method(Graymap([[shade] * 9] * 7)).ink() == 0


@pytest.mark.parametrize("method", AUTOMATIC)
def test_a_bilevel_page_stays_as_it_is(method):
    image = Graymap([[0] * 9 + [255] * 200])
    assert method(image) == thresholds.fixed(image)


@pytest.mark.parametrize("method", AUTOMATIC)
def test_pure_black_is_ink_even_without_contrast(method):
    assert method(Graymap([[0] * 9] * 7)).ink() == 63


def test_bad_options_are_refused():
    image = Graymap([[1]])
    with pytest.raises(InputError, match="0 to 255"):
        thresholds.fixed(image, 256)
    with pytest.raises(InputError, match="odd"):
        thresholds.sauvola(image, (4, 5))
    with pytest.raises(InputError, match="nan"):
        thresholds.niblack(image, k=float("nan"))
