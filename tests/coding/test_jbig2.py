from functools import partial
from hashlib import sha256

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.coding import jbig2, jbig2_segments
from reference.coding.jbig2_region import TEMPLATES
from reference.errors import InputError
from reference.fast import mq_rows
from reference.formats.images import read_page, read_pages
from reference.formats.page import AspectRatio
from reference.formats.reading import read_scans
from reference.image import Bitmap
from reference.tools.conformance.generators.jbig2_files import (
    END_OF_FILE,
    END_OF_PAGE,
    UNKNOWN,
    XNOR,
    Segment,
    end_of_stripe,
    information,
    jbig2_file,
    of_unknown_length,
    on_page,
    page_file,
    region,
    region_fields,
)
from reference.tools.explain import coding as explain
from reference.tools.operations.coding import DecodeJbig2, EncodeJbig2
from reference.tools.operations.job import Job
from tests.helpers.strategies import bitmaps, documents

fast_encode = partial(jbig2.encode, encode_row=mq_rows.encode_row)
fast_decode = partial(jbig2.decode, decode_row=mq_rows.decode_row)

PAGE = Bitmap.from_picture("#..#.##. .##..#.# .##..#.# ..####.# #.#.#.##")
WHOLE = [information(8, 5), region(PAGE), END_OF_PAGE]
templates = st.integers(0, 3)


@given(bitmaps(40) | documents(200, 6), templates, st.booleans())
def test_the_twins_equal_the_definitions_and_decoding_undoes_encoding(page, template, typical):
    data = jbig2.encode(page, template, typical)
    assert fast_encode(page, template, typical) == data
    assert jbig2.decode(data) == fast_decode(data) == page


def test_blank_runs_long_enough_to_reach_the_last_state():
    page = Bitmap(3000, [1 << 131 * y if y % 10 == 9 else 0 for y in range(22)])
    data = jbig2.encode(page, 3)
    assert fast_encode(page, 3) == data
    assert fast_decode(data) == page


places = st.tuples(st.integers(-9, -1), st.just(0)) | st.tuples(
    st.integers(-128, 127) | st.integers(-4, 4), st.integers(-4, -1)
)


@given(st.binary(max_size=40), templates, st.booleans(), st.lists(places, min_size=4, max_size=4))
def test_the_twin_on_any_code_with_adaptive_pixels_anywhere(code, template, typical, places):
    places = places[: len(TEMPLATES[template].adaptive_pixels)]
    fields = region_fields(40, 7, flags=2 * template + 8 * typical, places=places)
    data = page_file(40, 7, [Segment(38, fields + code)])
    assert jbig2.decode(data) == fast_decode(data)


patches = st.tuples(bitmaps(), st.integers(0, 11), st.integers(0, 7), st.integers(0, 4))


@given(st.integers(0, 1), st.lists(patches, max_size=4))
def test_regions_are_drawn_as_pixel_by_pixel(colour, patches):
    expected = [[colour] * 10 for _ in range(6)]
    for pixels, left, top, operator in patches:
        for y in range(top, min(top + pixels.height, 6)):
            for x in range(left, min(left + pixels.width, 10)):
                p, r = expected[y][x], pixels.pixel(x - left, y - top)
                expected[y][x] = [p or r, p and r, p != r, p == r, r][operator]
    data = page_file(10, 6, [region(*patch) for patch in patches], flags=0x40 + 4 * colour)
    assert jbig2.decode(data) == Bitmap.from_pixels(expected)
    for x, y in (0, 0), (9, 5), (4, 3):
        *_, result = explain.explain_decode_jbig2(data, 0, x, y)
        assert result == f"Result: {['paper', 'ink'][expected[y][x]]}"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "size", "digest"),
    [
        ("books/a020.png", 40748, "8b715954406dc301"),
        ("books/c020.png", 17049, "efc05a3332b3f38a"),
        ("books/e027.png", 30635, "31ecadd466d326d3"),
        ("books/g020.png", 20156, "38f4462fbee3192a"),
        ("books/i020.png", 14789, "89d8e932212d2c72"),
        ("scans/8087_054.3B.tif", 63141, "a6cafaa52abcb8d7"),
        ("scans/feyn.tif", 83655, "333f85661a6f189a"),
        ("scans/lucasta.1.300.tif", 22081, "d03bd571ff79ee92"),
        ("scans/patent.png", 26707, "c3d94cd4fae26a8c"),
    ],
)
def test_real_pages_code_to_the_bytes_of_jbig2enc(data, name, size, digest):
    coded = fast_encode(read_page(data / name).image)
    assert (len(coded), sha256(coded).hexdigest()[:16]) == (size, digest)


