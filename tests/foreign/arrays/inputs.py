"""Checks of images, options and windows (clause 1). Each refusal is a ValueError."""

import functools
import math
import numbers
import re

import numpy as np


def require(condition, why):
    if not condition:
        raise ValueError(why)


def as_grey(image):
    """The image as an array. It is still the caller's memory, so nothing may write to it."""
    image = np.asarray(image)
    if image.dtype != np.uint8 or image.ndim != 2:
        raise NotImplementedError("only two-dimensional uint8 arrays are offered")
    require(1 <= image.size <= 2**28 and max(image.shape) <= 2**20, "the size is out of range")
    return image


def is_bilevel(image):
    return bool(((image == 0) | (image == 255)).all())


def as_ink(image):
    """A new array that is True for ink."""
    image = as_grey(image)
    require(is_bilevel(image), "the image is not bilevel")
    return image == 0


def from_ink(ink):
    return np.where(ink, np.uint8(0), np.uint8(255))


def real(value, low=-math.inf, high=math.inf):
    require(isinstance(value, numbers.Real) and abs(value) < math.inf, "not a finite number")
    require(low <= value <= high, f"{value} is out of range")
    return value


def whole(value, low, high=math.inf):
    require(real(value, low, high) == int(value), f"{value} is not a whole number")
    return int(value)


def rectangle_reach(text):
    """How far the window "WxH" reaches from its centre, as (dx, dy)."""
    match = re.fullmatch("([0-9]+)x([0-9]+)", text)
    require(match, "the window is malformed")
    width, height = map(int, match.groups())
    require(width % 2 and height % 2, "a window's sides are odd")
    return width // 2, height // 2


@functools.lru_cache(maxsize=64)
def parse_window(text):
    """The offsets (dx, dy) of "5x3", or of a picture such as ".x./xxx/.x." (1.5)."""
    rows = text.split("/")
    drawn = re.fullmatch("[x./]+", text)
    rx, ry = rectangle_reach(f"{len(rows[0])}x{len(rows)}" if drawn else text)
    require(max(rx, ry) <= 127, "a window's side is at most 255")
    if not drawn:
        rows = ["x" * (2 * rx + 1)] * (2 * ry + 1)
    require(len(set(map(len, rows))) == 1, "the window's rows are ragged")
    offsets = tuple(
        (x - rx, y - ry) for y, row in enumerate(rows) for x, mark in enumerate(row) if mark == "x"
    )
    require(offsets, "the window is empty")
    return offsets


def reach(offsets):
    return max(abs(dx) for dx, _ in offsets), max(abs(dy) for _, dy in offsets)
