"""Other templates and another loss: the definitions take them, and no twin ignores them."""

from math import inf, log2

import pytest
from hypothesis import given, settings

from reference.coding import jbig
from reference.context import gain_loss, statistics
from reference.context.gain_loss import gain_loss_filter
from reference.context.guarded import guarded_gain_loss_filter
from reference.context.simple import context_filter
from reference.context.topology import broken_guarantee
from reference.errors import InputError
from reference.fast import event_table
from reference.fast.twins import at_page_speed
from reference.image import Bitmap
from reference.window import Window, pattern_at
from tests.context.oracles import flipped, places, tally, total_bits
from tests.helpers.strategies import documents

CROSS, WEST = Window.parse(".x./x.x/.x."), Window.parse("x..")
BUMP = Bitmap.from_picture("." * 12 + "#" + "." * 19 + f" {'#' * 32}" * 3)
FILTERS = context_filter, gain_loss_filter, guarded_gain_loss_filter


def test_the_simple_filter_under_one_neighbour_worked_by_hand():
    """Right of ink, 1 pixel of 11 is paper. Right of paper, 1 of 3 is ink."""
    row = Bitmap.from_picture("###########...")
    assert str(context_filter(row, filtering_template=WEST)) == "############.."


@settings(max_examples=15)
@given(documents(12, 8))
def test_other_templates_and_half_the_loss_equal_brute_force(original):
    seen, page, template = tally(original, CROSS), original, jbig.TWO_LINE_TEMPLATE
    for x, y in places(original):
        context = pattern_at(original, CROSS, x, y)
        if other := seen[context, 1 - original.pixel(x, y)]:
            loss = -log2(other / (seen[context, 0] + seen[context, 1])) / 2
            fixed, changed = tally(page, template), flipped(page, x, y)
            gain = total_bits(page, fixed, template) - total_bits(changed, fixed, template)
            page = changed if loss < 0.3 * gain else page
    assert page == gain_loss_filter(
        original,
        filtering_template=CROSS,
        compression_template=template,
        loss=lambda *pixel: gain_loss.loss(*pixel) / 2,
    )


def test_the_guard_holds_whatever_the_loss():
    assert guarded_gain_loss_filter(BUMP, loss=lambda *_: inf) == BUMP
    bold = guarded_gain_loss_filter(BUMP, loss=lambda *_: 0, compression_template=WEST)
    assert bold != BUMP and not broken_guarantee(BUMP, bold)


@pytest.mark.parametrize("definition", FILTERS)
def test_a_template_that_holds_the_pixel_itself_is_refused(definition):
    with pytest.raises(InputError, match="its own centre"):
        definition(BUMP, filtering_template=Window.rectangle(3, 3))
    with pytest.raises(InputError, match=r"use Window\.parse"):
        definition(BUMP, filtering_template="x..")


@pytest.mark.parametrize(
    ("definition", "variation"),
    [(definition, {"filtering_template": CROSS}) for definition in FILTERS]
    + [(definition, {"compression_template": WEST}) for definition in FILTERS[1:]]
    + [(definition, {"loss": lambda *_: 0}) for definition in FILTERS[1:]],
)
def test_a_twin_refuses_a_variation(definition, variation):
    with pytest.raises(InputError, match="a twin takes no other template"):
        at_page_speed(definition)(BUMP, **variation)


@pytest.mark.parametrize("name", ["COMPRESSION_TEMPLATE", "FILTERING_TEMPLATE"])
def test_a_twin_refuses_an_edited_template_that_it_cannot_follow(monkeypatch, name):
    monkeypatch.setattr(event_table, name, Window(((0, -3),)))
    with pytest.raises(InputError, match="--definitions"):
        at_page_speed(gain_loss_filter)(BUMP)


def test_jbig_has_the_papers_template_but_its_own_copy():
    assert jbig.THREE_LINE_TEMPLATE == statistics.COMPRESSION_TEMPLATE
    assert jbig.THREE_LINE_TEMPLATE is not statistics.COMPRESSION_TEMPLATE