def test_the_public_files_are_read_or_refused_by_name(data):
    expected, refused = read_page(data / "jbig2/bitmap.pbm").image, {}
    paths = list(data.glob("jbig2/*.jbig2"))
    for path in paths:
        try:
            assert fast_decode(path.read_bytes()) == expected, path.name
        except InputError as error:
            refused[path.stem.removeprefix("bitmap-")] = str(error)
    assert len(paths) >= 25
    assert refused.keys() == {"halftone", "mmr", "refine", "symbol"}
    assert all(name in text.lower() and "jbig2dec" in text for name, text in refused.items())


@pytest.mark.parametrize(
    ("dpi", "written", "read"),
    [
        (None, (0, 0), None),
        ((300, 300), (11811, 11811), (300, 300)),
        ((204, 98), (8031, 3858), (204, 98)),
        ((72.5, 72.5), (2854, 2854), pytest.approx((72.5, 72.5), abs=0.013)),
        ((300, 1e9), (0, 0), None),
        ((300, float("nan")), (0, 0), None),
    ],
)
def test_the_resolution_is_in_pixels_per_metre(dpi, written, read):
    data = jbig2.encode(PAGE, dpi=dpi)
    assert data[24:43] == information(8, 5, 1, written).data
    assert jbig2.read_layout(data).dpi == read


@pytest.mark.parametrize(("dpi", "kept"), [((204, 98), (204, 98)), (AspectRatio(204, 98), None)])
def test_the_operations_keep_a_resolution_but_make_none_up(dpi, kept):
    page = PAGE.copy()
    page.dpi = dpi
    assert DecodeJbig2()(Job(), EncodeJbig2()(Job(), page)).dpi == kept


def test_a_sound_page_is_read_beside_one_that_is_not():
    other = on_page(300, [information(8, 5), Segment(6, b"text"), END_OF_PAGE])
    data = jbig2_file([Segment(0, b"symbols", page=0), *other, *WHOLE], pages=2)
    assert (jbig2.count_pages(data), jbig2.decode(data, 1)) == (2, PAGE)
    for index, cause in [(0, "symbols"), (2, "no page 3"), (-1, "no page 0")]:
        with pytest.raises(InputError, match=cause):
            jbig2.decode(data, index)


def holding(*contents):
    return page_file(8, 5, contents)


def empty_regions(width, height, count):
    return holding(*[Segment(38, region_fields(width, height))] * count)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"P4 1 1 \0", "not a JBIG2"),
        (jbig2_file(WHOLE, pages=2), "cut short"),
        (jbig2_file(WHOLE, pages=0), "more pages"),
        (jbig2_file([END_OF_FILE], pages=None), "cut short"),
        (jbig2_file(WHOLE[:2]), "no end"),
        (jbig2_file(WHOLE[1:]), "lacks its information"),
        (holding() + b"\0", "stray bytes"),
        (holding(information(8, 5)), "type 48"),
        (holding(Segment(38, region_fields(8, 5)[:-1])), "too short"),
        (holding(Segment(38, region_fields(8, 5, operator=5))), "operator 5"),
        (holding(Segment(38, region_fields(8, 5, flags=0x10))), "extended template"),
        (holding(Segment(38, region_fields(8, 5, flags=2, places=[(0, 0)]))), "ahead"),
        (holding(Segment(38, region_fields(8, 5, flags=2, places=[(-1, 1)]))), "ahead"),
        (holding(Segment(38, region_fields(8, 5, flags=1), length=UNKNOWN)), "MMR.*jbig2dec"),
        (holding(of_unknown_length(region(PAGE), 4)), "more rows"),
        (holding(Segment(62, b"\xa0\0\0\0")), "extension"),
        (holding(Segment(62, b"\xa0\0\0\0", page=0)), "uses an extension"),
        (holding(Segment(38, region_fields(8, 5, operator=8))), "uses colour"),
        (holding(Segment(54, bytes(9))), "uses colour"),
        (page_file(8, UNKNOWN, [region(PAGE), end_of_stripe(4), region(PAGE, y=5)]), "last stripe"),
        (page_file(8, UNKNOWN, [region(PAGE), end_of_stripe(3)]), "below the last stripe"),
        (holding(Segment(62, bytes(4), references=b"\xa0")), "references"),
        (page_file(8, UNKNOWN, [region(PAGE)]), "no stripe"),
        (page_file(8, UNKNOWN, [end_of_stripe(2**20)]), "limit"),
        (page_file(2**15, 2**15, []), "limit"),
        (empty_regions(0, 5, 1), "at least one pixel"),
        (empty_regions(2**14, 2**13, 3), "together"),
        (empty_regions(1, 2**19, 3), "together"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_refused_by_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        jbig2.decode(data)


def test_too_many_regions_are_refused_before_any_is_taken_apart(monkeypatch):
    monkeypatch.setattr(jbig2, "_read_patch", None)
    with pytest.raises(InputError, match="together"):
        jbig2.decode(empty_regions(1, 2**10, 2**10 + 1))


def test_a_book_is_taken_apart_once_and_not_once_for_each_page(tmp_path, monkeypatch):
    book = [segment for number in range(1, 21) for segment in on_page(number, WHOLE)]
    (tmp_path / "a").write_bytes(jbig2_file(book, pages=20))
    made, segment = [], jbig2_segments.Segment
    monkeypatch.setattr(jbig2_segments, "Segment", lambda *a: made.append(a) or segment(*a))
    assert [page.image for page in read_pages(tmp_path / "a")] == [PAGE] * 20
    assert len(made) == len(book)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *((dots, dots) for dots in [(300, 300), (204, 98), (72, 72), (1200, 1200)]),
        ((11811, 11811), None),
        ((2835, 2835), None),
        ((1000, 1000), None),  # A pixel to the millimetre.
        ((394, 394), None),  # 10 dpi.
        ((300, 11811), None),
    ],
)
def test_a_scan_takes_the_resolution_of_jbig2enc_for_dots_per_inch(tmp_path, written, meant):
    (path := tmp_path / "a").write_bytes(page_file(8, 5, [region(PAGE)], resolution=written))
    stated, [scan] = read_page(path).dpi, read_scans(path)
    assert stated == pytest.approx([0.0254 * dots for dots in written], abs=0.013)
    assert (scan.page.dpi, len(scan.remarks)) == ((meant, 1) if meant else (stated, 0))


