"""`inkspec shrink`."""

from itertools import chain
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from reference.cli import options as o
from reference.cli.commands import own_options, with_parameters
from reference.cli.terminal import complain, say
from reference.errors import require
from reference.formats.backups import Keeper
from reference.operations.grey import Binarize
from reference.operations.shrink import PageReport, Shrinker, check_files, pages_of

_FILES = "IN\tScans: images of any number of pages, or scanned PDFs.\nOUT.pdf\tThe result."


@with_parameters(own_options(Binarize))
def shrink(
    context: typer.Context,
    paths: Annotated[list[Path], Argument(metavar="IN... OUT.pdf", help=_FILES)],
    lossless: Annotated[bool, Option("--lossless", help="Change no pixel.")] = False,
    jobs: o.Jobs = 1,
    force: o.Force = False,
    **binarize: Any,
) -> None:
    """Make one small PDF of scans, with a bound on what changes.

    No mark or hole appears, vanishes, splits or merges, and no outline moves by more than a pixel.
    A grey page is binarized first, as --method and the options after it say. The bound holds from
    there.

    Example: inkspec shrink page.pbm scan.pgm book.pdf
    """
    *sources, target = paths
    require(bool(sources), "the output is missing; give the scans, then OUT.pdf")
    shrinker = Shrinker(Binarize(**binarize), lossless, jobs, o.wants_definitions(context))
    check_files(sources, target)
    reports: list[PageReport] = []

    def tell(report: PageReport) -> None:
        reports.append(report)
        for note in report.notes:
            complain(f"{report.name}: {note}")
        say(f"{report.name}: {_figures([report])}", beside=target)

    keeper = Keeper(target, force=force, always=True)
    size = shrinker.write(chain.from_iterable(map(pages_of, sources)), keeper, tell)
    for remark in keeper.remarks():
        complain(remark)
    if len(reports) > 1:
        say(f"all {len(reports)} pages: {_figures(reports)}", beside=target)
    in_files = all(source.is_file() for source in sources)
    before = f", from {sum(source.stat().st_size for source in sources)}" if in_files else ""
    say(f"{target}: {size} bytes{before}", beside=target)


def _figures(reports: list[PageReport]) -> str:
    lossless, written, pixels, changed, marks, holes = map(sum, zip(*(r[1:-1] for r in reports)))
    return (
        f"JBIG2 {lossless} -> {written} bytes ({1 - written / lossless:.1%} saved); "
        f"changed {changed} pixels ({changed / pixels:.2%}); kept {marks} marks and {holes} holes"
    )
