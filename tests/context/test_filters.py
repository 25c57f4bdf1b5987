from collections import Counter
from fractions import Fraction
from math import inf, log2, nan

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import entropy

from reference.context import gain_loss
from reference.context.gain_loss import gain_loss_filter
from reference.context.simple import context_filter, exact_threshold, is_rare
from reference.context.statistics import (
    COMPRESSION_TEMPLATE,
    FILTERING_TEMPLATE,
    context_entropy,
    count_contexts,
    estimated_probability,
    image_entropy,
)
from reference.errors import InputError
from reference.image import Bitmap
from reference.window import pattern_at
from tests.context.oracles import flipped, places, tally, total_bits
from tests.helpers.strategies import bitmaps, documents


def test_the_templates_have_the_papers_sizes():
    assert (len(FILTERING_TEMPLATE), len(COMPRESSION_TEMPLATE)) == (20, 10)


def test_equations_2_and_5_worked_by_hand():
    counts = Counter({7: 3}), Counter({7: 1})
    assert context_entropy(counts, 7) == pytest.approx(0.75 * log2(4 / 3) + 0.25 * 2)
    assert estimated_probability(counts, 7, 1) == pytest.approx(1.45 / 4.9)
    assert estimated_probability(counts, 8, 1) == 0.5


@given(documents())
def test_the_entropy_is_scipys_conditional_entropy(page):
    joint, contexts = tally(page, COMPRESSION_TEMPLATE), Counter()
    for (context, _), n in joint.items():
        contexts[context] += n
    expected = entropy(list(joint.values()), base=2) - entropy(list(contexts.values()), base=2)
    assert image_entropy(count_contexts(page, COMPRESSION_TEMPLATE)) == pytest.approx(expected)


@given(documents(), st.sampled_from(["0", "0.05", "0.1", "0.3", "0.5"]))
def test_the_simple_filter_flips_exactly_the_rare_pixels(page, threshold):
    seen, changed = tally(page, FILTERING_TEMPLATE), context_filter(page, float(threshold)) ^ page
    for x, y in places(page):
        context, colour = pattern_at(page, FILTERING_TEMPLATE, x, y), page.pixel(x, y)
        own, other = seen[context, colour], seen[context, 1 - colour]
        rare = own < other and own <= Fraction(threshold) * (own + other)
        assert changed.pixel(x, y) == rare


def test_a_share_is_compared_with_the_decimal_not_with_its_float():
    assert Fraction(0.3) < Fraction(3, 10)
    assert is_rare((Counter({0: 7}), Counter({0: 3})), 0, 1, exact_threshold(0.3))


@given(bitmaps(), st.data())
def test_equation_6_is_the_difference_of_two_whole_code_lengths(page, data):
    x, y = data.draw(st.sampled_from(places(page)))
    counts, fixed = count_contexts(page, COMPRESSION_TEMPLATE), tally(page, COMPRESSION_TEMPLATE)
    changes, other = gain_loss.changed_events(page, x, y), flipped(page, x, y)
    expected = total_bits(page, fixed) - total_bits(other, fixed)
    assert gain_loss.gain(counts, changes) == pytest.approx(expected, abs=1e-9)
    gain_loss.move_counts(counts, changes)
    assert counts == count_contexts(other, COMPRESSION_TEMPLATE)


@settings(max_examples=25)
@given(documents(16, 10), st.sampled_from([0.3, 1.1]))
def test_the_gain_loss_filter_equals_brute_force(original, threshold):
    seen, page = tally(original, FILTERING_TEMPLATE), original
    for x, y in places(original):
        context = pattern_at(original, FILTERING_TEMPLATE, x, y)
        if other := seen[context, 1 - original.pixel(x, y)]:
            loss = -log2(other / (seen[context, 0] + seen[context, 1]))
            fixed = tally(page, COMPRESSION_TEMPLATE)
            if loss < threshold * (
                total_bits(page, fixed) - total_bits(flipped(page, x, y), fixed)
            ):
                page = flipped(page, x, y)
    assert gain_loss_filter(original, threshold) == page


def test_erratum_a_negative_gain_never_flips():
    gain, loss = -4.0, 1.0
    assert loss / gain < 0.3
    assert not gain_loss.is_worth_flipping(gain, loss, 0.3)


@settings(max_examples=10)
@given(documents(30, 12))
def test_passes_repeat_the_whole_filter(page):
    assert gain_loss_filter(page, 1, passes=2) == gain_loss_filter(gain_loss_filter(page, 1), 1)


@pytest.mark.parametrize("threshold", [-0.1, nan, inf])
@pytest.mark.parametrize("apply", [context_filter, gain_loss_filter])
def test_bad_thresholds_are_refused(apply, threshold):
    with pytest.raises(InputError, match="out of range"):
        apply(Bitmap(1, [0]), threshold)


@given(documents(30, 12))
def test_no_gain_is_above_its_bound(page):
    counts = count_contexts(page, COMPRESSION_TEMPLATE)
    for x, y, _ in gain_loss.candidates(page):
        gain = gain_loss.gain(counts, gain_loss.changed_events(page, x, y))
        assert gain <= gain_loss.most_gain(counts, page, x, y)
