"""`inkspec noise` and `inkspec baseline isolated --size`."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from inkspec import baseline, noise, save
from scipy import ndimage

from reference.image import Bitmap, Graymap
from tests.helpers.arrays import array
from tests.helpers.strategies import bitmaps
from tests.tools.cli.samples import PAGE, image

BLANK, SOLID = Bitmap(200, [0] * 200), Bitmap(200, [2**200 - 1] * 200)
FLAT = Graymap([[100] * 200] * 200)


def about(value):
    return pytest.approx(value, rel=0.05)


def test_added_ink_spares_ink_and_flips_do_not():
    assert array(noise(BLANK, added=0.1)).mean() == about(0.1)
    assert noise(SOLID, added=0.1) == SOLID
    assert array(noise(BLANK, flips=0.2)).mean() == about(0.2)
    assert array(noise(SOLID, flips=0.2) ^ SOLID).mean() == about(0.2)


def test_the_grey_models_have_their_stated_amounts():
    assert array(noise(FLAT, grain=5)).std() == about(5)
    hit = array(noise(FLAT, impulses=0.45))
    assert ((hit != 100).mean(), len(np.unique(hit))) == (about(0.45), 256)
    levels, counts = np.unique(array(noise(FLAT, salt_and_pepper=0.2)), return_counts=True)
    assert (list(levels), list(counts / 200**2)) == ([0, 100, 255], about([0.1, 0.8, 0.1]))


@pytest.mark.parametrize(("background", "ink"), [("dots", 2 / 16), ("crosses", 10 / 64)])
def test_a_background_is_periodic_unless_it_has_defects(background, ink):
    whole = array(noise(BLANK, background=background))
    assert whole.mean() == ink
    assert (whole == np.roll(whole, (8, 8), (0, 1))).all()
    assert array(noise(BLANK, background=background, defects=0.3)).mean() == about(0.9 * ink)
    assert noise(SOLID, background=background) == SOLID


def test_models_that_are_given_together_are_independent():
    assert array(noise(BLANK, added=0.5, flips=0.5)).mean() == about(0.5)


def test_the_seed_decides_the_noise(inkspec):
    for name, seed in ("a", 7), ("b", 7), ("c", 8):
        inkspec(f"noise page.png {name}.png --added 0.1 --seed {seed}")
    assert image("a.png") == image("b.png") != image("c.png")


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("noise page.png out.png", "such as --added 0.1"),
        ("noise page.png out.png --added 10", "use 0 to 1"),
        ("noise page.png out.png --flips nan", "use 0 to 1"),
        ("noise page.png out.png --grain -1", "use 0 to 255"),
        ("noise page.png out.png --grain inf", "use 0 to 255"),
        ("noise page.png out.png --added 0.1 --seed -1", "use 0 to"),
        ("noise page.png out.png --defects 0.1", "add --background"),
        ("noise scan.pgm out.png --added 0.1", "scan.pgm: the image is grey"),
        ("baseline isolated page.png out.png --size 0", "use 1 or more"),
    ],
)
def test_refusals(inkspec, line, remedy):
    assert remedy in inkspec(line, status=2)
    assert not Path("out.png").exists()


@given(bitmaps(), st.integers(1, 6))
def test_the_marks_that_are_erased_are_scipys_small_components(page, size):
    labels, _ = ndimage.label(array(page), np.ones((3, 3)))
    expected = array(page) & (np.bincount(labels.ravel())[labels] > size)
    assert (array(baseline.isolated(page, size=size)) == expected).all()


def test_the_count_is_a_remark_and_comes_only_with_a_size(inkspec):
    save(Bitmap.from_picture("#.#..##.#### ...#.#......"), "specks.png")
    line = "baseline isolated specks.png {}.png"
    assert inkspec(line.format("a") + " --size 3", remarks=True).endswith("erased 3 marks\n")
    assert image("a.png") == Bitmap.from_picture("........#### ............")
    assert inkspec(line.format("b") + " --size 3") == ""
    assert inkspec(line.format("c"), remarks=True) == ""
    assert baseline.isolated(PAGE) == baseline.isolated(PAGE, size=1) != PAGE
