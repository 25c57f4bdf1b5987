"""Commands for the context filters."""

from enum import StrEnum
from functools import partial
from typing import Annotated

import typer
from typer import Option

from reference.cli import options as o
from reference.cli.batch import Batch, Result
from reference.cli.terminal import Meter, progress_bar, say
from reference.coding.jbig import THREE_LINE_TEMPLATE, TWO_LINE_TEMPLATE
from reference.context.gain_loss import DEFAULT_RATIO
from reference.context.simple import DEFAULT_SHARE, context_filter
from reference.context.statistics import FILTERING_TEMPLATE, count_contexts, image_entropy
from reference.fast.engine import Engine
from reference.formats.files import about, write_text
from reference.formats.images import read_page
from reference.formats.tables import write_counts
from reference.image import Bitmap, Image, as_bitmap


def context(
    paths: o.Files,
    threshold: o.ShareThreshold = DEFAULT_SHARE,
    page: o.PageNumber = None,
    jobs: o.Jobs = 1,
    suffix: o.Format = None,
) -> None:
    """The simple context filter: flip the pixels that are rare in their surroundings.

    Example: inkspec context page.pbm filtered.pbm --threshold 0.05
    """
    Batch(paths, page, jobs, suffix).run(partial(_context, threshold))


def _context(threshold: float, image: Image, meter: Meter) -> Result:
    page = as_bitmap(image)
    return _with_changes(page, context_filter(page, threshold, meter(2 * page.height)))


def glf(
    context: typer.Context,
    paths: o.Files,
    threshold: o.LossThreshold = DEFAULT_RATIO,
    passes: o.Passes = 1,
    page: o.PageNumber = None,
    jobs: o.Jobs = 1,
    suffix: o.Format = None,
) -> None:
    """The gain-loss filter: flip the pixels that cost JBIG more than they are worth.

    Example: inkspec glf page.pbm filtered.pbm --passes 4
    """
    Batch(paths, page, jobs, suffix).run(partial(_glf, o.engine_of(context), threshold, passes))


def _glf(engine: Engine, threshold: float, passes: int, image: Image, meter: Meter) -> Result:
    page, progress = as_bitmap(image), meter(passes * image.height)
    return _with_changes(page, engine.gain_loss_filter(page, threshold, passes, progress))


def _with_changes(before: Bitmap, after: Bitmap) -> Result:
    changed, pixels = (before ^ after).ink(), before.width * before.height
    return Result(after, f"changed {changed} of {pixels} pixels ({changed / pixels:.2%})")


class Template(StrEnum):
    FILTERING = "filtering"
    THREE_LINE = "three-line"
    TWO_LINE = "two-line"


_TEMPLATES = {
    Template.FILTERING: FILTERING_TEMPLATE,
    Template.THREE_LINE: THREE_LINE_TEMPLATE,
    Template.TWO_LINE: TWO_LINE_TEMPLATE,
}


def counts(
    source: o.Input,
    output: o.Output,
    template: Annotated[Template, Option(help="Whose contexts to count.")] = Template.FILTERING,
    page: o.PageNumber = None,
) -> None:
    """Write each context of a page with its white and black counts, and report the entropy.

    Example: inkspec counts page.pbm counts.txt --template three-line
    """
    o.refuse_image_name(output)
    window = _TEMPLATES[template]
    with about(source), progress_bar(source.name) as meter:
        bitmap = as_bitmap(read_page(source, page).image)
        table = count_contexts(bitmap, window, meter(bitmap.height))
    write_text(output, write_counts(table, len(window)))
    say(f"{source}: entropy {image_entropy(table):.6f} bits per pixel", beside=output)
