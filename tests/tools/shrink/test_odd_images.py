"""Sound images that are stored in unusual ways are recoded, or kept at about their own size."""

import io
import zlib
from pathlib import Path

import inkspec as library
import numpy as np
import pikepdf
import pytest
from pikepdf import Array, Name
from PIL import Image as Pillow

from reference.coding import jbig2
from reference.coding.jbig2_segments import END_OF_FILE, END_OF_PAGE, Segment, write_segments
from reference.formats.images import parse_page
from tests.formats.pictures import saved
from tests.tools.shrink.test_pdf import (
    DRAW,
    OCR,
    PAPER,
    TYPE,
    ZERO_IS_INK,
    add,
    assert_looks_the_same,
    filters,
    grey,
    indexed,
    save,
    scan,
)
from tests.tools.shrink.viewers import rendered

ROWS, COLUMNS = np.mgrid[:120, :157]
PHOTO = np.dstack([230 - ROWS, 200 - COLUMNS, 60 + 90 * PAPER]).astype(np.uint8)


def eight_bits(pdf, ink, paper, **entries):
    samples = np.where(PAPER[..., None], paper, ink).astype(np.uint8)
    return scan(pdf, samples.tobytes(), BitsPerComponent=8, **entries)


def test_what_viewers_show_is_recoded_and_filtered(inkspec, tool):
    pdf, coded = pikepdf.new(), jbig2.embedded(TYPE, 3)
    ends = [Segment(END_OF_PAGE, 1), Segment(END_OF_FILE, 0)]
    endings = b"\n", b"\r\n", write_segments(ends[:1], 2), write_segments(ends, 2) + b"\n"
    hex_jbig2 = [Name.ASCIIHexDecode, Name.JBIG2Decode]  # So that there is something to save.
    table = pdf.make_stream(zlib.compress(b"\xff\x80\0"), Filter=Name.FlateDecode)
    images = [
        *(scan(pdf, (coded + end).hex().encode(), Filter=hex_jbig2) for end in endings),
        scan(pdf, zlib.compress(ZERO_IS_INK + bytes(20), 0), Filter=Name.FlateDecode),
        eight_bits(pdf, 0, 255, Decode=[0, 1]),
        eight_bits(pdf, 255, 0, Decode=[1, 0]),
        eight_bits(pdf, [0] * 3, [255] * 3, Decode=[0, 1] * 3, ColorSpace=Name.DeviceRGB),
        eight_bits(pdf, 0, 1, ColorSpace=indexed(b"\0\0\0\xff\xff\xff")),
        eight_bits(pdf, 2, 0, ColorSpace=Array([Name.Indexed, Name.DeviceGray, 2, table])),
        eight_bits(pdf, 255, 254, ColorSpace=indexed(b"\0\0\0\xff\xff\xff"), Decode=[255, 0]),
    ]
    for each in images:
        add(pdf, A=each)
    save(pdf)
    assert "warning" not in inkspec("shrink in.pdf out.pdf --lossless", remarks=True)
    assert filters("out.pdf") == ["/JBIG2Decode"] * len(images)
    *_, shown = rendered(tool, "out.pdf", 72)
    assert [np.array_equal(page, np.asarray(TYPE)) for page in shown] == [True] * len(images)
    (expected,) = library.shrink(TYPE, "plain.pdf", dpi=72)
    assert {report.changed for report in library.shrink("in.pdf", "new.pdf")} == {expected.changed}


def test_what_might_lose_something_is_left(inkspec, tool):
    pdf = pikepdf.new()
    for each in [
        scan(pdf, ZERO_IS_INK * 2),
        eight_bits(pdf, 0, 255, Decode=[0.5, 1]),
        eight_bits(pdf, [0] * 3, [255] * 3, Decode=[0, 1, 1, 0, 0, 1], ColorSpace=Name.DeviceRGB),
        eight_bits(pdf, 0, 1, ColorSpace=indexed(b"\0\0\xff\xff\xff\xff")),
        eight_bits(pdf, 0, 1, ColorSpace=indexed(b"\0\0\0\xfe\xfe\xfe")),
        eight_bits(pdf, 0, 255, ColorSpace=indexed(b"\0\0\0\xff\xff\xff")),
        scan(pdf),
    ]:
        add(pdf, A=each)
    save(pdf)
    assert "warning" not in inkspec("shrink in.pdf out.pdf --lossless", remarks=True)
    assert filters("out.pdf").count("/JBIG2Decode") == 1
    assert_looks_the_same(tool, "in.pdf", "out.pdf")


@pytest.mark.parametrize(
    ("drawing", "is_scan"),
    [
        (b"9 9 m 99 99 l S 30 0 0 30 9 9 cm /A Do", False),
        (b"9 9 50 50 re f 30 0 0 30 9 9 cm /A Do", False),
        (b"9 9 m 14 14 l S 104 0 0 80 0 0 cm /A Do", True),
        (b"0 0 157 120 re W n 30 0 0 30 9 9 cm /A Do", True),
        (b"1 g 0 0 157 120 re f 125 0 0 96 9 9 cm /A Do", True),
    ],
)
def test_a_logo_on_a_drawn_page_is_no_scan(inkspec, drawing, is_scan):
    pdf = pikepdf.new()
    add(pdf, drawing, A=grey(pdf))
    save(pdf)
    inkspec("shrink in.pdf out.pdf --threshold 128")
    assert (filters("out.pdf") == ["/JBIG2Decode"]) == is_scan


