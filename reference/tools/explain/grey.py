"""One pixel of the coplanar filter, or of a threshold."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

from reference import coplanar
from reference.baselines import thresholds
from reference.fast.repeats import reach_of
from reference.fast.twins import VersionOf, at_page_speed
from reference.image import Graymap, as_graymap, crop, to_level
from reference.tools.explain.drawing import COLOURS
from reference.tools.explain.view import Places
from reference.window import Window

_Pass = tuple[Graymap, Callable[[int, int], coplanar.Neighbour]]
"""The input of a pass, and the neighbour at each place of it."""


def explain_coplanar(
    window: Window,
    iterations: int,
    passes: int,
    image: Graymap,
    places: Places,
    version_of: VersionOf = at_page_speed,
) -> Iterator[Iterator[str]]:
    """For each place: every neighbour's vote, in each iteration of each pass.

    A pass reaches twice as far as its window, so only that much of the image is filtered.
    """
    part, left, top = _surroundings(image, places, *reach_of(window, 2 * passes))
    inputs = [part]
    for _ in range(passes - 1):
        inputs.append(version_of(coplanar.filter_once)(inputs[-1], window, iterations))
    prepared = [(part, cache(partial(coplanar.neighbour_at, part, window))) for part in inputs]
    return (_passes(window, iterations, prepared, x - left, y - top) for x, y in places)


def _passes(
    window: Window, iterations: int, passes: Sequence[_Pass], x: int, y: int
) -> Iterator[str]:
    for number, (part, neighbour_at) in enumerate(passes, start=1):
        yield f"Pass {number}. The estimate starts at the pixel's own value, {part.pixel(x, y)}."
        places = coplanar.places_around(part, window, x, y)
        neighbours = [neighbour_at(*place) for place in places]
        estimate: float = part.pixel(x, y)
        for iteration in range(1, iterations + 1 if neighbours else 0):
            yield f"Iteration {iteration}:"
            yield from _votes((x, y, estimate), neighbours)
            estimate = coplanar.update((x, y, estimate), neighbours)
            yield f"  equation (3) gives {estimate:.4f}"
    yield f"Result: {to_level(estimate)}"


def _votes(point: coplanar.Vector, neighbours: list[coplanar.Neighbour]) -> Iterator[str]:
    influences = [coplanar.influence(point, neighbour) for neighbour in neighbours]
    yield "  neighbour   I_i     |C_i|        v_I  prediction    w_i (4)   share"
    for n, influence in zip(neighbours, influences):
        (u, v, intensity), v_i = n.point, n.inverse[2][2]
        yield (
            f"  {u - point[0]:+6},{v - point[1]:+} {intensity:5} {n.determinant:9.4g} "
            f"{v_i:10.4g} {coplanar.prediction(point, n):11.3f} "
            f"{influence / v_i:10.3e} {influence / sum(influences):7.1%}"
        )


def explain_global(method: str, t: int, image: Graymap, places: Places) -> Iterator[list[str]]:
    """For each place: its grey level against the one threshold of the image."""
    page = thresholds.fixed(image, t)
    for x, y in places:
        yield [
            f"The {method} threshold is t = {t} everywhere. The pixel is {image.pixel(x, y)}.",
            f"Result: {COLOURS[page.pixel(x, y)]}",
        ]


def explain_local(
    method: str, sides: tuple[int, int], k: float | None, image: Graymap, places: Places
) -> Iterator[list[str]]:
    """For each place: the sums over its window, and the threshold that they give."""
    part, left, top = _surroundings(image, places, sides[0] // 2, sides[1] // 2)
    page = thresholds.binarize_locally(method, part, sides, k)
    formula, k = thresholds.local_formula(method, k)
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
    image: Graymap, places: Places, across: int, down: int
) -> tuple[Graymap, int, int]:
    """The part of the image that is within reach of the places, and its left and top."""
    xs, ys = zip(*places)
    left, top = max(0, min(xs) - across), max(0, min(ys) - down)
    width, height = max(xs) + across + 1 - left, max(ys) + down + 1 - top
    return as_graymap(crop(image, left, top, width, height)), left, top
