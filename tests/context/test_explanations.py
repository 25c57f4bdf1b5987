"""What the context operations tell their user."""

import pytest
from hypothesis import given, settings

from reference import noise
from reference.image import Bitmap
from reference.tools.demos import samples
from reference.tools.operations.context import Context, Glf, GuardedGlf
from reference.tools.operations.job import Job
from tests.context.oracles import places
from tests.helpers.strategies import documents

OPERATIONS = [Context(threshold=0.3), Glf(threshold=1, passes=2), GuardedGlf(threshold=5, passes=2)]
each_operation = pytest.mark.parametrize("operation", OPERATIONS, ids=lambda chosen: chosen.name)


@each_operation
@settings(max_examples=8)
@given(page=documents(20, 10))
def test_the_decisions_told_are_the_flips_made(operation, page):
    result, everywhere = operation(Job(definitions=True), page), places(page)[::-1]
    stories = list(operation.explain(Job(), everywhere, page))
    for place, story in zip(everywhere, stories):
        flips = sum(line.endswith(("Yes: flip.", "Flip.")) for line in story)
        assert page.pixel(*place) ^ flips % 2 == result.pixel(*place)
        assert story[-1] == f"Result: {['paper', 'ink'][result.pixel(*place)]}"
    assert list(operation.explain(Job(), everywhere[:1], page)) == stories[:1]


@pytest.mark.parametrize(
    ("picture", "place", "reason"),
    [
        ("#.#", (1, 0), "a flip is forbidden by condition 1"),
        ("#. ..", (1, 1), "a flip is forbidden by condition 2"),
        ("#", (0, 0), "a flip is forbidden by condition 1 and condition 3"),
        ("##", (0, 0), "the guard allows a flip, but it does not pay"),
    ],
)
def test_the_guard_says_what_forbids_a_flip(picture, place, reason):
    [story] = GuardedGlf(passes=1).explain(Job(), [place], Bitmap.from_picture(picture))
    assert story[-2] == f"Keep: {reason}."


@each_operation
@pytest.mark.parametrize(("name", "count"), [("small-1", 1), ("headline", 0)])
def test_thin_strokes_get_a_warning(operation, name, count):
    page, warnings = noise.add_ink(samples.clean_page(name), 0.002, seed=1), []
    assert operation(Job(warn=warnings.append), page) != page
    assert sum("strokes are thin" in warning for warning in warnings) == count


@pytest.mark.parametrize(
    ("operation", "dots", "said"),
    [
        (Glf(), 1, ["1 mark vanished"]),
        (Glf(), 7, ["7 marks vanished"]),
        (Context(), 7, ["7 marks vanished"]),
        (Glf(), 0, []),
        (GuardedGlf(), 7, []),
    ],
)
def test_a_warning_says_how_many_marks_vanished(operation, dots, said):
    """Leaders of one pixel, above a bar with a notch."""
    leaders, bar = sum(1 << 20 * n + 9 for n in range(dots)), 2**190 - 2**10
    page, warnings = Bitmap(200, [0, 0, 0, leaders, *[0] * 5, bar ^ 2**99, *[bar] * 12]), []
    assert operation(Job(warn=warnings.append), page) != page
    assert [warning.split(",")[0] for warning in warnings] == said
