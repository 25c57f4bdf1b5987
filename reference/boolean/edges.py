"""Edge detection with a Boolean filter (Fan and Lee, section 5, part 4).

The optimal edge filter is an ordinary design whose desired image is `sobel` of the clean one.
The reduced edge filter is that design `without_impulses`.
"""

from math import hypot

from reference.boolean.function import MAX_LISTED_VARIABLES, BooleanFunction, check_arity
from reference.image import Graymap, to_level
from reference.internal.sliding import views
from reference.progress import Progress, reporting, silent
from reference.window import Window


def sobel(image: Graymap, progress: Progress = silent) -> Graymap:
    """The length of Sobel's gradient, rounded and clamped to 255.

    >>> print(sobel(Graymap([[10, 10, 20, 20]])))
      0  40  40   0
    """
    rows = reporting(views(image.rows, Window.rectangle(3, 3), repeat_edges=True), progress)
    return Graymap(map(_gradient, *seen) for seen in rows)


def _gradient(nw: int, n: int, ne: int, w: int, _: int, e: int, sw: int, s: int, se: int) -> int:
    across = (ne + 2 * e + se) - (nw + 2 * w + sw)
    down = (sw + 2 * s + se) - (nw + 2 * n + ne)
    return to_level(hypot(across, down))


def is_impulsive(pattern: int, arity: int) -> bool:
    """At most two ones, or at most two zeros. That covers both of the paper's examples.

    >>> is_impulsive(0b000001001, 9), is_impulsive(0b111110110, 9), is_impulsive(0b000000111, 9)
    (True, True, False)
    """
    ones = pattern.bit_count()
    return min(ones, arity - ones) <= 2


def without_impulses(function: BooleanFunction) -> BooleanFunction:
    """The function with the impulsive patterns taken out of its on-set."""
    check_arity(function.arity, MAX_LISTED_VARIABLES)
    on_set = (b for b in function.on_set() if not is_impulsive(b, function.arity))
    return BooleanFunction.from_on_set(function.arity, on_set)
