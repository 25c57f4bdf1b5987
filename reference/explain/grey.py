"""One pixel of the coplanar filter, or of a threshold."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

from reference import coplanar
from reference.baselines import thresholds
from reference.explain.drawing import COLOURS, check_inside
from reference.fast.engine import FAST
from reference.image import Graymap, as_graymap, crop, to_level
from reference.window import Window


def explain_coplanar(
    window: Window, iterations: int, passes: int, image: Graymap, x: int, y: int
) -> Iterator[str]:
    """A pass reaches twice as far as its window, so only that much of the image is filtered."""
    check_inside(image, x, y)
    coplanar.check_window(window)
    reach = 2 * coplanar.MAX_REACH * passes
    left, top = max(0, x - reach), max(0, y - reach)
    part = as_graymap(crop(image, left, top, 2 * reach + 1, 2 * reach + 1))
    x, y = x - left, y - top
    for number in range(1, passes + 1):
        yield f"Pass {number}. The estimate starts at the pixel's own value, {part.pixel(x, y)}."
        places = coplanar.places_around(part, window, x, y)
        neighbours = [coplanar.neighbour_at(part, window, *place) for place in places]
        estimate: float = part.pixel(x, y)
        for iteration in range(1, iterations + 1 if neighbours else 0):
            yield f"Iteration {iteration}:"
            yield from _votes((x, y, estimate), neighbours)
            estimate = coplanar.update((x, y, estimate), neighbours)
            yield f"  equation (3) gives {estimate:.4f}"
        if number < passes:
            part = FAST.coplanar_filter(part, window, iterations)
    yield f"Result: {to_level(estimate)}"


def _votes(point: coplanar.Vector, neighbours: list[coplanar.Neighbour]) -> Iterator[str]:
    total = sum(coplanar.influence(point, neighbour) for neighbour in neighbours)
    yield "  neighbour   I_i     |C_i|        v_I  prediction    w_i (4)   share"
    for n in neighbours:
        (u, v, intensity), share = n.point, coplanar.influence(point, n) / total
        yield (
            f"  {u - point[0]:+6},{v - point[1]:+} {intensity:5} {n.determinant:9.4g} "
            f"{n.inverse[2][2]:10.4g} {coplanar.prediction(point, n):11.3f} "
            f"{coplanar.weight(point, n):10.3e} {share:7.1%}"
        )


def explain_global(method: str, t: int, image: Graymap, x: int, y: int) -> Iterator[str]:
    check_inside(image, x, y)
    yield f"The {method} threshold is t = {t} everywhere. The pixel is {image.pixel(x, y)}."
    yield f"Result: {COLOURS[thresholds.fixed(image, t).pixel(x, y)]}"


def explain_local(
    method: str, sides: tuple[int, int], k: float | None, image: Graymap, x: int, y: int
) -> Iterator[str]:
    check_inside(image, x, y)
    left, top = max(0, x - sides[0] // 2), max(0, y - sides[1] // 2)
    part, x, y = as_graymap(crop(image, left, top, *sides)), x - left, y - top
    ink = thresholds.binarize_locally(method, part, sides, k).pixel(x, y)
    formula, usual_k = thresholds.LOCAL_METHODS[method]
    k = usual_k if k is None else k
    n, total, squares = (
        sums[x] for sums in next(islice(thresholds.window_sums(part, sides), y, None))
    )
    m, s, t = (
        next(islice(thresholds.local_thresholds(part, pick, sides), y, None))[x]
        for pick in (lambda m, _: m, lambda _, s: s, partial(formula, k))
    )
    yield f"The clipped window has n = {n} pixels, with the sum {total} and squares {squares}."
    if s:
        yield f"So m = {m:.4f} and s = {s:.4f}. With k = {k}, {method} gives t = {t:.4f}."
    else:
        yield "They are all equal, so t = 0."
    yield f"The pixel is {part.pixel(x, y)}."
    yield f"Result: {COLOURS[ink]}"
