"""Seeded random images and options, for the fuzzer and for the suite's own cases.

Only `Random.random` is drawn on, since Python keeps its sequence the same in every version.
"""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

from reference.boolean.blend import nested_windows
from reference.boolean.chain import chain_function
from reference.boolean.filtering import BooleanFilter
from reference.boolean.function import BooleanFunction
from reference.fast.repeats import pick_rows
from reference.image import Bitmap, Graymap, clamp
from reference.window import Window

Item = TypeVar("Item")
Picture = TypeVar("Picture", Bitmap, Graymap)


class Dice:
    """A source of random values and images. The same seed gives the same ones."""

    def __init__(self, seed: str) -> None:
        self._random = Random(seed).random

    def chance(self, probability: float) -> bool:
        """True, with this probability."""
        return self._random() < probability

    def between(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, both included."""
        return low + int(self._random() * (high - low + 1))

    def pick(self, items: Sequence[Item]) -> Item:
        """One of the items."""
        return items[self.between(0, len(items) - 1)]

    def speckles(self, width: int, height: int, ink: float = 0.5) -> Bitmap:
        """A page on which each pixel is black with the probability `ink`."""
        return Bitmap.from_pixels([self.chance(ink) for _ in range(width)] for _ in range(height))

    def document(self, width: int, height: int, noise: float = 0.02) -> Bitmap:
        """A page of ragged blocks and specks. Its contexts recur, so the context filters act."""
        blocks = self.speckles(width // 5 + 2, height // 6 + 2, 0.4)

        def ink(x: int, y: int) -> int:
            ragged = self.pick([-1, 1]) if self.chance(4 * noise) else 0
            return blocks.pixel((x + 2 + ragged) // 5, (y + 2) // 6) ^ self.chance(noise / 2)

        return Bitmap.from_pixels([ink(x, y) for x in range(width)] for y in range(height))

    def glyphs(self, width: int, height: int, noise: float = 0.1, ink: float = 0.35) -> Bitmap:
        """A page of rough, rounded shapes as thick as strokes. Copies of it join with no seam."""
        across, down = max(1, width // 6), max(1, height // 6)
        knots = [[self._random() for _ in range(across)] for _ in range(down)]

        def is_ink(x: int, y: int) -> bool:
            (i, u), (j, v) = divmod(x * across, width), divmod(y * down, height)
            upper, lower = (
                row[i - 1] + (row[i] - row[i - 1]) * u / width for row in (knots[j - 1], knots[j])
            )
            return upper + (lower - upper) * v / height + noise * (self._random() - 0.5) < ink

        return Bitmap.from_pixels([is_ink(x, y) for x in range(width)] for y in range(height))

    def data(self, count: int) -> bytes:
        """So many random bytes."""
        return bytes(self.between(0, 255) for _ in range(count))

    def greys(self, width: int, height: int, levels: Sequence[int] = range(256)) -> Graymap:
        """An image in which each pixel is one of these levels."""
        return Graymap([self.pick(levels) for _ in range(width)] for _ in range(height))

    def scan(self, width: int, height: int, grain: int = 6, impulses: float = 0.04) -> Graymap:
        """A document in grey, unevenly lit, with grain and impulses."""
        page = self.document(width, height, 0)

        def level(x: int, y: int) -> int:
            shade = (60 if page.pixel(x, y) else 170) + 50 * x // width + 20 * y // height
            noisy = clamp(shade + self.between(-grain, grain), 0, 255)
            return self.between(0, 255) if self.chance(impulses) else noisy

        return Graymap([level(x, y) for x in range(width)] for y in range(height))

    def filter(self, shape: str, grey: bool = False, on: float = 0.5) -> BooleanFilter:
        """A filter with this window, in which each pattern is on with the probability `on`."""
        window = Window.parse(shape)
        on_set = [pattern for pattern in range(2 ** len(window)) if self.chance(on)]
        return BooleanFilter(window, BooleanFunction.from_on_set(len(window), on_set), grey)

    def blended_filter(self, shape: str, grey: bool = False) -> BooleanFilter:
        """A filter that is saved in format 2. Most of its parts have few ones, as on a page."""
        window, chain = Window.parse(shape), []
        for mask in nested_windows(window):
            bits = [bit for bit in window.bits.values() if bit & mask]
            shares = (self.pick([0.1, 0.1, 0.5]) for _ in range(min(40, 2 ** (len(bits) - 1))))
            chain.append(frozenset(sum(b for b in bits if self.chance(p)) for p in shares))
        return BooleanFilter(window, chain_function(tuple(chain), window), grey, tuple(chain))


def tiled(tile: Picture, width: int, height: int) -> Picture:
    """A page of copies of the tile. It packs to little, and the twins make short work of it.

    >>> print(tiled(Bitmap.from_picture("#.. .#."), 7, 3))
    #..#..#
    .#..#..
    #..#..#
    """
    rows = [(row * (width // tile.width + 1))[:width] for row in tile.pixel_rows()[:height]]
    band = Bitmap.from_pixels(rows) if isinstance(tile, Bitmap) else Graymap(rows)
    return pick_rows(band, (y % tile.height for y in range(height)))


def paste(page: Picture, patch: Picture, left: int, top: int) -> None:
    """Lay a patch over the page, in place. What passes the right or lower edge is dropped."""
    width = min(patch.width, page.width - left)
    for y in range(top, min(top + patch.height, page.height)):
        if isinstance(page, Bitmap):
            shift, row = page.width - left - width, patch.rows[y - top] >> patch.width - width
            page.rows[y] = page.rows[y] & ~((1 << width) - 1 << shift) | row << shift
        else:
            old = page.rows[y]
            page.rows[y] = old[:left] + patch.rows[y - top][:width] + old[left + width :]
