"""The context filters."""

from dataclasses import dataclass
from typing import Literal

from reference.coding.jbig import THREE_LINE_TEMPLATE, TWO_LINE_TEMPLATE
from reference.context import gain_loss, guarded, simple, statistics
from reference.context.statistics import FILTERING_TEMPLATE, image_entropy
from reference.context.strokes import has_thin_strokes
from reference.context.topology import vanished_marks
from reference.formats.tables import Table
from reference.image import Bitmap
from reference.tools.explain.context import explain_gain_loss, explain_guarded, explain_simple
from reference.tools.operations.images import A_PAGE
from reference.tools.operations.job import Job
from reference.tools.operations.kinds import BILEVEL, TABLE
from reference.tools.operations.operation import Operation, Places, Stories
from reference.tools.operations.options import option
from reference.window import Window

_TEMPLATES = {
    "filtering": FILTERING_TEMPLATE,
    "three-line": THREE_LINE_TEMPLATE,
    "two-line": TWO_LINE_TEMPLATE,
}
_RATIO_HELP = "Flip where the loss is below this times the gain."
_PASSES_HELP = "Repeat the filter on its own output."


def _reported(job: Job, before: Bitmap, after: Bitmap, keeps_marks: bool = False) -> Bitmap:
    """Say how much a filter changed, warn of any harm, and pass its result on."""
    changed, pixels = (before ^ after).ink(), before.width * before.height
    job.report(f"changed {changed} of {pixels} pixels ({changed / pixels:.2%})")
    if not (changed and job.is_heard):
        return after
    if has_thin_strokes(before):
        job.warn(
            "the strokes are thin, as in a fax, small type or dither, and filtering can damage "
            "them; look at the result before you keep it"
        )
    if not keeps_marks and (vanished := vanished_marks(before, after)):
        job.warn(
            f"{vanished} {'mark' if vanished == 1 else 'marks'} vanished, which may be dirt or "
            "punctuation; guarded-glf keeps every mark"
        )
    return after


@dataclass(frozen=True, kw_only=True)
class Context(Operation[Bitmap]):
    """The simple context filter: flip the pixels that are rare in their surroundings.

    Example: inkspec context page.pbm filtered.pbm --threshold 0.05
    """

    name, inputs, output = "context", (A_PAGE,), BILEVEL

    threshold: float = option(
        simple.DEFAULT_SHARE, "Flip a colour whose share is at most this, 0 to 0.5.", "T"
    )

    def check_options(self) -> None:
        simple.exact_threshold(self.threshold)

    def run(self, job: Job, page: Bitmap) -> Bitmap:
        context_filter = job.version_of(simple.context_filter)
        progress = job.meter(2 * page.height)
        return _reported(job, page, context_filter(page, self.threshold, progress))

    def explain(self, job: Job, places: Places, page: Bitmap) -> Stories:
        """The pixel's context, its counts and the decision.

        Example: inkspec explain context page.pbm --at 12,7
        """
        return explain_simple(self.threshold, page, places, job.version_of)

    def seen_from_a_pixel(self, page: Bitmap) -> Window:
        return FILTERING_TEMPLATE


@dataclass(frozen=True, kw_only=True)
class Glf(Operation[Bitmap]):
    """The gain-loss filter: flip the pixels that cost JBIG more than they are worth.

    Example: inkspec glf page.pbm filtered.pbm --passes 4
    """

    name, inputs, output = "glf", (A_PAGE,), BILEVEL

    threshold: float = option(gain_loss.DEFAULT_RATIO, _RATIO_HELP, "T")
    passes: int = option(1, _PASSES_HELP, "N")

    def check_options(self) -> None:
        gain_loss.check_options(self.threshold, self.passes)

    def run(self, job: Job, page: Bitmap) -> Bitmap:
        gain_loss_filter = job.version_of(gain_loss.gain_loss_filter)
        progress = job.meter(self.passes * page.height)
        return _reported(job, page, gain_loss_filter(page, self.threshold, self.passes, progress))

    def explain(self, job: Job, places: Places, page: Bitmap) -> Stories:
        """The loss, every term of the gain, and the decision.

        Example: inkspec explain glf page.pbm --at 12,7 --threshold 0.5
        """
        return explain_gain_loss(self.threshold, self.passes, page, places, job.version_of)

    def seen_from_a_pixel(self, page: Bitmap) -> Window:
        return FILTERING_TEMPLATE


@dataclass(frozen=True, kw_only=True)
class GuardedGlf(Operation[Bitmap]):
    """The gain-loss filter for JBIG2, with a bound on what it changes.

    No mark or hole appears, vanishes, splits or merges, and no outline moves by more than a pixel.

    Example: inkspec guarded-glf page.pbm filtered.pbm --passes 2
    """

    name, inputs, output = "guarded-glf", (A_PAGE,), BILEVEL

    threshold: float = option(guarded.DEFAULT_RATIO, _RATIO_HELP, "T")
    passes: int = option(guarded.DEFAULT_PASSES, _PASSES_HELP, "N")

    def check_options(self) -> None:
        gain_loss.check_options(self.threshold, self.passes)

    def run(self, job: Job, page: Bitmap) -> Bitmap:
        guarded_filter = job.version_of(guarded.guarded_gain_loss_filter)
        progress = job.meter(self.passes * page.height)
        filtered = guarded_filter(page, self.threshold, self.passes, progress)
        return _reported(job, page, filtered, keeps_marks=True)

    def explain(self, job: Job, places: Places, page: Bitmap) -> Stories:
        """The loss, the gain, the three conditions of the guard, and the decision.

        Example: inkspec explain guarded-glf page.pbm --at 12,7 --passes 1
        """
        return explain_guarded(self.threshold, self.passes, page, places, job.version_of)

    def seen_from_a_pixel(self, page: Bitmap) -> Window:
        return FILTERING_TEMPLATE


@dataclass(frozen=True, kw_only=True)
class Counts(Operation[Table]):
    """Write each context of a page with its white and black counts, and report the entropy.

    Example: inkspec counts page.pbm counts.txt --template three-line
    """

    name, inputs, output = "counts", (A_PAGE,), TABLE

    template: Literal["filtering", "three-line", "two-line"] = option(
        "filtering", "Whose contexts to count."
    )

    def run(self, job: Job, page: Bitmap) -> Table:
        window = _TEMPLATES[self.template]
        counts = job.version_of(statistics.count_contexts)(page, window, job.meter(page.height))
        if job.is_heard:
            job.report(f"entropy {image_entropy(counts):.6f} bits per pixel")
        return Table(counts, len(window))


OPERATIONS = Context, Glf, GuardedGlf, Counts
