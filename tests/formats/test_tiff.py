import io
import re
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image as Pillow

from reference.coding import jbig
from reference.errors import InputError
from reference.formats.images import count_pages, parse_page, read_page
from reference.formats.netpbm import write_pbm, write_pgm
from reference.formats.page import AspectRatio
from reference.image import Bitmap
from tests.formats.pictures import (
    BITS,
    COLOUR,
    GREY,
    PAPER,
    PIXELS,
    levels,
    luma_over_white,
    saved,
)
from tests.formats.tiff_files import ALPHA, BLACK_IS_ZERO, CMYK, KINDS, RGB, Kind, tiff
from tests.helpers.arrays import array
from tests.helpers.strategies import bitmaps
from tests.scripts.tiff_sweep import CASES, verdict

EIGHT_BITS = Kind(BLACK_IS_ZERO, 8)
SIZE = {256: [61], 257: [40]}
COLOUR_PPM = b"P6 61 40 255 " + COLOUR.tobytes()


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_every_kind_of_sample_in_every_layout(kind):
    layouts = [
        {},
        {"order": ">", "rows": 8, "reverse": True},
        {"big": True, "tile": (16, 16), "deflate": 2 if kind.bits in (8, 16) else 1},
        {"order": ">", "big": True, "rows": 1, "deflate": 2 if kind.bits in (8, 16) else 1},
        {"order": ">", "tile": (32, 16), "deflate": 1, "reverse": True},
    ]
    for planar, layout in product((False, True), layouts):
        assert np.array_equal(levels(kind.file(planar=planar, **layout)), kind.levels()), layout


def test_a_part_of_the_sweep_through_libtiff_and_netpbm(tool, tmp_path):
    tool.require("tiffcp", "tiffset", "tifftopnm")
    verdicts = {case: verdict(*case, tmp_path) for case in CASES[::61]}
    assert not {case: result for case, result in verdicts.items() if "WRONG" in result}
    read = [result for result in verdicts.values() if result.startswith("equal")]
    assert read.count("equal to Netpbm") > len(read) / 4 > len(verdicts) / 8


GREY_SOURCES = [
    *((write_pbm(BITS), options) for options in ["-none", "-g3", "-g3 -2d -fill", "-g4"]),
    (write_pbm(BITS), "-g4 -lsb2msb -rowsperstrip=7"),
    (write_pgm(GREY), "-lzw -predictor=2"),
    (b"P5 61 40 3 " + (PIXELS >> 6).tobytes(), "-packbits"),
    (b"P5 61 40 15 " + (PIXELS >> 4).tobytes(), "-none"),
    (b"P5 61 40 1023 " + (PIXELS.astype(">u2") * 4).astype(">u2").tobytes(), "-none"),
    (b"P5 61 20 65535 " + PIXELS.tobytes(), "-flate"),
]


