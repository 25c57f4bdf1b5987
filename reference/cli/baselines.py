"""`inkspec baseline`: the filters that the papers compare against."""

import re
from functools import partial
from typing import Annotated

from typer import Option

from reference.baselines import smoothing
from reference.baselines.periodic import extract_text, find_periods
from reference.boolean import edges
from reference.cli import options as o
from reference.cli.batch import Batch, Result
from reference.cli.terminal import Meter
from reference.errors import require
from reference.image import Image, as_bitmap, as_graymap
from reference.window import Offset, Window

app = o.command_group("""Run a filter that the papers compare against.

Example: inkspec baseline median noisy.pbm median.pbm
""")


@app.command()
def gaussian(
    paths: o.Files,
    sigma: Annotated[float, Option(metavar="S", help="The standard deviation, in pixels.")] = 1.0,
    page: o.PageNumber = None,
    jobs: o.Jobs = 1,
    suffix: o.Format = None,
) -> None:
    """A Gaussian blur.

    Example: inkspec baseline gaussian scan.pgm blurred.png --sigma 0.8
    """
    Batch(paths, page, jobs, suffix).run(partial(_gaussian, sigma))


def _gaussian(sigma: float, image: Image, meter: Meter) -> Result:
    return Result(smoothing.gaussian(as_graymap(image), sigma, meter(image.height)))


@app.command()
def median(
    paths: o.Files,
    shape: o.WindowShape = "3x3",
    page: o.PageNumber = None,
    jobs: o.Jobs = 1,
    suffix: o.Format = None,
) -> None:
    """The median filter, on grey or bilevel images.

    Example: inkspec baseline median scan.pgm median.png --window 5x5
    """
    Batch(paths, page, jobs, suffix).run(partial(_median, Window.parse(shape)))


def _median(window: Window, image: Image, meter: Meter) -> Result:
    return Result(smoothing.median(image, window, meter(image.height)))


@app.command()
def isolated(
    paths: o.Files, page: o.PageNumber = None, jobs: o.Jobs = 1, suffix: o.Format = None
) -> None:
    """Erase each ink pixel that touches no other.

    Example: inkspec baseline isolated noisy.pbm cleaned.pbm
    """
    Batch(paths, page, jobs, suffix).run(_isolated)


def _isolated(image: Image, meter: Meter) -> Result:
    return Result(smoothing.remove_isolated(as_bitmap(image), meter(image.height)))


@app.command()
def rank(
    paths: o.Files,
    threshold: Annotated[int, Option(metavar="N", help="Flip if more than N disagree.")] = 5,
    shape: o.WindowShape = "3x3",
    page: o.PageNumber = None,
    jobs: o.Jobs = 1,
    suffix: o.Format = None,
) -> None:
    """The self-dual rank operator: a gentler median.

    Example: inkspec baseline rank noisy.pbm cleaned.pbm --threshold 6
    """
    Batch(paths, page, jobs, suffix).run(partial(_rank, Window.parse(shape), threshold))


def _rank(window: Window, threshold: int, image: Image, meter: Meter) -> Result:
    return Result(smoothing.rank_operator(as_bitmap(image), window, threshold, meter(image.height)))


@app.command()
def periodic(
    paths: o.Files,
    periods: Annotated[
        str | None, Option(metavar="AxD", help="Across x down [default: find them, up to 64].")
    ] = None,
    repeats: Annotated[int, Option(metavar="N", help="Background recurs N times in a row.")] = 4,
    mend: Annotated[int, Option(metavar="N", help="Mend cuts narrower than N pixels.")] = 3,
    speck: Annotated[int, Option(metavar="N", help="Remove ink thinner than N pixels.")] = 1,
    page: o.PageNumber = None,
    jobs: o.Jobs = 1,
    suffix: o.Format = None,
) -> None:
    """Extract text from a periodic background by morphology (a reconstruction).

    Example: inkspec baseline periodic page.pbm text.pbm --mend 4
    """
    given = None
    if periods is not None:
        is_pair = re.fullmatch(r"[0-9]{1,4}x[0-9]{1,4}", periods) is not None
        require(is_pair, f"cannot read the periods {periods!r}; write them like 8x6")
        across, down = map(int, periods.split("x"))
        given = across, down
    Batch(paths, page, jobs, suffix).run(partial(_periodic, given, (repeats, mend, speck)))


def _periodic(given: Offset | None, sizes: tuple[int, int, int], image: Image, _: Meter) -> Result:
    page = as_bitmap(image)
    across, down = given or find_periods(page)
    return Result(extract_text(page, (across, down), *sizes), f"periods {across}x{down}")


@app.command()
def sobel(
    paths: o.Files, page: o.PageNumber = None, jobs: o.Jobs = 1, suffix: o.Format = None
) -> None:
    """Sobel's edge magnitude: the desired image for training an edge filter.

    Example: inkspec baseline sobel scan.pgm edges.pgm
    """
    Batch(paths, page, jobs, suffix).run(_sobel)


def _sobel(image: Image, meter: Meter) -> Result:
    return Result(edges.sobel(as_graymap(image), meter(image.height)))
