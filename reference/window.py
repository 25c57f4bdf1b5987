"""Windows, and the patterns that they see.

    window    an ordered list of offsets (dx, dy) from the pixel in hand; also called a template
    pattern   the bits under a window, as one integer; also called an input vector or a context

The first offset is the variable x1, and the most significant bit of the pattern.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from reference.errors import require
from reference.image import Bitmap

# Nothing here uses these four. Programs that were written for an earlier release import them.
from reference.internal.sliding import count_patterns as count_patterns
from reference.internal.sliding import pattern_rows as pattern_rows
from reference.internal.sliding import stack_bits as stack_bits
from reference.internal.sliding import views as views

Offset = tuple[int, int]

Counts = tuple[Counter[int], Counter[int]]
"""`counts[colour][pattern]`: how often the pattern went with that colour, 0 or 1."""


@dataclass(frozen=True)
class Window:
    """
    >>> Window.rectangle(3, 1).offsets
    ((-1, 0), (0, 0), (1, 0))
    >>> Window.parse(".x./xx./...").offsets
    ((0, -1), (-1, 0), (0, 0))
    """

    offsets: tuple[Offset, ...]

    def __post_init__(self) -> None:
        require(len(self) > 0, "the window is empty; it needs at least one pixel")

    def __len__(self) -> int:
        return len(self.offsets)

    def __iter__(self) -> Iterator[Offset]:
        return iter(self.offsets)

    @cached_property
    def bits(self) -> dict[Offset, int]:
        """The bit that each offset has in a pattern.

        >>> Window.rectangle(3, 1).bits
        {(-1, 0): 4, (0, 0): 2, (1, 0): 1}
        """
        return {offset: 1 << len(self) - number for number, offset in enumerate(self, start=1)}

    @staticmethod
    def rectangle(width: int, height: int) -> Window:
        """All of a rectangle around the pixel, in raster order."""
        check_sides(width, height)
        require(max(width, height) <= 255, "a window's side is at most 255; use a smaller one")
        return Window(tuple((dx, dy) for dy in _span(height) for dx in _span(width)))

    @staticmethod
    def parse(text: str) -> Window:
        """Read `WIDTHxHEIGHT`, or a centred picture: rows of `x` and `.` between `/` or spaces."""
        rows = text.replace("/", " ").split()
        if not rows or set("".join(rows)) - set("x."):
            return Window.rectangle(*parse_sides(text))
        require(len({len(row) for row in rows}) == 1, f"the rows of window {text} differ in length")
        box = Window.rectangle(len(rows[0]), len(rows))
        return Window(tuple(offset for offset, mark in zip(box, "".join(rows)) if mark == "x"))


def _span(side: int) -> range:
    return range(-(side // 2), side // 2 + 1)


def check_sides(width: int, height: int) -> None:
    """A window needs a centre, so its sides are odd."""
    require(
        min(width, height) > 0 and width % 2 == height % 2 == 1,
        f"a {width}x{height} window has no centre; use odd sides, such as 3x3",
    )


def parse_sides(text: str) -> tuple[int, int]:
    """Read `WIDTHxHEIGHT`."""
    is_size = re.fullmatch(r"[0-9]{1,7}x[0-9]{1,7}", text) is not None
    require(is_size, f"{text!r} is not a window; write WIDTHxHEIGHT, such as 3x3")
    width, height = map(int, text.split("x"))
    check_sides(width, height)
    return width, height


def pattern_of(bits: Iterable[int]) -> int:
    """The bits x1, x2, ... as one integer, x1 the most significant."""
    pattern = 0
    for bit in bits:
        pattern = pattern << 1 | bit
    return pattern


def pattern_at(page: Bitmap, window: Iterable[Offset], x: int, y: int) -> int:
    """The pattern under the window when it stands on (x, y).

    >>> bin(pattern_at(Bitmap.from_picture("##.."), Window.rectangle(3, 1), 1, 0))
    '0b110'
    """
    return pattern_of([page.pixel(x + dx, y + dy) for dx, dy in window])


def patterns_seen(counts: Counts) -> list[int]:
    """The patterns that were counted at least once, in ascending order."""
    return sorted({pattern for counter in counts for pattern, count in counter.items() if count})


def add_counts(parts: Iterable[Counts]) -> Counts:
    """The sum of one or more tables of counts. The first table is reused for the result."""
    remaining = iter(parts)
    zeros, ones = next(remaining)
    for more_zeros, more_ones in remaining:
        zeros.update(more_zeros)
        ones.update(more_ones)
    return zeros, ones