def test_regions_may_reach_the_limits():
    assert jbig2.read_layout(empty_regions(2**8, 2**19, 2)).coded_rows == 2**20


@pytest.mark.parametrize(
    "data",
    [
        jbig2_file([information(8, 5), of_unknown_length(region(PAGE), 9), END_OF_PAGE], None),
        jbig2_file([*WHOLE, END_OF_FILE], sequential=False),
    ],
    ids=["sequential", "headers first"],
)
def test_every_truncation_is_refused(data):
    assert jbig2.decode(data) == PAGE
    for length in range(len(data)):
        with pytest.raises(InputError):
            jbig2.decode(data[:length])


@pytest.mark.parametrize("template", [-1, 4])
def test_there_are_four_templates(template):
    with pytest.raises(InputError, match="0, 1, 2 or 3"):
        jbig2.encode(PAGE, template)


def test_the_encoder_and_the_decoder_tell_the_same_story():
    def gist(lines):
        return [line.partition(", C")[0].partition(", code")[0] for line in lines]

    everywhere = [(x, y) for y in range(5) for x in range(8)]
    told = explain.explain_encode(jbig2.encode, (1, True), PAGE, everywhere)
    stories = dict(zip(everywhere, told, strict=True))
    data = jbig2.encode(PAGE, 1, True)
    for place in everywhere:
        _, _, *story, _, result = explain.explain_decode_jbig2(data, 0, *place)
        assert gist([*story, result]) == gist(stories[place])
    assert "typical prediction codes none" in stories[3, 2].lines[0]


def test_the_first_decision_worked_by_hand():
    """The upper part, 0x29FF, is the smaller, so it goes to the LPS. Two doublings follow."""
    (story,) = explain.explain_encode(jbig2.encode, (0, False), PAGE, [(0, 0)])
    assert story.lines[-4:-1] == [
        "By Qe = 0x5601, a 0 takes the lower 0x5601 and a 1 the rest.",
        "The decision is 1.",
        "After:  state 1, MPS 1; A = 0xa7fc, C = 0x15804, CT = 10; 0 bytes out",
    ]


def test_an_explanation_follows_the_operators():
    data = holding(region(PAGE), region(PAGE, 1, 1, XNOR))
    drawn = [line for line in explain.explain_decode_jbig2(data, 0, 3, 1) if "drawn" in line]
    assert drawn == [
        "Its paper is drawn with OR, which leaves paper.",
        "Its paper is drawn with XNOR, which leaves ink.",
    ]
