from hashlib import sha256

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.coding import jbig
from reference.errors import InputError
from reference.fast.engine import DEFINITIONS, FAST
from reference.image import Bitmap
from reference.tools.conformance.generators.jbig_files import (
    ABORT,
    SDNORM,
    VLENGTH,
    atmove,
    comment,
    header,
    newlen,
    stripes,
)
from tests.helpers import t82
from tests.helpers.strategies import bitmaps

PAGE = Bitmap.from_picture("#..#.##. .##..#.# ##..#... ..####.# #.#.#.##")
BODY = b"".join(stripes(PAGE, 2))


def test_the_templates_number_their_bits_as_the_standard_does():
    assert jbig.template(False).offsets[::-1] == (
        *[(-1, 0), (-2, 0)],
        *[(dx, -1) for dx in (2, 1, 0, -1, -2)],
        *[(dx, -2) for dx in (1, 0, -1)],
    )
    assert jbig.template(True, tx=9).offsets[::-1] == (
        *[(dx, 0) for dx in (-1, -2, -3, -4, -9)],
        *[(dx, -1) for dx in (1, 0, -1, -2, -3)],
    )


def test_the_image_of_clause_7_2_codes_to_the_standards_sizes():
    page = t82.artificial_image()
    assert page.ink() == 861965
    three, two = FAST.encode(page), FAST.encode(page, two_line=True)
    assert (len(three), len(two)) == (317384, 317132)
    assert sha256(three).hexdigest().startswith("71d9627923704464")  # As pbmtojbg writes them.
    assert sha256(two).hexdigest().startswith("628c6af0f7d38a31")
    assert FAST.decode(two) == page


@given(bitmaps(20), st.booleans(), st.booleans(), st.none() | st.integers(1, 9))
def test_decoding_undoes_encoding(page, two_line, typical, rows):
    assert jbig.decode(jbig.encode(page, two_line, typical, rows)) == page


places = st.tuples(st.integers(0, 20), st.just(0)) | st.tuples(
    st.integers(-20, 20), st.integers(1, 4)
)


@pytest.mark.parametrize("engine", [DEFINITIONS, FAST], ids=["definition", "twin"])
@given(
    bitmaps(40, 10),
    st.integers(1, 4),
    st.dictionaries(st.integers(0, 9), places),
    st.sets(st.integers(0, 5)),
    st.sampled_from([0, 0x08, 0x40, 0x48]),
)
def test_moves_and_resets_anywhere(engine, page, rows, moves, resets, options):
    start = header(page.width, page.height, rows, mx=20, my=4, options=options)
    assert engine.decode(start + b"".join(stripes(page, rows, moves, resets, options))) == page


@pytest.mark.parametrize(
    "data",
    [
        header(8, 5, 2) + comment(b"\xff\2 not a marker") + BODY + comment(b""),
        header(8, 2**32 - 1, 2, options=VLENGTH) + BODY + newlen(5),
        header(8, 99, 2, options=VLENGTH) + BODY + newlen(5) + SDNORM,
        header(8, 99, 2, options=VLENGTH) + newlen(7) + newlen(5) + BODY,
        header(8, 5, 2, options=0x06) + b"\xff" * 1728 + BODY,
        header(8, 5, 2, order=3, options=0x17) + BODY,
        header(8, 5, 2) + BODY + bytes(1),
        header(8, 5, 2) + BODY + comment(bytes(3)) + bytes(500),
    ],
)
def test_all_that_a_sequential_file_may_hold(data):
    assert jbig.decode(data) == PAGE


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (header(8, 5, 2, layers=3) + BODY, "cut short"),
        (b"\1" + header(8, 5, 2, layers=1)[1:] + BODY * 2, "continues an earlier one"),
        (header(8, 5, 2, layers=1, options=0x07) + BODY * 2, "continues an earlier one"),
        (header(8, 5, 2) + BODY + bytes(5) + b"\1", "stray"),
        (header(8, 7, 2) + BODY + bytes(50), "cut short"),
        (header(8, 5, 2, planes=8) + BODY, "multi-plane.*jbgtopbm"),
        (header(8, 5, 0) + BODY, "no rows"),
        (header(0, 5, 2) + BODY, "at least one pixel"),
        (header(2**15, 2**15, 2**15) + SDNORM, "limit"),
        (header(8, 5, 2, order=7) + BODY, "order"),
        (header(8, 5, 2, options=0x80) + BODY, "reserved"),
        (header(8, 5, 2) + ABORT, "aborted"),
        (header(8, 5, 2) + b"\xff\1" + BODY, "unknown marker"),
        (header(8, 5, 2) + BODY + SDNORM, "after the last row"),
        (header(8, 5, 2) + BODY + b"junk", "stray"),
        (header(8, 9, 2) + BODY + newlen(5), "VLENGTH"),
        (header(8, 5, 2, options=VLENGTH) + BODY + newlen(6), "taller"),
        (header(8, 5, 2, mx=4) + atmove(0, 5) + BODY, "out of range"),
        (header(8, 5, 2, mx=4) + atmove(0, -3) + BODY, "out of range"),
        (header(8, 5, 2, mx=4) + atmove(2, 3) + BODY, "outside its stripe"),
        (header(8, 5, 2, mx=4) + b"\1" + atmove(0, 3) + BODY, "inside a stripe"),
        (b"P4 1 1 \0", "not a JBIG"),
    ],
)
def test_bad_files_are_refused_by_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        jbig.decode(data)


def test_every_truncation_is_refused():
    data = header(8, 5, 2, mx=3) + comment(b"abc") + b"".join(stripes(PAGE, 2, {1: (3, 0)}))
    for length in range(len(data)):
        with pytest.raises(InputError):
            jbig.decode(data[:length])
