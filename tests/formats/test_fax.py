"""The fax decoder, against libtiff's encoder and against rows that are coded by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.errors import InputError
from reference.formats import fax
from reference.image import Bitmap
from tests.formats.fax_files import CODINGS, coded
from tests.formats.pictures import BITS
from tests.helpers.strategies import bitmaps

each_coding = pytest.mark.parametrize("coding", CODINGS, ids=str)


def from_bits(text):
    return np.packbits([int(bit) for bit in text.replace(" ", "")]).tobytes()


@each_coding
def test_every_run_length_of_both_colours(coding):
    lengths = [*range(64), *range(64, 2700, 63), 5200]
    rows = [row for n in lengths for row in ((1 << n) - 1 << 10400 - 2 * n, 0)]
    page = Bitmap(10400, rows)
    assert fax.decode(coded(page, *coding[:2]), page.width, page.height, **coding[2]) == page


@given(bitmaps(40), st.sampled_from(CODINGS))
def test_what_libtiff_writes(page, coding):
    assert fax.decode(coded(page, *coding[:2]), page.width, page.height, **coding[2]) == page


@each_coding
def test_data_that_ends_early_is_refused(coding):
    data = coded(BITS, *coding[:2])
    for end in range(0, len(data) - 12, 41):
        for padding in b"", bytes(len(data)):
            with pytest.raises(InputError, match="cut short"):
                fax.decode(data[:end] + padding, 61, 40, **coding[2])
    with pytest.raises(InputError, match="cut short"):
        fax.decode(data, 61, 41, **coding[2])


@pytest.mark.parametrize(
    ("bits", "options", "picture"),
    [
        ("001 0111 10 1 000000  1 011 000000 0", {"byte_aligned": True}, "..###. ..####"),
        ("0111 10 000111  0111 011", {"k": 0}, "..###. ..####"),
        ("1 0111 10 000111  0 1 011", {"k": 1}, "..###. ..####"),
        # A black run of no pixels is no change for the row below.
        ("001 0111 0000110111 1  1", {}, "...... ......"),
    ],
)
def test_rows_coded_by_hand(bits, options, picture):
    assert fax.decode(from_bits(bits), 6, 2, **options) == Bitmap.from_picture(picture)


def test_padding_is_not_taken_for_an_end_of_line():
    """Six zeros fill the first row's byte, and six more start the code for 29 white pixels."""
    data = from_bits("0011000 010 000000 00000010")
    assert fax.decode(data, 29, 2, k=0, byte_aligned=True) == Bitmap(29, [1, 0])


@pytest.mark.parametrize(
    ("bits", "k"),
    [
        ("1111", 0),  # A run of 7.
        ("0111 10 000000000001 1110", 0),  # The line ends after 5 pixels.
        ("001 0111 0011", -1),  # Runs of 2 and 5.
        ("011", -1),  # A change right of the edge.
        ("001 0111 10 0000010 1", -1),  # A change left of the one before.
        ("0000001111 1 1 1", -1),  # Uncompressed mode.
    ],
)
def test_a_row_that_is_not_six_pixels_is_refused(bits, k):
    with pytest.raises(InputError, match="corrupt"):
        fax.decode(from_bits(bits), 6, 1, k)
