"""One pixel of a Boolean filter: what the filter does there, and what training saw."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby

from reference.boolean import blend, hasse
from reference.boolean.chain import is_blended
from reference.boolean.filtering import LEVELS, BooleanFilter, level, level_pattern_at
from reference.boolean.function import BooleanFunction
from reference.image import WHITE, Graymap, Image, as_bitmap, as_graymap
from reference.tools.explain.drawing import COLOURS, draw_pattern, draw_window
from reference.tools.explain.view import Places
from reference.window import Counts, Window, pattern_at

Reasons = Callable[[int], Iterable[str]]
"""For a pattern, the lines that say why the filter gives what it does."""


def explain_filter(
    chosen: BooleanFilter,
    decomposed: bool,
    image: Image,
    places: Places,
    reasons: Reasons | None = None,
) -> Iterator[Iterator[str]]:
    """For each place: the window, its patterns and their verdicts."""
    image = as_graymap(image) if chosen.grey else as_bitmap(image)
    reasons = reasons or (partial(_chain_verdicts, chosen) if is_blended(chosen) else lambda _: ())
    terms = hasse.decompose(chosen.function) if decomposed else None
    return (_explain_pixel(chosen, reasons, terms, image, x, y) for x, y in places)


def explain_training(
    trained: BooleanFilter, counts: Counts, nested: dict[int, Counts], image: Image, places: Places
) -> Iterator[Iterator[str]]:
    """For each place: how training decided its pattern. Only a blend has `nested` counts."""
    if nested:
        reasons = partial(_ring_estimates, nested)
    else:
        reasons = partial(_training_counts, counts, trained.grey)
    return explain_filter(trained, False, image, places, reasons)


def _explain_pixel(
    chosen: BooleanFilter,
    reasons: Reasons,
    terms: list[tuple[int, BooleanFunction]] | None,
    image: Image,
    x: int,
    y: int,
) -> Iterator[str]:
    f, window, bits = chosen.function, chosen.window, len(chosen.window)
    yield f"The window at {x},{y}:"
    if chosen.grey:
        grey = as_graymap(image)
        yield from draw_window(window, [str(grey.pixel(x + dx, y + dy)) for dx, dy in window])
        runs = [(b, list(ks)) for b, ks in groupby(LEVELS, _pattern_by_level(grey, window, x, y))]
        for b, ks in runs:
            yield f"k = {ks[0]:3} to {ks[-1]:3}: f({b:0{bits}b}) = {f(b)}, adds {f(b) * len(ks)}"
            yield from (f"    {line}" for line in reasons(b))
        patterns = {b: len(ks) for b, ks in runs}
    else:
        b = pattern_at(as_bitmap(image), window, x, y)
        yield from draw_pattern(window, b)
        yield from reasons(b)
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


def _training_counts(counts: Counts, grey: bool, pattern: int) -> Iterator[str]:
    zeros, ones = counts[0][pattern], counts[1][pattern]
    off, on = ("0", "1") if grey else COLOURS
    if zeros + ones:
        yield f"Training saw this pattern with {off} desired {zeros} times, and {on} {ones} times."
    else:
        yield "Training never saw this pattern."


def _ring_estimates(nested: dict[int, Counts], pattern: int) -> Iterator[str]:
    yield "Each window starts from the estimate of the one before, and the first from 0.5."
    yield "  pixels  desired 0  desired 1  chance of 1"
    for (mask, (zeros, ones)), p in zip(nested.items(), blend.estimates(nested, pattern)[1:]):
        counted = f"{zeros[pattern & mask]:10} {ones[pattern & mask]:10}"
        verdict = "on" if blend.is_on(p) else "off"
        yield f"{mask.bit_count():8} {counted} {p[0] / p[1]:12.4f}  {verdict}"


def _chain_verdicts(chosen: BooleanFilter, pattern: int) -> Iterator[str]:
    yield "Each window may overrule the one before. `explain train --blend` shows their counts."
    is_on = False
    for mask, parts in zip(blend.nested_windows(chosen.window), chosen.chain):
        overrules = pattern & mask in parts
        is_on ^= overrules
        verdict = f"{'turns it' if overrules else 'leaves it'} {'on' if is_on else 'off'}"
        yield f"  the window of {mask.bit_count():2} {verdict}"


def _pattern_by_level(image: Graymap, window: Window, x: int, y: int) -> Callable[[int], int]:
    """A function from a level k to the pattern that the window at (x, y) has at that level.

    To save time, it works on the window's pixels alone, laid in a row, and only at their own
    levels. Any other level has the same pattern as the next of those above it.
    """
    row = Graymap([[image.pixel(x + dx, y + dy) for dx, dy in window]])
    line = Window(tuple((i, 0) for i in range(len(window))))
    patterns = {k: level_pattern_at(level(row, k), line, 0, 0) for k in {*row.rows[0], WHITE}}
    return lambda k: patterns[min(value for value in patterns if value >= k)]
