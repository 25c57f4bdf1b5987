"""The filters that the papers compare against."""

import re
from dataclasses import dataclass

from reference.baselines import periodic, smoothing
from reference.boolean import edges
from reference.errors import require
from reference.image import Bitmap, Graymap, Image
from reference.tools.operations.images import A_PAGE, A_SCAN, AN_IMAGE
from reference.tools.operations.job import Job
from reference.tools.operations.kinds import BILEVEL, IMAGE
from reference.tools.operations.operation import Operation
from reference.tools.operations.options import option
from reference.tools.operations.training import WINDOW_HELP
from reference.window import Offset, Window


@dataclass(frozen=True, kw_only=True)
class Gaussian(Operation[Graymap]):
    """A Gaussian blur.

    Example: inkspec baseline gaussian scan.pgm blurred.png --sigma 0.8
    """

    name, inputs, output = "gaussian", (A_SCAN,), IMAGE

    sigma: float = option(1.0, "The standard deviation, in pixels.", "S")

    def check_options(self) -> None:
        smoothing.check_sigma(self.sigma)

    def run(self, job: Job, image: Graymap) -> Graymap:
        return job.version_of(smoothing.gaussian)(image, self.sigma, job.meter(image.height))


@dataclass(frozen=True, kw_only=True)
class Median(Operation[Image]):
    """The median filter, on grey or bilevel images.

    Example: inkspec baseline median scan.pgm median.png --window 5x5
    """

    name, inputs, output = "median", (AN_IMAGE,), IMAGE

    window: str = option("3x3", WINDOW_HELP, "WxH")

    def check_options(self) -> None:
        smoothing.check_median_window(Window.parse(self.window))

    def run(self, job: Job, image: Image) -> Image:
        median = job.version_of(smoothing.median)
        return median(image, Window.parse(self.window), job.meter(image.height))


@dataclass(frozen=True, kw_only=True)
class Isolated(Operation[Bitmap]):
    """Remove specks: each lone ink pixel, or each mark up to a size.

    Example: inkspec baseline isolated noisy.pbm cleaned.pbm --size 9
    """

    name, inputs, output = "isolated", (A_PAGE,), BILEVEL

    size: int | None = option(None, "Erase marks of up to N pixels, and say how many.", "N")

    def check_options(self) -> None:
        require(self.size is None or self.size > 0, f"size {self.size} is too small; use 1 or more")

    def run(self, job: Job, page: Bitmap) -> Bitmap:
        if self.size is None:
            return smoothing.remove_isolated(page, job.meter(page.height))
        cleaned, erased = smoothing.remove_small_marks(page, self.size)
        job.note(f"erased {erased} {'mark' if erased == 1 else 'marks'}")
        return cleaned


@dataclass(frozen=True, kw_only=True)
class Rank(Operation[Bitmap]):
    """The self-dual rank operator: a gentler median.

    Example: inkspec baseline rank noisy.pbm cleaned.pbm --threshold 6
    """

    name, inputs, output = "rank", (A_PAGE,), BILEVEL

    threshold: int = option(5, "Flip a pixel if more than N in its window differ from it.", "N")
    window: str = option("3x3", WINDOW_HELP, "WxH")

    def check_options(self) -> None:
        smoothing.check_rank_options(Window.parse(self.window), self.threshold)

    def run(self, job: Job, page: Bitmap) -> Bitmap:
        window = Window.parse(self.window)
        return smoothing.rank_operator(page, window, self.threshold, job.meter(page.height))


@dataclass(frozen=True, kw_only=True)
class Periodic(Operation[Bitmap]):
    """Extract text from a periodic background by morphology (a reconstruction).

    Example: inkspec baseline periodic page.pbm text.pbm --mend 4
    """

    name, inputs, output = "periodic", (A_PAGE,), BILEVEL

    periods: str | None = option(
        None, "The background's periods, across x down [default: find them, up to 64].", "AxD"
    )
    repeats: int = option(4, "Ink is background if it recurs N times in a row.", "N")
    mend: int = option(3, "Mend cuts narrower than N pixels.", "N")
    speck: int = option(1, "Remove ink thinner than N pixels.", "N")

    def given_periods(self) -> Offset | None:
        """The periods across and down, if the option gives them."""
        if self.periods is None:
            return None
        is_pair = re.fullmatch(r"[0-9]{1,4}x[0-9]{1,4}", self.periods) is not None
        require(is_pair, f"cannot read the periods {self.periods!r}; write them like 8x6")
        across, down = map(int, self.periods.split("x"))
        return across, down

    def check_options(self) -> None:
        periodic.check_options(self.given_periods(), self.repeats, self.mend, self.speck)

    def run(self, job: Job, page: Bitmap) -> Bitmap:
        across, down = self.given_periods() or periodic.find_periods(page)
        job.report(f"periods {across}x{down}")
        return periodic.extract_text(page, (across, down), self.repeats, self.mend, self.speck)


@dataclass(frozen=True, kw_only=True)
class Sobel(Operation[Graymap]):
    """Sobel's edge magnitude: the desired image for training an edge filter.

    Example: inkspec baseline sobel scan.pgm edges.pgm
    """

    name, inputs, output = "sobel", (A_SCAN,), IMAGE

    def run(self, job: Job, image: Graymap) -> Graymap:
        return edges.sobel(image, job.meter(image.height))


OPERATIONS = Gaussian, Median, Isolated, Rank, Periodic, Sobel
