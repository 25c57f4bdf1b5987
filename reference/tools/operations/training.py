"""Designing a Boolean filter from pairs of images."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from reference.boolean import blend, design, hasse, starvation
from reference.boolean.chain import chain_function
from reference.boolean.edges import is_impulsive, without_impulses
from reference.boolean.filtering import LEVELS, BooleanFilter, centre_pixel
from reference.boolean.function import MAX_LISTED_VARIABLES, BooleanFunction, check_arity
from reference.boolean.stack import optimal_stack_function
from reference.errors import require
from reference.formats.files import about
from reference.formats.tables import Table
from reference.image import Image, as_graymap, check_same_size, crop
from reference.progress import Progress, silent
from reference.tools.explain.boolean import explain_training
from reference.tools.operations import outlook
from reference.tools.operations.job import Job
from reference.tools.operations.kinds import FILTER, IMAGE, TABLE
from reference.tools.operations.operation import Input, Operation, Places, Result, Stories
from reference.tools.operations.options import option
from reference.window import Counts, Window, patterns_seen

WINDOW_HELP = "Width x height, or a picture such as .x./xxx/.x."


def _pairs(images: Sequence[Image]) -> list[design.Pair]:
    return list(zip(images[::2], images[1::2]))


def _pixels(pairs: Sequence[design.Pair]) -> int:
    return sum(image.width * image.height for image, _ in pairs)


def _progress(job: Job, pairs: Sequence[design.Pair]) -> Progress:
    grey = design.is_grey(pairs)
    return job.meter(sum(len(LEVELS) if grey else image.height for image, _ in pairs))


@dataclass(frozen=True, kw_only=True)
class _OnPairs(Operation[Result]):
    """What `train` and `costs` share: pairs of images, a window, and the counts under it."""

    inputs = (
        Input("OBSERVED", IMAGE, "An image as it comes, with its noise."),
        Input("DESIRED", IMAGE, "The same image as it should be."),
    )
    takes_more = True

    window: str = option("3x3", WINDOW_HELP, "WxH")

    @property
    def shape(self) -> Window:
        """The window that the option's text describes."""
        return Window.parse(self.window)

    def check_options(self) -> None:
        check_arity(len(self.shape))

    def blamed(self, paths: Sequence[Path]) -> Sequence[Path]:
        return paths[:2]

    def read(
        self, paths: Sequence[Path], page: int | None = None, already: Sequence[Any] = ()
    ) -> list[Any]:
        images = super().read(paths, page, already)
        for index in range(0, len(paths), 2):
            with about(*paths[index : index + 2]):
                check_same_size(*images[index : index + 2])
        return images

    def count(self, job: Job, pairs: Sequence[design.Pair]) -> Counts:
        """C(z, b) over all the pairs."""
        return job.version_of(design.count_pairs)(pairs, self.shape, _progress(job, pairs))


@dataclass(frozen=True, kw_only=True)
class Costs(_OnPairs[Table]):
    """Write the table that `train` decides from: pattern, C(0, b) and C(1, b).

    Example: inkspec costs noisy.pbm clean.pbm costs.txt
    """

    name, output = "costs", TABLE

    def run(self, job: Job, *images: Image) -> Table:
        return Table(self.count(job, _pairs(images)), len(self.shape))


