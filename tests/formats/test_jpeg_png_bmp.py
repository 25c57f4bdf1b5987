import io
import struct
import zlib
from itertools import product

import numpy as np
import pytest

from reference.errors import InputError
from reference.formats import pillow
from reference.formats.extras import version_of
from reference.formats.images import parse_page
from reference.formats.netpbm import write_pbm, write_pgm
from reference.formats.page import AspectRatio
from reference.formats.reading import find_pages
from reference.formats.samples import grey_page
from reference.internal.png_chunks import SIGNATURE, chunk
from tests.formats.pictures import BITS, COLOUR, GREY, PAPER, PIXELS, levels, saved
from tests.formats.tiff_files import tiff

JPEG = saved(PIXELS, "JPEG")
AFTER_JFIF = 20


def segment(marker, body):
    return bytes([0xFF, marker]) + (len(body) + 2).to_bytes(2) + body


def exif(tags):
    return b"Exif\0\0" + tiff([([], {273: None, 279: None} | tags)], ">")


def jpeg(tags=None, jfif=None):
    """`jfif` is the unit, and the dots across and down."""
    first = segment(0xE0, b"JFIF\0\1\1" + struct.pack(">B2H2x", *jfif)) if jfif else b""
    return JPEG[:2] + first + (segment(0xE1, exif(tags)) if tags else b"") + JPEG[AFTER_JFIF:]


STATED = {282: (5, [300, 1]), 283: (5, [150, 1])}


@pytest.mark.parametrize(
    ("tags", "jfif", "dpi"),
    [
        (None, (1, 204, 98), (204, 98)),
        (None, (2, 100, 50), (254, 127)),
        (None, (0, 2, 1), AspectRatio(2, 1)),
        (None, (0, 1, 1), None),
        (None, (1, 0, 0), None),
        (STATED, None, (300, 150)),
        (STATED, (0, 2, 1), (300, 150)),
        (STATED, (1, 0, 0), (300, 150)),
        (STATED, (1, 200, 100), (200, 100)),
        (STATED | {296: [3]}, None, (762, 381)),
        (STATED | {296: [1]}, None, AspectRatio(300, 150)),
        ({282: [300]}, None, (300, 300)),
        ({274: [1]}, None, None),
    ],
    ids=str,
)
def test_a_jpegs_resolution_is_as_stated(tags, jfif, dpi):
    found = parse_page(jpeg(tags, jfif)).dpi
    assert (found, type(found)) == (dpi, type(dpi))


@pytest.mark.parametrize("tag", [256, 271, 282, 283, 296, 305, 34665, 34853])
def test_no_mistyped_exif_tag_hides_the_picture_or_its_rotation(tag):
    expected = np.rot90(levels(JPEG), -1)
    for value in product([1, 2, 3, 5, 7, 10, 12, 99], [[], [0, 0], [3], [51, 48, 48, 0, 0, 0]]):
        data = jpeg(STATED | {274: [6], 296: [2], tag: value})
        assert np.array_equal(levels(data), expected), value


@pytest.mark.parametrize(
    "junk", [b"", b"MM", b"MM\0*\0\0\1\0", b"II*\0\x08\0\0\0\xff\xff", b"?" * 30]
)
@pytest.mark.parametrize(
    ("marker", "name"),
    [
        (0xE1, b"Exif\0\0"),
        (0xE2, b"MPF\0"),
        (0xE2, b"ICC_PROFILE\0"),
        (0xED, b"Photoshop 3.0\08BIM"),
        (0xEE, b"Adobe"),
        (0xE0, b"JFIF\0"),
    ],
)
def test_unreadable_metadata_is_passed_over(marker, name, junk):
    data = JPEG[:2] + segment(marker, name + junk) + JPEG[AFTER_JFIF:]
    assert parse_page(data).image == parse_page(JPEG).image


