import re
import zlib
from contextlib import nullcontext

import img2pdf
import numpy as np
import pikepdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image as Pillow

from reference.coding import jbig2
from reference.errors import InputError
from reference.formats.images import count_pages, parse_page, read_page, read_pages
from reference.formats.page import Page
from reference.image import Bitmap, Graymap, as_graymap
from tests.formats.fax_files import CODINGS, coded
from tests.formats.pdf_files import image, pdf, stream
from tests.formats.pictures import BITS, COLOUR, GREY, LUMA, PAPER, PIXELS, saved
from tests.helpers.arrays import array

NEGATIVE = Bitmap.from_pixels(PAPER.tolist())
DRAW, BOX = "q 61 0 0 20 0 0 cm /Im Do Q ", "/MediaBox [0 0 61 20] "  # 72 by 144 dpi.
JBIG2 = jbig2.embedded(BITS)
SCAN, STENCIL = image(PIXELS), image(PAPER, "/ImageMask true")


def form(entries, content):
    resources = "/Resources <</XObject <</Im 5 0 R>> >>"
    return stream(f"/Type/XObject /Subtype/Form {resources} {entries}", content.encode())


@pytest.mark.parametrize(
    ("picture", "paint", "expected"),
    [
        (SCAN, "", GREY),
        (image(PIXELS, "/ColorSpace/DeviceGray /Decode [1 0]"), "", Graymap(255 - PIXELS)),
        (image(PIXELS, "/ColorSpace/DeviceGray /Interpolate true"), "", GREY),
        (image(PAPER), "", BITS),
        (image(PAPER, "/ColorSpace/DeviceGray /Decode [1 0]"), "", NEGATIVE),
        (image(PAPER, "/ColorSpace [/Indexed/DeviceRGB 1 <FFFFFF000000>]"), "", NEGATIVE),
        (image(PAPER, "/ColorSpace/DeviceGray /Filter/JBIG2Decode", JBIG2), "", BITS),
        (image(PAPER, "/ImageMask true /Filter/JBIG2Decode", JBIG2), "", BITS),
        (STENCIL, "", BITS),
        (image(PAPER, "/ImageMask true /Decode [1 0]"), "", NEGATIVE),
        (STENCIL, "1 0 0 rg ", Graymap(np.where(PAPER, 255, 76))),
        (image(COLOUR, "/ColorSpace/DeviceRGB"), "", LUMA),
    ],
    ids=range(12),
)
def test_an_image_is_read_at_its_own_pixels_in_the_colours_shown(picture, paint, expected):
    assert parse_page(pdf(picture, paint + DRAW, BOX)) == Page(expected, (72, 144))


