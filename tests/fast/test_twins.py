"""Every twin equals its definition, in its result and in the steps that it reports."""

import random

from hypothesis import given, settings
from hypothesis import strategies as st

from reference.context.guarded import guarded_gain_loss_filter
from reference.fast import outlines
from reference.fast.engine import DEFINITIONS, FAST
from reference.image import Bitmap
from reference.window import Window
from tests.jbig_files import SDNORM, header
from tests.strategies import bitmaps, documents, filters, graymaps, graymaps_of, pairs, windows

odd = st.sampled_from([1, 3, 5, 7])


def check(operation, *arguments):
    def outcome(engine):
        steps = []
        return getattr(engine, operation)(*arguments, lambda: steps.append(1)), steps

    assert outcome(FAST) == outcome(DEFINITIONS)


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


@settings(max_examples=150)
@given(documents() | bitmaps(), st.sampled_from([0, 0.3, 1, 5, 1000]))
def test_the_gain_loss_filter(page, threshold):
    check("gain_loss_filter", page, threshold, 1)


@given(documents() | bitmaps(), st.sampled_from([0, 0.3, 1, 1000]), st.integers(1, 3))
def test_the_guarded_filter(page, threshold, passes):
    def outcome(*twin):
        steps = []
        result = guarded_gain_loss_filter(page, threshold, passes, lambda: steps.append(1), *twin)
        return result, steps

    assert outcome(outlines.filter_once) == outcome()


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
