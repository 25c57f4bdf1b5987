"""A row as one integer with a 16-bit lane for each pixel, the leftmost pixel in the lowest lane."""

import sys
from array import array


def spread(row: bytes) -> int:
    """Put each byte of a row into a lane of its own."""
    lanes = bytearray(2 * len(row))
    lanes[::2] = row
    return int.from_bytes(lanes, "little")


def gather(lanes: int, width: int) -> "array[int]":
    """The numbers in the first `width` lanes, from the left."""
    values = array("H", lanes.to_bytes(2 * width, "little"))
    if sys.byteorder == "big":
        values.byteswap()
    return values
