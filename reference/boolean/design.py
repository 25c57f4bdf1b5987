"""The optimal Boolean filter under the mean absolute error (Lee and Fan, section 3).

X, Z      the observed image, and the desired one
C(z, b)   how often pattern b is seen in X where Z is z, over all levels: `counts[z][b]`
cost(b)   C(0, b) - C(1, b): what the error grows by if b joins the on-set

Counting is slow on a full page. `inkspec.costs` and `inkspec.train` give the same results quickly.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction

from reference.boolean.filtering import LEVELS, centre_pixel, level, level_pattern_at
from reference.boolean.function import MAX_LISTED_VARIABLES, BooleanFunction, check_arity
from reference.errors import require
from reference.image import Graymap, Image, as_bitmap, as_graymap, check_same_size, is_bilevel
from reference.progress import Progress, reporting, silent
from reference.window import Counts, Window, add_counts, pattern_at, patterns_seen

Pair = tuple[Image, Image]
"""An observed image and the desired one."""


def count_bilevel(
    observed: Image, desired: Image, window: Window, progress: Progress = silent
) -> Counts:
    """C(z, b) for a pair of bilevel images."""
    observed, desired = as_bitmap(observed), as_bitmap(desired)
    counts: Counts = Counter(), Counter()
    for y in reporting(range(observed.height), progress):
        for x in range(observed.width):
            counts[desired.pixel(x, y)][pattern_at(observed, window, x, y)] += 1
    return counts


def count_grey(
    observed: Graymap, desired: Graymap, window: Window, progress: Progress = silent
) -> Counts:
    """C(z, b) for a pair of grey images: the sum over their levels."""
    counts: Counts = Counter(), Counter()
    for k in reporting(LEVELS, progress):
        seen, wanted = level(observed, k), level(desired, k)
        for y in range(observed.height):
            for x in range(observed.width):
                counts[wanted.pixel(x, y)][level_pattern_at(seen, window, x, y)] += 1
    return counts


def is_grey(pairs: Sequence[Pair]) -> bool:
    """One shade of grey in any image makes the whole design a grey one."""
    return not all(is_bilevel(image) for pair in pairs for image in pair)


_count_grey, _count_bilevel = count_grey, count_bilevel  # The parameters below hide the names.


def count_pairs(
    pairs: Sequence[Pair],
    window: Window,
    progress: Progress | None = None,
    count_grey: Callable[[Graymap, Graymap, Window, Progress], Counts] | None = None,
    count_bilevel: Callable[[Image, Image, Window, Progress], Counts] | None = None,
) -> Counts:
    """C(z, b) over all the training pairs. Faster twins of the two counts may be passed in."""
    count_grey, count_bilevel = count_grey or _count_grey, count_bilevel or _count_bilevel
    require(len(pairs) > 0, "training needs at least one pair of images")
    for pair in pairs:
        check_same_size(*pair)
    if is_grey(pairs):
        check_arity(len(window), MAX_LISTED_VARIABLES)
        greys = ((as_graymap(observed), as_graymap(desired)) for observed, desired in pairs)
        return add_counts(count_grey(*pair, window, progress or silent) for pair in greys)
    check_arity(len(window))
    return add_counts(count_bilevel(*pair, window, progress or silent) for pair in pairs)


def cost(counts: Counts, pattern: int) -> int:
    """cost(b) = C(0, b) - C(1, b)."""
    return counts[0][pattern] - counts[1][pattern]


def optimal_function(counts: Counts, window: Window) -> BooleanFunction:
    """The on-set is the patterns of negative cost. A tie, and so an unseen pattern, is off.

    >>> from collections import Counter
    >>> counts = Counter({0b0: 5, 0b1: 2}), Counter({0b0: 5, 0b1: 3})
    >>> list(optimal_function(counts, Window.rectangle(1, 1)).on_set())
    [1]
    """
    on_set = (pattern for pattern in counts[1] if cost(counts, pattern) < 0)
    return BooleanFunction.from_on_set(len(window), on_set)


def keep_unseen(function: BooleanFunction, counts: Counts, window: Window) -> BooleanFunction:
    """Beyond the paper: where training never saw the pattern, pass the centre pixel through."""
    require((0, 0) in window.offsets, "the window has no centre pixel to keep; add its centre")
    seen = BooleanFunction.from_on_set(len(window), patterns_seen(counts))
    return (function & seen) | (centre_pixel(window) & ~seen)


def predicted_error(function: BooleanFunction, counts: Counts, pixels: int) -> Fraction:
    """Equation (3.2): (the sum of all C(1, b) + the cost of the on-set) for each training pixel.

    This is the MAE on bilevel images, and for a stack filter. Otherwise it is an upper bound:
    errors on different levels of one grey pixel can cancel.
    """
    on_set_cost = sum(cost(counts, b) for b in patterns_seen(counts) if function(b))
    return Fraction(counts[1].total() + on_set_cost, pixels)
