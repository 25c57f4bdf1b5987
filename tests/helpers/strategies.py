"""Hypothesis strategies for small images and windows."""

import random

from hypothesis import strategies as st

from reference.boolean.filtering import BooleanFilter
from reference.boolean.function import BooleanFunction
from reference.image import Bitmap, Graymap
from reference.window import Window


def sizes(max_width=12, max_height=8):
    return st.tuples(st.integers(1, max_width), st.integers(1, max_height))


def bitmaps_of(width, height):
    full = (1 << width) - 1
    row = st.sampled_from([0, full]) | st.integers(0, full)
    return st.lists(row, min_size=height, max_size=height).map(lambda rows: Bitmap(width, rows))


def graymaps_of(width, height):
    level = st.sampled_from([0, 1, 128, 254, 255]) | st.integers(0, 255)
    row = st.lists(level, min_size=width, max_size=width)
    return st.lists(row, min_size=height, max_size=height).map(Graymap)


def bitmaps(max_width=12, max_height=8):
    return sizes(max_width, max_height).flatmap(lambda size: bitmaps_of(*size))


def graymaps(max_width=7, max_height=5):
    return sizes(max_width, max_height).flatmap(lambda size: graymaps_of(*size))


def pairs(images_of, max_width=7, max_height=5):
    """Two images of one size; `images_of` is `bitmaps_of` or `graymaps_of`."""
    return sizes(max_width, max_height).flatmap(
        lambda size: st.tuples(images_of(*size), images_of(*size))
    )


def windows(max_size=9):
    """Any part of the 5x5 square, in raster order."""
    square = Window.rectangle(5, 5).offsets
    chosen = st.sets(st.sampled_from(square), min_size=1, max_size=max_size)
    return chosen.map(lambda offsets: Window(tuple(o for o in square if o in offsets)))


def functions(arity):
    return st.integers(0, 2**2**arity - 1).map(lambda table: BooleanFunction(arity, table))


@st.composite
def filters(draw, max_size=9, grey=False):
    """A window and a random function: Hypothesis's own integers favour sparse tables."""
    window = draw(windows(max_size))
    table = random.Random(draw(st.integers())).getrandbits(2 ** len(window))
    return BooleanFilter(window, BooleanFunction(len(window), table), grey)


@st.composite
def documents(draw, max_width=60, max_height=24):
    """Bars with ragged edges and specks: pages on which contexts repeat, so that filters act."""
    width, height = draw(sizes(max_width, max_height))
    rng, noise = random.Random(draw(st.integers())), draw(st.sampled_from([0.005, 0.03, 0.1]))
    period = draw(st.sampled_from([6, 11, 1000]))
    return Bitmap.from_pixels(
        [((x + 3) % period < 3) ^ (rng.random() < noise) for x in range(width)]
        for _ in range(height)
    )
