"""Filtering with a Boolean function (Lee and Fan, section 2).

    X        the input image
    T_k(X)   level k of a grey image: the bitmap that is 1 where X >= k
    BF_f     the Boolean filter of the function f

On a bitmap a 1 is ink. On a level of a grey image a 1 is bright. So a `BooleanFilter` holds a
function, its window, and whether it was made for grey images.

These loops are slow on a full page. `inkspec.apply` gives the same result quickly.
"""

from collections.abc import Callable, Iterator, Sequence

from reference.boolean.function import BooleanFunction, constant, variable
from reference.boolean.record import BooleanFilter as BooleanFilter
from reference.boolean.record import Chain as Chain
from reference.image import Bitmap, Graymap, Image, as_bitmap, as_graymap, clamp
from reference.internal.sliding import pattern_rows
from reference.progress import Progress, reporting, silent
from reference.window import Window, pattern_at, pattern_of

LEVELS = range(1, 256)


def centre_pixel(window: Window) -> BooleanFunction:
    """The function that leaves an image as it is; the constant 0 if the window has no centre."""
    if (0, 0) not in window.offsets:
        return constant(len(window), 0)
    return variable(len(window), window.offsets.index((0, 0)))


def filter_bilevel(
    function: BooleanFunction, window: Window, page: Bitmap, progress: Progress = silent
) -> Bitmap:
    """Each output pixel is f of the pattern under the window.

    >>> from reference.boolean.function import variables
    >>> x1, x2, x3 = variables(3)
    >>> print(filter_bilevel(x2 & (x1 | x3), Window.rectangle(3, 1), Bitmap.from_picture("#.##.")))
    ..##.
    """
    return Bitmap.from_pixels(
        [function(pattern_at(page, window, x, y)) for x in range(page.width)]
        for y in reporting(range(page.height), progress)
    )


def level(image: Graymap, k: int) -> Bitmap:
    """T_k(X): 1 where the grey value is at least k."""
    return Bitmap.from_pixels([value >= k for value in row] for row in image.rows)


def level_pattern_at(bits: Bitmap, window: Window, x: int, y: int) -> int:
    """`pattern_at` for a level. Outside it the nearest pixel repeats, as in its grey image."""
    right, bottom = bits.width - 1, bits.height - 1
    return pattern_of(
        [bits.pixel(clamp(x + dx, 0, right), clamp(y + dy, 0, bottom)) for dx, dy in window]
    )


def filter_grey(
    function: BooleanFunction, window: Window, image: Graymap, progress: Progress = silent
) -> Graymap:
    """Threshold decomposition: BF_f(X) is the sum of f(T_k(X)) over k = 1 .. 255.

    >>> from reference.boolean.function import variables
    >>> x1, x2, x3 = variables(3)
    >>> print(filter_grey(x1 & x2 & x3, Window.rectangle(3, 1), Graymap([[9, 5, 7, 8]])))
      5   5   5   7
    """
    total = [[0] * image.width for _ in range(image.height)]
    for k in reporting(LEVELS, progress):
        bits = level(image, k)
        for y in range(image.height):
            for x in range(image.width):
                total[y][x] += function(level_pattern_at(bits, window, x, y))
    return Graymap(total)


_filter_bilevel, _filter_grey = filter_bilevel, filter_grey  # The parameters below hide the names.


def apply(
    boolean_filter: BooleanFilter,
    image: Image,
    progress: Progress | None = None,
    filter_bilevel: Callable[[BooleanFunction, Window, Bitmap, Progress], Bitmap] | None = None,
    filter_grey: Callable[[BooleanFunction, Window, Graymap, Progress], Graymap] | None = None,
) -> Image:
    """Filter an image. A grey filter takes any image; a bilevel one refuses shades of grey.

    Faster twins of `filter_bilevel` and `filter_grey` may be passed in.
    """
    filter_bilevel, filter_grey = filter_bilevel or _filter_bilevel, filter_grey or _filter_grey
    function, window = boolean_filter.function, boolean_filter.window
    if boolean_filter.grey:
        return filter_grey(function, window, as_graymap(image), progress or silent)
    return filter_bilevel(function, window, as_bitmap(image), progress or silent)


# The filter ends here. What follows is kept for programs that use an earlier release.


def level_patterns(image: Graymap, k: int, window: Window) -> Iterator[Sequence[int]]:
    """For each row of level k, `level_pattern_at` each of its pixels."""
    return pattern_rows(level(image, k), window, repeat_edges=True)
