"""Traces of the filters. A step is a flip, a pixel's estimates, or a round."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import compress, count

from reference import coplanar as plane
from reference.boolean import hasse
from reference.boolean.filtering import BooleanFilter
from reference.boolean.function import BooleanFunction
from reference.context import denoise as denoising
from reference.context import gain_loss, guarded
from reference.context.statistics import (
    COMPRESSION_TEMPLATE,
    FILTERING_TEMPLATE,
    JBIG2_TEMPLATE,
    count_contexts,
)
from reference.errors import require
from reference.fast.repeats import reach_of
from reference.image import Bitmap, Graymap, to_level, unpack_row
from reference.tools.explain.context import replay
from reference.tools.operations.boolean import Decompose
from reference.tools.operations.context import Context, Glf, GuardedGlf
from reference.tools.operations.grey import Coplanar
from reference.tools.operations.noise import Denoise
from reference.tools.trace.stand_ins import with_steps
from reference.tools.trace.tracer import ALL_ROWS, Tracer
from reference.window import Window, pattern_at


def _flips(before: Bitmap, after: Bitmap, rows: range) -> Iterator[tuple[int, int]]:
    """The places in these rows where two pages differ, in raster order."""
    for y in rows:
        flipped = unpack_row(before.rows[y] ^ after.rows[y], before.width)
        yield from ((x, y) for x in compress(count(), flipped))


def _flips_with_counts(tracer: Tracer, page: Bitmap, result: Bitmap, template: Window) -> None:
    rows = tracer.start("x y colour context n0 n1", page.height)
    whites, blacks = tracer.job.version_of(count_contexts)(page, template)
    for x, y in _flips(page, result, rows):
        seen = pattern_at(page, template, x, y)
        tracer.line(x, y, page.pixel(x, y), seen, whites[seen], blacks[seen])


def context(operation: Context, tracer: Tracer, page: Bitmap) -> None:
    """Each flip of the simple filter, with the counts of its context.

    Example: inkspec trace context page.pbm --threshold 0.2
    """
    _flips_with_counts(tracer, page, operation(tracer.job, page), FILTERING_TEMPLATE)


def denoise(operation: Denoise, tracer: Tracer, page: Bitmap) -> None:
    """Each flip, with the counts of its context.

    Example: inkspec trace denoise noisy.pbm --rows 0-9
    """
    _flips_with_counts(tracer, page, operation(tracer.job, page), denoising.TEMPLATE)


def _flips_with_gains(
    tracer: Tracer, page: Bitmap, one_pass: Callable[[Bitmap], Bitmap], passes: int, coded: Window
) -> None:
    """Run each pass, and then make its flips again, to see what each one lost and gained."""
    rows = tracer.start("pass x y colour loss gain", page.height)
    counted = tracer.job.version_of(count_contexts)
    for number in range(1, passes + 1):
        result, seen = one_pass(page), counted(page, FILTERING_TEMPLATE)
        flips = list(_flips(page, result, rows))
        for now, counts, _, x, y in replay(counted, page, result, coded, flips) if flips else ():
            colour = page.pixel(x, y)
            loss = gain_loss.loss(seen, pattern_at(page, FILTERING_TEMPLATE, x, y), colour)
            gain = gain_loss.gain(counts, gain_loss.changed_events(now, x, y, coded))
            tracer.line(number, x, y, colour, loss, gain)
        page = result


def glf(operation: Glf, tracer: Tracer, page: Bitmap) -> None:
    """Each flip of the gain-loss filter, with its loss and its gain.

    Example: inkspec trace glf page.pbm --passes 2
    """
    once = tracer.job.version_of(gain_loss.filter_once, inside=gain_loss.gain_loss_filter)
    one_pass = partial(once, threshold=operation.threshold)
    _flips_with_gains(tracer, page, one_pass, operation.passes, COMPRESSION_TEMPLATE)


def guarded_glf(operation: GuardedGlf, tracer: Tracer, page: Bitmap) -> None:
    """Each flip of the guarded filter, with its loss and its gain.

    Example: inkspec trace guarded-glf page.pbm --passes 1
    """
    once = tracer.job.version_of(guarded.filter_once, inside=guarded.guarded_gain_loss_filter)
    one_pass = partial(once, page, threshold=operation.threshold)
    _flips_with_gains(tracer, page, one_pass, operation.passes, JBIG2_TEMPLATE)


def coplanar(operation: Coplanar, tracer: Tracer, image: Graymap) -> None:
    """Each pixel's estimates, from its own level to its result.

    Example: inkspec trace coplanar scan.pgm --iterations 2 --rows 7
    """
    window, iterations = operation.shape, operation.iterations
    names = " ".join(f"e{n}" for n in range(1, iterations + 1))
    rows = tracer.start(f"pass x y level {names} result", image.height)
    # A pass reaches twice as far as its window, so only a band of the image is filtered.
    reach = reach_of(window, 2 * operation.passes)[1]
    top = max(0, rows.start - reach)
    band = Graymap(image.rows[top : rows.stop + reach])

    def estimate(
        number: int, point: plane.Vector, neighbours: Sequence[plane.Neighbour], _: int
    ) -> float:
        x, y, level = point
        estimates = [level]
        for _ in range(iterations):
            estimates.append(float(plane.estimate((x, y, estimates[-1]), neighbours, 1)))
        if top + y in rows:
            tracer.line(number, x, top + y, *estimates, to_level(estimates[-1]))
        return estimates[-1]

    for number in range(1, operation.passes + 1):
        one_pass = with_steps(plane.filter_once, estimate=partial(estimate, number))
        band = one_pass(band, window, iterations)


def decompose(operation: Decompose, tracer: Tracer, chosen: BooleanFilter) -> None:
    """Each round: the size of the function that is left, and its stacking set.

    Example: inkspec trace decompose despeckle.filter
    """
    require(tracer.rows == ALL_ROWS, "a filter has no rows; drop --rows")
    functions: list[BooleanFunction] = []

    def stacking_set(function: BooleanFunction) -> BooleanFunction:
        functions.append(function)
        return hasse.stacking_set(function)

    terms = with_steps(hasse.decompose, stacking_set=stacking_set)(chosen.function)
    tracer.start("round sign g S terms", height=1)
    for number, (function, (sign, positive)) in enumerate(zip(functions, terms), start=1):
        minimal = ",".join(map(str, hasse.minimal_terms(positive)))
        tracer.line(number, "+" if sign > 0 else "-", len(function), len(positive), minimal)
