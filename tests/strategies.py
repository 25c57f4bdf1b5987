"""Hypothesis strategies for small images and windows."""

from hypothesis import strategies as st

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
