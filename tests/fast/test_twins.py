"""Every twin equals its definition, in its result and in the steps that it reports."""

import random
from functools import partial

from hypothesis import example, given, settings
from hypothesis import strategies as st

from reference.context.guarded import guarded_gain_loss_filter
from reference.context.simple import context_filter
from reference.context.statistics import count_contexts
from reference.fast import coplanar_square, event_rows, outlines, rare_events
from reference.fast.bands import filter_in_bands
from reference.fast.engine import DEFINITIONS, FAST
from reference.image import Bitmap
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
