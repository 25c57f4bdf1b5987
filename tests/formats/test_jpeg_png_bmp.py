import struct
import zlib
from itertools import product

import numpy as np
import pytest
from PIL import Image as Pillow
from PIL import PngImagePlugin

from reference.errors import InputError
from reference.formats.images import parse_page
from reference.formats.netpbm import write_pbm, write_pgm
from reference.formats.page import AspectRatio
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
    plain, body = saved(PIXELS, "PNG"), name + start + zlib.compress(b" " * 3_000_000)
    chunk = (len(body) - 4).to_bytes(4) + body + zlib.crc32(body).to_bytes(4)
    for place in 33, len(plain) - 12:
        assert parse_page(plain[:place] + chunk + plain[place:]).image == GREY


def test_pillows_own_limits_are_left_as_they_were():
    before = Pillow.MAX_IMAGE_PIXELS, PngImagePlugin.MAX_TEXT_CHUNK
    with pytest.raises(InputError):
        parse_page(JPEG[:99])
    assert None not in before
    assert before == (Pillow.MAX_IMAGE_PIXELS, PngImagePlugin.MAX_TEXT_CHUNK)


def bmp(width, height, bits, greys, raster, compression=0):
    palette = b"".join(bytes([grey] * 3 + [0]) for grey in greys)
    header = struct.pack(
        "<3I2H6I", 40, width, height, 1, bits, compression, len(raster), 0, 0, len(greys), 0
    )
    start = 14 + len(header) + len(palette)
    return b"BM" + struct.pack("<3I", start + len(raster), 0, start) + header + palette + raster


def test_run_length_bmp_with_an_odd_number_of_plain_pixels():
    """Three pixels as they are, then a run of two. Pillow before 13 loses the third."""
    data = bmp(5, 1, 4, range(0, 256, 17), b"\0\3\x12\x30\2\x45\0\0\0\1", compression=2)
    assert levels(data).tolist() == [[17, 34, 51, 68, 85]]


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
