"""Generators for `counts` and the gain-loss filters, and sweeps for all the context filters."""

from functools import partial

from reference.context.gain_loss import is_worth_flipping
from reference.context.statistics import FILTERING_TEMPLATE
from reference.image import Bitmap
from reference.tools.conformance import near_ties
from reference.tools.conformance.generators import pages
from reference.tools.conformance.generators.family import Family, given
from reference.tools.conformance.generators.pages import DOT, GROUNDS, SWEEP_WIDTHS, on, swept
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.trials import Trial
from reference.tools.operations.context import Glf, GuardedGlf

EVENTS = {
    "speck": ("#", None),
    "arms": (".#. .#. .#.", ".#. ### .#."),
    "satellites": ("..#.. ..#.. ..#..", "..#.. #.#.# ..#.."),
    "bumps": ("..#.. ##### ##### ..#..", "..... ##### ##### ....."),
}
"""A rare shape, and the common one that a filter makes of it. The first three grow into a word
that was blank, or leave it blank."""

_CLOSE = 1.2 * near_ties.GAIN_LOSS_MARGIN
_PAGES_TRIED = 60


def _trial(operation: str, page: Bitmap, options: str) -> Trial:
    clause = {"counts": "7.2", "context": "7.3", "glf": "7.6", "denoise": "19.4"}
    feature = operation if operation in ("denoise", "guarded-glf") else None
    return Trial(clause.get(operation, "16.1"), [page], options, feature=feature)


def _swept(operation: str, options: str, dice: Dice, event: str, ground: int, width: int) -> Trial:
    rare, common = (picture and Bitmap.from_picture(picture) for picture in EVENTS[event])
    assert rare
    page = swept(rare, width, 2)
    if common:
        page = pages.below(page, pages.copies([common] * dice.between(130, 150), width))
    return _trial(operation, on(ground, page), options)


def _counts(dice: Dice, template: str | None, kind: str, ground: int) -> Trial:
    if kind.isdecimal():
        page = swept(DOT, int(kind), 4)
    else:
        page = pages.page_of_kind(dice, kind, FILTERING_TEMPLATE)
    return _trial("counts", on(ground, page), given(template=template))


def _of_kind(
    operation: str, dice: Dice, kind: str, ground: int, threshold: str | None, passes: int | None
) -> Trial:
    page = on(ground, pages.page_of_kind(dice, kind, FILTERING_TEMPLATE))
    return _trial(operation, page, given(threshold=threshold, passes=passes))


def _clearing(operation: str, options: str, dice: Dice, ground: int) -> Trial:
    page = pages.page_of_kind(dice, "clearing", FILTERING_TEMPLATE)
    return _trial(operation, on(ground, page), options)


def _decisions(operation: Glf | GuardedGlf, page: Bitmap) -> list[tuple[float, float]]:
    """The gain and the loss of the decisions of a pass that are anywhere near."""
    found = []

    def decide(x: int, y: int, gain: float, loss: float) -> bool:
        found.append((gain, loss))
        return is_worth_flipping(gain, loss, operation.threshold)

    near_ties.gain_loss_pass(operation, page, page, decide)
    return found


def _close(kind: type[Glf | GuardedGlf], dice: Dice, near: float, side: int, area: int) -> Trial:
    """The threshold leaves one decision just outside the margin of clause 11.4, on this side."""
    page = pages.below(dice.document(133, 60, 0.03), pages.blank(133, area))
    gains = [pair for pair in _decisions(kind(threshold=near), page) if pair[0] > 0.5]
    gain, loss = min(gains, key=lambda pair: abs(pair[1] / pair[0] - near), default=(1, near))
    return _trial(kind.name, page, f"--threshold {(loss + side * _CLOSE) / gain:.7f} --passes 1")


def _default(kind: type[Glf | GuardedGlf], dice: Dice, side: int) -> Trial:
    """Of many pages, the one on which the least change of the default threshold shows."""
    operation = kind()

    def room(page: Bitmap) -> float:
        margins = [(operation.threshold * g - loss, g) for g, loss in _decisions(operation, page)]
        changes = (abs(m / gain) for m, gain in margins if gain > 0 and side * m >= _CLOSE)
        return min(changes, default=1)

    tried = (dice.document(61, 40, 0.04) for _ in range(_PAGES_TRIED))
    return _trial(kind.name, min(tried, key=room), "")


def _sweeps(operation: str, options: str, events: list[str], count: int) -> Family:
    choices = {"event": events, "ground": GROUNDS, "width": SWEEP_WIDTHS}
    catches = "a flip that is missed at one place of a word, in a flat word or at a border"
    return Family(
        f"{operation}/sweep", partial(_swept, operation, options), choices, count, catches
    )


def _clearings(operation: str, options: str) -> Family:
    make, catches = (
        partial(_clearing, operation, options),
        "flat words that are thought never to flip",
    )
    return Family(f"{operation}/clearing", make, {"ground": GROUNDS}, None, catches)


def _gain_loss_families(kind: type[Glf | GuardedGlf]) -> list[Family]:
    thresholds = [None, "0.1", "0.7", "3", "1000", "1000"]
    return [
        Family(
            f"{kind.name}/kinds",
            partial(_of_kind, kind.name),
            {"kind": [*pages.PAGE_KINDS, "ragged", "ragged"], "ground": GROUNDS}
            | {"threshold": thresholds, "passes": [None, 1, 2, 3]},
            12,
            "a shortcut that holds only for some pages, thresholds or passes",
        ),
        Family(
            f"{kind.name}/edge",
            partial(_close, kind),
            {"near": [0.2, 0.5, 1.5], "side": [-1, 1], "area": [1, 150]},
            None,
            "a gain or a loss that is a few thousandths of a bit off",
        ),
        Family(
            f"{kind.name}/default",
            partial(_default, kind),
            {"side": [-1, 1]},
            None,
            "a default threshold that is slightly wrong",
        ),
    ]


FAMILIES = [
    Family(
        "counts/sweep",
        _counts,
        {"template": [None, "three-line", "two-line"], "ground": GROUNDS}
        | {"kind": [*map(str, SWEEP_WIDTHS), "clearing", "expanse"]},
        8,
        "a shortcut for words of one colour, or a wrong bit at a word's end or a border",
    ),
    _sweeps("context", "--threshold 0.4", ["speck", "arms", "satellites"], 3),
    _sweeps("denoise", "--added 0.3 --erased 0.3", ["speck", "arms"], 2),
    _sweeps("glf", "--threshold 2", ["speck", "arms", "satellites", "bumps"], 4),
    _sweeps("guarded-glf", "--passes 1", ["arms", "bumps"], 4),
    _clearings("context", "--threshold 0.5"),
    _clearings("denoise", "--added 0.4 --erased 0.4"),
    _clearings("glf", "--threshold 1000"),
    *_gain_loss_families(Glf),
    *_gain_loss_families(GuardedGlf),
]
