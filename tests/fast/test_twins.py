"""Every twin equals its definition, in its result and in the steps that it reports."""

import random
from contextlib import ExitStack
from functools import partial
from unittest.mock import patch

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from reference.baselines import smoothing
from reference.context.guarded import guarded_gain_loss_filter
from reference.context.simple import context_filter
from reference.context.statistics import count_contexts
from reference.fast import (
    coplanar_square,
    event_rows,
    fixed_gaussian,
    grey_planes,
    outlines,
    rare_events,
    stack_sums,
)
from reference.fast.bands import filter_in_bands
from reference.fast.engine import DEFINITIONS, FAST
from reference.image import Bitmap, Graymap
from reference.tools.conformance.generators.jbig_files import SDNORM, header
from reference.window import Window
from tests.helpers.strategies import (
    bitmaps,
    documents,
    filters,
    graymaps,
    graymaps_of,
    pairs,
    windows,
)

odd = st.sampled_from([1, 3, 5, 7])


def check_twin(twin, definition, *arguments):
    def outcome(function):
        steps = []
        return function(*arguments, lambda: steps.append(1)), steps

    assert outcome(twin) == outcome(definition)


def check(operation, *arguments):
    check_twin(getattr(FAST, operation), getattr(DEFINITIONS, operation), *arguments)


@given(filters(14), bitmaps(70) | bitmaps(9, 300))
def test_bilevel_filtering(chosen, page):
    check("apply", chosen, page)


@given(filters(13, grey=True), graymaps())
def test_grey_filtering(chosen, image):
    check("apply", chosen, image)


def on_planes(band_pixels=2**16):
    """Make even the smallest image take the way of a page, in bands of this size."""
    small = {"_SMALL_FOR_A_FILTER": (0, 0), "_SMALL_FOR_A_MEDIAN": 0}
    stack = ExitStack()
    stack.enter_context(patch.multiple(stack_sums, **small))
    stack.enter_context(patch.object(grey_planes, "_BAND_PIXELS", band_pixels))
    return stack


@given(filters(13, grey=True), graymaps(), st.integers(1, 60))
def test_grey_filtering_as_a_sum_of_stack_filters(chosen, image, band_pixels):
    with on_planes(band_pixels):
        check("apply", chosen, image)


@given(graymaps(), st.sampled_from(["1x1", "3x1", "3x3", "x...x/.x.../.....", "7x5", "15x15"]))
def test_the_median(image, shape):
    with on_planes():
        check_twin(stack_sums.median, smoothing.median, image, Window.parse(shape))


@given(graymaps(20, 9), st.sampled_from([0.1, 0.5, 1, 2.3, 25]))
def test_the_gaussian(image, sigma):
    check_twin(fixed_gaussian.gaussian, smoothing.gaussian, image, sigma)


@pytest.mark.parametrize("sigma", [1.6, 2, 3, 4.5])
def test_the_gaussian_rounds_as_the_definition_does_next_to_a_half(sigma):
    """A blurred chessboard of two levels that are 1 or 255 apart is all but a half everywhere."""
    for dark, light in (0, 255), (100, 101):
        board = Graymap([(dark, light)[(x + y) % 2] for x in range(45)] for y in range(45))
        check_twin(fixed_gaussian.gaussian, smoothing.gaussian, board, sigma)


@given(pairs(graymaps_of), windows(13))
def test_grey_counting(pair, window):
    check("count_pairs", [pair], window)


@given(graymaps(9, 9), odd, odd, st.integers(1, 7), st.integers(1, 2))
def test_the_coplanar_filter(image, width, height, iterations, passes):
    check("coplanar_filter", image, Window.rectangle(width, height), iterations, passes)


@settings(max_examples=30)
@given(st.tuples(st.integers(5, 9), st.integers(5, 9)).flatmap(lambda size: graymaps_of(*size)))
def test_the_coplanar_filter_away_from_the_border(image):
    check("coplanar_filter", image, Window.rectangle(3, 3), 5, 1)


@settings(max_examples=30)
@given(graymaps(7, 20), odd, st.integers(1, 25))
def test_bands_make_up_the_page(image, side, workers):
    in_bands = partial(filter_in_bands, coplanar_square.filter_once, map, workers)
    check_twin(in_bands, coplanar_square.filter_once, image, Window.rectangle(3, side), 2)


@settings(max_examples=150)
@given(documents() | bitmaps(), st.sampled_from([0, 0.3, 1, 5, 1000]))
def test_the_gain_loss_filter(page, threshold):
    check("gain_loss_filter", page, threshold, 1)


@settings(max_examples=40)
@given(documents() | bitmaps(), st.sampled_from([0, 0.3, 1, 1000]), st.integers(1, 3))
def test_the_guarded_filter(page, threshold, passes):
    twin = partial(guarded_gain_loss_filter, filter_once=outlines.filter_once)
    check_twin(twin, guarded_gain_loss_filter, page, threshold, passes)


@given(documents() | bitmaps(), st.sampled_from([0, 0.1, 0.3, 0.5]))
@example(Bitmap(16, [0x9248, 0, 0] * 4), 0.5)  # Among these dots, blank paper is rare.
def test_the_simple_filter(page, threshold):
    twin = partial(context_filter, filter_once=rare_events.filter_once)
    check_twin(twin, context_filter, page, threshold)


@given(documents() | bitmaps(), windows(25))
def test_counting_contexts(page, template):
    check_twin(event_rows.count_contexts, count_contexts, page, template)


@given(documents(300, 9) | bitmaps(70), st.booleans(), st.booleans(), st.integers(1, 9))
def test_encoding_and_decoding(page, two_line, typical, rows):
    check("encode", page, two_line, typical, rows)
    check("decode", FAST.encode(page, two_line, typical, rows))


@given(st.binary(max_size=40), st.sampled_from([0, 0x08, 0x40]))
def test_decoding_arbitrary_bytes(code, options):
    check("decode", header(50, 9, 9, options=options) + code.replace(b"\xff", b"\xff\0") + SDNORM)


def test_blank_runs_long_enough_to_reach_the_last_state():
    rng = random.Random(0)
    page = Bitmap(3000, [1 << rng.randrange(3000) if y % 19 == 18 else 0 for y in range(40)])
    check("encode", page, False, False, None)
    check("decode", FAST.encode(page))
