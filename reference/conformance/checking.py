"""Each way to check an implementation, from its arguments to its report."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from reference.conformance import fuzzing, offline
from reference.conformance.implementations import Functions, Implementation, command_line
from reference.conformance.known_failures import KnownFailures
from reference.conformance.live import Live
from reference.conformance.reports import FAILURES, Report
from reference.conformance.runner import Outcome, run_cases
from reference.conformance.scans import SCAN_IDS, scan_ids, scan_questions
from reference.conformance.suite import Suite, load_suite
from reference.conformance.trials import TRIALS, Size
from reference.errors import require
from reference.image import Image
from reference.operations import kinds
from reference.progress import Meter, no_meter, reporting


def run(
    implementation: Implementation,
    only: Sequence[str] = (),
    quick: bool = False,
    known_failures: Path | None = None,
    scan: Image | None = None,
    jobs: int = 1,
    out: Path = FAILURES,
    meter: Meter = no_meter,
) -> Report:
    """Run the suite's cases, or with `scan` the usual operations on that image."""
    suite = load_suite()
    known = _known(known_failures, suite)

    def is_given(case_id: str) -> bool:
        given = implementation.functions if isinstance(implementation, Functions) else TRIALS
        return case_id.partition("/")[0] in given

    def report(outcomes: Iterable[Outcome], count: int) -> Report:
        judged = reporting(map(known.applied_to, outcomes), meter(count))
        return Report(judged, implementation.repeat, out)

    if scan is None:
        cases = [case for case in suite.only(only, quick).cases if is_given(case.id)]
        return report(run_cases(suite, cases, implementation, jobs), len(cases))
    require(not quick, "a scan has no quick part; drop quick, and narrow it with only")
    ids = list(filter(is_given, scan_ids(scan, only)))
    with TemporaryDirectory(prefix="inkspec-") as scratch:
        live = Live(suite, implementation, Path(scratch))
        return report(map(live.outcome, scan_questions(scan, ids)), len(ids))


def fuzz(
    implementation: Implementation,
    only: Sequence[str],
    seed: int,
    runs: int,
    size: Size | None,
    out: Path = FAILURES,
    meter: Meter = no_meter,
) -> Report:
    with TemporaryDirectory(prefix="inkspec-") as scratch:
        live = Live(load_suite(), implementation, Path(scratch))
        outcomes = fuzzing.fuzz(live, only, seed, runs, size)
        return Report(reporting(outcomes, meter(runs)), implementation.repeat, out)


def check_exported(
    folder: Path, only: Sequence[str], quick: bool, known_failures: Path | None, out: Path
) -> Report:
    suite = load_suite()
    exported, known = offline.exported_part(suite, folder), _known(known_failures, suite)
    outcomes = offline.check(exported, exported.only(only, quick).cases, folder)
    return Report(map(known.applied_to, outcomes), partial(command_line, ["PROGRAM"]), out)


def _known(path: Path | None, suite: Suite) -> KnownFailures:
    return KnownFailures.read(path, [*(case.id for case in suite.cases), *suite.retired, *SCAN_IDS])


def check(
    *,
    only: str | Sequence[str] = (),
    quick: bool = False,
    known_failures: str | os.PathLike[str] | None = None,
    scan: object = None,
    images_as: Callable[[Any], object] | None = None,
    out: str | os.PathLike[str] = FAILURES,
    **functions: Callable[..., object],
) -> Report:
    """Run the conformance suite on your own functions, as in `check(glf=my_glf)`.

    Each is called as the `inkspec` function of its name is, and `images_as` converts each image on
    its way in. It refuses by raising ValueError. It declines by raising NotImplementedError, or by
    having no parameter for an option. The other arguments are those of `inkspec conformance run`.

    Returns the report. If a case fails, or none passes, raises AssertionError with the report.

    >>> check(glf=lambda page: page, only="glf/blank")
    glf        1 passed
    in all     1 passed
    """
    __tracebackhide__ = True  # pytest then shows the report, and not this function.
    names = {name.replace("-", "_"): name for name in TRIALS}
    require(bool(functions), "there is nothing to check; pass a function, as in check(glf=my_glf)")
    for name, function in functions.items():
        require(name in names, f"the suite has no operation {name}; use {', '.join(names)}")
        require(callable(function), f"{name} is a {type(function).__name__}; pass a function")
    report = run(
        Functions({names[name]: function for name, function in functions.items()}, images_as),
        [only] if isinstance(only, str) else only,
        quick,
        None if known_failures is None else Path(known_failures),
        None if scan is None else kinds.IMAGE.accept(scan),
        out=Path(out),
    )
    if not report.conforms:
        raise AssertionError(f"the functions do not conform\n\n{report}")
    return report
