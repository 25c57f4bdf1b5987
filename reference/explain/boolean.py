"""One pixel of a Boolean filter."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from reference.boolean import hasse
from reference.boolean.filtering import LEVELS, BooleanFilter, level_patterns
from reference.boolean.function import BooleanFunction
from reference.explain.drawing import COLOURS, check_inside, draw_pattern, draw_window
from reference.image import WHITE, Graymap, Image, as_bitmap, as_graymap
from reference.window import Window, pattern_at


def explain_filter(
    chosen: BooleanFilter, decomposed: bool, image: Image, places: Sequence[tuple[int, int]]
) -> Iterator[Iterator[str]]:
    image = as_graymap(image) if chosen.grey else as_bitmap(image)
    terms = hasse.decompose(chosen.function) if decomposed else None
    return (_explain_pixel(chosen, terms, image, x, y) for x, y in places)


def _explain_pixel(
    chosen: BooleanFilter,
    terms: list[tuple[int, BooleanFunction]] | None,
    image: Image,
    x: int,
    y: int,
) -> Iterator[str]:
    check_inside(image, x, y)
    f, window, bits = chosen.function, chosen.window, len(chosen.window)
    yield f"The window at {x},{y}:"
    if chosen.grey:
        grey = as_graymap(image)
        yield from draw_window(window, [str(grey.pixel(x + dx, y + dy)) for dx, dy in window])
        runs = [(b, list(ks)) for b, ks in groupby(LEVELS, _pattern_by_level(grey, window, x, y))]
        for b, ks in runs:
            yield f"k = {ks[0]:3} to {ks[-1]:3}: f({b:0{bits}b}) = {f(b)}, adds {f(b) * len(ks)}"
        patterns = {b: len(ks) for b, ks in runs}
    else:
        b = pattern_at(as_bitmap(image), window, x, y)
        yield from draw_pattern(window, b)
        yield f"The pattern {b:0{bits}b} is in the {'on' if f(b) else 'off'}-set, so f = {f(b)}."
        patterns = {b: 1}
    if terms is not None:
        outputs = (
            f"{'+' if sign > 0 else '-'} {sum(term(b) * n for b, n in patterns.items())}"
            for sign, term in terms
        )
        yield f"The stack filters of the decomposition give: {' '.join(outputs) or 0}"
    total = sum(f(b) * n for b, n in patterns.items())
    yield f"Result: {total if chosen.grey else COLOURS[total]}"


def _pattern_by_level(image: Graymap, window: Window, x: int, y: int) -> Callable[[int], int]:
    """The window's pixels, laid in a row, have the same patterns as they do in the image.

    A level has the pattern of the next level that some pixel has, so few need to be cut.
    """
    row = Graymap([[image.pixel(x + dx, y + dy) for dx, dy in window]])
    line = Window(tuple((i, 0) for i in range(len(window))))
    patterns = {k: next(level_patterns(row, k, line))[0] for k in {*row.rows[0], WHITE}}
    return lambda k: patterns[min(value for value in patterns if value >= k)]
