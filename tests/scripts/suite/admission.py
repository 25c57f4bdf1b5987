"""Where floats enter, a case is admitted only if rounding cannot change its answer (spec 11.4)."""

from dataclasses import replace
from functools import cache, partial
from itertools import product

from reference import coplanar
from reference.context.gain_loss import is_worth_flipping
from reference.fast.repeats import reach_of, without_repeats
from reference.image import to_level
from reference.tools.conformance import near_ties
from reference.tools.conformance.near_ties import GAIN_LOSS_MARGIN, LOCAL_MARGIN, is_near
from reference.tools.operations.context import Glf, GuardedGlf
from reference.tools.operations.grey import Binarize, Coplanar
from reference.tools.operations.job import Job

HALF_MARGIN = 1e-3


class InadmissibleError(Exception):
    """Rounding could change this case's answer."""


def admit(operation, image):
    """Raise `InadmissibleError`, or return the least margin of a gain-loss case, up to 1 bit."""
    if isinstance(operation, Glf | GuardedGlf):
        least = min([1, *map(abs, gain_loss_margins(operation, image))])
        insist(least >= GAIN_LOSS_MARGIN, f"a gain-loss decision has a margin of {least:.2g} bits")
        return round(least, 4)
    if isinstance(operation, Coplanar):
        reach = reach_of(operation.shape, 2)
        for passes_left in reversed(range(operation.passes)):
            one_pass = partial(_stable_pass, replace(operation, passes=1), passes_left == 0)
            image = without_repeats(one_pass, image, reach)
    if isinstance(operation, Binarize) and operation.is_local:
        reach = operation.sides[0] // 2, operation.sides[1] // 2
        without_repeats(partial(_clear_of_its_thresholds, operation), image, reach)
    if isinstance(operation, Binarize) and operation.chosen == "entropy":
        insist(not near_ties.entropy_rivals(image), "a threshold is nearly a tie")
    return None


def insist(condition, reason):
    if not condition:
        raise InadmissibleError(reason)


def gain_loss_margins(operation, original):
    """T x Gain - Loss, for each decision that does not miss by a whole bit."""
    margins, page = [], original

    def decide(x, y, gain, loss):
        margins.append(operation.threshold * gain - loss)
        return is_worth_flipping(gain, loss, operation.threshold)

    for _ in range(operation.passes):
        page = near_ties.gain_loss_pass(operation, original, page, decide)
    return margins


def _stable_pass(operation, is_last, image):
    window = operation.shape
    neighbour = cache(partial(coplanar.neighbour_at, image, window))
    for y, x in product(range(image.height), range(image.width)):
        around = [neighbour(*place) for place in coplanar.places_around(image, window, x, y)]
        values = near_ties.estimates((x, y, image.rows[y][x]), around, operation.iterations)
        insist(not near_ties.is_unstable(values), f"pixel {x},{y} is unstable")
        levels = {to_level(v) for v in (*values, values[0] - HALF_MARGIN, values[0] + HALF_MARGIN)}
        insist(is_last or len(levels) == 1, f"pixel {x},{y} is too near a half")
    return operation.run(Job(), image)


def _clear_of_its_thresholds(operation, image):
    gaps = (gap for row in near_ties.local_gaps(operation, image) for gap in row)
    insist(not any(is_near(gap, LOCAL_MARGIN) for gap in gaps), "a threshold is nearly a tie")
    return image
