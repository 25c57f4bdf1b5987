"""How a designed filter will do on pages that it was not trained on. This is beyond the papers.

The error in training flatters a filter. A pattern that was seen once is always got right there,
and under a large window most patterns are seen once. On a new page they are unseen.
"""

from collections.abc import Callable
from fractions import Fraction

from reference.boolean import blend
from reference.boolean.design import predicted_error
from reference.boolean.function import BooleanFunction
from reference.window import Counts

_MOST_TRIED = 20_000
"""How many patterns of each colour `blended_flattery` tries."""


def leave_one_out_error(
    counts: Counts, pixels: int, verdict: Callable[[int, int, int], int]
) -> Fraction:
    """The mean error if each pixel were filtered by the design from all the other pixels.

    `verdict(b, zeros, ones)` is what that design gives for a pattern b with these two counts.
    So this suits a design that settles each pattern alone, on pixels that count once each.

    >>> from collections import Counter
    >>> seen_once = Counter({0b00: 1}), Counter({0b01: 1, 0b10: 1, 0b11: 1})
    >>> leave_one_out_error(seen_once, 4, lambda b, zeros, ones: ones > zeros)
    Fraction(3, 4)
    """
    zeros, ones = counts
    made_ink = sum(n for b, n in zeros.items() if n and verdict(b, n - 1, ones[b]))
    lost_ink = sum(n for b, n in ones.items() if n and not verdict(b, zeros[b], n - 1))
    return Fraction(made_ink + lost_ink, pixels)


def blended_flattery(nested: dict[int, Counts], pixels: int) -> Fraction:
    """How much a blended filter's mean error grows if each pixel is left out of its own training.

    Of a large table, only every so-manyth pattern is tried, and stands for those between.
    """
    spoilt = 0
    for colour, counter in enumerate(nested[max(nested)]):
        step = len(counter) // _MOST_TRIED + 1
        for pattern in list(counter)[::step]:
            with_it, without = (blend.estimates(nested, pattern, z)[-1] for z in (None, colour))
            spoilt += step * counter[pattern] * (blend.is_on(with_it) != blend.is_on(without))
    return Fraction(spoilt, pixels)


def flattery(
    counts: Counts, part: Counts, part_pixels: int, design: Callable[[Counts], BooleanFunction]
) -> Fraction:
    """How much the mean error on a part of the images grows if that part is kept out of training.

    This suits any design: also a stack filter, and a grey one, whose pixels count 255 times.
    """
    rest = counts[0] - part[0], counts[1] - part[1]
    without, with_it = (predicted_error(design(c), part, part_pixels) for c in (rest, counts))
    return max(Fraction(0), without - with_it)


def is_starved(in_training: float, expected: float, unfiltered: float) -> bool:
    """New pages will be worse than with no filter, or have half as many errors again as training.

    A rise of under a twentieth of the unfiltered error is too small to matter.

    >>> is_starved(0.01, 0.16, 0.08), is_starved(0.029, 0.033, 0.08), is_starved(0, 0.001, 0.08)
    (True, False, False)
    """
    rise = expected - in_training
    return expected > unfiltered > in_training or rise > max(in_training / 2, unfiltered / 20)
