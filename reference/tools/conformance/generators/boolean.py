"""Generators for `apply`, `decompose`, `costs` and `train`."""

from collections.abc import Callable

from reference.boolean.filtering import BooleanFilter
from reference.boolean.function import BooleanFunction, constant, variable
from reference.image import Bitmap, Image
from reference.internal.sliding import pattern_rows
from reference.tools.conformance.generators import pages
from reference.tools.conformance.generators.family import Family, given
from reference.tools.conformance.generators.labels import bilevel_labels, grey_labels
from reference.tools.conformance.generators.pages import DOT, GROUNDS, SWEEP_WIDTHS, on, swept
from reference.tools.conformance.live.random_inputs import Dice, paste
from reference.tools.conformance.live.recording import File
from reference.tools.conformance.live.trials import Trial, plain_files
from reference.window import Window

CROSS, DIAMOND = ".x./xxx/.x.", "..x../.xxx./xxxxx/.xxx./..x.."
LOPSIDED, HOLLOW, WIDE = "x....../..xx..x/.x.....", "xx./x.x/.xx", "x..x...xx......"
REACHES = 1, 2, 3, 8, 9, 31, 32, 33, 63, 64, 65, 127
FUNCTIONS = "parity", "even", "random", "median", "any", "all", "edge", "almost", "almost"
SQUARE = Window.rectangle(3, 3)