@pytest.mark.parametrize(
    "options", ["", "-optimize", "-progressive", "-restart 1", "-restart 3B -progressive", "-rgb"]
)
def test_a_jpeg_that_ends_early_is_refused_wherever_that_is(tool, options):
    data = tool("cjpeg", *options.split(), stdin=b"P6 61 40 255 " + COLOUR.tobytes())
    assert parse_page(data) == parse_page(tool("djpeg", stdin=data))
    assert parse_page(data + b"more after the end") == parse_page(data)
    scan = data.rindex(b"\xff\xda") + 16
    restarts = [at for at in range(scan, len(data)) if data[at : at + 2] == b"\xff\xd0"]
    for end in [*range(scan, len(data) - 4, 97), len(data) - 5, *restarts]:
        with pytest.raises(InputError, match="cut short"):
            parse_page(data[:end] + b"\xff\xd9")


def test_arithmetic_jpeg(tool):
    data = tool("cjpeg", "-arithmetic", stdin=write_pgm(GREY))
    assert parse_page(data) == parse_page(tool("djpeg", stdin=data))


def test_a_jpeg_that_gives_its_height_last():
    height = JPEG.index(b"\xff\xc0") + 5
    data = JPEG[:height] + b"\0\0" + JPEG[height + 2 : -2] + segment(0xDC, b"\0\x28") + JPEG[-2:]
    assert parse_page(data) == parse_page(JPEG)


@pytest.mark.parametrize(
    ("frame", "feature"),
    [(b"\xff\xc1\0\x0b\x0c", "12-bit"), (b"\xff\xc5\0\x0b\x08", "hierarchical")],
)
def test_rare_jpegs_are_refused_by_name(frame, feature):
    with pytest.raises(InputError, match=f"{feature} JPEG is not read"):
        parse_page(JPEG.replace(b"\xff\xc0\0\x0b\x08", frame))


@pytest.mark.parametrize(
    ("name", "start"),
    [(b"zTXt", b"note\0\0"), (b"iTXt", b"XML:com.adobe.xmp\0\1\0\0\0"), (b"iCCP", b"profile\0\0")],
)
def test_a_png_with_much_metadata(name, start):
    plain, notes = saved(PIXELS, "PNG"), chunk(name, start + zlib.compress(b" " * 3_000_000))
    for place in 33, len(plain) - 12:
        assert parse_page(plain[:place] + notes + plain[place:]).image == GREY


def png_file(width, height, depth, colour_type, rows, extra=b"", interlace=0):
    header = struct.pack(">2I5B", width, height, depth, colour_type, 0, 0, interlace)
    pixels = chunk(b"IDAT", zlib.compress(rows))
    return SIGNATURE + chunk(b"IHDR", header) + extra + pixels + chunk(b"IEND", b"")


@pytest.mark.parametrize(
    ("depth", "colour_type", "interlace", "size"),
    [(8, 0, 0, 24), (1, 0, 0, 8), (16, 6, 0, 164), (8, 0, 1, 28), (1, 0, 1, 16)],
)
def test_a_png_whose_rows_end_early_is_refused(depth, colour_type, interlace, size):
    """At 5x4 pixels, interlacing has passes of 1x1, 1x1, none, 1x1, 3x1, 2x2 and 5x2."""
    assert not levels(png_file(5, 4, depth, 0, bytes(200), interlace=interlace)).any()
    parse_page(png_file(5, 4, depth, colour_type, bytes(size), interlace=interlace))
    for length in range(size):
        with pytest.raises(InputError, match="cut short"):
            parse_page(png_file(5, 4, depth, colour_type, bytes(length), interlace=interlace))


def test_a_palette_that_ends_early_is_refused():
    for data in (
        png_file(2, 1, 8, 3, b"\0\1\2", chunk(b"PLTE", b"abcdef")),
        bmp(2, 1, 8, [9, 99], b"\1\2\0\0"),
    ):
        with pytest.raises(InputError, match="cut short"):
            parse_page(data)


def test_the_low_byte_of_deep_colour_counts():
    """0x00FF is one level above black. The second pixel differs from the key in a low byte."""
    rows = b"\0" + b"\0\xff" * 3 + b"\0\1" * 3 + b"\0\2" * 3
    data = png_file(3, 1, 16, 2, rows, chunk(b"tRNS", b"\0\2" * 3))
    assert levels(data).tolist() == [[1, 0, 255]]


