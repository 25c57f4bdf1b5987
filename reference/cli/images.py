"""Commands that convert and compare images."""

import json
from collections.abc import Callable
from math import isfinite
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from reference import metrics
from reference.cli import options as o
from reference.cli.batch import Batch, Result
from reference.cli.terminal import Meter, progress_bar, say
from reference.formats.files import about, read_text
from reference.formats.images import read_page
from reference.image import Bitmap, Image
from reference.progress import reporting


def convert(
    paths: o.Files, page: o.PageNumber = None, jobs: o.Jobs = 1, suffix: o.Format = None
) -> None:
    """Change an image's file format. Colour becomes grey.

    Example: inkspec convert page.pbm page.png
    """
    Batch(paths, page, jobs, suffix).run(_unchanged)


def _unchanged(image: Image, _: Meter) -> Result:
    return Result(image)


def compare(
    result: Annotated[Path, Argument(metavar="A", help="The result to judge.")],
    truth: Annotated[Path, Argument(metavar="B", help="The truth.")],
    as_json: Annotated[bool, Option("--json", help="Print JSON; infinity is null.")] = False,
    text: Annotated[bool, Option("--text", help="A and B are text, as from OCR.")] = False,
    page: o.PageNumber = None,
) -> None:
    """Measure how far A is from B. Exits with 0 whether or not they differ.

    Example: inkspec compare noisy.pbm clean.pbm --json
    """
    measures: dict[str, float]
    if text:
        texts = read_text(result, exact=True), read_text(truth, exact=True)
        measures = {"edit_distance": metrics.edit_distance(*texts)}
    else:
        with about(result, truth):
            measures = _measure(read_page(result, page).image, read_page(truth, page).image)
    if as_json:
        say(json.dumps({name: x if isfinite(x) else None for name, x in measures.items()}))
        return
    for name, value in measures.items():
        say(f"{name:<14} {value if isinstance(value, int) else format(value, '.6g')}")


def _measure(result: Image, truth: Image) -> dict[str, float]:
    measures: dict[str, Callable[[], float]] = {
        "wrong_pixels": lambda: metrics.wrong_pixels(result, truth),
        "mae": lambda: metrics.mean_absolute_error(result, truth),
        "psnr": lambda: metrics.psnr(result, truth),
    }
    if isinstance(result, Bitmap) and isinstance(truth, Bitmap):
        measures["f_measure"] = lambda: metrics.f_measure(result, truth)
        measures["drd"] = lambda: metrics.drd(result, truth)
        measures["mhd"] = lambda: metrics.modified_hausdorff(result, truth)
    with progress_bar("measuring") as meter:
        return {name: measures[name]() for name in reporting(measures, meter(len(measures)))}
