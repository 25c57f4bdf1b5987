"""`inkspec demo`. The experiments are imported only when it runs, to keep other commands quick."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from reference.errors import require
from reference.formats.files import about, check_place, make_folder
from reference.formats.images import read_page
from reference.progress import reporting
from reference.tools.cli import options as o
from reference.tools.cli.terminal import complain, progress_bar, say

if TYPE_CHECKING:
    from reference.tools.demos.scan import Scan

_Write = Callable[[dict[str, bytes]], None]


class PaperName(StrEnum):
    """The reports that `inkspec demo` can write."""

    BOOLEAN = "boolean"
    COPLANAR = "coplanar"
    CONTEXT = "context"


def demo(
    paper: Annotated[
        PaperName | None, Argument(help="Repeat this paper's experiments, and write a report.")
    ] = None,
    scan: Annotated[
        Path | None, Option(metavar="FILE", help="Your own scan, in place of the bundled pages.")
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where the results go.")] = Path(
        "inkspec-demo"
    ),
    page: o.PageNumber = None,
) -> None:
    """Tour the four algorithms, or illustrate a paper's experiments.

    Example: inkspec demo coplanar --out reports
    """
    from reference.tools.demos.folder import write_run
    from reference.tools.demos.scan import Scan

    require(scan is not None or page is None, "--page picks a page of a scan; give --scan too")
    own = Scan(scan.name, read_page(scan, page).image) if scan else None
    make_folder(out)
    check_place(out / f"{paper or 'index'}.html")
    write = partial(write_run, out, scan=scan, note=complain)
    origin = f"Parts of {own.name} are used." if own else "The pages are synthetic."
    say(origin)
    for remark in own.remarks(trains=paper in (None, PaperName.BOOLEAN)) if own else []:
        complain(remark)
        origin += f" {remark}"
    if paper is None:
        _tour(own, origin, out, write)
    else:
        _report(paper, own, origin, out / f"{paper}.html", write)


def _reports_in(folder: Path, new: PaperName | None = None) -> list[str]:
    return [name for name in PaperName if name == new or (folder / f"{name}.html").is_file()]


def _tour(scan: Scan | None, origin: str, folder: Path, write: _Write) -> None:
    from reference.tools.demos.index import TITLE, index_files
    from reference.tools.demos.tour import tour

    index = folder / "index.html"
    with about(index):
        is_free = not index.is_file() or TITLE.encode() in index.read_bytes()
        require(is_free, "the demo would replace this page; name another folder with --out")
    stops = []
    for number, stop in enumerate(tour(scan, progress_bar), start=1):
        say("\n   ".join([f"\n{number}. {stop.title}", *stop.lines]))
        stops.append(stop)
    caveat = "flatter the filters; docs/results.md has the figures for real scans"
    note = origin if scan else f"{origin} Such pages {caveat}."
    with progress_bar("the index") as meter:
        files = index_files(scan, note, stops, _reports_in(folder), meter)
    write({name: data for stop in stops for name, data in stop.files.items()} | files)
    say(f"\nThe pictures are in {folder}. Next: inkspec demo boolean|coplanar|context")
    if scan is None:
        complain(f"synthetic pages {caveat}")
    complain(f"to see it all, open {index}")


def _report(name: PaperName, scan: Scan | None, origin: str, path: Path, write: _Write) -> None:
    from reference.tools.demos.folder import as_written
    from reference.tools.demos.index import with_links_to
    from reference.tools.demos.papers import PAPERS
    from reference.tools.demos.report import report_html
    from reference.tools.demos.results import recorded

    paper = PAPERS[name]
    experiments = paper.experiments(scan)
    with progress_bar(paper.title) as meter:
        steps = reporting(experiments, meter(len(experiments)))
        findings = [experiment.finding(scan is not None) for experiment in steps]
    files = next(finding.pixels for finding in findings if finding.pixels).files(
        f"{name}-report", back=path.name
    )
    if index := as_written(path.with_name("index.html")):
        files["index.html"] = with_links_to(_reports_in(path.parent, name), index)
    results = recorded()[name]
    report = report_html(paper, origin, findings, results, f"{name}-report-pixels.html")
    write(files | {path.name: report.to_bytes()})
    say("The report only illustrates. These verdicts are on public data, from docs/results.md.")
    for result in results:
        if result.claims:
            say(f"\n{result.title}")
        for says, theirs, ours, _, _, verdict in result.claims:
            say(f"   {verdict.upper()}: {says}\n      ours: {ours}; the paper: {theirs}")
    say(f"\nThe report is {path}")
