"""Generators for `binarize`, `coplanar` and `convert`."""

from collections.abc import Callable
from math import floor
from typing import Any

from reference import coplanar
from reference.fast.repeats import reach_of
from reference.image import WHITE, Graymap, Image, as_graymap, clamp
from reference.tools.conformance import near_ties
from reference.tools.conformance.generators import pages
from reference.tools.conformance.generators.family import Family, given
from reference.tools.conformance.live import random_files
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import File
from reference.tools.conformance.live.trials import Trial
from reference.tools.operations.grey import Binarize
from reference.window import Window

Size = tuple[int, int]

_ROUNDS = 5
_PATCHES_TRIED = 600


def _local(
    dice: Dice, method: Any, window: str | None, k: float | None, kind: str, size: Size
) -> Trial:
    """A third of the pixels move to the level just under or just over their own threshold."""
    operation, image = (
        Binarize(method=method, window=window, k=k),
        pages.grey_of_kind(dice, kind, *size),
    )
    steps = dice.greys(*size, [0, 1, 2, 2, 2, 2])
    for _ in range(_ROUNDS):
        rows = zip(image.rows, near_ties.local_gaps(operation, image), steps.rows)
        image = Graymap(
            [
                v if step > 1 else clamp(floor(v - gap) + step, 0, WHITE)
                for v, gap, step in zip(*row)
            ]
            for row in rows
        )
    return Trial("6.5", [image], given(method=method, window=window, k=k))


def _almost_flat(dice: Dice, method: str | None, k: float | None) -> Trial:
    """The least contrast that a large window can have: one pixel is one level darker."""
    level, rows = dice.between(1, WHITE), dice.between(1, 101)
    pixels = bytes([level] * (103 * rows) + [level - 1]).ljust(103 * 103, bytes([level]))
    image = Graymap(pixels[103 * y :][:103] for y in range(103))
    return Trial("6.5", [image], given(method=method, window="301x301", k=k))


