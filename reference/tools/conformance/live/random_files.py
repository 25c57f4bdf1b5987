"""Seeded random files of kinds that this package reads but does not write."""

import struct
from functools import cache

from reference.image import Graymap
from reference.tools.conformance.live.random_inputs import Dice

_TUPLE_TYPES = "GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"
_GAPS = b" ", b" ", b" ", b"  ", b"\t", b"\n", b"\r\n"
_CLEAR_OF_A_HALF = 0.001


def netpbm(
    dice: Dice, image: Graymap, kind: int, maxval: int, channels: int, most: int = 40
) -> bytes:
    """A file of the kind P1, P2, P3, P5, P6 or P7. Each grey level becomes one random pixel.

    That pixel is the nearest to a half among up to `most` that are tried.
    """
    header = f"P{kind}\n{image.width} {image.height}\n" + f"{maxval}\n" * (kind > 1)
    if kind == 7:
        header = (
            f"P7\nWIDTH {image.width}\nHEIGHT {image.height}\nDEPTH {channels}\n"
            f"MAXVAL {maxval}\nTUPLTYPE {_TUPLE_TYPES[channels - 1]}\nENDHDR\n"
        )

    def written(samples: list[int]) -> bytes:
        if kind > 3:
            return struct.pack(f">{channels}{'H' if maxval > 255 else 'B'}", *samples)
        gaps = _GAPS + (b"",) * 7 * (kind == 1)
        return b"".join(b"%d%s" % (sample, dice.pick(gaps)) for sample in samples)

    pixels = [written(_samples(dice, maxval, channels, most)) for _ in range(256)]
    row_of = cache(lambda row: b"".join(map(pixels.__getitem__, row)))
    return header.encode() + b"".join(map(row_of, image.rows))


def _samples(dice: Dice, maxval: int, channels: int, most: int) -> list[int]:
    """A pixel whose grey value lies near a half, so that rough arithmetic shows; but not on one."""

    def from_a_half(samples: list[int]) -> float:
        shares = [sample / maxval for sample in samples]
        luma = sum(w * s for w, s in zip((0.299, 0.587, 0.114) if channels > 2 else (1,), shares))
        alpha = 1 if channels % 2 else shares[-1]
        gap = abs(255 * (alpha * luma + 1 - alpha) % 1 - 0.5)
        return gap if gap >= _CLEAR_OF_A_HALF else 1

    while True:
        tries = range(dice.pick([1, 1, 8, most]) if maxval > 1 else 1)
        pixels = ([dice.between(0, maxval) for _ in range(channels)] for _ in tries)
        if from_a_half(nearest := min(pixels, key=from_a_half)) < 1:
            return nearest


def progressive_jbig(dice: Dice, width: int, height: int, code_bytes: int) -> bytes:
    """A progressive JBIG file of random stripes. It is valid, since any bytes are a code (14.1)."""
    layers, rows = dice.between(1, 4), dice.between(1, 40)
    order = dice.pick([0, 3, 4, 8, 12])
    options = sum(bit for bit in (0x40, 0x10, 0x08, 0x04) if dice.chance(0.5))
    stripes = (layers + 1) * -(-height // (rows << layers))
    codes = (dice.data(dice.between(0, 2 * code_bytes // stripes + 2)) for _ in range(stripes))
    header = struct.pack(">4B3I4B", 0, layers, 1, 0, width, height, rows, 0, 0, order, options)
    return header + b"".join(code.replace(b"\xff", b"\xff\0") + b"\xff\2" for code in codes)
