"""`inkspec conformance`. The runner is imported only when it runs, to keep other commands quick."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from reference.cli import options as o
from reference.cli.terminal import progress_bar, say
from reference.errors import require
from reference.fast.engine import DEFINITIONS
from reference.formats.files import check_place, write_text
from reference.progress import reporting

if TYPE_CHECKING:
    from reference.conformance.implementations import Implementation
    from reference.conformance.runner import Outcome
    from reference.conformance.suite import Suite

Impl = Annotated[
    str | None,
    Option(metavar="COMMAND", help="A program and any leading arguments [default: this package]."),
]
Only = Annotated[
    list[str] | None, Option(metavar="GLOB", help="Only cases like 'glf/*'. May be repeated.")
]
Known = Annotated[
    Path | None, Option("--known-failures", metavar="FILE", help="Ids of cases expected to fail.")
]
Timeout = Annotated[float, Option(metavar="SECONDS", help="The time that COMMAND gets for a case.")]
Json = Annotated[Path | None, Option("--json", metavar="FILE", help="Write a JSON report.")]
Junit = Annotated[Path | None, Option(metavar="FILE", help="Write a JUnit report.")]
Out = Annotated[Path, Option(metavar="DIR", help="Where the files of failed cases are kept.")]
Folder = Annotated[Path, Argument(metavar="DIR")]

_FAILURES = Path("inkspec-failures")

app = o.command_group("""Check another implementation against the definitions.

Example: inkspec conformance run --only 'glf/*'
""")


def _main(context: typer.Context) -> Callable[[Sequence[str]], int]:
    """The whole command line as a function, which `main` leaves in the context."""
    main: Callable[[Sequence[str]], int] = context.meta["main"]
    return main


def _implementation(context: typer.Context, impl: str | None, timeout: float) -> "Implementation":
    from reference.conformance.implementations import InProcess, Program

    flags = ["--definitions"] if o.engine_of(context) is DEFINITIONS else []
    return InProcess(_main(context), flags) if impl is None else Program(impl, timeout)


@app.command()
def run(
    context: typer.Context,
    impl: Impl = None,
    only: Only = None,
    known: Known = None,
    timeout: Timeout = 30,
    jobs: o.Jobs = 1,
    json: Json = None,
    junit: Junit = None,
    out: Out = _FAILURES,
) -> None:
    """Run the cases. Exits with 1 if one fails, or if none passes.

    Example: inkspec conformance run --impl inkspec --only 'decompose/paper*'
    """
    from reference.conformance.runner import run_suite
    from reference.conformance.suite import load_suite, read_known_failures

    for report in filter(None, (json, junit)):
        check_place(report)
    whole, implementation = load_suite(), _implementation(context, impl, timeout)
    suite, listed = whole.only(only or []), read_known_failures(known, whole) if known else set()
    outcomes = (outcome.given(listed) for outcome in run_suite(suite, implementation, jobs))
    _conclude(suite, _gather(outcomes, len(suite.cases)), implementation.command, out, json, junit)


@app.command("list")
def list_cases(only: Only = None) -> None:
    """Print each case's id, its clause, and the mistake that it catches.

    Example: inkspec conformance list --only 'coplanar/*'
    """
    from reference.conformance.suite import load_suite

    cases = load_suite().only(only or []).cases
    say("\n".join(f"{case.id:<40} {case.clause:<5} {case.catches}" for case in cases))


@app.command()
def export(folder: Folder, only: Only = None) -> None:
    """Write the cases to a new folder, for an implementation that runs elsewhere.

    Example: inkspec conformance export exported --only 'encode/typical*'
    """
    from reference.conformance import offline
    from reference.conformance.suite import load_suite

    suite = load_suite().only(only or [])
    offline.export(suite, folder)
    say(f"{len(suite.cases)} cases are in {folder}. In that folder, run: sh run.sh PROGRAM")
    say(f"Then, from here: inkspec conformance check {folder}")


@app.command()
def check(
    folder: Folder,
    only: Only = None,
    known: Known = None,
    json: Json = None,
    junit: Junit = None,
    out: Out = _FAILURES,
) -> None:
    """Judge the outputs in an exported folder.

    Example: inkspec conformance check exported
    """
    from reference.conformance import offline
    from reference.conformance.suite import load_suite, read_known_failures

    whole = load_suite()
    suite = offline.exported_part(whole, folder).only(only or [])
    listed = read_known_failures(known, whole) if known else set()
    outcomes = [outcome.given(listed) for outcome in offline.check(suite, folder)]
    _conclude(suite, outcomes, ["PROGRAM"], out, json, junit)


@app.command()
def fuzz(
    context: typer.Context,
    impl: Impl = None,
    only: Annotated[
        list[str] | None, Option(metavar="GLOB", help="Only these operations. May be repeated.")
    ] = None,
    runs: Annotated[int, Option(min=1, metavar="N", help="How many random inputs to try.")] = 260,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same inputs.")] = 0,
    timeout: Timeout = 30,
    out: Out = _FAILURES,
) -> None:
    """Compare on random inputs, and shrink the first disagreement to a tiny image.

    Every operation of the suite is tried, except `convert`.

    Example: inkspec conformance fuzz --only glf --runs 5 --seed 7
    """
    from fnmatch import filter as matches
    from tempfile import TemporaryDirectory

    from reference.conformance.fuzzing import Fuzzer
    from reference.conformance.suite import Suite
    from reference.conformance.trials import TRIALS

    chosen = [matches(TRIALS, glob.removesuffix("/*")) for glob in only or ["*"]]
    require(all(chosen), f"--only matches no operation; use {', '.join(TRIALS)}")
    operations = [name for name in TRIALS if any(name in names for names in chosen)]
    implementation = _implementation(context, impl, timeout)
    with TemporaryDirectory(prefix="inkspec-") as scratch:
        fuzzer = Fuzzer(implementation, _main(context), Path(scratch))
        outcomes = _gather(fuzzer.outcomes(operations, seed, runs), runs)
        _conclude(Suite(fuzzer.folder, []), outcomes, implementation.command, out)


def _gather(outcomes: Iterable["Outcome"], count: int) -> list["Outcome"]:
    with progress_bar("cases") as meter:
        return list(reporting(outcomes, meter(count)))


def _conclude(
    suite: "Suite",
    outcomes: list["Outcome"],
    command: list[str],
    out: Path,
    json: Path | None = None,
    junit: Path | None = None,
) -> None:
    from reference.conformance import reports

    piped = next((path for path in (json, junit) if path == Path("-")), None)
    for outcome in outcomes:
        if outcome.is_bad:
            say(reports.describe_failure(suite, outcome, command, out), beside=piped)
    say(reports.summary(outcomes), beside=piped)
    for path, report in (json, reports.json_report), (junit, reports.junit_report):
        if path:
            write_text(path, report(outcomes))
    raise typer.Exit(0 if reports.conforms(outcomes) else 1)