def _mirrored(dice: Dice, method: str, tilt: int, size: Size, spread: int) -> Trial:
    """The histogram is its own mirror, so two thresholds tie. One pixel then tilts it, or none."""
    (width, height), middle = size, dice.between(spread + 2, WHITE - spread - 2)
    third = (width * height - 1) // 3
    steps = [spread + dice.between(0, 2) for _ in range(min(third, 50))]
    low, high = (
        bytes(middle + sign * step for step in steps) * (third // len(steps)) for sign in (-1, 1)
    )
    pixels = (low + high).ljust(width * height - 1, bytes([middle]))
    turn = dice.between(0, len(pixels))
    pixels = pixels[turn:] + pixels[:turn] + bytes([middle + tilt * spread])
    image = Graymap(pixels[y * width : (y + 1) * width] for y in range(height))
    return Trial("6.3" if method == "otsu" else "6.4", [image], given(method=method))


def _fixed(dice: Dice, threshold: int | None) -> Trial:
    edge = 127 if threshold is None else threshold
    image = dice.greys(67, 3, [clamp(edge + step, 0, WHITE) for step in (-128, -1, 0, 1, 128)])
    return Trial("6.1", [image], given(method="fixed", threshold=threshold))


def _coplanar(
    dice: Dice,
    kind: str,
    size: Size,
    window: str | None,
    iterations: int | None,
    passes: int | None,
) -> Trial:
    # Rounding must be safe at every pixel of an earlier pass, so those images are small.
    image = pages.grey_of_kind(dice, kind, *((min(side, 13) for side in size) if passes else size))
    return Trial("5.4", [image], given(window=window, iterations=iterations, passes=passes))


_TRAITS: dict[str, Callable[[list[float], float], float]] = {
    "slow start": lambda e, weight: abs(e[-1] - e[0]) / (abs(e[1] - e[0]) + 0.01),
    "long way": lambda e, weight: abs(e[-1] - e[-4]),
    "light weights": lambda e, weight: abs(e[-1] - e[0]) / weight,
}
"""How touchy a pixel is, from some of its estimates and the highest exponential in its weights."""


def _touchy(dice: Dice, window: str, trait: str) -> Trial:
    """A row of the patches whose centres are the touchiest among many."""
    shape = Window.parse(window)
    middle = 2 * reach_of(shape)[0]

    def touchiness(patch: Graymap) -> float:
        places = coplanar.places_around(patch, shape, middle, middle)
        around = [coplanar.neighbour_at(patch, shape, *place) for place in places]
        centre = middle, middle, patch.pixel(middle, middle)
        steps = [coplanar.estimate(centre, around, n) for n in (0, 1, *range(9, 13))]
        if abs(steps[-1] - steps[0]) < 2 or near_ties.is_unstable(
            near_ties.estimates(centre, around, 12)
        ):
            return 0
        densities = (
            coplanar.weight(centre, its) / coplanar.weight(its.point, its) for its in around
        )
        return _TRAITS[trait](steps, max(densities))

    def patch() -> Graymap:
        ground, side = dice.between(0, WHITE), 2 * middle + 1
        others = [
            clamp(ground + dice.pick([-1, 1]) * 2 ** dice.between(0, 8), 0, WHITE) for _ in range(3)
        ]
        return dice.greys(side, side, [ground] * dice.pick([1, 4, 20]) + others)

    best = sorted((patch() for _ in range(_PATCHES_TRIED)), key=touchiness)[-6:]
    image = Graymap(map(b"".join, zip(*(chosen.rows for chosen in best))))
    return Trial("5.4", [image], given(window=window, iterations=12))


def _convert(dice: Dice, form: tuple[int, int], maxval: int) -> Trial:
    (kind, channels), seed = form, dice.data(4).hex()

    def files(images: list[Image]) -> list[File]:
        data = random_files.netpbm(Dice(seed), as_graymap(images[0]), kind, maxval, channels, 500)
        return [File("image.pnm", data)]

    return Trial("10.4", [Graymap(range(y, y + 17) for y in range(0, 239, 17))], files=files)


_ROUGH = "rough arithmetic, or rounding more than once"
_TIE = "a single pixel that the histogram loses, a rough score, or the wrong side of a tie"

FAMILIES = [
    Family(
        "binarize/default",
        _local,
        {"method": [None, "niblack"], "window": [None], "k": [None], "kind": ["scan", "noise"]}
        | {"size": [(101, 23), (23, 101)]},
        2,
        "a default, or a constant of the formula, that is slightly wrong",
    ),
    Family(
        "binarize/edge",
        _local,
        {
            "method": [None, "niblack"],
            "window": ["3x3", "1x9", "15x5", "151x151", "301x3", "601x601"],
        }
        | {"k": [None, 0, 0.35, -0.15, 1.5, -3], "kind": pages.GREY_KINDS}
        | {"size": [*pages.GREY_SIZES, (70, 67), (2, 2113)]},
        22,
        "a local threshold that is a small part of a level off",
    ),
    Family(
        "binarize/sums",
        _local,
        {"method": ["niblack"], "window": ["601x601"], "k": [None], "kind": ["bright"]}
        | {"size": [(3, 700), (700, 3)]},
        None,
        "a sum along a row or a column that has too few bits",
    ),
    Family(
        "binarize/almost-flat",
        _almost_flat,
        {"method": ["niblack"], "k": [None]},
        None,
        "a small variance that is taken for none",
    ),
    Family(
        "binarize/tie",
        _mirrored,
        {"method": ["otsu", "entropy"], "tilt": [-1, 0, 1], "size": [(7, 5), (67, 13)]}
        | {"spread": [3, 100]},
        None,
        _TIE,
    ),
    Family(
        "binarize/fixed", _fixed, {"threshold": [None, 0, 128, 255]}, None, "a wrong comparison"
    ),
    Family(
        "coplanar/kinds",
        _coplanar,
        {"kind": pages.GREY_KINDS, "size": [(23, 17), (133, 5), (5, 133)]}
        | {"window": [None, None, "5x5", "7x7", "7x1", "3x5"], "iterations": [None, None, 1, 2, 20]}
        | {"passes": [None, None, None, 2, 3]},
        18,
        "a shortcut that holds only for some images, windows or iterations",
    ),
    Family(
        "coplanar/seams",
        _coplanar,
        {"kind": ["extremes"], "size": [(1057, 2), (2, 1057)], "window": [None]}
        | {"iterations": [2], "passes": [None]},
        None,
        "a halo that is too short for the matrices",
    ),
    Family(
        "coplanar/touchy",
        _touchy,
        {"window": ["3x3", "5x5"], "trait": list(_TRAITS)},
        None,
        "work that is left out since it seldom matters",
    ),
    Family(
        "convert/halves",
        _convert,
        {
            "form": [(2, 1), (3, 3), (5, 1), (6, 3), (7, 2), (7, 4)],
            "maxval": [3, 255, 256, 1000, 65535],
        },
        8,
        _ROUGH,
    ),
    Family("convert/colours", _convert, {"form": [(3, 3), (6, 3)], "maxval": [255]}, None, _ROUGH),
]

PAGE_FAMILIES = [
    Family(
        "binarize/page",
        _mirrored,
        {"method": ["otsu"], "tilt": [0, 1], "size": [(4960, 7016)], "spread": [100]},
        None,
        _TIE,
    )
]
