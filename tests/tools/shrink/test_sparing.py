"""What `shrink` spares, and that it filters the rest."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from scipy import ndimage

from reference.coding import jbig2
from reference.context.guarded import guarded_gain_loss_filter
from reference.context.topology import broken_guarantee, marks_and_holes
from reference.fast import outlines
from reference.formats.images import read_page
from reference.image import Bitmap, crop
from reference.internal.pieces import Pieces
from reference.tools.demos import samples
from reference.tools.operations.job import Job
from reference.tools.shrink import sparing, sparing_twin
from reference.tools.shrink.pixels import shrink_pixels
from tests.context.oracles import SQUARE, each_piece, outline_length, places
from tests.helpers.arrays import array
from tests.helpers.strategies import bitmaps, documents
from tests.tools.shrink.halftones import HALFTONES, TONES


def bitmap(ink):
    return Bitmap.from_pixels(row.tobytes() for row in np.asarray(ink, bool))


def spared(page):
    return array(sparing.spared_pixels(page, Pieces(page), Pieces(page, holes=True))) == 1


def flips(ink):
    return array(shrink_pixels(Job(), bitmap(ink), lossless=False).image) != ink


@pytest.fixture(scope="module")
def text():
    """Ragged type of 11 points at 300 dpi, 480x256."""
    letter = samples.clean_page("letter")
    ink = array(crop(letter, *samples.busiest_corner(letter, 480, 256), 480, 256))
    grain = np.random.default_rng(1).normal(0, 0.05, ink.shape)
    return ndimage.gaussian_filter(ink.astype(float), 0.8) + grain > 0.42


def reduced(ink, scale, least_ink):
    picture = Image.fromarray(ink.astype(np.float32))
    size = round(picture.width * scale), round(picture.height * scale)
    return np.asarray(picture.resize(size, Image.BOX)) > least_ink


@settings(max_examples=40)
@given(documents() | bitmaps(), st.randoms(use_true_random=True))
def test_any_pixels_can_be_spared_and_the_twin_agrees(page, rng):
    rows = [rng.getrandbits(page.width) & rng.getrandbits(page.width) for _ in page.rows]
    mask = Bitmap(page.width, rows)
    result = sparing.sparing_filter(page, mask)
    assert not (array(result ^ page) & array(mask)).any()
    assert broken_guarantee(page, result) is None
    assert sparing_twin.sparing_filter(page, mask) == result


def test_with_nothing_spared_it_is_the_guarded_filter(text):
    page = bitmap(text)
    expected = guarded_gain_loss_filter(page, filter_once=outlines.filter_once)
    assert expected != guarded_gain_loss_filter(page, passes=3, filter_once=outlines.filter_once)
    assert sparing_twin.sparing_filter(page, Bitmap(page.width, [0] * page.height)) == expected


@pytest.mark.slow
def test_the_twins_and_the_definitions_shrink_type_alike(text):
    page = bitmap(text[:64, :200])
    coded = shrink_pixels(Job(), page, lossless=False)
    assert coded.changed > 0
    assert coded == shrink_pixels(Job(definitions=True), page, lossless=False)


@given(bitmaps(20, 12) | documents())
def test_every_thin_mark_and_hole_is_spared_with_its_rim(page):
    mask = spared(page)
    for pixels in each_piece(page) + each_piece(page, holes=True):
        if 2 * pixels.sum() / outline_length(pixels) < 2:
            assert mask[ndimage.binary_dilation(pixels, SQUARE)].all()


@pytest.mark.parametrize(("height", "width", "pixels"), [(4, 4, 0), (3, 5, 5 * 7), (3, 6, 0)])
def test_a_mean_width_of_exactly_two_is_not_thin(height, width, pixels):
    assert spared(bitmap(np.pad(np.ones((height, width)), 9))).sum() == pixels


@given(bitmaps(40, 8) | documents())
def test_edges_and_slits_are_plain_counts(page):
    edges = slits = 0
    for x, y in places(page):
        for dx, dy in (1, 0), (0, 1):
            before, here, *after = (page.pixel(x + n * dx, y + n * dy) for n in range(-1, 4))
            beside = page.pixel(x + dy, y + dx) or page.pixel(x - dy, y - dx)
            edges += before != here
            slits += before and any(after) and not here and not beside
    assert (np.sum(sparing.edges_by_cell(page)), np.sum(sparing.slits_by_cell(page))) == (
        edges,
        slits,
    )


@pytest.mark.parametrize("white_on_black", [False, True])
def test_a_footnote_is_spared_under_type_that_is_filtered(text, white_on_black):
    footnote = np.tile(reduced(text[:128], 0.5, 0.5), 2) ^ white_on_black
    changed = flips(np.vstack([text, np.zeros((16, 480)), np.pad(footnote, ((0, 8), (0, 0)))]) > 0)
    assert changed[:128].sum() > 100
    assert not changed[276:-12, 20:-20].any()


def test_small_dark_type_is_spared_though_its_strokes_are_wide(text):
    page = bitmap(reduced(ndimage.binary_dilation(text), 0.6, 0.3))
    assert Pieces(page).drawn(sparing.is_thin).ink() < 0.1 * page.ink()
    assert not flips(array(page)).any()


@pytest.mark.parametrize("number", [1, 3, 4, 5, 7])
def test_most_of_a_fax_of_text_is_spared(ccitt, number, tmp_path):
    (tmp_path / "fax.pbm").write_bytes(ccitt(number))
    page = crop(read_page(tmp_path / "fax.pbm").image, 0, 800, 1728, 400)
    assert spared(page)[array(page) == 1].mean() > 0.75


@pytest.mark.parametrize("tone", TONES)
@pytest.mark.parametrize("kind", HALFTONES)
def test_a_halftone_is_spared_and_the_text_beside_it_is_not(text, kind, tone):
    ramp = np.tile(np.linspace(20, 235, 224), (224, 1))
    picture = np.pad(HALFTONES[kind](TONES[tone](ramp)), 16)
    page = bitmap(np.hstack([picture, text[:, :288]]))
    free = (array(Bitmap(page.width, outlines.outline_rows(page))) == 1) & ~spared(page)
    assert not free[17:239, 17:239].any()
    assert free[:, -128:].sum() > text[:, 160:288].sum()


@pytest.mark.parametrize("negative", [False, True])
@pytest.mark.parametrize("lossless", [False, True])
def test_the_data_holds_the_image_and_says_whether_it_was_filtered(text, lossless, negative):
    page = bitmap(text[:96])
    coded = shrink_pixels(Job(), page, lossless, negative)
    stored = bitmap(array(coded.image) ^ negative)
    assert coded.data == jbig2.embedded(stored, lossless=lossless)
    assert (coded.changed, coded.changed == 0) == ((coded.image ^ page).ink(), lossless)
    assert ((coded.marks, coded.holes), coded.notes) == (marks_and_holes(coded.image), [])


def test_a_page_that_is_mostly_spared_gets_a_remark(text):
    [note] = shrink_pixels(Job(), bitmap(reduced(text, 0.5, 0.5)), lossless=False).notes
    assert "thin strokes or halftones" in note