@pytest.mark.parametrize(
    ("source", "options"),
    [
        *GREY_SOURCES,
        *((source, f"{options} -miniswhite") for source, options in GREY_SOURCES),
        (b"P6 61 40 255 " + (COLOUR & 0x80).tobytes(), "-indexbits=1,2,4,8"),
        (COLOUR_PPM, "-truecolor"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_netpbm_writes(tool, tmp_path, source, options):
    tool("pamtotiff", *options.split(), "-output", tmp_path / "a", stdin=source)
    assert read_page(tmp_path / "a") == parse_page(tool("tifftopnm", "-byrow", tmp_path / "a"))


@pytest.mark.parametrize(
    "command",
    [
        "convert A -colorspace YCbCr -compress none tif:B",
        "convert A -colorspace YCbCr -compress lzw tif:B",
        "tiffcp -c jpeg -r 16 A B",
        "tiffcp -c jpeg -t -w 32 -l 16 A B",
    ],
)
def test_ycbcr_equals_libtiffs_reading(tool, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "A").write_bytes(saved(COLOUR, "TIFF"))
    tool(*command.split())
    tool("tiff2rgba", "B", "C")
    assert b"YCbCr" in tool("tiffinfo", "B")
    assert read_page("B") == read_page("C")


def test_subsampled_ycbcr():
    """Four values of Y, then Cb and Cr. At 128 those add no colour."""
    tags = {256: [2], 257: [2], 258: [8] * 3, 262: [6], 277: [3]}
    assert levels(tiff([([bytes([1, 2, 3, 4, 128, 128])], tags)])).tolist() == [[1, 2], [3, 4]]


def test_lab_colour():
    Pillow.fromarray(COLOUR).convert("LAB").save(file := io.BytesIO(), "TIFF")
    expected = luma_over_white(np.asarray(Pillow.open(file).convert("RGB")) / 255)
    assert np.array_equal(levels(file.getvalue()), expected)


@pytest.mark.parametrize("pixels", [PIXELS, COLOUR], ids=["grey", "colour"])
def test_old_style_jpeg_whose_options_point_into_the_file(pixels):
    stream, channels = saved(pixels, "JPEG", subsampling=0), pixels[0, 0].size
    scan = stream.index(b"\xff\xda") + 8 + 2 * channels
    tags = SIZE | {258: [8] * channels, 259: [6], 262: [1 if channels == 1 else 6], 277: [channels]}
    tags |= {273: [108 + scan], 279: [len(stream) - scan], 512: [1], 513: [108], 514: [scan]}
    data = tiff([([bytes(100) + stream], tags | {530: [1, 1]})])
    assert abs(levels(data) - levels(stream)).max() <= 1  # libtiff and libjpeg round differently.
    short = tags | {279: [len(stream) - scan - 300], 530: [1, 1]}
    with pytest.raises(InputError, match="cut short"):
        parse_page(tiff([([bytes(100) + stream], short)]))


def test_thunderscan():
    """Each byte from 0xC0 up gives one sample as it is."""
    tags = {256: [4], 257: [1], 258: [4], 259: [32809], 262: [0]}
    assert levels(tiff([([b"\xc0\xc1\xce\xcf"], tags)])).tolist() == [[255, 238, 17, 0]]


@pytest.mark.parametrize("fill_order", ["msb2lsb", "lsb2msb"])
@pytest.mark.parametrize("sense", ["-minisblack", "-miniswhite"])
def test_jbig_as_libtiff_writes_it(tool, tmp_path, sense, fill_order):
    tool.path("tiffcp", offering="jbig")
    tool("pamtotiff", sense, "-rowsperstrip=40", "-output", tmp_path / "a", stdin=write_pbm(BITS))
    tool("tiffcp", "-c", "jbig", "-f", fill_order, tmp_path / "a", tmp_path / "b")
    assert read_page(tmp_path / "b").image == BITS


def test_jbig_in_several_strips():
    strips = [jbig.encode(Bitmap(61, BITS.rows[top : top + 16])) for top in (0, 16, 32)]
    tags = SIZE | {259: [9], 262: [0], 278: [16]}
    assert parse_page(tiff([(strips, tags)])).image == BITS
    with pytest.raises(InputError, match="corrupt"):
        parse_page(tiff([(strips[::-1], tags)]))


@pytest.mark.parametrize(
    ("tags", "storage"),
    [
        ({279: None}, {}),
        ({279: None}, {"deflate": 1}),
        ({279: [0]}, {"deflate": 1}),
        ({279: [99999]}, {}),
        ({278: [2**32 - 1]}, {}),
        ({278: None, 277: None, 259: None, 284: None}, {}),
        ({258: [8, 8, 8]}, {}),
        ({317: [2]}, {}),
        ({256: (9, [37]), 339: [4]}, {}),
        ({274: [0], 282: (2, b"300\0"), 254: (2, b"x\0"), 700: (99, b"odd")}, {}),
    ],
    ids=str,
)
def test_tags_that_are_missing_or_odd_but_leave_no_doubt(tags, storage):
    assert np.array_equal(levels(EIGHT_BITS.file(tags, **storage)), EIGHT_BITS.levels())


def test_a_fourth_channel_that_is_not_explained_is_alpha():
    kind = Kind(RGB, 8, (ALPHA,))
    assert np.array_equal(levels(kind.file({338: None})), kind.levels())


@pytest.mark.parametrize(
    ("tags", "dpi"),
    [
        ({282: (5, [204, 1]), 283: (5, [391, 2])}, (204, 195.5)),
        ({282: (5, [11811, 100]), 283: (5, [100, 1]), 296: [3]}, (300, 254)),
        ({282: [200], 283: [100], 274: [8]}, (100, 200)),
        ({282: [204], 283: [98], 296: [1]}, AspectRatio(204, 98)),
        ({282: [204], 283: [98], 296: [1], 274: [6]}, AspectRatio(98, 204)),
        ({282: [72], 283: [72], 296: [1]}, None),
        ({282: (5, [300, 0]), 283: (5, [0, 0])}, None),
        ({}, None),
    ],
    ids=str,
)
def test_resolution_is_as_stated_and_never_another_pages(tags, dpi):
    chunks, usual = EIGHT_BITS.page()
    other = chunks, usual | {282: [50], 283: [60], 296: [3]}
    found = parse_page(tiff([other, (chunks, usual | tags), other]), 2).dpi
    assert (found, type(found)) == (dpi, type(dpi))


@pytest.mark.parametrize("tags", [{254: [1]}, {254: [4], 262: [4]}, {255: [2]}], ids=str)
def test_a_thumbnail_or_a_mask_is_no_page(tags):
    chunks, usual = Kind(BLACK_IS_ZERO, 1).page()
    pages = [(chunks, usual | tags), EIGHT_BITS.page()]
    for order in pages, pages[::-1]:
        assert np.array_equal(levels(tiff(order)), EIGHT_BITS.levels())


def test_a_thumbnail_does_not_stand_in_for_the_image_below_it():
    chunks, tags = Kind(BLACK_IS_ZERO, 1).page()
    below = int.from_bytes(EIGHT_BITS.file()[4:8], "little")
    data = bytearray(tiff([EIGHT_BITS.page(), (chunks, tags | {254: [1], 330: [below]})]))
    link = len(EIGHT_BITS.file()) - 4
    data[4:8] = data[link : link + 4]
    assert np.array_equal(levels(bytes(data)), EIGHT_BITS.levels())


def test_an_unusual_page_spoils_no_other(tmp_path):
    chunks, tags = EIGHT_BITS.page()
    (path := tmp_path / "a").write_bytes(tiff([(chunks, tags | {259: [34712]}), (chunks, tags)]))
    assert count_pages(path) == 2
    assert np.array_equal(levels(path.read_bytes(), 2), EIGHT_BITS.levels())
    with pytest.raises(InputError, match="JPEG 2000"):
        read_page(path, 1)


def test_a_chain_of_directories_that_loops_ends():
    data = EIGHT_BITS.file()
    assert np.array_equal(levels(data[:-4] + data[4:8]), EIGHT_BITS.levels())


@pytest.mark.slow
def test_a_page_of_the_largest_size():
    """In Group 4, a 1 says that a row is like the one above."""
    tags = {256: [2**14], 257: [2**14], 259: [4], 262: [0]}
    assert parse_page(tiff([([b"\xff" * 2**11], tags)])).image == Bitmap(2**14, [0] * 2**14)
    with pytest.raises(InputError, match="over the limit"):
        parse_page(tiff([([b"\xff"], tags | {257: [2**14 + 1]})]))


@pytest.mark.parametrize(
    ("maker", "feature", "error"),
    [
        (
            "convert A -depth 32 -define quantum:format=floating-point -compress zip B",
            "floating",
            0,
        ),
        ("convert A -depth 16 -define quantum:format=signed B", "signed", 0),
        ("convert A -depth 32 B", "more than 16-bit", 0),
        ("convert A -colorspace Lab -depth 16 B", r"L\*a\*b\*", 1),
        ("convert A -depth 6 B", "6-bit", 8),
        ("tiffcp -c lerc A B", "LERC", 0),
        ("tiffcp -c webp:p100 A B", "WebP", 0),
    ],
)
def test_the_rest_is_refused_by_name_with_a_remedy_that_works(
    tool, tmp_path, maker, feature, error
):
    source, odd = tmp_path / "a.tif", tmp_path / "b.tif"
    paths = {"A": source, "B": odd, "IN": odd, "OUT": tmp_path / "c", "OUT.png": tmp_path / "c.png"}
    source.write_bytes(saved(COLOUR, "TIFF"))
    if maker.startswith("tiffcp"):
        tool.path("tiffcp", offering=feature.lower())
    tool(*(paths.get(word, word) for word in maker.split()))
    with pytest.raises(InputError, match=f"{feature}.* is not read") as refusal:
        read_page(odd)
    remedy = [paths.get(word, word) for word in re.search("`(.*)`", str(refusal.value))[1].split()]
    tool(*remedy)
    assert abs(levels(remedy[-1].read_bytes()) - luma_over_white(COLOUR / 255)).max() <= error


def test_a_missing_photometric_tag_is_guessed_only_for_a_fax(tool, tmp_path):
    assert np.array_equal(levels(Kind(0, 1).file({262: None})), Kind(0, 1).levels())
    (path := tmp_path / "a").write_bytes(EIGHT_BITS.file({262: None}))
    with pytest.raises(InputError, match="tiffset -s 262 1 IN"):
        read_page(path)
    tool("tiffset", "-s", 262, 1, path)
    assert np.array_equal(levels(path.read_bytes()), EIGHT_BITS.levels())


def first_strip(data):
    tags = Pillow.open(io.BytesIO(data)).tag_v2
    return data[tags[273][0] :][: tags[279][0]]


FAX, JPEG = first_strip(saved(PAPER, "TIFF", compression="group4")), saved(PIXELS, "JPEG")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (EIGHT_BITS.file({257: [22], 278: [22]}), "corrupt"),
        (EIGHT_BITS.file({257: [22], 278: [22]}, deflate=1), "corrupt"),
        (EIGHT_BITS.file({257: [25]}, rows=8), "corrupt"),
        (EIGHT_BITS.file({262: [RGB]}), "corrupt"),
        (EIGHT_BITS.file({262: [3], 320: [0] * 48}), "corrupt"),
        (EIGHT_BITS.file({322: [2**30]}, tile=(16, 16)), "corrupt"),
        (EIGHT_BITS.file({262: [32803]}), "camera's raw"),
        (Kind(CMYK, 8).file({332: [2]}), "inks other than CMYK"),
        (Kind(RGB, 8).file({258: [5, 6, 5]}), "unequal depth"),
        (tiff([([FAX[:200] + bytes(20) + FAX[220:]], SIZE | {259: [4]})]), "corrupt"),
        *((tiff([([FAX[:end]], SIZE | {259: [4]})]), "corrupt") for end in (200, 201, 202)),
        (tiff([([FAX], SIZE | {257: [81], 259: [4]})]), "corrupt"),
        (tiff([([JPEG[:-300] + JPEG[-2:]], SIZE | {258: [8], 259: [7], 262: [1]})]), "cut short"),
        (tiff([([JPEG], SIZE | {257: [48], 258: [8], 259: [7], 262: [1]})]), "cut short"),
        (tiff([([b"\xc0\xc1"], {256: [4], 257: [1], 258: [4], 259: [32809], 262: [0]})]), "short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_no_pixel_is_made_up(data, cause):
    with pytest.raises(InputError, match=cause):
        parse_page(data)


@pytest.mark.parametrize(
    ("compression", "mode"),
    [
        *product(["tiff_lzw", "tiff_adobe_deflate", "packbits", "lzma"], ["L", "RGB", "YCbCr"]),
    ],
)
def test_a_strip_that_ends_early_is_refused_in_any_compression(compression, mode):
    Pillow.fromarray(COLOUR).convert(mode).save(
        file := io.BytesIO(), "TIFF", compression=compression
    )
    stated, strip = Pillow.open(file).tag_v2, first_strip(file.getvalue())
    tags = SIZE | {tag: np.ravel(stated[tag]) for tag in (258, 259, 262, 277, 530) if tag in stated}
    assert parse_page(tiff([([strip], tags)])) == parse_page(file.getvalue())
    for chunk, height in (strip[: len(strip) // 2], 40), (strip, 41):
        with pytest.raises(InputError, match="cut short"):
            parse_page(tiff([([chunk], tags | {257: [height]})]))


@settings(max_examples=40)
@given(bitmaps(70))
def test_sound_group_4_data_is_read_with_or_without_its_end_mark(page):
    strip = first_strip(saved(array(page) > 0, "TIFF", compression="group4"))
    bits = np.trim_zeros(np.unpackbits(np.frombuffer(strip, np.uint8)), "b")
    tags = {256: [page.width], 257: [page.height], 259: [4]}
    for data in strip, strip + bytes(9), np.packbits(bits[:-24]).tobytes():
        assert parse_page(tiff([([data], tags)])).image == page


@settings(max_examples=300)
@given(
    kind=st.sampled_from(KINDS),
    tile=st.sampled_from([None, (16, 16)]),
    tag=st.sampled_from(
        [
            254,
            *range(256, 260),
            262,
            273,
            274,
            277,
            278,
            279,
            282,
            284,
            292,
            317,
            320,
            322,
            323,
            324,
            338,
            347,
            530,
        ]
    ),
    value_type=st.sampled_from([1, 2, 3, 4, 5, 7, 8, 11, 99]),
    values=st.lists(st.sampled_from([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 16, 255]), max_size=4),
)
def test_no_faulty_tag_gives_a_traceback(kind, tile, tag, value_type, values):
    try:
        image = parse_page(kind.file({tag: (value_type, values)}, tile=tile)).image
    except InputError:
        return
    assert tag in (256, 257) or {image.width, image.height} == {37, 21}
