"""Faxes with bad or missing lines are read, in TIFF and in PDF, and a warning counts the lines."""

import re
import warnings
from pathlib import Path

import inkspec as library
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.errors import InkspecWarning, InputError
from reference.formats.images import parse_page, read_page, read_pages
from reference.image import Bitmap
from tests.formats.fax_files import coded
from tests.formats.pdf_files import image, pdf
from tests.formats.pictures import BITS, PAPER
from tests.formats.tiff_files import tiff

END = "000000000001"
ROWS = BITS.rows


def lines_of(options=0):
    """The bits of each line of BITS in Group 3, without the line's end."""
    bits = "".join(f"{byte:08b}" for byte in coded(BITS, "group3", options))
    return bits.split(END)[1:41]


def packed(bits):
    return np.packbits([int(bit) for bit in bits]).tobytes()


def group_3(lines, before="", after=END * 6):
    return packed(before + "".join(END + line for line in lines) + after)


def page(*strips, compression=3, options=0, height=40):
    tags = {
        256: [61],
        257: [height],
        259: [compression],
        262: [0],
        292 + (compression == 4): [options],
    }
    return strips, tags | {278: [height // len(strips)]}


def in_a_pdf(data, black_is_1=False, more=""):
    entries = f"/ColorSpace/DeviceGray /Filter/CCITTFaxDecode /DecodeParms <</Columns 61 {more}"
    entries += " /BlackIs1 true>> /Decode [1 0]" if black_is_1 else ">>"
    return pdf(image(PAPER, entries, data), "61 0 0 40 0 0 cm /Im Do", "/MediaBox [0 0 61 40]")


def spoilt(lines, *numbers):
    """These lines lose their second half."""
    return [line[: len(line) // 2] if n in numbers else line for n, line in enumerate(lines)]


def heard(data):
    with warnings.catch_warnings(record=True, action="always") as caught:
        rows = parse_page(data).image.rows
    return rows, [str(each.message) for each in caught]


def bad(count, of=40):
    verb = "is" if count == 1 else "are"
    return f"{count} of {of} fax lines {verb} bad, and replaced by the line above"


@pytest.mark.parametrize(
    "line",
    ["0111", lines_of()[9] + "0111", "000000001" * 3, "0111" + END + "0111", "0" * 50],
    ids=["too short", "too long", "no code", "cut in two", "dropped out"],
)
def test_a_bad_line_repeats_the_one_above(line):
    lines = lines_of()
    lines[9] = line
    assert heard(tiff([page(group_3(lines))])) == ([*ROWS[:9], ROWS[8], *ROWS[10:]], [bad(1)])


def test_bad_lines_at_the_ends_of_strips():
    first, second = (group_3(spoilt(lines_of(), *numbers)) for numbers in ([0], [0, 39]))
    expected = [0, *ROWS[1:], ROWS[39], *ROWS[1:39], ROWS[38]]
    assert heard(tiff([page(first, second, height=80)])) == (expected, [bad(3, of=80)])


def test_lines_that_are_coded_from_a_bad_one_are_bad_too():
    lines = lines_of(options=1)
    assert [line[0] for line in lines[8:11]] == ["1", "0", "1"]
    data = tiff([page(group_3(spoilt(lines, 8), after=(END + "1") * 6), options=1)])
    assert heard(data) == ([*ROWS[:8], ROWS[7], ROWS[7], *ROWS[10:]], [bad(2)])


@pytest.mark.parametrize("before", ["1101101", END])
def test_noise_before_the_first_line_is_passed_over(before):
    data = group_3(lines_of(), before)
    assert heard(tiff([page(data)])) == heard(in_a_pdf(data)) == (ROWS, [])


@pytest.mark.parametrize(
    ("compression", "name"),
    [(2, "tiff_ccitt"), (3, "group3"), (4, "group4"), (32771, "tiff_raw_16")],
)
def test_missing_lines_are_white(compression, name):
    data = tiff([page(coded(BITS, name), compression=compression, height=42)])
    assert heard(data) == ([*ROWS, 0, 0], ["2 of 42 fax lines are missing, and left white"])


def test_group_3_whose_rows_start_on_bytes_without_line_ends():
    assert heard(tiff([page(coded(BITS, "tiff_ccitt"))])) == (ROWS, [])


def test_a_page_that_is_mostly_bad_is_refused():
    assert heard(tiff([page(group_3(spoilt(lines_of(), *range(20))))]))[1] == [bad(20)]
    for data in group_3(spoilt(lines_of(), *range(21))), np.random.default_rng(0).bytes(999), b"\0":
        with pytest.raises(InputError, match=r"fax data is corrupt.*get a sound copy$"):
            parse_page(tiff([page(data)]))


@given(st.integers(0, 1), st.integers(2, 600), st.binary(min_size=1, max_size=2))
def test_a_burst_of_noise_spoils_only_a_few_lines(options, place, noise):
    data = group_3(lines_of(options))
    rows, _ = heard(
        tiff([page(data[:place] + noise + data[place + len(noise) :], options=options)])
    )
    assert len(set(ROWS) - set(rows)) <= 3 + options


@pytest.mark.parametrize("plain_rows", [0, 39])
def test_uncompressed_mode_is_refused_by_name(plain_rows):
    data = packed("1" * plain_rows + "0000001111" + "01" * 30 + "00000001")
    with pytest.raises(InputError, match="uncompressed mode is not read; save it as PNG"):
        parse_page(tiff([page(data, compression=4, options=2)]))
    assert heard(tiff([page(coded(BITS), compression=4, options=2)])) == (ROWS, [])


def test_a_bad_line_is_mended_though_uncompressed_mode_is_allowed():
    rows, (warning,) = heard(tiff([page(group_3(spoilt(lines_of(), 9)), options=2)]))
    assert rows == [*ROWS[:9], ROWS[8], *ROWS[10:]]
    assert warning.startswith(bad(1)) and "may be the uncompressed mode" in warning


def test_a_doubled_mark_between_lines_is_no_row():
    lines = lines_of()
    assert heard(tiff([page(group_3([*lines[:9], "", "", *lines[9:]]))])) == (ROWS, [])


def test_marks_that_end_on_bytes_do_not_shift_a_page_in_a_pdf():
    data = in_a_pdf(coded(BITS, "group3", 4), more="/EncodedByteAlign true")
    assert heard(data) == (ROWS, [])


@pytest.mark.parametrize("black_is_1", [False, True])
def test_a_fax_in_a_pdf_is_read_but_never_recoded(black_is_1, tmp_path):
    data = in_a_pdf(group_3(spoilt(lines_of(), 9)), black_is_1)
    assert heard(data) == ([*ROWS[:9], ROWS[8], *ROWS[10:]], [bad(1)])
    (tmp_path / "in").write_bytes(data)
    with pytest.warns(InkspecWarning, match="left as it is: its data is damaged"):
        library.shrink(tmp_path / "in", tmp_path / "out.pdf")
    assert (tmp_path / "out.pdf").read_bytes() == data


@pytest.fixture
def received(inkspec):
    """Three pages, of which the second has a bad line."""
    pages = [page(group_3(spoilt(lines_of(), *numbers))) for numbers in ([], [9], [])]
    Path("fax.tif").write_bytes(tiff(pages))
    Path("copy.tif").write_bytes(tiff(pages[:1] * 2))
    return Bitmap(61, [*ROWS[:9], ROWS[8], *ROWS[10:]])


@pytest.mark.parametrize(
    "command",
    [
        "convert fax.tif out.pbm --page 2",
        "glf fax.tif copy.tif --into out --page 2 --jobs 2",
        "explain glf fax.tif --at 1,1 --page 2",
        "shrink fax.tif out.pdf --dpi 200",
    ],
)
def test_every_command_warns_once(inkspec, received, command):
    (line,) = [line for line in inkspec(command, remarks=True).splitlines() if "fax lines" in line]
    assert re.fullmatch(f"inkspec: .*fax.tif:? page 2: .*{bad(1)}", line) and "warning: " in line


def test_the_functions_warn_at_the_callers_line(received):
    with pytest.warns(InkspecWarning, match=f"fax.tif:? page 2: {bad(1)}") as caught:
        assert library.load("fax.tif", 2) == read_page("fax.tif", 2).image == received
        assert [each.image for each in read_pages("fax.tif")] == [BITS, received, BITS]
        library.shrink("fax.tif", "out.pdf")
    assert [each.filename for each in caught if "fax lines" in str(each.message)] == [__file__] * 4
