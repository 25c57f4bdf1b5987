"""Generators for `context` and `denoise`: pages whose shares stand at the edge of a flip."""

from fractions import Fraction
from itertools import islice
from typing import Any

from reference.context import denoise
from reference.context.statistics import FILTERING_TEMPLATE
from reference.fast.event_rows import count_contexts
from reference.image import Bitmap, clamp
from reference.tools.conformance.generators.family import Family, given
from reference.tools.conformance.generators.pages import (
    GROUNDS,
    INK,
    below,
    blank,
    copies,
    lattice,
    on,
)
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.trials import Trial
from reference.window import Window

SIDES = -1, 0, 1
_MOST_COPIES = 40
_MOST_STEPS = 60


def stamps_at(dice: Dice, edge: Fraction, width: int) -> Bitmap:
    """Copies of random stamps. Each one's centre has a rare colour at, over or under this share.

    They lie on ink, so they add nothing to the blank context.
    """
    share, stamps = edge.limit_denominator(_MOST_COPIES), []
    for side in *SIDES, 0:
        common = dice.speckles(5, 5)
        rare = common ^ Bitmap(5, [0, 0, 4, 0, 0])
        stamps += [rare] * share.numerator + [common] * (share.denominator - share.numerator + side)
    return copies(stamps, width, INK)


def with_flat_share(
    top: Bitmap, template: Window, ground: int, share: Fraction, side: int, pixels: int
) -> Bitmap:
    """A page in whose flat context the other colour has this share, of about so many pixels.

    Below `top`, a lattice gives that context its dots, and a clearing its pixels of the ground's
    colour. A flood of the other colour then takes those away one by one, until `side` more are left
    than the share allows.
    """
    width, flat = top.width, (2 ** len(template) - 1) * ground
    dots = lattice(template, width, 6 + int(share * pixels) * 3 // width)
    dots.rows[::3] = [row | row >> 1 & 1 << width - 2 for row in dots.rows[::3]]
    spare_dots = ((x, y) for y in range(0, dots.height, 3) for x in range(6, width, 3))
    clearing = 12 + int((1 - share) / share * dots.ink() / (width - 4))
    flood = 3 * width + width // 2
    for _ in range(_MOST_STEPS):
        rows, rest = divmod(flood, width)
        end = Bitmap(width, [0] * (clearing - rows) + [2**rest - 1] + [2**width - 1] * rows)
        page = on(ground, below(top, dots, end))
        counts = count_contexts(page, template)
        others, grounds = counts[1 - ground][flat], counts[ground][flat]
        if excess := others % share.numerator:
            for x, y in islice(spare_dots, excess):  # A dash is no dot, and clears no paper.
                dots.flip(x - 1, y)
        elif surplus := grounds - side - int(others / share - others):
            flood = clamp(flood + surplus, 0, clearing * width)
        else:
            break
    return page


def _page(
    dice: Dice, template: Window, edge: Fraction, flat: Fraction, ground: int, side: int, size: int
) -> Bitmap:
    """Stamps at the share `edge`, and the flat context at the share `flat`."""
    width = dice.pick([128, 133, 197]) if size < 10_000 else 4960
    stamps, share = stamps_at(dice, edge, width), flat.limit_denominator(100)
    if not 0 < share < 1:
        return on(ground, below(stamps, blank(width, 9)))
    return with_flat_share(stamps, template, ground, share, side, size)


def _context(
    dice: Dice, threshold: str | None, ground: int, ground_is_rare: bool, side: int, size: int
) -> Trial:
    edge = Fraction(threshold or "0.1")
    flat = 1 - edge if ground_is_rare else edge
    page = _page(dice, FILTERING_TEMPLATE, edge, flat, ground, side, size)
    return Trial("7.3", [page], given(threshold=threshold))


def _denoise(
    dice: Dice,
    chances: tuple[str, str],
    stated: str,
    ground: int,
    ground_is_rare: bool,
    side: int,
    size: int,
) -> Trial:
    """The flat context gives the ground's chance if that is estimated, or else is at an edge."""
    added, erased = (text if name in stated else None for name, text in zip("ae", chances))
    a = Fraction(chances[0]) if added or ground == 0 else Fraction(0)
    e = Fraction(chances[1]) if erased else min(a, Fraction(chances[1])) * ground
    edges = 2 * e * (1 - a) / (1 + e - a), 2 * a * (1 - e) / (1 + a - e)  # Clause 19.5.
    edge = edges[ground if ground_is_rare else 1 - ground]
    flat = 1 - edge if ground_is_rare else edge
    if (added, erased)[ground] is None:
        flat = Fraction(chances[ground])
    page = _page(dice, denoise.TEMPLATE, edge, flat, ground, side, size)
    return Trial("19.4", [page], given(added=added, erased=erased), feature="denoise")


_EDGE = "a single count, a default or a parsed decimal that is slightly wrong"
_NARROW = "counts or products that are too narrow or too rough for a page"
_FLAT: dict[str, Any] = {"ground": GROUNDS, "side": SIDES, "size": [2000]}
_EITHER = {"ground_is_rare": [False, True]}
_THRESHOLDS = "0.5", "0.35", "0.29", "0.07", "0.125", "0.333333333333333", "0.333333333333334"
_CHANCES = [
    ("0.25", "0.25"),
    ("0.1", "0.1"),
    ("0.2", "0.05"),
    ("0.05", "0.2"),
    ("0.111111111", "0"),
    ("0.111111112", "0.5"),
]

FAMILIES = [
    Family("context/default", _context, {"threshold": [None], **_EITHER, **_FLAT}, None, _EDGE),
    Family("context/edge", _context, {"threshold": _THRESHOLDS, **_EITHER, **_FLAT}, 9, _EDGE),
    Family(
        "denoise/edge",
        _denoise,
        {"chances": _CHANCES, "stated": ["ae", "a", "e", ""], **_EITHER, **_FLAT},
        16,
        _EDGE,
    ),
    Family(
        "denoise/limit",
        _denoise,
        {"chances": [("0.2", "0.1")], "stated": ["a", "e", ""], "ground": [0], "side": [-1, 0]}
        | {"ground_is_rare": [False], "size": [500]},
        None,
        "a refusal that is a single count off, or that the wrong option lifts",
    ),
]

_PAGE: dict[str, Any] = {
    "ground": GROUNDS,
    "ground_is_rare": [False],
    "side": [0, -1],
    "size": [18_500_000],
}
PAGE_FAMILIES = [
    Family(
        "context/page",
        _context,
        {"threshold": ["0.05"], **_PAGE},
        2,
        _NARROW,
    ),
    Family(
        "denoise/page",
        _denoise,
        {"chances": [("0.025", "0.025")], "stated": ["ae", "a"], **_PAGE},
        2,
        _NARROW,
    ),
]
