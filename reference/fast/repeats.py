"""Work that repeats is done once.

What a local filter makes of a row depends only on the rows within its reach, and likewise for a
column. Blank margins, forms and the suite's large pages show the same surroundings many times.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar, cast

from reference.image import Bitmap, Graymap, Image, same_kind
from reference.window import Window

In = TypeVar("In", bound=Image)
Out = TypeVar("Out", bound=Image)

_WORTHWHILE = 0.9
"""Lines are cut out only if less than this share of them is left."""


def first_alike(lines: Iterable[Hashable], reach: int) -> list[int]:
    """For each line, the index of the first line that has the same lines within `reach` of it.

    Each round names a stretch by the names of three shorter ones that cover it. A line that has
    the border within reach is like no other.

    >>> first_alike("abababab", reach=1)
    [0, 1, 2, 1, 2, 1, 2, 7]
    """
    names, known = _first_equal(lines), 0
    while known < min(reach, len(names)):
        step = min(reach - known, 2 * known + 1)
        outside = range(-step, 0)
        names = _first_equal(zip([*outside, *names], names, [*names, *outside][step:]))
        known += step
    return names


def _first_equal(items: Iterable[Hashable]) -> list[int]:
    first: dict[Hashable, int] = {}
    return [first.setdefault(item, index) for index, item in enumerate(items)]


def row_weights(reach: int, *images: Image) -> Counter[int]:
    """The rows that stand for all in a count over images of one size, each with how many."""
    return Counter(first_alike(zip(*(image.rows for image in images)), reach))


def reach_of(window: Window, times: int = 1) -> tuple[int, int]:
    """How far a window looks across and down, when it is applied so many times over."""
    return times * max(abs(dx) for dx, _ in window), times * max(abs(dy) for _, dy in window)


def without_repeats(local_filter: Callable[[In], Out], image: In, reach: tuple[int, int]) -> Out:
    """`local_filter(image)`, for a filter that looks no further than `reach`, across and down.

    The filter gets the image with its repeats cut out.
    """
    rows, row_places = _cut(image.rows, reach[1])
    short = pick_rows(image, rows)
    turned = _turned(short)
    columns, column_places = _cut(turned.rows, reach[0])
    if len(columns) == image.width:
        result = local_filter(short)
    else:
        small = local_filter(_turned(pick_rows(turned, columns)))
        result = _turned(pick_rows(_turned(small), column_places))
    return pick_rows(result, row_places)


def _cut(lines: Sequence[Hashable], reach: int) -> tuple[Sequence[int], Sequence[int]]:
    """The lines to keep; and for every line, the place among those of one with its result."""
    alike = first_alike(lines, reach)
    kept: list[int] = []
    for line in sorted(set(alike)):
        start = max(line - reach, kept[-1] + 1 if kept else 0)
        kept += range(start, min(line + reach + 1, len(lines)))
    if len(kept) >= _WORTHWHILE * len(lines):
        return range(len(lines)), range(len(lines))
    place = {line: index for index, line in enumerate(kept)}
    return kept, [place[line] for line in alike]


def pick_rows(image: In, numbers: Iterable[int]) -> In:
    """An image of these rows of another, in this order."""
    if isinstance(image, Bitmap):
        return cast(In, Bitmap(image.width, [image.rows[y] for y in numbers]))
    return cast(In, Graymap([image.rows[y] for y in numbers]))


def _turned(image: In) -> In:
    """Rows for columns."""
    pixels, width = b"".join(image.pixel_rows()), image.width
    return cast(In, same_kind(image, (pixels[x::width] for x in range(width))))
