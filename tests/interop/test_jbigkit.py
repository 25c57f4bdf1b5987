"""Our JBIG against Markus Kuhn's JBIG-KIT, and the context filters on the CCITT pages."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.coding import jbig
from reference.coding.jbig_stream import read_stream
from reference.coding.prediction_table import DEFAULT_TABLE
from reference.context.simple import context_filter
from reference.fast.engine import FAST
from reference.fast.twins import at_page_speed
from reference.formats.netpbm import read_netpbm, write_pbm
from reference.image import Bitmap
from tests.helpers.strategies import bitmaps, documents


def pbmtojbg(tool, page, two_line, typical, rows):
    """With stripes of one row, pbmtojbg 2.1 reads memory before the image; pbmtojbg85 does not."""
    program = ["pbmtojbg85"] if rows == 1 else ["pbmtojbg", "-q", "-o", 0]
    options = ["-p", 64 * two_line + 8 * typical, "-s", rows or page.height]
    return tool(*program, "-m", 0, *options, stdin=write_pbm(page))


@pytest.mark.slow
@pytest.mark.parametrize("number", range(1, 9))
def test_ccitt_pages_code_to_the_same_bytes(tool, ccitt, number):
    page = read_netpbm(ccitt(number))
    for options in [(False, False, None), (True, False, None), (False, True, 128)]:
        assert FAST.encode(page, *options) == pbmtojbg(tool, page, *options)
    assert FAST.decode(tool("pbmtojbg", "-q", stdin=ccitt(number))) == page


@given(
    page=bitmaps(70) | documents(),
    options=st.tuples(st.booleans(), st.booleans(), st.integers(1, 30)),
)
def test_small_images_code_to_the_same_bytes(tool, page, options):
    assert jbig.encode(page, *options) == pbmtojbg(tool, page, *options)


@pytest.fixture(scope="module")
def halftone(jbigkit_data):
    """The rows of the standard's image on which pbmtojbg moves the adaptive pixel."""
    page = read_netpbm((jbigkit_data / "test-t82.pbm").read_bytes())
    return Bitmap(320, [0] * 3 + [row >> page.width - 320 for row in page.rows[1030:1090]])


@pytest.mark.parametrize(
    ("command", "markers"),
    [
        ("pbmtojbg -q -s 16", [6]),
        ("pbmtojbg -q -s 16 -c", [6]),
        ("pbmtojbg -q -s 16 -p 72", [6]),
        ("pbmtojbg -q -s 16 -r", [3, 6]),
        ("pbmtojbg -q -s 2 -r", [3]),
        ("pbmtojbg -q -s 16 -C hello", [7]),
        ("pbmtojbg -q -s 16 -Y 500", [5]),
        ("pbmtojbg -q -p 30", []),
        ("pbmtojbg -f", []),
        ("pbmtojbg85 -s 16", [6]),
        ("pbmtojbg85 -p 64 -C hello", [7]),
        ("pbmtojbg85 -s 16 -Y 500 10", [5]),
        ("pbmtojbg85 -s 16 -Y 500 62", [5]),
        ("pbmtojbg85 -s 21 -Y 99999 62", [5]),
    ],
)
def test_we_read_what_jbigkit_writes(tool, halftone, command, markers):
    data = tool(*command.split(), stdin=write_pbm(halftone))
    assert all(bytes([0xFF, marker]) in data[20:] for marker in markers)
    assert jbig.decode(data) == FAST.decode(data) == halftone


@pytest.mark.parametrize(
    "options",
    [
        *(f"-d 2 -s 4 -o {order}" for order in (0, 2, 3, 4, 5, 6, 8, 10, 11, 12, 13, 14)),
        *(f"-d 3 -s 2 -p {bits}" for bits in (0, 4, 8, 16, 30, 92)),
        *["", "-d 1 -s 16 -c", "-d 1 -s 8 -r", "-d 2 -s 2 -r -o 12", "-d 9", "-d 2 -C hello"],
        *["-d 2 -s 4 -Y 500", "-d 2 -s 4 -o 4 -Y 500"],
    ],
)
def test_we_read_the_progressive_files_that_jbigkit_writes(tool, halftone, options):
    data = tool("pbmtojbg", *(options or "-x 50").split(), stdin=write_pbm(halftone))
    assert read_stream(data).higher_layers
    assert FAST.decode(data) == halftone


def test_the_definition_follows_an_adaptive_pixel_that_jbigkit_moves(tool, halftone):
    data = tool("pbmtojbg", "-d", 1, "-s", 16, stdin=write_pbm(halftone))
    assert any(stripe.moves for stripe in read_stream(data).higher_layers[0])
    assert jbig.decode(data) == halftone


def test_we_read_an_adaptive_pixel_further_left_than_jbgtopbm_does(tool):
    rng = random.Random(1)
    page = Bitmap(700, [int(f"{rng.getrandbits(70):070b}" * 10, 2) for _ in range(64)])
    data = tool("pbmtojbg", "-d", 1, "-s", 16, "-m", 127, stdin=write_pbm(page))
    assert (64, 0) in read_stream(data).higher_layers[0][0].moves.values()
    assert FAST.decode(data) == page


@given(page=bitmaps(40, 20) | documents(), layers=st.integers(1, 4), rows=st.integers(2, 4))
def test_small_progressive_images(tool, page, layers, rows):
    data = tool("pbmtojbg", "-d", layers, "-s", rows, stdin=write_pbm(page))
    assert jbig.decode(data) == FAST.decode(data) == page


def test_the_default_table_is_the_one_that_jbigkit_writes_out(tool, halftone):
    data = tool("pbmtojbg", "-d", 1, "-p", 6, stdin=write_pbm(halftone))
    assert data[20:1748] == DEFAULT_TABLE


@pytest.mark.slow
@pytest.mark.parametrize("name", ["xvlogo", "ccitt1", "ccitt8"])
def test_the_progressive_pages_of_jbigkit(tool, jbigkit_data, name):
    data = (jbigkit_data / f"{name}.jbg").read_bytes()
    assert FAST.decode(data) == read_netpbm(tool("jbgtopbm", stdin=data))


def test_a_page_that_stops_at_a_lower_layer_is_read_at_that_size(tool, halftone):
    data = tool("pbmtojbg", "-d", 3, "-h", 2, stdin=write_pbm(halftone))
    assert FAST.decode(data) == read_netpbm(tool("jbgtopbm", stdin=data))


def test_we_read_what_imagemagick_writes(tool, ccitt):
    data = tool("convert", "pbm:-", "jbg:-", stdin=ccitt(2))
    assert read_stream(data).higher_layers
    assert FAST.decode(data) == read_netpbm(ccitt(2))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("apply", "flips", "saved"),
    [
        (lambda page: at_page_speed(context_filter)(page, 0.1), 1617, 7.3),
        (lambda page: FAST.gain_loss_filter(page, 0.3), 4867, 14.3),
        (lambda page: FAST.gain_loss_filter(page, 0.5), 7334, 18.9),
    ],
)
def test_flips_and_sizes_on_ccitt_1_equal_those_of_an_independent_prototype(
    ccitt, apply, flips, saved
):
    page = read_netpbm(ccitt(1))
    filtered = apply(page)
    assert len(FAST.encode(page)) == 14656
    assert (page ^ filtered).ink() == flips
    assert round(100 * (1 - len(FAST.encode(filtered)) / 14656), 1) == saved
