"""Decisions so close that rounding may settle them either way (docs/spec.md, 11.4 and 11.8).

The suite's cases have no such near ties, but a real page does. There the reference makes the same
choice as the implementation at each near tie, and the two must agree everywhere else.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import compress, product
from random import Random
from typing import Any

from reference import coplanar
from reference.baselines import thresholds
from reference.context import gain_loss, guarded, statistics
from reference.fast import event_table, outlines
from reference.fast.event_table import Decide
from reference.fast.repeats import reach_of
from reference.image import TIE, WHITE, Bitmap, Graymap, Image, as_bitmap, as_graymap, unpack_row
from reference.tools.conformance.comparison import wrong_pixels
from reference.tools.operations.context import Glf, GuardedGlf
from reference.tools.operations.grey import Binarize, Coplanar
from reference.tools.operations.job import Job
from reference.tools.operations.operation import Operation
from reference.window import pattern_at

GAIN_LOSS_MARGIN, LOCAL_MARGIN, ENTROPY_MARGIN = 1e-3, 1e-4, 1e-6
DRIFT = 0.1
_PERTURBATION, _TRIALS = 1e-4, 3
_EQUAL = 1e-12


def is_near(gap: float, margin: float) -> bool:
    """Whether a gap is a near tie. An exact tie is not one, since the spec settles it."""
    return _EQUAL < abs(gap) < margin


def gain_loss_pass(
    operation: Glf | GuardedGlf,
    original: Bitmap,
    before: Bitmap,
    decide: Decide,
    definitions: bool = False,
) -> Bitmap:
    """One pass of either gain-loss filter, in which `decide` settles each flip."""
    is_guarded = isinstance(operation, GuardedGlf)
    if definitions:
        return _pass_by_equations(original, before, is_guarded, decide)
    if is_guarded:
        return outlines.filter_once(original, before, operation.threshold, decide=decide)
    return event_table.filter_once(before, operation.threshold, decide=decide)


def _pass_by_equations(
    original: Bitmap, before: Bitmap, is_guarded: bool, decide: Decide
) -> Bitmap:
    """The loop of `filter_once` over the definitions' equations, but with `decide` for (9)."""
    coded = statistics.JBIG2_TEMPLATE if is_guarded else statistics.COMPRESSION_TEMPLATE
    page, counts = before.copy(), statistics.count_contexts(before, coded)
    seen = statistics.count_contexts(before, statistics.FILTERING_TEMPLATE)
    for y, x in product(range(page.height), range(page.width)):
        if is_guarded and not guarded.may_flip(original, page, x, y):
            continue
        context = pattern_at(before, statistics.FILTERING_TEMPLATE, x, y)
        loss = gain_loss.loss(seen, context, before.pixel(x, y))
        changes = gain_loss.changed_events(page, x, y, coded)
        if decide(x, y, gain_loss.gain(counts, changes), loss):
            page.flip(x, y)
            gain_loss.move_counts(counts, changes)
    return page


def estimates(
    centre: coplanar.Vector, around: list[coplanar.Neighbour], iterations: int
) -> list[float]:
    """A pixel's coplanar estimate, then a few more from slightly disturbed neighbours."""
    rng = Random(0)

    def disturbed(neighbour: coplanar.Neighbour) -> coplanar.Neighbour:
        x, y, intensity = neighbour.point
        shift, scale = (rng.uniform(-_PERTURBATION, _PERTURBATION) for _ in range(2))
        determinant = neighbour.determinant * (1 + scale)
        return replace(neighbour, point=(x, y, intensity + shift), determinant=determinant)

    trials = [around, *(list(map(disturbed, around)) for _ in range(_TRIALS))]
    return [coplanar.estimate(centre, neighbours, iterations) for neighbours in trials]


def estimates_at(operation: Coplanar, image: Graymap, x: int, y: int) -> list[float]:
    """The `estimates` of one pass at this pixel of an image."""
    places = coplanar.places_around(image, operation.shape, x, y)
    around = [coplanar.neighbour_at(image, operation.shape, *place) for place in places]
    return estimates((x, y, image.rows[y][x]), around, operation.iterations)


def is_a_rounding(level: int, estimate: float) -> bool:
    """Whether the level is the estimate, rounded up or down (clause 11.3)."""
    return abs(level - min(max(estimate, 0), WHITE)) < 1 - TIE


def is_unstable(values: list[float]) -> bool:
    """Whether a slight disturbance moves a pixel's estimate by more than clause 11.4 allows."""
    return any(abs(value - values[0]) > DRIFT for value in values)


