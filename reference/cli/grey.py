"""Commands that take a grey scan to a bilevel page."""

from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from typing import Annotated

import typer
from typer import Option

from reference.baselines import thresholds
from reference.cli import options as o
from reference.cli.batch import Batch, Result
from reference.cli.terminal import Meter
from reference.coplanar import DEFAULT_ITERATIONS
from reference.errors import require
from reference.fast.engine import Engine
from reference.image import Graymap, Image, as_graymap
from reference.window import Window, parse_sides


def coplanar(
    context: typer.Context,
    paths: o.Files,
    shape: o.Rectangle = "3x3",
    iterations: o.Iterations = DEFAULT_ITERATIONS,
    passes: o.Passes = 1,
    page: o.PageNumber = None,
    jobs: o.Jobs = 1,
    suffix: o.Format = None,
) -> None:
    """Smooth a grey scan and keep its edges, ready for `binarize`.

    Example: inkspec coplanar scan.pgm smooth.png --passes 3
    """
    work = partial(_coplanar, o.engine_of(context), Window.parse(shape), iterations, passes)
    Batch(paths, page, jobs, suffix, makes="grey").run(work)


def _coplanar(
    engine: Engine, window: Window, iterations: int, passes: int, image: Image, meter: Meter
) -> Result:
    progress = meter(passes * image.height)
    return Result(engine.coplanar_filter(as_graymap(image), window, iterations, passes, progress))


class Method(StrEnum):
    FIXED = "fixed"
    ENTROPY = "entropy"
    NIBLACK = "niblack"
    OTSU = "otsu"
    SAUVOLA = "sauvola"


MethodChoice = Annotated[
    Method | None, Option(help="[default: sauvola, or fixed with --threshold]")
]
Level = Annotated[
    int | None, Option(metavar="T", help="For fixed: ink is at most T, 0 to 255 [default: 127].")
]
Sides = Annotated[
    str | None, Option("--window", metavar="WxH", help="For niblack and sauvola [default: 75x75].")
]
Factor = Annotated[
    float | None, Option("--k", metavar="K", help="[default: niblack -0.2, sauvola 0.2]")
]


@dataclass(frozen=True)
class Binarizer:
    """The options of `binarize`, with their defaults filled in."""

    method: Method
    threshold: int
    sides: tuple[int, int]
    k: float | None

    @staticmethod
    def from_options(
        method: Method | None, threshold: int | None, shape: str | None, k: float | None
    ) -> "Binarizer":
        """An option that the method would ignore is refused."""
        method = method or (Method.SAUVOLA if threshold is None else Method.FIXED)
        require(
            threshold is None or method == Method.FIXED,
            f"{method} finds its own threshold; drop --threshold, or use --method fixed",
        )
        chosen = Binarizer(
            method,
            thresholds.DEFAULT_LEVEL if threshold is None else threshold,
            thresholds.DEFAULT_SIDES if shape is None else parse_sides(shape),
            k,
        )
        require(
            chosen.is_local or (shape is None and k is None),
            f"{method} takes no --window or --k; drop them, or use niblack or sauvola",
        )
        return chosen

    @property
    def is_local(self) -> bool:
        return self.method in thresholds.LOCAL_METHODS

    def global_threshold(self, image: Graymap) -> int:
        if self.method == Method.ENTROPY:
            return thresholds.entropy_threshold(image)
        return thresholds.otsu_threshold(image) if self.method == Method.OTSU else self.threshold

    def __call__(self, image: Image, meter: Meter) -> Result:
        grey = as_graymap(image)
        if self.is_local:
            progress = meter(grey.height)
            return Result(
                thresholds.binarize_locally(self.method, grey, self.sides, self.k, progress)
            )
        threshold = self.global_threshold(grey)
        return Result(thresholds.fixed(grey, threshold), f"threshold {threshold}")


def binarize(
    paths: o.Files,
    method: MethodChoice = None,
    threshold: Level = None,
    shape: Sides = None,
    k: Factor = None,
    page: o.PageNumber = None,
    jobs: o.Jobs = 1,
    suffix: o.Format = None,
) -> None:
    """Turn a grey image into ink and paper.

    Example: inkspec binarize scan.pgm page.pbm --method otsu
    """
    Batch(paths, page, jobs, suffix).run(Binarizer.from_options(method, threshold, shape, k))
