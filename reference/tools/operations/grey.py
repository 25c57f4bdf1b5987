"""From a grey scan to a bilevel page."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Literal

from reference import coplanar
from reference.baselines import thresholds
from reference.baselines.hollows import hollowed_place
from reference.errors import require
from reference.fast.bands import PIXELS_FOR_A_WORKER, filter_in_bands
from reference.fast.repeats import reach_of, without_repeats
from reference.image import Bitmap, Graymap
from reference.tools.explain.grey import explain_coplanar, explain_global, explain_local
from reference.tools.operations.images import A_SCAN
from reference.tools.operations.job import Job
from reference.tools.operations.kinds import BILEVEL, GREY
from reference.tools.operations.operation import Operation, Places, Stories
from reference.tools.operations.options import option
from reference.tools.operations.pale_writing import lost_writing
from reference.tools.operations.workers import MOST_UNASKED, in_parallel
from reference.window import Offset, Window, parse_sides


@dataclass(frozen=True, kw_only=True)
class Coplanar(Operation[Graymap]):
    """Smooth a grey scan and keep its edges, ready for `binarize`.

    It suits thin strokes, which a median erases. On thick ones, `baseline median` is better.

    Example: inkspec coplanar scan.pgm smooth.png
    """

    name, inputs, output = "coplanar", (A_SCAN,), GREY

    window: str = option("3x3", "Width x height, up to 7x7.", "WxH")
    iterations: int = option(coplanar.DEFAULT_ITERATIONS, "Votes of each pixel's neighbours.", "N")
    passes: int = option(1, "Repeat the filter on its output. That erases thin strokes.", "N")
    jobs: int | None = option(
        None,
        "How many processes to use, for one page or for several "
        f"[default: on a large image, one for each core, up to {MOST_UNASKED}].",
        "N",
    )

    @property
    def shape(self) -> Window:
        return Window.parse(self.window)

    def check_options(self) -> None:
        coplanar.check_options(self.shape, self.iterations, self.passes)
        require(self.jobs is None or self.jobs >= 1, "jobs start at 1")

    def run(self, job: Job, image: Graymap) -> Graymap:
        if job.definitions:
            return self._filtered(job, image)
        reach = reach_of(self.shape, 2 * self.passes)  # A neighbour has neighbours of its own.
        return without_repeats(partial(self._filtered, job), image, reach)

    def _filtered(self, job: Job, image: Graymap) -> Graymap:
        once = job.version_of(coplanar.filter_once)
        jobs = self.jobs or min(job.cores, image.width * image.height // PIXELS_FOR_A_WORKER)
        if jobs > 1:
            once = partial(filter_in_bands, once, partial(in_parallel, jobs=jobs), jobs)
        progress = job.meter(self.passes * image.height)
        return coplanar.coplanar_filter(
            image, self.shape, self.iterations, self.passes, progress, once
        )

    def explain(self, job: Job, places: Places, image: Graymap) -> Stories:
        """Each neighbour's prediction and weight, at each iteration.

        Example: inkspec explain coplanar scan.pgm --at 12,7 --iterations 2
        """
        return explain_coplanar(
            self.shape, self.iterations, self.passes, image, places, job.version_of
        )

    def seen_from_a_pixel(self, image: Graymap) -> Window:
        return self.shape


@dataclass(frozen=True, kw_only=True)
class Binarize(Operation[Bitmap]):
    """Turn a grey image into ink and paper.

    If stains come out black, raise --k, say to 0.35. If pale writing vanishes, lower it, say to
    0.08. The default method turns dark panels white. On a page without stains, --method otsu keeps
    them.

    Example: inkspec binarize scan.pgm page.pbm --k 0.35
    """

    name, inputs, output = "binarize", (A_SCAN,), BILEVEL

    method: Literal["fixed", "entropy", "niblack", "otsu", "sauvola"] | None = option(
        None, "How to find the threshold [default: sauvola, or fixed with --threshold]."
    )
    threshold: int | None = option(
        None, "For fixed: ink is at most T, 0 to 255 [default: 127].", "T"
    )
    window: str | None = option(None, "The window of niblack and sauvola [default: 75x75].", "WxH")
    k: float | None = option(
        None, "The weight of the window's contrast [default: niblack -0.2, sauvola 0.2].", "K"
    )

    @property
    def chosen(self) -> str:
        """The method, with its default filled in."""
        return self.method or ("sauvola" if self.threshold is None else "fixed")

    @property
    def is_local(self) -> bool:
        """Whether each pixel gets a threshold of its own."""
        return self.chosen in thresholds.LOCAL_METHODS

    @property
    def sides(self) -> tuple[int, int]:
        """The width and height of a local method's window."""
        return thresholds.DEFAULT_SIDES if self.window is None else parse_sides(self.window)

    def check_options(self) -> None:
        """Refuse a value that is out of range, or an option that the method would ignore."""
        require(
            self.threshold is None or self.chosen == "fixed",
            f"{self.chosen} finds its own threshold; drop --threshold, or use --method fixed",
        )
        require(
            self.is_local or (self.window is None and self.k is None),
            f"{self.chosen} takes no --window or --k; drop them, or use niblack or sauvola",
        )
        thresholds.check_level(self.threshold or 0)
        thresholds.check_local_options(self.sides, self.k)

    def global_threshold(self, image: Graymap) -> int:
        """The one threshold that a global method gives this image."""
        if self.chosen == "entropy":
            return thresholds.entropy_threshold(image)
        if self.chosen == "otsu":
            return thresholds.otsu_threshold(image)
        return thresholds.DEFAULT_LEVEL if self.threshold is None else self.threshold

    def run(self, job: Job, image: Graymap) -> Bitmap:
        """Binarize the image. A global method reports its threshold."""
        if self.is_local:
            page = self._run_locally(job, image)
        else:
            threshold = self.global_threshold(image)
            job.report(f"threshold {threshold}")
            page = thresholds.fixed(image, threshold)
        self._warn_of_pale_writing(job, image, page)
        return page

    def _run_locally(self, job: Job, image: Graymap) -> Bitmap:
        def binarized(part: Graymap) -> Bitmap:
            binarize = job.version_of(thresholds.binarize_locally)
            return binarize(self.chosen, part, self.sides, self.k, job.meter(part.height))

        reach = self.sides[0] // 2, self.sides[1] // 2
        page = binarized(image) if job.definitions else without_repeats(binarized, image, reach)
        if job.is_heard and (place := hollowed_place(image, page)):
            job.warn(
                f"a dark area near {place[0]},{place[1]} comes out white, since {self.chosen} "
                "takes it for paper; if it is a stain, that is right; only if it is a panel that "
                "must stay black, use --method otsu, which blackens stains too"
            )
        return page

    def _warn_of_pale_writing(self, job: Job, image: Graymap, page: Bitmap) -> None:
        if not (job.is_heard and (pale := lost_writing(image, page))):
            return
        remedy = (
            f"use --k {pale.k}"
            if self.chosen == "sauvola"
            else f"use --method sauvola --k {pale.k}"
        )
        if self.chosen == "sauvola" and self.k is not None and self.k <= pale.k:
            remedy = "use a lower --k"
        job.warn(
            "pale writing near {},{} comes out white; to keep it, ".format(*pale.place) + remedy
        )

    def explain(self, job: Job, places: Places, image: Graymap) -> Stories:
        """The pixel's threshold, and where it comes from.

        Example: inkspec explain binarize scan.pgm --at 12,7
        """
        if self.is_local:
            return explain_local(self.chosen, self.sides, self.k, image, places)
        return explain_global(self.chosen, self.global_threshold(image), image, places)

    def seen_from_a_pixel(self, image: Graymap) -> Iterable[Offset]:
        """A local method's window, or else the pixel alone."""
        across, down = (min(side // 2, 127) if self.is_local else 0 for side in self.sides)
        return product(range(-across, across + 1), range(-down, down + 1))


OPERATIONS = Coplanar, Binarize
