"""Filtering with a Boolean function (Lee and Fan, section 2).

    X        the input image
    T_k(X)   level k of a grey image: the bitmap that is 1 where X >= k
    BF_f     the Boolean filter of the function f

On a bitmap a 1 is ink. On a level of a grey image a 1 is bright. So a filter remembers which kind
of image it was made for.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from operator import add

from reference.boolean.function import (
    MAX_LISTED_VARIABLES,
    BooleanFunction,
    check_arity,
    constant,
    variable,
)
from reference.errors import require
from reference.image import Bitmap, Graymap, Image, as_bitmap, as_graymap, unpack_row
from reference.progress import Progress, reporting, silent
from reference.window import Offset, Window, pattern_rows

LEVELS = range(1, 256)

Chain = tuple[frozenset[int], ...]
"""A short form of a blended filter's function, which `blend` defines."""


@dataclass(frozen=True)
class BooleanFilter:
    """A function, the window that feeds it, and whether it is for grey or for bilevel images.

    A blended filter also keeps the `chain` that its function was made from, to be saved as that.
    """

    window: Window
    function: BooleanFunction
    grey: bool = False
    chain: Chain = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        size, arity = len(self.window), self.function.arity
        require(size == arity, f"the window has {size} pixels, the function {arity} variables")
        if self.grey:
            check_arity(arity, MAX_LISTED_VARIABLES)

    @property
    def offsets(self) -> list[Offset]:
        """The window's (dx, dy) pairs. The first is the most significant bit of a pattern."""
        return list(self.window)

    @property
    def on_set(self) -> list[int]:
        """The patterns that give 1, in ascending order."""
        return list(self.function.on_set())

    @property
    def table(self) -> memoryview:
        """The lookup table: `table[pattern]` is 0 or 1. NumPy takes it as an array of uint8."""
        return memoryview(unpack_row(self.function.table, 2**self.function.arity)[::-1])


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
    rows = reporting(pattern_rows(page, window), progress)
    return Bitmap.from_pixels(map(function, patterns) for patterns in rows)


def level(image: Graymap, k: int) -> Bitmap:
    """T_k(X): 1 where the grey value is at least k."""
    reaches_k = bytes(value >= k for value in range(256))
    return Bitmap.from_pixels(row.translate(reaches_k) for row in image.rows)


def level_patterns(image: Graymap, k: int, window: Window) -> Iterator[Sequence[int]]:
    """The patterns of T_k(X), row by row. Outside a grey image the nearest pixel repeats."""
    return pattern_rows(level(image, k), window, repeat_edges=True)


def filter_grey(
    function: BooleanFunction, window: Window, image: Graymap, progress: Progress = silent
) -> Graymap:
    """Threshold decomposition: BF_f(X) is the sum of f(T_k(X)) over k = 1 .. 255.

    A step of `progress` is a level.

    >>> from reference.boolean.function import variables
    >>> x1, x2, x3 = variables(3)
    >>> print(filter_grey(x1 & x2 & x3, Window.rectangle(3, 1), Graymap([[9, 5, 7, 8]])))
      5   5   5   7
    """
    total = [bytes(image.width)] * image.height
    for k in reporting(LEVELS, progress):
        verdicts = (map(function, patterns) for patterns in level_patterns(image, k, window))
        total = [bytes(map(add, so_far, row)) for so_far, row in zip(total, verdicts)]
    return Graymap(total)


def apply(
    boolean_filter: BooleanFilter,
    image: Image,
    progress: Progress = silent,
    filter_bilevel: Callable[[BooleanFunction, Window, Bitmap, Progress], Bitmap] = filter_bilevel,
    filter_grey: Callable[[BooleanFunction, Window, Graymap, Progress], Graymap] = filter_grey,
) -> Image:
    """Filter an image. A grey filter takes any image; a bilevel one refuses shades of grey.

    Faster twins of the two filters may be passed in.
    """
    function, window = boolean_filter.function, boolean_filter.window
    if boolean_filter.grey:
        return filter_grey(function, window, as_graymap(image), progress)
    return filter_bilevel(function, window, as_bitmap(image), progress)
