"""The commands under `inkspec conformance`."""

import re
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from reference.errors import require
from reference.formats.files import STANDARD_STREAM, check_place
from reference.image import check_size
from reference.tools.cli import options as o
from reference.tools.cli.batch import deliver
from reference.tools.cli.terminal import complain, progress_bar, say
from reference.tools.conformance import checking, offline
from reference.tools.conformance.implementations import Implementation, Package, Program
from reference.tools.conformance.reports import FAILURES, Report
from reference.tools.conformance.suite import load_suite
from reference.tools.operations.kinds import IMAGE

Impl = Annotated[
    str | None,
    Option(metavar="COMMAND", help="A program and any leading arguments [default: this package]."),
]
Only = Annotated[
    list[str] | None, Option(metavar="GLOB", help="Only cases like 'glf/*'. May be repeated.")
]
Quick = Annotated[bool, Option("--quick", help="Leave out the page-sized cases.")]
FailFast = Annotated[bool, Option("--fail-fast", "-x", help="Stop at the first failure.")]
Known = Annotated[
    Path | None, Option("--known-failures", metavar="FILE", help="Ids of cases expected to fail.")
]
Required = Annotated[
    list[str] | None,
    Option("--require", metavar="OPERATION", help="Fail if it is not offered. May be repeated."),
]
Timeout = Annotated[
    float,
    Option(metavar="SECONDS", help="The limit for a small case. A large one gets 60 times that."),
]
Json = Annotated[Path | None, Option("--json", metavar="FILE", help="Write a JSON report.")]
Junit = Annotated[Path | None, Option(metavar="FILE", help="Write a JUnit report.")]
Out = Annotated[Path, Option(metavar="DIR", help="Where the files of failed cases are kept.")]
Folder = Annotated[Path, Argument(metavar="DIR")]

app = o.command_group("""Check another implementation against the definitions.

Example: inkspec conformance run --quick --only 'glf/*'
""")


def _implementation(context: typer.Context, impl: str | None, timeout: float) -> Implementation:
    return Package(o.wants_definitions(context)) if impl is None else Program(impl, timeout)


@app.command()
def run(
    context: typer.Context,
    impl: Impl = None,
    only: Only = None,
    quick: Quick = False,
    scan: Annotated[
        Path | None, Option(metavar="FILE", help="Check on this page, in place of the cases.")
    ] = None,
    page: o.PageNumber = None,
    known: Known = None,
    required: Required = None,
    timeout: Timeout = 30,
    jobs: o.Jobs = 1,
    json: Json = None,
    junit: Junit = None,
    out: Out = FAILURES,
    fail_fast: FailFast = False,
) -> None:
    """Run the cases. Exits with 1 if one fails, or if none passes.

    Example: inkspec conformance run --impl inkspec --only 'decompose/paper*'
    """
    for path in filter(None, (json, junit)):
        check_place(path)
    require(bool(scan) or page is None, "--page picks a page of a scan; give --scan too")
    implementation = _implementation(context, impl, timeout)
    image = IMAGE.read(scan, page) if scan else None
    if scan and impl is None:
        complain("without --impl, the twins are compared with the definitions, which are slow")
    with progress_bar("cases") as meter:
        how = jobs, out, meter, fail_fast, o.wants_definitions(context), required or []
        report = checking.run(implementation, only or [], quick, known, image, *how)
    _conclude(report, json, junit)


@app.command("list")
def list_cases(only: Only = None, quick: Quick = False) -> None:
    """Print each case's id, its clause, and the mistake that it catches.

    Example: inkspec conformance list --only 'coplanar/*'
    """
    cases = load_suite().only(only or [], quick).cases
    say("\n".join(f"{case.id:<40} {case.clause:<5} {case.catches}" for case in cases))


@app.command()
def export(
    folder: Folder,
    only: Only = None,
    quick: Quick = False,
    packed: Annotated[
        bool, Option("--packed", help="Keep the large cases compressed: under 10 MB, not 1 GB.")
    ] = False,
) -> None:
    """Write the cases to a new folder, for an implementation that runs elsewhere.

    Example: inkspec conformance export exported --only 'encode/typical*'
    """
    suite = load_suite()
    with progress_bar("cases") as meter:
        count = offline.export(suite, suite.only(only or [], quick).cases, folder, meter, packed)
    script = "test.sh" if packed else "run.sh"
    say(f"{count} cases are in {folder}. In that folder, run: sh {script} PROGRAM")
    if not packed:
        say(f"Then, from here: inkspec conformance check {folder}")


@app.command()
def check(
    folder: Folder,
    only: Only = None,
    quick: Quick = False,
    known: Known = None,
    required: Required = None,
    json: Json = None,
    junit: Junit = None,
    out: Out = FAILURES,
    fail_fast: FailFast = False,
) -> None:
    """Judge the outputs in an exported folder.

    Example: inkspec conformance check exported
    """
    how = out, fail_fast, required or []
    report = checking.check_exported(folder, only or [], quick, known, *how)
    _conclude(report, json, junit)


@app.command()
def fuzz(
    context: typer.Context,
    impl: Impl = None,
    only: Annotated[
        list[str] | None, Option(metavar="GLOB", help="Only these operations. May be repeated.")
    ] = None,
    runs: Annotated[int, Option(min=1, metavar="N", help="How many random inputs to try.")] = 260,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same inputs.")] = 0,
    size: Annotated[
        str | None, Option(metavar="WxH", help="Try pages of up to this size, such as 2480x3508.")
    ] = None,
    timeout: Timeout = 30,
    out: Out = FAILURES,
) -> None:
    """Compare on random inputs, and shrink the first disagreement.

    Example: inkspec conformance fuzz --only glf --runs 5 --seed 7
    """
    implementation = _implementation(context, impl, timeout)
    largest = None if size is None else _sides(size)
    with progress_bar("cases") as meter:
        how = out, meter, o.wants_definitions(context)
        report = checking.fuzz(implementation, only or [], seed, runs, largest, *how)
    _conclude(report)


def _sides(size: str) -> tuple[int, int]:
    is_size = re.fullmatch(r"[0-9]{1,9}x[0-9]{1,9}", size) is not None
    require(is_size, f"{size!r} is not a size; write WIDTHxHEIGHT, such as 2480x3508")
    width, height = map(int, size.split("x"))
    check_size(width, height)
    return width, height


def _conclude(report: Report, json: Path | None = None, junit: Path | None = None) -> None:
    """Print the report, write the files that were asked for, and exit with the run's status."""
    for line in report.notes():
        print(line, file=sys.stderr)
    say(report.verdicts(), beside=STANDARD_STREAM if STANDARD_STREAM in (json, junit) else None)
    for path, text in (json, report.json), (junit, report.junit):
        if path:
            deliver(path, text().encode())
    raise typer.Exit(0 if report.conforms else 1)