def local_gaps(operation: Binarize, image: Graymap) -> Iterator[list[float]]:
    """For each row, how far each value is above its threshold."""
    formula, k = thresholds.local_formula(operation.chosen, operation.k)
    limits = thresholds.local_thresholds(image, partial(formula, k), operation.sides)
    return ([v - t for v, t in zip(row, ts)] for row, ts in zip(image.rows, limits))


def entropy_rivals(image: Graymap) -> list[int]:
    """The thresholds whose scores nearly tie with the best."""
    scores = thresholds.entropy_scores(image)
    best = max(scores.values(), default=0)
    return [t for t, score in scores.items() if is_near(best - score, ENTROPY_MARGIN)]


def answer_following(
    operation: Operation[Any],
    image: Image,
    result_after: Callable[[int], Image | None],
    definitions: bool = False,
) -> Image | None:
    """Compute the right result, but settle each near tie as an implementation did.

    `result_after(n)` is its result after n passes. Each pass is judged on its own input, since one
    near tie changes all that follows. None means that near ties cannot explain a difference: the
    operation has none, or a pass before the last is wrong.
    """
    if not isinstance(operation, Glf | GuardedGlf | Coplanar | Binarize):
        return None
    passes, before = getattr(operation, "passes", 1), image
    for number in range(1, passes + 1):
        got = result_after(number)
        if got is None or (got.width, got.height) != (image.width, image.height):
            return None
        want = _settled_pass(Job(definitions), operation, image, before, got)
        if number < passes and wrong_pixels(want, got).ink():
            return None
        before = got
    return want


def _settled_pass(
    job: Job,
    operation: Glf | GuardedGlf | Coplanar | Binarize,
    original: Image,
    before: Image,
    got: Image,
) -> Image:
    """The right result of one pass on `before`, with each near tie settled as in `got`."""
    if isinstance(operation, Coplanar):
        want = replace(operation, passes=1).run(job, as_graymap(before))
        return settled_coplanar(operation, as_graymap(before), want, as_graymap(got))
    if isinstance(operation, Binarize):
        return _settled_threshold(job, operation, as_graymap(before), got)
    flips, threshold = wrong_pixels(before, got), operation.threshold

    def decide(x: int, y: int, gain: float, loss: float) -> bool:
        if abs(threshold * gain - loss) < GAIN_LOSS_MARGIN:
            return bool(flips.pixel(x, y))
        return gain_loss.is_worth_flipping(gain, loss, threshold)

    return gain_loss_pass(
        operation, as_bitmap(original), as_bitmap(before), decide, job.definitions
    )


def settled_coplanar(operation: Coplanar, image: Graymap, want: Graymap, got: Graymap) -> Graymap:
    """Copy into `want`, the right result of one pass, each pixel of `got` that rounding explains.

    Rounding explains a pixel that is less than one level from its unrounded estimate, and one whose
    estimate is unstable. The copying stops at the first pixel that it does not explain.
    """
    across, down = reach_of(operation.shape, 2)

    @cache
    def is_explained(surroundings: tuple[bytes, ...], x: int, y: int, level: int) -> bool:
        values = estimates_at(operation, Graymap(surroundings), x, y)
        return is_a_rounding(level, values[0]) or is_unstable(values)

    rows = list(map(bytearray, want.rows))
    for y, wrong in enumerate(wrong_pixels(want, got).rows):
        for x in compress(range(image.width), unpack_row(wrong, image.width) if wrong else b""):
            left, top = max(0, x - across), max(0, y - down)
            patch = tuple(row[left : x + across + 1] for row in image.rows[top : y + down + 1])
            if not is_explained(patch, x - left, y - top, got.rows[y][x]):
                return Graymap(map(bytes, rows))
            rows[y][x] = got.rows[y][x]
    return Graymap(map(bytes, rows))


def _settled_threshold(job: Job, operation: Binarize, image: Graymap, got: Image) -> Bitmap:
    want = operation.run(job, image)
    if operation.chosen == "entropy":
        rivals = (thresholds.fixed(image, t) for t in entropy_rivals(image))
        return next((page for page in rivals if not wrong_pixels(page, got).ink()), want)
    if operation.is_local:
        wrong = wrong_pixels(want, got)
        for y, gaps in enumerate(local_gaps(operation, image)):
            for x in compress(range(image.width), unpack_row(wrong.rows[y], image.width)):
                if is_near(gaps[x], LOCAL_MARGIN):
                    want.flip(x, y)
    return want
