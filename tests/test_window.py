from collections import Counter

import pytest
from hypothesis import given

from reference.errors import InputError
from reference.image import Bitmap, as_graymap
from reference.internal.sliding import count_patterns, pattern_rows
from reference.window import Window, pattern_at, pattern_of
from tests.helpers.strategies import bitmaps, bitmaps_of, pairs, windows


def test_the_first_offset_is_the_top_left_and_the_most_significant_bit():
    page = Bitmap.from_picture("#.. ..# ...")
    assert pattern_at(page, Window.rectangle(3, 3), 1, 1) == 0b100_001_000


@given(bitmaps(), windows(25))
def test_rows_of_patterns_equal_the_definition(page, window):
    assert [list(row) for row in pattern_rows(page, window)] == [
        [pattern_at(page, window, x, y) for x in range(page.width)] for y in range(page.height)
    ]


@given(bitmaps(), windows(25))
def test_edges_can_repeat(page, window):
    grey = as_graymap(page)
    for y, row in enumerate(pattern_rows(page, window, repeat_edges=True)):
        for x, pattern in enumerate(row):
            assert pattern == pattern_of(grey.pixel(x + dx, y + dy) == 0 for dx, dy in window)


@given(pairs(bitmaps_of), windows())
def test_counting_equals_a_plain_tally(pair, window):
    page, colours = pair
    tally = Counter(), Counter()
    for y in range(page.height):
        for x in range(page.width):
            tally[colours.pixel(x, y)][pattern_at(page, window, x, y)] += 1
    assert count_patterns(pattern_rows(page, window), colours) == tally


@pytest.mark.parametrize(
    "text", ["", "3", "4x3", "0x1", "-3x3", "3x3x3", "xx", "xxx/x", "...", "999x1"]
)
def test_bad_windows_are_refused(text):
    with pytest.raises(InputError):
        Window.parse(text)