@dataclass(frozen=True, kw_only=True)
class Train(_OnPairs[BooleanFilter]):
    """Design the filter that best turns observed images into desired ones.

    With a wide window, most patterns occur too seldom to be learnt. For 5x5, add --blend.

    To clean a dirty scan, binarize it, correct a strip of the result in a paint program, and train
    on that strip with --blend. Other pages teach the filter little. The recipe is in docs/usage.md,
    under "Cleaning a dirty scan".

    Example: inkspec train noisy.pbm clean.pbm despeckle.filter
    """

    name, output = "train", FILTER

    stack: bool = option(False, "Find the best stack filter.")
    unseen: Literal["off", "keep"] = option(
        "off", "For a pattern never seen: give 0, or keep the pixel."
    )
    reduced: bool = option(
        False, "For an edge filter: switch off the patterns that look like impulses."
    )
    blend: bool = option(False, "Let smaller windows decide the patterns that were seldom seen.")

    def check_options(self) -> None:
        super().check_options()
        require(
            not (self.stack and (self.reduced or self.unseen == "keep")),
            "--unseen keep and --reduced would make it no stack filter; drop them or --stack",
        )
        if self.stack or self.reduced:
            check_arity(len(self.shape), MAX_LISTED_VARIABLES)
        if self.blend:
            require(
                not (self.stack or self.reduced or self.unseen == "keep"),
                "--blend decides every pattern itself; drop --stack, --reduced and --unseen keep",
            )
            blend.nested_windows(self.shape)

    def designed(self, counts: Counts) -> BooleanFunction:
        """The function that these options design from a table of counts."""
        if self.stack:
            return optimal_stack_function(counts, self.shape)
        if self.blend:
            return self._trained(counts, grey=False)[0].function
        function = design.optimal_function(counts, self.shape)
        if self.unseen == "keep":
            function = design.keep_unseen(function, counts, self.shape)
        return without_impulses(function) if self.reduced else function

    def _trained(self, counts: Counts, grey: bool) -> tuple[BooleanFilter, dict[int, Counts]]:
        """The filter; and the counts of its nested windows, if it is blended."""
        if not self.blend:
            return BooleanFilter(self.shape, self.designed(counts), grey), {}
        nested = blend.nested_counts(counts, self.shape)
        chain = tuple(blend.overrulings(nested))
        return BooleanFilter(self.shape, chain_function(chain, self.shape), grey, chain), nested

    def run(self, job: Job, *images: Image) -> BooleanFilter:
        pairs = _pairs(images)
        grey = design.is_grey(pairs)
        if job.is_heard and len(pairs) > 1:  # The report leaves out each pair in turn.
            tables = self._count_each(job, pairs, grey, _progress(job, pairs))
            counts = outlook.summed(tables)
        else:
            counts, tables = self.count(job, pairs), []
        result, nested = self._trained(counts, grey)
        if job.is_heard:
            self._report(job, result, counts, nested, pairs, tables)
        return result

    def _count_each(
        self, job: Job, pairs: list[design.Pair], grey: bool, progress: Progress = silent
    ) -> list[Counts]:
        """The table of each pair. In a grey design, a bilevel pair is counted as grey too."""
        for pair in pairs:
            check_same_size(*pair)
        if not grey:
            count = job.version_of(design.count_bilevel, inside=design.count_pairs)
            return [count(*pair, self.shape, progress) for pair in pairs]
        check_arity(len(self.shape), MAX_LISTED_VARIABLES)
        count_grey = job.version_of(design.count_grey, inside=design.count_pairs)
        return [count_grey(as_graymap(a), as_graymap(b), self.shape, progress) for a, b in pairs]

    def explain(self, job: Job, places: Places, *images: Image) -> Stories:
        """The training counts of a pixel's pattern. With --blend, each window's estimate.

        The pixel is one of the first observed image.

        Example: inkspec explain train noisy.pbm clean.pbm --at 12,7 --window 5x5 --blend
        """
        pairs = _pairs(images)
        counts = self.count(job, pairs)
        trained, nested = self._trained(counts, design.is_grey(pairs))
        return explain_training(trained, counts, nested, images[0], places)

    def _report(
        self,
        job: Job,
        result: BooleanFilter,
        counts: Counts,
        nested: dict[int, Counts],
        pairs: list[design.Pair],
        tables: list[Counts],
    ) -> None:
        """Report the error in training and on new pages. Warn if training had too few examples."""
        function, pixels = result.function, _pixels(pairs)
        error = float(design.predicted_error(function, counts, pixels))
        bound = "at most " if result.grey and not hasse.is_positive(function) else ""
        job.report(
            f"{len(function)} of {2**function.arity} patterns on, {len(patterns_seen(counts))} "
            f"seen; mean absolute error {bound}{error:.6g} in training"
        )
        if tables:
            expected = self._wrong_if_left_out(tables, counts, nested) / pixels
        elif result.grey or self.stack:
            expected = error + self._flattery(job, counts, pairs, result.grey)
        elif self.blend:
            expected = error + float(starvation.blended_flattery(nested, pixels))
        else:
            expected = float(starvation.leave_one_out_error(counts, pixels, self._verdict()))
        unfiltered = float(design.predicted_error(centre_pixel(self.shape), counts, pixels))
        where = "new pages like these" if tables else "more of the same page"
        remark = f"expect an error of about {expected:.3g} on {where}"
        if (0, 0) in self.shape.offsets:
            remark += f", against {unfiltered:.3g} unfiltered"
        if not starvation.is_starved(error, expected, unfiltered):
            job.note(remark)
        elif self.blend:  # A gap between the two errors is normal for a blended filter.
            (job.warn if expected > unfiltered else job.note)(remark)
        else:
            can_blend = (0, 0) in self.shape.offsets and not (self.stack or self.reduced)
            remedy = "--blend, " * can_blend + "more pairs or a smaller window"
            job.warn(f"training is starved: {remark}; use {remedy}")

    def _verdict(self) -> outlook.Verdict:
        """The design of a filter that settles each pattern alone."""
        centre, keeps = centre_pixel(self.shape), self.unseen == "keep"

        def verdict(pattern: int, zeros: int, ones: int) -> int:
            if self.reduced and is_impulsive(pattern, centre.arity):
                return 0
            return centre(pattern) if keeps and not zeros + ones else ones > zeros

        return verdict

    def _wrong_if_left_out(
        self, tables: list[Counts], counts: Counts, nested: dict[int, Counts]
    ) -> int:
        if self.blend:
            return outlook.wrong_if_blended(tables, nested, self.shape)
        if self.stack:
            groups = 8 if len(self.shape) <= 9 else 3  # A cut of 2^13 patterns is slow.
            return outlook.wrong_by_designs(tables, counts, self.designed, groups)
        return outlook.wrong_by_patterns(tables, counts, self._verdict())

    def _flattery(self, job: Job, counts: Counts, pairs: list[design.Pair], grey: bool) -> float:
        """By how much the error on the middle quarter of the rows rises if training omits them."""
        parts = [(_middle_rows(observed), _middle_rows(desired)) for observed, desired in pairs]
        part = outlook.summed(self._count_each(job, parts, grey))
        return float(starvation.flattery(counts, part, _pixels(parts), self.designed))


def _middle_rows(image: Image) -> Image:
    return crop(image, 0, 3 * image.height // 8, image.width, max(1, image.height // 4))
