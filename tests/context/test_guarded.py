from functools import partial
from itertools import product
from math import log2

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reference.context import guarded
from reference.context.gain_loss import gain_loss_filter
from reference.context.statistics import FILTERING_TEMPLATE, JBIG2_TEMPLATE
from reference.context.topology import broken_guarantee, marks_and_holes
from reference.fast import outlines
from reference.formats.images import read_page
from reference.image import Bitmap, as_bitmap
from reference.window import pattern_at
from tests.context.oracles import colours_are_near, flipped, labelled, places, tally, total_bits
from tests.helpers.strategies import bitmaps, documents

at_page_speed = partial(guarded.guarded_gain_loss_filter, filter_once=outlines.filter_once)


def keeps_the_guarantee(original, page):
    near = colours_are_near(original, page) and colours_are_near(page, original)
    return near and labelled(original) == labelled(page)


def test_a_pixel_is_simple_exactly_if_its_flip_keeps_the_marks_and_holes():
    for rows in product(range(8), repeat=3):
        page = Bitmap(3, list(rows))
        assert guarded.is_simple(page, 1, 1) == (labelled(page) == labelled(flipped(page, 1, 1)))


def test_an_outline_has_two_sides_and_no_corners():
    page = Bitmap.from_picture("###.. ###.. ###.. .....")
    outline = [[guarded.is_on_outline(page, x, y) for x in range(5)] for y in range(4)]
    assert Bitmap.from_pixels(outline) == Bitmap.from_picture("####. #.##. ####. ###..")


def test_a_line_loses_one_pixel_at_its_end_and_no_more():
    line, shorter = Bitmap.from_picture("#####"), Bitmap.from_picture(".####")
    assert guarded.may_flip(line, line, 0, 0)
    assert guarded.left_behind(line, shorter, 1, 0) == [(0, 0)]
    assert not guarded.may_flip(line, shorter, 1, 0)


@settings(max_examples=15)
@given(documents(16, 10), st.sampled_from([1, 30]))
def test_the_filter_equals_brute_force(original, threshold):
    page = original
    for _ in range(2):
        before, seen = page, tally(page, FILTERING_TEMPLATE)
        for x, y in places(page):
            context, trial = pattern_at(before, FILTERING_TEMPLATE, x, y), flipped(page, x, y)
            other = seen[context, trial.pixel(x, y)]
            beside = {original.pixel(x + d, y) for d in (-1, 0, 1)}
            beside |= {original.pixel(x, y + d) for d in (-1, 1)}
            if other and len(beside) == 2 and keeps_the_guarantee(original, trial):
                loss = -log2(other / (seen[context, 0] + seen[context, 1]))
                bits = partial(
                    total_bits, fixed=tally(page, JBIG2_TEMPLATE), template=JBIG2_TEMPLATE
                )
                page = trial if loss < threshold * (bits(page) - bits(trial)) else page
    assert guarded.guarded_gain_loss_filter(original, threshold, 2) == page


@given(documents() | bitmaps(), st.floats(0, 1e308) | st.floats(0, 20), st.integers(1, 6))
def test_the_guarantee_holds_at_any_threshold(page, threshold, passes):
    result = at_page_speed(page, threshold, passes)
    assert keeps_the_guarantee(page, result)
    assert broken_guarantee(page, result) is None


def test_a_decimal_point_stays_where_the_papers_filter_erases_it():
    page = Bitmap.from_picture("..................#..................")
    assert gain_loss_filter(page, 1000).ink() == 0
    assert guarded.guarded_gain_loss_filter(page, 1000) == page


@pytest.mark.slow
def test_the_book_pages_keep_their_marks_and_holes(data):
    """The totals are those of a separate program in C."""
    figures = []
    for path in sorted(data.glob("books/*.png")):
        page = as_bitmap(read_page(path).image)
        result = at_page_speed(page)
        assert keeps_the_guarantee(page, result)
        assert broken_guarantee(page, result) is None
        figures.append(((page ^ result).ink(), *marks_and_holes(result)))
    assert [sum(column) for column in zip(*figures)] == [81227, 7569, 2455]
