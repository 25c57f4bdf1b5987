from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.boolean.expression import parse
from reference.boolean.filtering import BooleanFilter, centre_pixel
from reference.boolean.function import constant
from reference.errors import InputError
from reference.formats.files import decode_text
from reference.formats.filter_file import parse_filter, write_filter
from reference.formats.pictures.hasse_svg import hasse_svg
from reference.window import Window
from tests.helpers.strategies import filters

# Format 1 as released. This text must open in every later release.
TEXT = """inkspec-filter 1
images grey  # entraîné à la main
window 3
-1 0   0 0   1 0
default centre
except 2
010
101
"""
MEDIAN = BooleanFilter(Window.rectangle(3, 1), parse("x1 x2 + x1 x3 + x2 x3", 3), grey=True)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_saved_by_any_editor(encoding, newline):
    assert parse_filter(decode_text(TEXT.replace("\n", newline).encode(encoding))) == MEDIAN


@given(st.booleans().flatmap(lambda grey: filters(grey=grey)))
def test_what_is_written_reads_back(chosen):
    assert parse_filter(write_filter(chosen)) == chosen


def test_a_25_pixel_filter_that_keeps_unseen_patterns_is_short():
    square = Window.rectangle(5, 5)
    text = write_filter(BooleanFilter(square, centre_pixel(square)))
    assert len(text) < 300
    assert parse_filter(text).function == centre_pixel(square)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("inkspec-filter", "P1", "not a filter file"),
        ("filter 1", "filter 3", "upgrade"),
        ("grey", "gray", "line 2.*bilevel or grey"),
        ("window 3", "window 26", "1 to 25"),
        ("-1 0", "2 0", "raster order"),
        ("-1 0", "0 0", "once"),
        ("-1 0", "-128 0", "within 127"),
        ("-1 0", "-" + "1" * 5000 + " 0", "line 4"),
        ("except 2", "except 1", "line 8 goes past"),
        ("except 2", "except 3", "ends before"),
        ("010", "101", "twice"),
        ("010", "10", "line 7.*3 bits"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_files_are_refused_by_cause(old, new, cause):
    with pytest.raises(InputError, match=cause):
        parse_filter(TEXT.replace(old, new))


def test_every_truncation_is_refused():
    for length in range(len(TEXT) - 1):
        with pytest.raises(InputError):
            parse_filter(TEXT[:length])


def test_the_hasse_diagram_blackens_the_on_set():
    svg = ElementTree.fromstring(hasse_svg(parse("x1 ~x2 + ~x2 x3 + x1 x3", 3)))
    on_black = {label.text for label in svg.findall("{*}text") if label.get("fill") == "#fff"}
    assert on_black == {"100", "001", "101", "111", "on-set", "minimal"}
    assert len(svg.findall("{*}line")) == 12
    with pytest.raises(InputError, match="1 to 5"):
        hasse_svg(constant(6, 0))


CHAIN = """inkspec-filter 2
images grey
window 3
-1 0   0 0   1 0
rings 2
except 1
1
except 2
010
101
"""


def test_format_2_as_the_spec_shows_it():
    assert parse_filter(CHAIN) == MEDIAN
    assert write_filter(parse_filter(CHAIN)) == CHAIN
    for length in range(len(CHAIN) - 1):
        with pytest.raises(InputError):
            parse_filter(CHAIN[:length])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("rings 2", "rings 1", "has 2 rings"),
        ("0 0   1 0", "1 0   2 0", "centre"),
        ("\n1\n", "\n010\n", "line 7.*1 bits"),
        ("010", "101", "twice"),
        ("101\n", "101 except 0", "goes past"),
        ("filter 2", "filter 1", "the word default"),
    ],
)
def test_a_bad_chain_is_refused_by_cause(old, new, cause):
    with pytest.raises(InputError, match=cause):
        parse_filter(CHAIN.replace(old, new))