XMP = b'<rdf:Description tiff:Orientation="6"/>'
IN_HEX = b"\nexif\n 32\n" + exif({274: [6]}).hex().encode()


@pytest.mark.parametrize(
    ("name", "body"),
    [
        (b"iTXt", b"XML:com.adobe.xmp\0\0\0\0\0" + XMP),
        (b"iTXt", b"XML:com.adobe.xmp\0\1\0en\0\0" + zlib.compress(XMP)),
        (b"tEXt", b"Raw profile type exif\0" + IN_HEX),
        (b"zTXt", b"Raw profile type exif\0\0" + zlib.compress(IN_HEX)),
    ],
    ids=range(4),
)
def test_an_orientation_in_a_pngs_text(name, body):
    assert levels(png_file(2, 1, 8, 0, b"\0\1\2", chunk(name, body))).tolist() == [[1], [2]]


def animation(disposal, blends, stated=3, last=b"\0\x50\xff"):
    """Two pixels with alpha. Frame 2 has a clear and a grey one. Frame 3 covers only the first."""

    def control(number, width, disposal=0, blends=0):
        return chunk(
            b"fcTL", struct.pack(">5I2H2B", number, width, 1, 0, 0, 1, 1, disposal, blends)
        )

    start = chunk(b"acTL", struct.pack(">2I", stated, 0)) + control(0, 2)
    later = [control(1, 2, disposal, blends), b"\0\x30\0\x40\xff", control(3, 1), last]
    later[1::2] = [chunk(b"fdAT", n.to_bytes(4) + zlib.compress(later[n - 1])) for n in (2, 4)]
    first = png_file(2, 1, 8, 4, b"\0\x10\xff\x20\xff", start)
    return first[:-12] + b"".join(later) + first[-12:]


@pytest.mark.parametrize(("blends", "under_the_clear_pixel"), [(0, 255), (1, 0x10)])
@pytest.mark.parametrize(("disposal", "left_over"), [(0, 0x40), (1, 255), (2, 0x20)])
def test_the_frames_of_an_animated_png(blends, under_the_clear_pixel, disposal, left_over):
    frames = [levels(animation(disposal, blends), page).tolist() for page in (1, 2, 3)]
    assert frames == [[[0x10, 0x20]], [[under_the_clear_pixel, 0x40]], [[0x50, left_over]]]