@pytest.mark.parametrize("option", ["--binarize", "--binarize-text"])
@pytest.mark.parametrize(
    "drawing",
    [b"", b"1 g 9 9 50 50 re f", OCR.replace(b"3 Tr", b"1 g")],
    ids=["bare", "box", "text"],
)
def test_the_ground_under_a_white_drawing_is_no_blank_sheet(inkspec, option, drawing):
    pdf = pikepdf.new()
    add(pdf, b"q %b Q %b" % (DRAW, drawing), A=eight_bits(pdf, 204, 205))
    save(pdf)
    remarks = inkspec(f"shrink in.pdf out.pdf {option}", remarks=True)
    assert ("blank ground of a drawn page" in remarks) == bool(drawing)
    assert (filters("out.pdf") != ["/JBIG2Decode"]) == bool(drawing)


def with_late_height(data):
    at = data.index(b"\xff\xc0") + 5
    return data[:at] + b"\0\0" + data[at + 2 : -2] + b"\xff\xdc\0\4" + data[at : at + 2] + data[-2:]


def without_adobes_marker(data):
    at = data.index(b"\xff\xee\0\x0eAdobe")
    return data[:at] + data[at + 16 :]


def assert_is_kept_as_jpeg(tool, data, slack=1):
    """Every viewer shows the grey levels that inkspec reads, and the page keeps its size."""
    Path("in").write_bytes(data)
    library.shrink("in", "out.pdf", lossless=True, dpi=72)
    assert filters("out.pdf") == ["/DCTDecode"]
    assert Path("out.pdf").stat().st_size < len(data) + 800
    expected = np.asarray(parse_page(data).image).astype(int)
    for (page,) in rendered(tool, "out.pdf", 72, "RGB"):
        assert abs(np.asarray(Pillow.fromarray(page).convert("L")) - expected).max() <= slack


pytestmark = pytest.mark.filterwarnings("ignore:.*its inputs only")


def test_a_jpeg_with_a_late_height(inkspec, tool):
    assert_is_kept_as_jpeg(tool, with_late_height(saved(PHOTO, "JPEG")))


def test_a_jpeg_with_a_late_height_inside_a_pdf(inkspec):
    pdf, data = pikepdf.new(), saved(np.asarray(TYPE), "JPEG")
    for each in data, with_late_height(data):
        entries = {"BitsPerComponent": 8, "Filter": Name.DCTDecode, "Decode": [1, 0]}
        add(pdf, DRAW, A=scan(pdf, each, **entries)).Rotate = 90
    save(pdf)
    assert library.load("in.pdf", 1) == library.load("in.pdf", 2)
    first, second = library.shrink("in.pdf", "out.pdf", threshold=128)
    assert first[1:] == second[1:] and filters("out.pdf") == ["/JBIG2Decode"] * 2


def test_rgb_that_only_the_components_names_declare(inkspec, tool):
    assert_is_kept_as_jpeg(tool, without_adobes_marker(saved(PHOTO, "JPEG", keep_rgb=True)))


def test_cmyk_is_inverted_only_under_adobes_marker(inkspec, tool):
    Pillow.new("CMYK", (16, 16), (255, 255, 255, 200)).save(file := io.BytesIO(), "JPEG")
    data = without_adobes_marker(file.getvalue())  # Pillow stored 55 for K, and no other ink.
    assert parse_page(data).image.rows == [bytes([200]) * 16] * 16
    assert library.load(Pillow.open(io.BytesIO(data))) == parse_page(data).image
    assert_is_kept_as_jpeg(tool, data, slack=12)  # Viewers have their own idea of an ink.


@pytest.mark.parametrize(
    ("pixels", "options"),
    [
        (PHOTO, "-c jpeg:r -r 8"),
        (PHOTO, "-c jpeg -r 16"),
        (PHOTO, "-c jpeg -r 128"),
        (PHOTO[..., 2], "-c jpeg -r 24"),
    ],
    ids=["RGB", "YCbCr", "one strip", "grey"],
)
def test_the_jpeg_strips_of_a_tiff_are_joined(inkspec, tool, pixels, options):
    Path("plain.tif").write_bytes(saved(pixels, "TIFF", tiffinfo={274: 6}))
    tool("tiffcp", *options.split(), "plain.tif", "in.tif")
    # Halved colour is smoothed across the strips' borders once they are joined.
    assert_is_kept_as_jpeg(tool, Path("in.tif").read_bytes(), slack=3)


@pytest.mark.parametrize("options", ["-c jpeg -t -w 32 -l 32", "-c jpeg:r -r 16 -p separate"])
def test_jpeg_that_cannot_be_joined_is_decoded(inkspec, tool, options):
    Path("plain.tif").write_bytes(saved(PHOTO, "TIFF"))
    tool("tiffcp", *options.split(), "plain.tif", "in.tif")
    inkspec("shrink in.tif out.pdf --lossless")
    assert filters("out.pdf") == ["/FlateDecode"]
    assert library.load("out.pdf") == library.load("in.tif")
