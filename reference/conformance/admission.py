"""Where floats enter, a case is admitted only if rounding cannot change its answer (spec 11.4)."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from math import inf
from random import Random

from reference import coplanar
from reference.baselines import thresholds
from reference.context import gain_loss
from reference.context.statistics import COMPRESSION_TEMPLATE, count_contexts
from reference.image import Bitmap, Graymap, Image, as_bitmap, as_graymap, to_level
from reference.window import Window, parse_sides

_GAIN_LOSS_MARGIN, _LOCAL_MARGIN, _ENTROPY_MARGIN, _HALF_MARGIN = 1e-3, 1e-4, 1e-6, 1e-3
_PERTURBATION, _DRIFT, _TRIALS = 1e-4, 0.1, 3
_EQUAL = 1e-12


class InadmissibleError(Exception):
    """Rounding could change this case's answer."""


def admit(operation: str, image: Callable[[], Image], options: list[str]) -> float | None:
    """Raise `InadmissibleError`, or return the least margin of a gain-loss case."""
    given = dict(zip(options[::2], options[1::2]))
    passes = int(given.get("--passes", 1))
    if operation == "glf":
        threshold = float(given.get("--threshold", gain_loss.DEFAULT_RATIO))
        return _gain_loss(as_bitmap(image()), threshold, passes)
    if operation == "coplanar":
        window = Window.parse(given["--window"]) if "--window" in given else coplanar.DEFAULT_WINDOW
        iterations = int(given.get("--iterations", coplanar.DEFAULT_ITERATIONS))
        _coplanar(as_graymap(image()), window, iterations, passes)
    if operation == "binarize" and "--threshold" not in given:
        _binarize(as_graymap(image()), given.get("--method", "sauvola"), given)
    return None


def _insist(condition: bool, reason: str) -> None:
    if not condition:
        raise InadmissibleError(reason)


def _gain_loss(page: Bitmap, threshold: float, passes: int) -> float | None:
    least = inf
    for _ in range(passes):
        result = gain_loss.filter_once(page, threshold)
        so_far, counts = page.copy(), count_contexts(page, COMPRESSION_TEMPLATE)
        for x, y, loss in gain_loss.candidates(page):
            changes = gain_loss.changed_events(so_far, x, y)
            least = min(least, abs(threshold * gain_loss.gain(counts, changes) - loss))
            if result.pixel(x, y) != page.pixel(x, y):
                so_far.flip(x, y)
                gain_loss.move_counts(counts, changes)
        page = result
    _insist(least >= _GAIN_LOSS_MARGIN, f"a gain-loss decision has a margin of {least:.2g} bits")
    return None if least == inf else round(least, 4)


def _coplanar(image: Graymap, window: Window, iterations: int, passes: int) -> None:
    rng = Random(0)
    places = [(x, y) for y in range(image.height) for x in range(image.width)]
    if not coplanar.places_around(image, window, 0, 0):
        return
    for passes_left in reversed(range(passes)):
        known = {place: coplanar.neighbour_at(image, window, *place) for place in places}
        for x, y in places:
            around = [known[place] for place in coplanar.places_around(image, window, x, y)]
            estimate = partial(coplanar.estimate, known[x, y].point, iterations=iterations)
            exact = estimate(around)
            for value in (estimate([_perturbed(n, rng) for n in around]) for _ in range(_TRIALS)):
                _insist(abs(value - exact) <= _DRIFT, f"pixel {x},{y} is unstable")
                levels = {to_level(v) for v in (value, exact - _HALF_MARGIN, exact + _HALF_MARGIN)}
                _insist(len(levels) == 1 or not passes_left, f"pixel {x},{y} is too near a half")
        image = coplanar.filter_once(image, window, iterations)


def _perturbed(neighbour: coplanar.Neighbour, rng: Random) -> coplanar.Neighbour:
    x, y, intensity = neighbour.point
    shift, scale = (rng.uniform(-_PERTURBATION, _PERTURBATION) for _ in range(2))
    determinant = neighbour.determinant * (1 + scale)
    return replace(neighbour, point=(x, y, intensity + shift), determinant=determinant)


def _binarize(image: Graymap, method: str, given: dict[str, str]) -> None:
    if method == "entropy":
        scores = thresholds.entropy_scores(image).values()
        _insist_clear((max(scores) - score for score in scores), _ENTROPY_MARGIN)
    if method in thresholds.LOCAL_METHODS:
        formula, default_k = thresholds.LOCAL_METHODS[method]
        k = float(given.get("--k", default_k))
        sides = parse_sides(given["--window"]) if "--window" in given else thresholds.DEFAULT_SIDES
        rows = zip(image.rows, thresholds.local_thresholds(image, partial(formula, k), sides))
        _insist_clear((abs(v - t) for row, ts in rows for v, t in zip(row, ts)), _LOCAL_MARGIN)


def _insist_clear(gaps: Iterable[float], margin: float) -> None:
    _insist(not any(_EQUAL < gap < margin for gap in gaps), "a threshold is nearly a tie")