def film(side, frames):
    """A black canvas, on which each later frame paints one more pixel of the first row white."""
    chunks = b""
    for n in range(1, frames):
        chunks += chunk(b"fcTL", struct.pack(">5I2H2B", 2 * n - 1, 1, 1, n, 0, 1, 1, 0, 0))
        chunks += chunk(b"fdAT", (2 * n).to_bytes(4) + zlib.compress(b"\0\xff"))
    start = chunk(b"acTL", struct.pack(">2I", frames, 0))
    start += chunk(b"fcTL", struct.pack(">5I2H2B", 0, side, side, 0, 0, 1, 1, 0, 0))
    first = png_file(side, side, 1, 0, bytes(side * (1 + side // 8)), start)
    return first[:-12] + chunks + first[-12:]


def test_each_frame_is_decoded_once_and_may_be_read_in_any_order(monkeypatch):
    calls, png_rows = [], pillow.png_rows
    monkeypatch.setattr(pillow, "png_rows", lambda *given: calls.append(1) or png_rows(*given))
    pages = find_pages(io.BytesIO(film(32, 30)))
    assert [grey_page(read()).image.ink() for read in pages] == [1024 - n for n in range(30)]
    assert len(calls) <= 31
    assert [grey_page(pages[n]()).image.ink() for n in (7, 7, 2, 20)] == [1017, 1017, 1022, 1004]


def test_an_animation_on_a_huge_canvas_is_refused():
    with pytest.raises(InputError, match=r"animation has over 2\^26 pixels"):
        parse_page(film(8200, 2), 2)


def test_jpeg_2000_is_refused_by_name_with_a_remedy_that_works(tool):
    for bare in False, True:
        data = saved(PIXELS, "JPEG2000", no_jp2=bare)
        with pytest.raises(InputError, match=r"JPEG 2000 is not read.*convert IN OUT\.png"):
            parse_page(data)
        assert parse_page(tool("convert", "-", "png:-", stdin=data)).image == GREY


def test_an_animation_that_ends_early_is_refused():
    for data in animation(0, 0, stated=4), animation(0, 0, last=b"\0\x50"):
        with pytest.raises(InputError, match="cut short"):
            parse_page(data, 3)


def bmp(width, height, bits, greys, raster, compression=0):
    palette = b"".join(bytes([grey] * 3 + [0]) for grey in greys)
    header = struct.pack(
        "<3I2H6I", 40, width, height, 1, bits, compression, len(raster), 0, 0, len(greys), 0
    )
    start = 14 + len(header) + len(palette)
    return b"BM" + struct.pack("<3I", start + len(raster), 0, start) + header + palette + raster


def test_a_bmp_whose_rows_end_early_is_refused():
    for raster, compression in (b"\1\0\1\0", 0), (b"\3\1\0\0\0\1", 1):
        with pytest.raises(InputError, match="cut short"):
            parse_page(bmp(3, 2, 8, [9, 99], raster, compression))


def test_run_length_bmp_with_an_odd_number_of_plain_pixels(monkeypatch):
    """Three pixels as they are, then a run of two. Pillow before 13 loses the third."""
    data = bmp(5, 1, 4, range(0, 256, 17), b"\0\3\x12\x30\2\x45\0\0\0\1", compression=2)
    if version_of("PIL") >= [13]:
        assert levels(data).tolist() == [[17, 34, 51, 68, 85]]
    monkeypatch.setattr("PIL.__version__", "11.3.0")
    with pytest.raises(InputError, match="odd run of plain 4-bit pixels"):
        parse_page(data)
    even = b"\0\6\x12\x30\3\0\1\x50\0\0\0\1"  # Its pixels look like an odd run.
    data = bmp(7, 1, 4, range(0, 256, 17), even, compression=2)
    assert levels(data).tolist() == [[17, 34, 51, 0, 0, 51, 85]]


@pytest.mark.parametrize(
    ("data", "row"),
    [
        (bmp(3, 1, 8, [0, 255], b"\1\0\1\0"), [255, 0, 255]),
        (bmp(3, 1, 4, [0, 255], b"\x10\x10\0\0"), [255, 0, 255]),
        (bmp(3, 1, 1, [255, 0], b"\x40\0\0\0"), [255, 0, 255]),
        (bmp(3, 1, 4, range(16), b"\x12\xf0\0\0"), [1, 2, 15]),
        (bmp(3, 1, 8, [0, 255], b"\2\1\1\0\0\1", compression=1), [255, 255, 0]),
    ],
    ids=range(5),
)
def test_a_bmps_depth_does_not_follow_from_its_palette(data, row):
    assert levels(data).tolist() == [row]


@pytest.mark.parametrize("system", ["-windows", "-os2"])
@pytest.mark.parametrize("bits", [1, 4, 8, 24])
def test_the_bmp_of_netpbm(tool, system, bits):
    assert parse_page(tool("ppmtobmp", system, f"-bpp={bits}", stdin=write_pbm(BITS))).image == BITS


def test_a_rare_bmp_is_refused_by_name_with_a_remedy_that_works(tool):
    data = tool(
        "convert",
        "-",
        "-type",
        "truecoloralpha",
        "-define",
        "bmp:subtype=ARGB4444",
        "bmp:-",
        stdin=write_pbm(BITS),
    )
    with pytest.raises(InputError, match=r"bitfields layout is not read.*convert IN OUT\.png"):
        parse_page(data)
    assert np.array_equal(levels(tool("convert", "-", "png:-", stdin=data)) > 128, PAPER)
