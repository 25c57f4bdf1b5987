"""Which parts of a user's scan the demos take for text, and what they train on."""

import re

import inkspec
import numpy as np
import pytest
from PIL import Image as Pillow

from reference import noise
from reference.image import Bitmap, crop
from reference.tools.cli.main import main
from reference.tools.demos import samples
from reference.tools.demos.boolean_pages import trained
from reference.tools.demos.papers import text_pair
from reference.tools.demos.scan import Scan, without_pictures
from tests.helpers.arrays import array

SMALL, OTHER, LETTER = map(samples.clean_page, ["small-1", "small-2", "letter"])
BOOK = crop(LETTER, 60, 60, 512, 256)


def page_with(*parts, size=(720, 900)):
    """A white page with each array at its (x, y)."""
    page = np.zeros(size, int)
    for pixels, x, y in parts:
        page[y:, x:][: len(pixels), : len(pixels[0])] = pixels
    return Bitmap.from_pixels(page.tolist())


def erased(scan):
    """The share of the text that the demo's trained filter erases."""
    clean, other = text_pair(scan)
    result = trained(noise.add_ink(other, 0.1, seed=2), other)(noise.add_ink(clean, 0.1, seed=1))
    return (array(clean) > array(result)).sum() / clean.ink()


@pytest.mark.parametrize("corner", [(0, 0), (0, 640), (500, 300), (840, 640)])
def test_a_scan_is_tested_on_its_text_wherever_that_is(corner):
    text = array(SMALL)[:60, :60]
    test, train = Scan("scan", page_with((text, *corner))).two_parts
    assert (test.ink(), train) == (text.sum(), None)


def test_a_scan_is_trained_on_its_other_text():
    scan = Scan("scan", Bitmap(256, [*SMALL.rows, *[0] * 256, *OTHER.rows]))
    assert text_pair(scan) in [(SMALL, OTHER), (OTHER, SMALL)]
    assert scan.remarks(trains=True) == []


@pytest.mark.parametrize(("text", "most"), [(SMALL, 0.25), (BOOK, 0.03)], ids=["small", "book"])
@pytest.mark.parametrize(
    "rest",
    [[[0]], np.eye(20), np.ones((200, 40)), np.ones((3, 500))],
    ids=["blank", "scratch", "border", "rule"],
)
def test_a_filter_is_not_trained_on_a_margin(text, most, rest):
    scan = Scan("scan", page_with((array(text)[:200, :200], 300, 400), (rest, 0, 0)))
    assert erased(scan) < most
    assert ["bundled" in remark for remark in scan.remarks(trains=True)] == [True]
    assert scan.remarks(trains=False) == []


def test_small_type_is_not_left_to_a_filter_that_saw_only_a_headline():
    headline = array(samples.clean_page("headline"))
    assert erased(Scan("scan", page_with((array(SMALL), 0, 0), (headline, 400, 400)))) < 0.25


def halftone(kind):
    levels = np.kron(array(samples.still_life()), np.ones((2, 2)))[100:420, 100:420] / 255
    if kind == "dither":
        return ~np.asarray(Pillow.fromarray(np.uint8(255 * levels)).convert("1"))
    period, angle, gamma = kind
    y, x = np.indices(levels.shape)
    turned = (x + 1j * y) * np.exp(1j * np.radians(angle)) * 2 * np.pi / period
    return levels**gamma < (2 + np.cos(turned.real) + np.cos(turned.imag)) / 4


@pytest.mark.parametrize("text", [SMALL, BOOK], ids=["small", "book"])
@pytest.mark.parametrize(
    "kind", ["dither", (3, 45, 1), (8, 45, 1), (5, 15, 4), (6, 0, 0.2), (6, 45, 0.2)], ids=str
)
def test_a_halftone_is_not_taken_for_text(text, kind):
    words = array(text), 20, 448
    scan = Scan("scan", page_with(words, (halftone(kind), 230, 0)))
    assert scan.text == page_with(words)


@pytest.mark.parametrize("dpi", [300, 150, 100])
@pytest.mark.parametrize("quarters", [0, 1])
def test_text_is_not_taken_for_a_halftone(dpi, quarters):
    page = samples.turned(samples.reduced(samples.scanned_page(), dpi), quarters)
    assert without_pictures(page).ink() > 0.9 * page.ink()


def test_a_picture_alone_is_shown_and_is_not_called_text():
    scan = Scan("scan", page_with((halftone("dither"), 0, 0)))
    assert scan.text == scan.page and "no text" in scan.remarks(trains=False)[0]


def test_a_real_page_with_a_photograph_and_its_corner(data):
    page = inkspec.load(data / "scans/8087_054.3B.tif")
    photograph, column = (880, 1050, 800, 1200), (270, 600, 500, 2500)
    text = Scan("scan", page).text
    assert crop(text, *photograph).ink() < crop(page, *photograph).ink() / 100
    assert crop(text, *column) == crop(page, *column)
    assert erased(Scan("scan", crop(page, 0, 0, 500, 800))) < 0.03


@pytest.mark.slow
def test_every_page_of_the_tour_looks_at_the_text_and_says_what_it_trained_on(tmp_path, capsys):
    words = array(BOOK)[:120, :200], 20, 450
    page = page_with(words, (halftone("dither"), 0, 0), size=(600, 320))
    inkspec.save(page, tmp_path / "scan.png")
    assert main(["demo", "--scan", str(tmp_path / "scan.png"), "--out", str(tmp_path)]) == 0
    printed, remarks = capsys.readouterr()
    assert "bundled page" in remarks and "bundled" not in printed
    assert "trained on a bundled page" in (tmp_path / "index.html").read_text("utf-8")
    for name in "context", "coding":
        html = (tmp_path / f"{name}-pixels.html").read_text("utf-8")
        assert int(re.search(r'id="at">\d+,(\d+)', html)[1]) >= 450
