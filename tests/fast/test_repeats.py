"""Cutting repeats out of an image changes no result."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reference.boolean import design
from reference.fast import pair_rows, ranks
from reference.fast.repeats import first_alike, row_weights, without_repeats
from reference.image import Graymap, ink_at_most
from reference.window import Window


@st.composite
def repeating(draw):
    """Lines named by letters: a few runs, each of a short period."""
    runs = st.tuples(st.text("abc", min_size=1, max_size=3), st.integers(1, 9))
    return "".join(period * times for period, times in draw(st.lists(runs, min_size=1, max_size=3)))


@given(repeating(), st.integers(0, 12))
def test_lines_are_alike_when_all_within_reach_are_equal(lines, reach):
    padded = [*range(reach), *lines, *range(reach)]
    around = [padded[i : i + 2 * reach + 1] for i in range(len(lines))]
    assert first_alike(lines, reach) == [around.index(stretch) for stretch in around]


@given(repeating(), repeating(), st.integers(0, 4), st.integers(0, 4))
def test_a_filter_that_sees_everything_in_reach_gives_the_same(across, down, reach_x, reach_y):
    image = Graymap([ord(a) * 3 % 9 + ord(d) % 3 for a in across] for d in down)

    def digest(image):
        def at(x, y):
            rows = image.rows[max(0, y - reach_y) : y + reach_y + 1]
            seen = [tuple(row[max(0, x - reach_x) : x + reach_x + 1]) for row in rows]
            return hash((min(x, reach_x), min(y, reach_y), *seen)) % 256

        return Graymap([at(x, y) for x in range(image.width)] for y in range(image.height))

    assert without_repeats(digest, image, (reach_x, reach_y)) == digest(image)


@pytest.mark.slow
@settings(max_examples=25)
@given(repeating(), repeating(), st.sampled_from(["3x3", "1x5", "x../.../...", "3x1"]))
def test_weighted_rows_count_as_all_rows_do(observed, desired, shape):
    rows, window = {"a": b"\0\7\xff", "b": b"\x90\0\0", "c": b"\5\xf0\x80"}, Window.parse(shape)
    pair = [Graymap(map(rows.get, (lines * 40)[:40])) for lines in (observed, desired)]
    assert ranks.count_grey(*pair, window) == design.count_grey(*pair, window)
    pair = [ink_at_most(image, 127) for image in pair]
    assert pair_rows.count_bilevel(*pair, window) == design.count_bilevel(*pair, window)


def test_a_repeating_page_is_filtered_as_a_small_one():
    page, sizes = Graymap([b"abc" * 100, b"xyz" * 100] * 100), []

    def copy(image):
        sizes.append((image.width, image.height))
        return image

    assert without_repeats(copy, page, (1, 1)) == page
    assert sizes == [(7, 6)]
    assert row_weights(1, page) == {0: 1, 1: 99, 2: 99, 199: 1}
