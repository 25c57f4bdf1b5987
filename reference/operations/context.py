"""The context filters."""

from dataclasses import dataclass
from typing import Literal

from reference.coding.jbig import THREE_LINE_TEMPLATE, TWO_LINE_TEMPLATE
from reference.context import gain_loss, simple
from reference.context.statistics import FILTERING_TEMPLATE, count_contexts, image_entropy
from reference.explain.context import explain_gain_loss, explain_simple
from reference.fast import event_table
from reference.formats.tables import Table
from reference.image import Bitmap
from reference.operations.images import A_PAGE
from reference.operations.job import Job
from reference.operations.kinds import BILEVEL, TABLE
from reference.operations.operation import Operation, Places, Stories
from reference.operations.options import option
from reference.window import Window

_TEMPLATES = {
    "filtering": FILTERING_TEMPLATE,
    "three-line": THREE_LINE_TEMPLATE,
    "two-line": TWO_LINE_TEMPLATE,
}


def _reported(job: Job, before: Bitmap, after: Bitmap) -> Bitmap:
    changed, pixels = (before ^ after).ink(), before.width * before.height
    job.report(f"changed {changed} of {pixels} pixels ({changed / pixels:.2%})")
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
        progress = job.meter(2 * page.height)
        return _reported(job, page, simple.context_filter(page, self.threshold, progress))

    def explain(self, places: Places, page: Bitmap) -> Stories:
        """The pixel's context, its counts and the decision.

        Example: inkspec explain context page.pbm --at 12,7
        """
        return (explain_simple(self.threshold, page, x, y) for x, y in places)

    def seen_from_a_pixel(self, page: Bitmap) -> Window:
        return FILTERING_TEMPLATE


@dataclass(frozen=True, kw_only=True)
class Glf(Operation[Bitmap]):
    """The gain-loss filter: flip the pixels that cost JBIG more than they are worth.

    Example: inkspec glf page.pbm filtered.pbm --passes 4
    """

    name, inputs, output = "glf", (A_PAGE,), BILEVEL

    threshold: float = option(
        gain_loss.DEFAULT_RATIO, "Flip where the loss is below this times the gain.", "T"
    )
    passes: int = option(1, "Repeat the filter on its own output.", "N")

    def check_options(self) -> None:
        gain_loss.check_options(self.threshold, self.passes)

    def run(self, job: Job, page: Bitmap) -> Bitmap:
        once = job.pick(gain_loss.filter_once, event_table.filter_once)
        progress = job.meter(self.passes * page.height)
        filtered = gain_loss.gain_loss_filter(page, self.threshold, self.passes, progress, once)
        return _reported(job, page, filtered)

    def explain(self, places: Places, page: Bitmap) -> Stories:
        """The loss, every term of the gain, and the decision.

        Example: inkspec explain glf page.pbm --at 12,7 --threshold 0.5
        """
        return (explain_gain_loss(self.threshold, self.passes, page, x, y) for x, y in places)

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
        counts = count_contexts(page, window, job.meter(page.height))
        if job.is_heard:
            job.report(f"entropy {image_entropy(counts):.6f} bits per pixel")
        return Table(counts, len(window))


OPERATIONS = Context, Glf, Counts