@pytest.mark.parametrize("rotation", [0, 90, 180, 270, -90])
@pytest.mark.parametrize("sideways", [False, True])
@pytest.mark.parametrize(("x", "y"), [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_a_page_is_turned_as_it_is_shown(rotation, sideways, x, y):
    """Worked out from the matrix: it takes the image's bottom left corner to (0, 0), y upwards."""
    expected, dpi = PIXELS[::y, ::x], (72, 144)
    content = f"{61 * x} 0 0 {20 * y} {61 * (x < 0)} {20 * (y < 0)} cm /Im Do"
    if sideways:
        expected, dpi, content = np.rot90(expected), dpi[::-1], "0 1 -1 0 20 0 cm " + content
    page = parse_page(pdf(SCAN, content, f"/MediaBox [-5 -9 70 90] /Rotate {rotation}"))
    assert np.array_equal(array(page.image), np.rot90(expected, -rotation // 90))
    assert page.dpi == (dpi[::-1] if rotation % 180 else dpi)


def test_mupdf_shows_a_turned_page_the_same_way(tool, tmp_path):
    (tmp_path / "a.pdf").write_bytes(
        pdf(SCAN, "0 61 40 0 0 0 cm /Im Do", "/MediaBox [0 0 40 61] /Rotate 270")
    )
    tool("mutool", "draw", "-r", 72, "-o", tmp_path / "a.pgm", tmp_path / "a.pdf")
    assert read_page(tmp_path / "a.pdf").image == read_page(tmp_path / "a.pgm").image


@settings(max_examples=40)
@given(
    size=st.tuples(st.integers(1, 40), st.integers(1, 61)),
    place=st.lists(st.integers(50, 500_000).map(lambda n: n / 100), min_size=4, max_size=4),
    rotation=st.sampled_from([0, 90]),
    stencil=st.booleans(),
)
def test_no_size_or_place_resamples_the_image(size, place, rotation, stencil):
    paper = PAPER[: size[0], : size[1]]
    content = "{} 0 0 {} {} {} cm /Im Do".format(*place)
    picture = image(paper, "/ImageMask true") if stencil else image(paper)
    page = parse_page(pdf(picture, content, f"/MediaBox [0 0 10001 10001] /Rotate {rotation}"))
    assert np.array_equal(array(page.image), np.rot90(~paper, -rotation // 90))


def test_an_image_inside_a_form_or_inside_the_content():
    wrapped = form("/BBox [0 0 61 20] /Matrix [0 2 -2 0 40 0]", DRAW)
    page = parse_page(pdf(SCAN, "0.5 0 0 0.25 3 4 cm /X Do", "/MediaBox [0 0 50 50]", wrapped))
    assert page == Page(Graymap(np.rot90(PIXELS)), (144, 144))
    inline = "61 0 0 20 0 0 cm BI /W 2 /H 1 /BPC 8 /CS/G /F/AHx ID 1080> EI"
    assert parse_page(pdf(SCAN, inline, BOX)).image == Graymap([[16, 128]])


def test_a_unit_that_is_an_object_of_its_own():
    assert parse_page(pdf(SCAN, DRAW, BOX + "/UserUnit 6 0 R", b"2")).dpi == (36, 72)


def test_a_colour_key_is_refused_only_if_it_hides_a_pixel():
    def keyed(pixels):
        return pdf(image(pixels, "/ColorSpace/DeviceGray /Mask [7 7]"), DRAW, BOX)

    assert parse_page(keyed(PIXELS & 0xF0)).image == Graymap(PIXELS & 0xF0)
    with pytest.raises(InputError, match="hides part"):
        parse_page(keyed(PIXELS & 0x0F))


@pytest.mark.parametrize("coding", CODINGS, ids=str)
@pytest.mark.parametrize("place", ["object", "form", "flate", "inline"])
def test_fax_data_is_read_only_if_it_is_sound(coding, place):
    k, aligned = coding[2]["k"], str("byte_aligned" in coding[2]).lower()
    ends = str(coding[0] == "group3").lower()
    aligned = "false" if ends == "true" else aligned  # PDFium skips the zeros before a line's end.
    options = f"<</K {k} /Columns 61 /EncodedByteAlign {aligned} /EndOfLine {ends}>>"

    def holding(data):
        if place == "inline":
            entries = f"/W 61 /H 40 /IM true /F [/AHx /CCF] /DP [null {options}]"
            return pdf(SCAN, f"61 0 0 20 0 0 cm BI {entries} ID {data.hex()}> EI", BOX)
        entries = f"/Filter/CCITTFaxDecode /DecodeParms {options}"
        if place == "flate":
            entries = f"/Filter [/FlateDecode /CCITTFaxDecode] /DecodeParms [null {options}]"
            data = zlib.compress(data)
        picture = image(PAPER, "/ColorSpace/DeviceGray " + entries, data)
        return pdf(
            picture, "/X Do" if place == "form" else DRAW, BOX, form("/BBox [0 0 61 20]", DRAW)
        )

    data = coded(BITS, *coding[:2])
    with pikepdf.explicit_conversion() if place in ("inline", "form") else nullcontext():
        assert parse_page(holding(data)).image == BITS  # Whatever the program has set in pikepdf.
    for damaged in data[:99], data[:99] + bytes(len(data) - 120) + data[-21:]:
        with pytest.raises(InputError, match="corrupt or cut short"):
            parse_page(holding(damaged))


def test_a_larger_unit_lowers_the_resolution(tool, tmp_path):
    (tmp_path / "a").write_bytes(pdf(SCAN, DRAW, BOX + "/UserUnit 2.5"))
    packed = tool("qpdf", "--object-streams=generate", tmp_path / "a", "-")
    assert b"UserUnit" not in packed
    assert read_page(tmp_path / "a").dpi == parse_page(packed).dpi == (28.8, 57.6)


@pytest.mark.parametrize("bits", [1, 2, 4, 8, 16])
@pytest.mark.parametrize(("space", "channels"), [("Gray", 1), ("RGB", 3), ("CMYK", 4)])
def test_data_of_any_depth_is_whole_until_a_row_is_missing(bits, space, channels):
    size = f"/Subtype/Image /Width 61 /Height 40 /BitsPerComponent {bits} /ColorSpace/Device{space}"
    row = bytes((61 * bits * channels + 7) // 8)
    page = parse_page(pdf(stream(size, row * 40 + b"\n"), DRAW, BOX))
    assert set(array(as_graymap(page.image)).ravel()) == {255 if space == "CMYK" else 0}
    with pytest.raises(InputError, match="cut short"):
        parse_page(pdf(stream(size, (row * 40)[:-1]), DRAW, BOX))


def test_a_length_that_was_rounded_gives_a_whole_resolution():
    assert parse_page(pdf(SCAN, "21.53 0 0 14.73 0 0 cm /Im Do", BOX)).dpi == (204, 195.519)


def test_a_page_size_that_was_rounded_is_no_crop():
    assert parse_page(pdf(SCAN, DRAW, "/MediaBox [0 0 60.2 19.2]")).image == GREY


def test_nor_is_a_clipping_path_that_was_rounded(caplog):
    wide = np.tile(PIXELS, 41)
    content, box = "606.9 0 0 10 0 0 cm /Im Do", "/MediaBox [0 0 607 10]"
    clipped = pdf(image(wide), "0 0 606 10 re W n " + content, box)
    wrapped = pdf(image(wide), "/X Do", box, form("/BBox [0 0 606 10]", content))
    assert parse_page(clipped).image == parse_page(wrapped).image == Graymap(wide)
    assert not caplog.records  # pypdfium2's warnings would reach standard error.


def test_pillows_pdf_and_its_pages(tmp_path):
    path = tmp_path / "book.pdf"
    pages = [Pillow.fromarray(pixels) for pixels in (PAPER, PIXELS, COLOUR)]
    pages[0].save(path, save_all=True, append_images=pages[1:], dpi=(204, 98))
    fax, grey, colour = read_pages(path)
    assert count_pages(path) == 3
    assert fax == Page(BITS, (204, 98))
    assert grey.image == parse_page(saved(PIXELS, "JPEG")).image == read_page(path, 2).image
    assert colour.image == parse_page(saved(COLOUR, "JPEG")).image
    with pytest.raises(InputError, match=r"3 pages.*--page"):
        read_page(path)


@pytest.mark.parametrize("options", [[], ["-z"], ["-n", "-p", "A4"]])
@pytest.mark.parametrize(("pixels", "compression"), [(PAPER, "group4"), (PIXELS, "tiff_lzw")])
def test_the_pdf_of_tiff2pdf(tool, tmp_path, options, pixels, compression):
    (tmp_path / "a").write_bytes(saved(pixels, "TIFF", compression=compression, dpi=(300, 150)))
    tool("tiff2pdf", *options, "-o", tmp_path / "b", tmp_path / "a")
    assert read_page(tmp_path / "b") == read_page(tmp_path / "a")


@pytest.mark.parametrize(
    ("pixels", "kind", "options"),
    [
        (PAPER, "TIFF", {"compression": "group4"}),
        (PAPER, "PNG", {}),
        (COLOUR, "PNG", {}),
        (PIXELS, "JPEG", {}),
        (PIXELS, "JPEG", {"progressive": True}),
    ],
)
def test_the_pdf_of_img2pdf(pixels, kind, options):
    exif = Pillow.Exif()
    exif[274] = 1 if kind == "TIFF" else 6
    scan = saved(pixels, kind, dpi=(300, 200), exif=exif, **options)
    assert parse_page(img2pdf.convert(scan)) == parse_page(scan)


TEXT = "BT /F 9 Tf {} Tr (word) Tj ET"
NOTE = "/Annots [<</Type/Annot /Subtype/Text /Rect [0 0 9 9] /Contents (note)>>]"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (pdf(SCAN, DRAW + TEXT.format(3), BOX), "an OCR layer"),
        (pdf(SCAN, DRAW + TEXT.format(0), BOX), "text beside"),
        (pdf(SCAN, TEXT.format(0), BOX), "no image"),
        (pdf(SCAN, DRAW + DRAW, BOX), "2 images"),
        (pdf(SCAN, DRAW + "0 0 9 9 re f", BOX), "drawings"),
        (pdf(SCAN, "/X Do", BOX, form("/BBox [0 0 61 20]", DRAW + "0 0 9 9 re f")), "drawings"),
        (pdf(SCAN, DRAW, BOX + NOTE), "annotations"),
        (pdf(SCAN, DRAW, BOX + "/CropBox [0 5 61 20]"), "cropped"),
        (pdf(STENCIL, DRAW, "/MediaBox [0 0 50 20] /Rotate 90"), "cropped"),
        (pdf(SCAN, "0 0 30 20 re W n " + DRAW, BOX), "hides part"),
        (pdf(STENCIL, "0 0 30 20 re W n " + DRAW, BOX), "hides part"),
        (pdf(SCAN, "/X Do", BOX, form("/BBox [0 0 30 20]", DRAW)), "hides part"),
        (pdf(STENCIL, "/X Do", BOX, form("/BBox [0 0 30 20]", DRAW)), "hides part"),
        (
            pdf(image(PIXELS, "/ColorSpace/DeviceGray /Mask 6 0 R"), DRAW, BOX, STENCIL),
            "hides part",
        ),
        (pdf(SCAN, "1 0.02 -0.02 1 2 2 cm " + DRAW, "/MediaBox [0 0 70 30]"), "slant"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_anything_else_is_refused_with_a_remedy_that_works(tool, tmp_path, data, cause):
    (tmp_path / "IN").write_bytes(data)
    with pytest.raises(InputError, match=cause) as refusal:
        read_page(tmp_path / "IN")
    remedy = re.findall("`(.*?)`", str(refusal.value))[-1].split()
    tool(*(tmp_path / word if word.isupper() else word for word in remedy))
    [made] = tmp_path.glob("NAME*")
    assert len(np.unique(array(as_graymap(read_page(made).image)))) > 1


@pytest.mark.parametrize("password", ["", "secret"])
def test_an_encrypted_file_is_refused_with_a_remedy_that_works(tool, tmp_path, password):
    plain, locked, opened = (tmp_path / name for name in "abc")
    plain.write_bytes(pdf(SCAN, DRAW, BOX))
    tool("qpdf", "--encrypt", password, "owner", 256, "--", plain, locked)
    with pytest.raises(InputError, match=r"encrypted.*qpdf --decrypt IN OUT.*--password"):
        read_page(locked)
    tool("qpdf", "--decrypt", locked, opened, *[f"--password={password}"] * bool(password))
    assert read_page(opened).image == GREY


JPEG, FLATE = saved(PIXELS, "JPEG"), zlib.compress(PIXELS.tobytes())


@pytest.mark.parametrize(
    ("pixels", "entries", "data"),
    [
        (PIXELS, "/ColorSpace/DeviceGray /Filter/DCTDecode", JPEG[:-300]),
        (PIXELS, "/ColorSpace/DeviceGray /Filter/DCTDecode", JPEG[:-300] + JPEG[-2:]),
        (PIXELS, "/ColorSpace/DeviceGray /Filter/DCTDecode", b"no JPEG"),
        (PIXELS, "/ColorSpace/DeviceGray /Filter/FlateDecode", FLATE[:-300]),
        (PIXELS, "/ColorSpace/DeviceGray /Filter/FlateDecode", FLATE[:99] + b"?" + FLATE[100:]),
        (PIXELS, "/ColorSpace/DeviceGray /Filter/FlateDecode", zlib.compress(bytes(2000))),
        (PIXELS, "/ColorSpace/DeviceGray", bytes(2000)),
        (PIXELS, "/ColorSpace/DeviceGray /Filter/Unknown", FLATE),
        (PAPER, "/ColorSpace/DeviceGray /Filter/JBIG2Decode", bytes(range(200))),
        (PAPER, "/ImageMask true /Filter/JBIG2Decode", bytes(range(200))),
        (PAPER, "/ColorSpace/DeviceGray /Filter/JBIG2Decode", JBIG2[:-99]),
        (PAPER, "/ColorSpace/DeviceGray /Filter/JBIG2Decode", JBIG2[:35]),
        (PIXELS, "/ColorSpace/DeviceGray /Filter/DCTDecode", saved(PIXELS[:16], "JPEG")),
        (PIXELS, "/ColorSpace/DeviceGray /Filter/JPXDecode", saved(PIXELS, "JPEG2000")[:-300]),
        (PIXELS, "/ColorSpace/DeviceGray /Filter/RunLengthDecode", b"\x81x" * 19 + b"\x80"),
    ],
    ids=range(15),
)
def test_a_damaged_image_is_refused(pixels, entries, data):
    with pytest.raises(InputError, match="cut short"):
        parse_page(pdf(image(pixels, entries, data), DRAW, BOX))


def test_a_truncated_file_is_refused():
    data = pdf(SCAN, DRAW, BOX)
    for length in (9, len(data) // 2, len(data) - 30):
        with pytest.raises(InputError, match="cut short"):
            parse_page(data[:length])
