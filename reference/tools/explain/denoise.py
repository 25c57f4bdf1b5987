"""Pixels of `denoise`. The page is counted once for all the places."""

from collections.abc import Iterator
from fractions import Fraction

from reference.context.chances import chances
from reference.context.denoise import TEMPLATE, evidence, likelier_colour
from reference.context.statistics import count_contexts, share
from reference.fast.twins import VersionOf, at_page_speed
from reference.image import Bitmap
from reference.tools.explain.drawing import COLOURS, draw_pattern
from reference.tools.explain.view import Places
from reference.window import pattern_at

_ODDS = "(p - a) e : (1 - e - p)(1 - a)", "(p - a)(1 - e) : (1 - e - p) a"


def explain_denoise(
    added: float | None,
    erased: float | None,
    page: Bitmap,
    places: Places,
    version_of: VersionOf = at_page_speed,
) -> Iterator[list[str]]:
    """For each place: its context, the chances of the noise, and the odds that it is ink."""
    counts = version_of(count_contexts)(page, TEMPLATE)
    a, e = chances(counts, TEMPLATE, added, erased)
    source_of_a = "the share of ink amid blank paper" if added is None else "as given"
    source_of_e = "the share of paper amid solid ink, at most a" if erased is None else "as given"
    for x, y in places:
        context, colour = pattern_at(page, TEMPLATE, x, y), page.pixel(x, y)
        p = share(counts, context, 1)
        for_ink, for_paper = map(float, evidence(p, colour, a, e))
        result = likelier_colour(p, colour, a, e)
        answer = "No: keep." if result == colour else "Yes: flip."
        yield [
            f"Pixel {x},{y} is {COLOURS[colour]}. Its context is {context:012b}:",
            *draw_pattern(TEMPLATE, context, ".#"[colour]),
            f"In this context the page has n_W = {counts[0][context]} and "
            f"n_B = {counts[1][context]}, so the share of ink is p = {_exactly(p)}.",
            f"Noise adds ink with the chance a = {_exactly(a)}, {source_of_a}.",
            f"It erases ink with the chance e = {_exactly(e)}, {source_of_e}.",
            f"The odds of ink against paper are {_ODDS[colour]} = {for_ink:.4g} : {for_paper:.4g}.",
            f"Is {COLOURS[1 - colour]} likelier? {answer}",
            f"Result: {COLOURS[result]}",
        ]


def _exactly(value: Fraction) -> str:
    return f"{value}" if value.denominator == 1 else f"{value} = {float(value):.4f}"
