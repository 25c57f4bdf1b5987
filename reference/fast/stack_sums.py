"""Twins of `filtering.filter_grey` and `smoothing.median`: stack filters, one bit at a time.

The definition filters all 255 levels. But the filtered levels of a stack filter stack: they are 1
up to the output, and 0 above it. So a binary search finds the output from eight of them. It asks
whether the output reaches 128, then whether it reaches 192 or 64, and so on. Each answer is the
output's next bit.

The search needs no comparisons. Call a variable *tied* while its bits so far are the output's. A
tied variable reaches the level in question exactly if its next bit is 1. Any other variable has
turned out too high or too low, and gives that same answer to every later question. Here is the
median of 5, 3 and 6, with a star on the bits that tied variables show:

    5 = 101    1*  0*  1*
    3 = 011    0*  0   0
    6 = 110    1*  1*  1
    majority   1   0   1     which is 5

So every pixel takes the same steps, each on single bits, and one operation on *planes* takes a step
for thousands of pixels. Any other Boolean filter is a signed sum of stack filters, by `decompose`.

The search is K. Chen's: "Bit-serial realizations of a class of nonlinear filters based on positive
Boolean functions", IEEE Transactions on Circuits and Systems, 1989.
"""

from collections.abc import Callable, Sequence
from functools import partial

from reference.baselines import smoothing
from reference.boolean.function import BooleanFunction
from reference.boolean.hasse import decompose
from reference.fast import ranks
from reference.fast.circuit import Circuit
from reference.fast.grey_planes import Planes, filtered_rows
from reference.image import Graymap, Image, clamp
from reference.progress import Progress, reporting, silent
from reference.window import Window

OnPlanes = Callable[[Sequence[int], int], int]
"""A Boolean function. From a plane for each variable, and the plane of ones, it gives a plane."""

_SQUARE = Window.rectangle(3, 3)
_SMALL_FOR_A_FILTER, _SMALL_FOR_A_MEDIAN = (64, 5000), 400
"""On fewer pixels than this, setting up the search takes longer than it saves.

For a filter that grows with its truth table, between the two numbers.
"""


def stack_filter(positive: OnPlanes, variables: list[Planes], everywhere: int) -> Planes:
    """The output of a positive function's filter, found from the highest bit down."""
    output = [0] * 8
    tied, shown = [everywhere] * len(variables), [0] * len(variables)
    for bit in reversed(range(8)):
        shown = [old ^ (old ^ x[bit]) & is_tied for x, old, is_tied in zip(variables, shown, tied)]
        output[bit] = positive(shown, everywhere)
        opposite = output[bit] ^ everywhere
        tied = [is_tied & (answer ^ opposite) for is_tied, answer in zip(tied, shown)]
    return output


def signed_sum(terms: list[OnPlanes], variables: list[Planes], everywhere: int) -> Planes:
    """The outputs of these stack filters, with the signs +, -, + and so on.

    That is a - (b - (c - ...)), and no difference is negative, since the terms shrink.
    """
    total = [0] * 8
    for positive in reversed(terms):
        total = _difference(stack_filter(positive, variables, everywhere), total)
    return total


def _difference(larger: Planes, smaller: Planes) -> Planes:
    """Subtract as on paper, from the lowest bit up."""
    difference, borrow = [], 0
    for a, b in zip(larger, smaller):
        difference.append(a ^ b ^ borrow)
        borrow = b & borrow | (b | borrow) & difference[-1]
    return difference


def filter_grey(
    function: BooleanFunction, window: Window, image: Graymap, progress: Progress = silent
) -> Graymap:
    """Filter a grey image with the sum of the function's stack filters."""
    if image.width * image.height < clamp(2 * 2**function.arity, *_SMALL_FOR_A_FILTER):
        return ranks.filter_small(function, window, image, progress)
    terms: list[OnPlanes] = [Circuit(positive) for _, positive in decompose(function)]
    rows = filtered_rows(image, window, partial(signed_sum, terms))
    return Graymap(ranks.reporting_levels(rows, image.height, progress))


def median(image: Image, window: Window = _SQUARE, progress: Progress = silent) -> Image:
    """The stack filter of the majority. A bilevel or a small image goes to the definition."""
    if not isinstance(image, Graymap) or image.width * image.height < _SMALL_FOR_A_MEDIAN:
        return smoothing.median(image, window, progress)
    smoothing.check_median_window(window)
    rows = filtered_rows(image, window, partial(stack_filter, _majority))
    return Graymap(reporting(rows, progress))


def _majority(planes: Sequence[int], everywhere: int) -> int:
    """1 where most of the planes are. A median's window can be too large for a truth table.

    So the ones are counted, from a start at which the deciding one carries into the highest bit.
    """
    needed = len(planes) // 2 + 1
    highest = needed.bit_length()
    count = [everywhere * ((1 << highest) - needed >> bit & 1) for bit in range(highest + 1)]
    for carry in planes:
        for bit, digit in enumerate(count):
            count[bit], carry = digit ^ carry, digit & carry
    return count[highest]
