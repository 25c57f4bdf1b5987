import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from reference.context.topology import broken_guarantee, marks_and_holes, vanished_marks
from reference.errors import InputError
from reference.image import Bitmap
from tests.context.oracles import SQUARE, colours_are_near, each_piece, flipped, labelled, places
from tests.helpers.arrays import array
from tests.helpers.strategies import bitmaps, documents


@given(bitmaps(20, 12) | documents())
def test_marks_and_holes_are_scipys(page):
    assert marks_and_holes(page) == labelled(page)


@pytest.mark.parametrize(
    ("before", "after", "fault"),
    [
        ("#..#####", "...##.##", "an outline moves by more than a pixel at 0,0"),
        ("...##.##", "#..#####", "an outline moves by more than a pixel at 0,0"),
        ("###.#.#", "#.#.###", "a mark or a hole changes at 1,0"),
        # A dot vanishes beside a mark that takes its place, while another mark splits.
        ("#.#..### ..#.....", ".##..#.# ..#.....", "a mark or a hole changes at 0,0"),
        # One ring opens and another closes.
        ("###.#.# #.#.#.# ###.###", "#.#.### #.#.#.# ###.###", "a mark or a hole changes at 1,0"),
        ("#####", "###..", "an outline moves by more than a pixel at 4,0"),
        ("#... ....", ".... .#..", None),
        ("##.## ##.##", "###.# ###.#", None),
    ],
)
def test_changes_that_leave_the_totals_alone(before, after, fault):
    before, after = Bitmap.from_picture(before), Bitmap.from_picture(after)
    assert labelled(before) == labelled(after)
    assert broken_guarantee(before, after) == fault


@given(bitmaps(), st.data())
def test_nothing_is_proven_that_scipy_refutes(page, data):
    other = page
    for place in data.draw(st.lists(st.sampled_from(places(page)), min_size=1, max_size=4)):
        other = flipped(other, *place)
    fault = broken_guarantee(page, other)
    near = colours_are_near(page, other) and colours_are_near(other, page)
    assert near != str(fault).startswith("an outline moves")
    assert fault or labelled(page) == labelled(other)


@given(bitmaps(20, 12) | documents(), st.randoms(use_true_random=True))
def test_a_mark_has_vanished_if_no_ink_is_left_near_it(page, rng):
    rows = [row & rng.getrandbits(page.width) if rng.random() < 0.3 else 0 for row in page.rows]
    after = flipped(Bitmap(page.width, rows), *rng.choice(places(page)))
    near = ndimage.binary_dilation(array(after), SQUARE)
    assert vanished_marks(page, after) == sum(not near[mark].any() for mark in each_piece(page))


def test_pages_of_two_sizes_are_refused():
    with pytest.raises(InputError, match="sizes differ"):
        broken_guarantee(Bitmap(1, [0]), Bitmap(2, [0]))
