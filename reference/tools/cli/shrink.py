"""`inkspec shrink`."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from reference.errors import InputError, require
from reference.tools.cli import options as o
from reference.tools.cli.commands import own_options, with_parameters
from reference.tools.cli.terminal import complain, is_terminal, progress_bar, say
from reference.tools.operations.batches import names_a_folder
from reference.tools.operations.grey import Binarize
from reference.tools.operations.workers import MOST_UNASKED, default_jobs
from reference.tools.shrink.documents import Shrinker
from reference.tools.shrink.pages import BinarizedPageReport, Listener, PageReport, PageShrinker
from reference.tools.shrink.remarks import merged_remarks

_FILES = "IN\tScans: images of any number of pages, or PDFs.\nOUT.pdf\tThe result."
_Lossless = Annotated[bool, Option("--lossless", help="Change no pixel, unless told to binarize.")]
_Binarize = Annotated[
    bool, Option("--binarize", help="Binarize every grey or colour scan, whatever that loses.")
]
_BinarizeText = Annotated[
    bool, Option("--binarize-text", help="Binarize a PDF's scans too, if they are plain dark text.")
]
_Plain = Annotated[
    bool | None,
    Option(
        "--plain/--figures",
        show_default=False,
        help="Leave out the figures that mean nothing for a kept or a binarized page, or print all "
        "[default: plain on a terminal].",
    ),
]
_Dpi = Annotated[
    str | None,
    Option("--dpi", metavar="DPI", help="The true resolution of image files: 300, or 204x98."),
]
_Into = Annotated[
    Path | None,
    Option(metavar="DIR", help="Take every file as an input, and write a PDF for each into DIR."),
]
_Jobs = Annotated[
    int | None,
    Option(
        min=1,
        metavar="N",
        help=f"How many processes to use [default: one for each core, up to {MOST_UNASKED}].",
    ),
]


@with_parameters(own_options(Binarize))
def shrink(
    context: typer.Context,
    paths: Annotated[list[str], Argument(metavar="IN... OUT.pdf", help=_FILES)],
    lossless: _Lossless = False,
    dpi: _Dpi = None,
    into: _Into = None,
    jobs: _Jobs = None,
    force: o.Force = False,
    binarize: _Binarize = False,
    binarize_text: _BinarizeText = False,
    plain: _Plain = None,
    **options: Any,
) -> None:
    """Make one small PDF of scans, with a guarantee of how little changes.

    No mark or hole appears, vanishes, splits or merges, and no outline moves by more than a pixel.
    In a PDF only the black and white images are recoded, and all else is kept.

    A grey or colour image file is binarized first if it is plain dark text, and the guarantee
    starts from that result. Otherwise it is kept as it is. --method, --threshold, --window and --k
    each imply --binarize, unless --binarize-text is given.

    Example: inkspec shrink page.pbm scan.pgm book.pdf
    """
    method, definitions = Binarize(**options), o.wants_definitions(context)
    pages = PageShrinker(method, binarize, binarize_text, lossless, _resolution(dpi), definitions)
    sources = [Path(name) for name in paths]
    target = into or sources.pop()
    require(bool(sources), "the output is missing; give the scans, then OUT.pdf")
    is_plain = is_terminal(target) if plain is None else plain
    with warnings.catch_warnings():
        # pikepdf's advice on the faults of an input is meant for programmers.
        warnings.filterwarnings("ignore", module=r"pikepdf|reference\..*pdf")
        if into or names_a_folder(paths[-1]):
            # With more processes than files, they would share the pages of one file at a time.
            most = len(sources) if len(sources) > 1 else MOST_UNASKED
            _write_each(
                Shrinker(pages, jobs or min(default_jobs(), most), force), sources, target, is_plain
            )
        else:
            _write_one(Shrinker(pages, jobs or default_jobs(), force), sources, target, is_plain)


def _resolution(words: str | None) -> list[float] | None:
    try:
        return None if words is None else [float(word) for word in words.split("x")]
    except ValueError:
        raise InputError(f"--dpi cannot be {words!r}; give a number, or two as 204x98") from None


def _write_one(shrinker: Shrinker, sources: list[Path], target: Path, is_plain: bool) -> None:
    reports: list[PageReport] = []

    def on_page(report: PageReport) -> None:
        reports.append(report)
        _tell_page(report, target, is_plain)

    size = shrinker.write(sources, target, Listener(on_page, complain, complain, progress_bar))
    _tell_totals(reports, sources, target, size, is_plain)


def _write_each(shrinker: Shrinker, sources: list[Path], folder: Path, is_plain: bool) -> None:
    has_failed = False
    for outcome in shrinker.write_each(sources, folder):
        if isinstance(outcome, InputError):
            complain(str(outcome))
            has_failed = True
            continue
        for report in outcome.reports:
            _tell_page(report, outcome.task.target, is_plain)
        for remark in outcome.warnings + outcome.notes:
            complain(remark)
        _tell_totals(outcome.reports, *outcome.task, outcome.size, is_plain)
    if has_failed:
        raise typer.Exit(2)


def _tell_page(report: PageReport, target: Path, is_plain: bool) -> None:
    say(f"{report.name}: {_figures([report], is_plain)}", beside=target)


def _tell_totals(
    reports: list[PageReport], sources: list[Path], target: Path, size: int, is_plain: bool
) -> None:
    for pages, remark in merged_remarks(reports):
        complain(f"{pages}: {remark}")
    if len(reports) > 1:
        say(f"all {len(reports)} pages: {_figures(reports, is_plain)}", beside=target)
    in_files = all(source.is_file() for source in sources)
    before = f", from {sum(source.stat().st_size for source in sources)}" if in_files else ""
    say(f"{target}: {size} bytes{before}", beside=target)


def _figures(reports: Sequence[PageReport], is_plain: bool) -> str:
    """Programs read these lines, so unless `is_plain`, every line has all the figures."""
    lossless = sum(report.lossless_bytes for report in reports)
    written = sum(report.written_bytes for report in reports)
    pixels = sum(report.pixels for report in reports)
    changed = sum(report.changed for report in reports)
    marks = sum(report.marks for report in reports)
    holes = sum(report.holes for report in reports)
    saved = 1 - written / lossless if lossless else 0
    changes = f"changed {changed} pixels ({changed / max(1, pixels):.2%})"
    if is_plain and not written:
        return "kept as it is" if len(reports) == 1 else "kept as they are"
    if is_plain and (grey := sum(isinstance(r, BinarizedPageReport) for r in reports)):
        changes = "binarized" if len(reports) == 1 else f"{grey} binarized"
    return (
        f"JBIG2 {lossless} -> {written} bytes ({saved:.1%} saved); {changes}; "
        f"kept {marks} marks and {holes} holes"
    )
