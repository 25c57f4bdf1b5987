"""One pixel of the coplanar filter, or of a threshold."""

from collections.abc import Iterator, Sequence
from functools import partial

from reference import coplanar
from reference.baselines import thresholds
from reference.explain.drawing import COLOURS, check_inside
from reference.fast.engine import FAST
from reference.image import Graymap, as_graymap, crop, to_level
from reference.window import Window

_Places = Sequence[tuple[int, int]]


def explain_coplanar(
    window: Window, iterations: int, passes: int, image: Graymap, places: _Places
) -> Iterator[Iterator[str]]:
    """A pass reaches twice as far as its window, so only that much of the image is filtered."""
    reach = 2 * coplanar.MAX_REACH * passes
    part, left, top = _surroundings(image, places, reach, reach)
    inputs = [part]
    for _ in range(passes - 1):
        inputs.append(FAST.coplanar_filter(inputs[-1], window, iterations))
    return (_passes(window, iterations, inputs, x - left, y - top) for x, y in places)


def _passes(
    window: Window, iterations: int, inputs: list[Graymap], x: int, y: int
) -> Iterator[str]:
    for number, part in enumerate(inputs, start=1):
        yield f"Pass {number}. The estimate starts at the pixel's own value, {part.pixel(x, y)}."
        places = coplanar.places_around(part, window, x, y)
        neighbours = [coplanar.neighbour_at(part, window, *place) for place in places]
        estimate: float = part.pixel(x, y)
        for iteration in range(1, iterations + 1 if neighbours else 0):
            yield f"Iteration {iteration}:"
            yield from _votes((x, y, estimate), neighbours)
            estimate = coplanar.update((x, y, estimate), neighbours)
            yield f"  equation (3) gives {estimate:.4f}"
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


def explain_global(method: str, t: int, image: Graymap, places: _Places) -> Iterator[list[str]]:
    page = thresholds.fixed(image, t)
    for x, y in places:
        check_inside(image, x, y)
        yield [
            f"The {method} threshold is t = {t} everywhere. The pixel is {image.pixel(x, y)}.",
            f"Result: {COLOURS[page.pixel(x, y)]}",
        ]


def explain_local(
    method: str, sides: tuple[int, int], k: float | None, image: Graymap, places: _Places
) -> Iterator[list[str]]:
    part, left, top = _surroundings(image, places, sides[0] // 2, sides[1] // 2)
    page = thresholds.binarize_locally(method, part, sides, k)
    formula, usual_k = thresholds.LOCAL_METHODS[method]
    k = usual_k if k is None else k
    picks = (lambda m, _: m, lambda _, s: s, partial(formula, k))
    tables = [thresholds.local_thresholds(part, pick, sides) for pick in picks]
    wanted = {y - top for _, y in places}
    rows = {
        y: [*sums, *statistics]
        for y, (sums, *statistics) in enumerate(zip(thresholds.window_sums(part, sides), *tables))
        if y in wanted
    }
    for x, y in ((x - left, y - top) for x, y in places):
        n, total, squares, m, s, t = (row[x] for row in rows[y])
        verdict = f"So m = {m:.4f} and s = {s:.4f}. With k = {k}, {method} gives t = {t:.4f}."
        yield [
            f"The clipped window has n = {n} pixels, with the sum {total} and squares {squares}.",
            verdict if s else "They are all equal, so t = 0.",
            f"The pixel is {part.pixel(x, y)}.",
            f"Result: {COLOURS[page.pixel(x, y)]}",
        ]


def _surroundings(
    image: Graymap, places: _Places, across: int, down: int
) -> tuple[Graymap, int, int]:
    """The part of the image that is within reach of the places, and its left and top."""
    for place in places:
        check_inside(image, *place)
    xs, ys = zip(*places)
    left, top = max(0, min(xs) - across), max(0, min(ys) - down)
    width, height = max(xs) + across + 1 - left, max(ys) + down + 1 - top
    return as_graymap(crop(image, left, top, width, height)), left, top