def function_of_kind(dice: Dice, kind: str, n: int) -> BooleanFunction:
    """Under `parity` and `even`, every wrong bit of a pattern changes the result.

    `almost` is positive in every variable but one.
    """
    if kind == "almost" and n <= 9:
        x, other, third = (variable(n, dice.between(0, n - 1)) for _ in range(3))
        return variable(n, n // 2) & ~x | other & third & x
    if n > 9 and kind != "median":  # A file lists each pattern that differs from the centre.
        patterns = {dice.between(0, 2**n - 1) & dice.between(0, 2**n - 1) for _ in range(25)}
        start = variable(n, n // 2) if kind in ("almost", "random", "edge") else constant(n, 0)
        return start ^ BooleanFunction.from_on_set(n, patterns)
    rules: dict[str, Callable[[int], bool]] = {
        "parity": lambda ones: ones % 2 == 1,
        "even": lambda ones: ones % 2 == 0,
        "random": lambda ones: dice.chance(0.5),
        "median": lambda ones: 2 * ones > n,
        "any": lambda ones: ones > 0,
        "all": lambda ones: ones == n,
        "edge": lambda ones: 0 < ones < n,
    }
    return BooleanFunction.from_on_set(n, [b for b in range(2**n) if rules[kind](b.bit_count())])


def _applying(chosen: BooleanFilter, image: Image, decomposed: bool = False) -> Trial:
    def files(images: list[Image]) -> list[File]:
        return [File("f", chosen), *plain_files(images)]

    clause = "4.4" if decomposed else "2.3" if chosen.grey else "2.2"
    return Trial(clause, [image], given(decomposed=decomposed), files)


def _apply_swept(dice: Dice, ground: int, width: int, function: str, shape: str) -> Trial:
    window = Window.parse(shape)
    chosen = BooleanFilter(window, function_of_kind(dice, function, len(window)), False)
    return _applying(chosen, on(ground, swept(DOT, width, 2)))


def _apply_reach(dice: Dice, reach: int, ground: int, is_grey: bool, is_upright: bool) -> Trial:
    """The window looks so far to both sides, or up and down, at lone dots and over the borders."""
    steps = [(-reach, 0), (0, 0), (reach, 0)]
    window = Window(tuple((b, a) if is_upright else (a, b) for a, b in steps))
    chosen = BooleanFilter(window, function_of_kind(dice, "parity", 3), is_grey)
    long, short = 2 * reach + 133, 3 if is_grey else 24
    size = (short, long) if is_upright else (long, short)
    if is_grey:
        return _applying(chosen, pages.grey_of_kind(dice, "events" if ground else "noise", *size))
    return _applying(chosen, on(ground, dice.speckles(*size, 0.008)))


def _apply_seen(dice: Dice, shape: str, kind: str, ground: int) -> Trial:
    """The filter differs from the centre on some of the patterns that the page holds."""
    window, page = Window.parse(shape), on(ground, pages.page_of_kind(dice, kind, SQUARE))
    n, seen = len(window), sorted({b for row in pattern_rows(page, window) for b in row})
    listed = {dice.pick(seen) for _ in range(40)} ^ {dice.pick([0, 2**n - 1])}
    function = variable(n, n // 2) ^ BooleanFunction.from_on_set(n, listed)
    return _applying(BooleanFilter(window, function, False), page)


def _apply_grey(
    dice: Dice, function: str, shape: str, kind: str, size: tuple[int, int], decomposed: bool
) -> Trial:
    window = Window.parse(shape)
    chosen = BooleanFilter(window, function_of_kind(dice, function, len(window)), True)
    return _applying(chosen, pages.grey_of_kind(dice, kind, *size), decomposed)


def _decompose(dice: Dice, function: str, n: int) -> Trial:
    window = Window(tuple((x - n // 2, 0) for x in range(n)))
    chosen = BooleanFilter(window, function_of_kind(dice, function, n), dice.chance(0.5))
    return Trial("4.2", [], files=lambda _: [File("f", chosen)])


def _training(images: list[Image], shape: str | None, design: str) -> Trial:
    """With `costs` for a design, the trial is one of that operation."""
    if design == "costs":
        return Trial("3.2", images, given(window=shape))
    clause = {"--stack": "3.5", "--blend": "18.3"}.get(design, "3.3")
    feature = "blend" if design == "--blend" else None
    return Trial(clause, images, f"{given(window=shape)} {design}", feature=feature)


def _labelled(dice: Dice, page: Bitmap, shape: str | None, design: str, lean: str) -> Trial:
    desired = bilevel_labels(page, Window.parse(shape or "3x3"), lean, dice.chance(0.5))
    return _training([page, desired], shape, design)


def _train_edge(
    dice: Dice, shape: str | None, design: str, lean: str, kind: str, ground: int
) -> Trial:
    page = dice.speckles(83, 30) if kind == "noise" else pages.page_of_kind(dice, kind, SQUARE)
    return _labelled(dice, on(ground, page), shape, design, lean)


def _train_swept(
    dice: Dice, design: str, shape: str | None, ground: int, width: int, lean: str = "tie"
) -> Trial:
    return _labelled(dice, on(ground, swept(DOT, width, 4)), shape, design, lean)


def _train_large_window(dice: Dice, shape: str, design: str, lean: str) -> Trial:
    return _labelled(dice, dice.document(67, 14, 0.01), shape, design, lean)


def _train_grey(
    dice: Dice, shape: str | None, design: str, kind: str, size: tuple[int, int]
) -> Trial:
    observed = pages.grey_of_kind(dice, kind, *size)
    desired = grey_labels(dice, observed, Window.parse(shape or "3x3"))
    return _training([observed, desired], shape, design)


def _train_pairs(dice: Dice, design: str, kinds: str, side: int) -> Trial:
    """Pairs of several sizes: `b` is bilevel, `g` grey, and `m` has one image of each kind.

    The bilevel ones ask for the negative of flat areas. So their costs are large and at odds.
    """
    images: list[Image] = []
    for kind in kinds:
        size = dice.between(3, 12), dice.between(3, 12)
        if kind == "b":
            page = pages.below(pages.blank(side, side // 2), on(1, pages.blank(side, side // 3)))
            paste(page, dice.speckles(*size), 0, side // 2 - 2)
            images += [page, on(1, page) ^ dice.speckles(page.width, page.height, 0.1)]
        else:
            images += [dice.scan(*size), dice.speckles(*size) if kind == "m" else dice.scan(*size)]
    return _training(images, dice.pick([None, CROSS]), design)


def _train_page(dice: Dice, size: tuple[int, int], lean: str, design: str, ground: int) -> Trial:
    """Patches of noise lie down the page, and in its last corner."""
    (width, height), page, patch = size, pages.blank(*size), dice.speckles(70, 9)
    for top in [*range(0, height, 509), height - 9]:
        paste(page, patch, width - 70 if top % 2 or top == height - 9 else top % width, top)
    return _labelled(dice, on(ground, page), None, design, lean)


_LEANS = "tie", "below", "above"
_DESIGNS = "", "", "--unseen keep", "--stack", "--reduced", "--unseen keep --reduced", "--blend"
_SWEEP = {"ground": GROUNDS, "width": SWEEP_WIDTHS}
_GREY = {"kind": pages.GREY_KINDS, "size": pages.GREY_SIZES}
_WORDS = "a shortcut for words of one colour, or a wrong bit at a word's end or a border"
_PAIRS = {"kinds": ["bbb", "bg", "gb", "bmb"]}
_KINDS = "a pair that is counted by its own kind or size, or a narrow sum of costs"
_MISCOUNT = "a single count that is lost, added or given to another pattern"

FAMILIES = [
    Family(
        "apply/sweep",
        _apply_swept,
        {**_SWEEP, "function": ["even"], "shape": ["3x3", LOPSIDED]},
        4,
        _WORDS,
    ),
    Family(
        "apply/reach",
        _apply_reach,
        {"reach": REACHES, "ground": GROUNDS, "is_grey": [False, False, True]}
        | {"is_upright": [False, False, True]},
        20,
        "a halo, a shift or a border that is too short for the window",
    ),
    Family(
        "apply/seen",
        _apply_seen,
        {"shape": ["5x5", DIAMOND, "17x1", "3x7"], "kind": pages.PAGE_KINDS, "ground": GROUNDS},
        6,
        "a pattern of many bits that is looked up wrongly",
    ),
    Family(
        "apply/grey",
        _apply_grey,
        {"function": FUNCTIONS, "shape": ["3x3", CROSS, DIAMOND, LOPSIDED, HOLLOW, WIDE, "1x1"]}
        | {**_GREY, "decomposed": [False, False, True]},
        18,
        "a shortcut that holds only for some functions, levels or places",
    ),
    Family(
        "apply/terms",
        _apply_grey,
        {"function": ["parity", "almost"], "shape": ["3x3", "9x1"], "kind": ["noise"]}
        | {"size": [(33, 9)], "decomposed": [False, True]},
        None,
        "a limit on the number of stack filters, or a function that is taken for positive",
    ),
    Family(
        "apply/orders",
        _apply_grey,
        {"function": ["median"], "shape": [DIAMOND], "kind": ["noise"], "size": [(65, 40)]}
        | {"decomposed": [False]},
        None,
        "a sort of the window's values that fails for some orders",
    ),
    Family(
        "decompose/kinds",
        _decompose,
        {"function": FUNCTIONS, "n": [1, 2, 6, 7, 8, 10]},
        9,
        "a wrong set, term or order, or a limit on their number",
    ),
    Family(
        "costs/sweep",
        _train_swept,
        {"design": ["costs"], "shape": ["5x5", LOPSIDED, WIDE], **_SWEEP},
        None,
        _WORDS,
    ),
    Family(
        "costs/grey",
        _train_grey,
        {"shape": [None, DIAMOND, HOLLOW, WIDE], "design": ["costs"]}
        | {"kind": ["extremes", "bright", "dark", "events"], "size": [(133, 2), (2, 133), (9, 7)]},
        4,
        _MISCOUNT,
    ),
    Family("costs/pairs", _train_pairs, {"design": ["costs"], **_PAIRS, "side": [20]}, 4, _KINDS),
    Family(
        "train/pairs",
        _train_pairs,
        {"design": ["", "--stack", "--stack", "--blend"], **_PAIRS, "side": [20, 130]},
        6,
        _KINDS,
    ),
    Family(
        "train/edge",
        _train_edge,
        {"shape": [None, None, CROSS, LOPSIDED, WIDE], "design": _DESIGNS}
        | {"lean": [*_LEANS, "wrap"], "kind": ["noise", "expanse", *pages.PAGE_KINDS]}
        | {"ground": GROUNDS},
        18,
        _MISCOUNT,
    ),
    Family(
        "train/sweep",
        _train_swept,
        {"design": [""], "shape": [None, LOPSIDED], **_SWEEP, "lean": ["below", "above"]},
        2,
        _WORDS,
    ),
    Family(
        "train/window",
        _train_large_window,
        {"shape": ["5x5", DIAMOND], "design": ["", "--unseen keep", "--blend"], "lean": _LEANS},
        4,
        _MISCOUNT,
    ),
    Family(
        "train/grey",
        _train_grey,
        {"shape": [None, CROSS, "3x1", LOPSIDED], "design": _DESIGNS, **_GREY},
        14,
        _MISCOUNT,
    ),
]

PAGE_FAMILIES = [
    Family(
        "train/page",
        _train_page,
        {"size": [(2480, 3508), (4960, 7016)], "lean": ["below", "above", "wrap"]}
        | {"design": ["", "--stack", "--blend"], "ground": GROUNDS},
        4,
        "counts that are too narrow for a page, or lost between threads",
    )
]
