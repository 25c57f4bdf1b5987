"""Twin of `denoise.remove_noise`: decide once for each context, and apply that as a filter."""

from fractions import Fraction

from reference.boolean.function import BooleanFunction
from reference.context.denoise import TEMPLATE, likelier_colour
from reference.context.statistics import share
from reference.fast.bit_planes import filter_bilevel
from reference.image import Bitmap
from reference.window import Counts, Window

_CONTEXT_THEN_PIXEL = Window((*TEMPLATE, (0, 0)))


def remove_noise(noisy: Bitmap, counts: Counts, a: Fraction, e: Fraction) -> Bitmap:
    """Give each pixel its likelier colour."""
    on_set = (
        context << 1 | colour
        for colour in (0, 1)
        for context in +counts[colour]
        if likelier_colour(share(counts, context, 1), colour, a, e)
    )
    function = BooleanFunction.from_on_set(len(_CONTEXT_THEN_PIXEL), on_set)
    return filter_bilevel(function, _CONTEXT_THEN_PIXEL, noisy)
