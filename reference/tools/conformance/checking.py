"""The ways to check an implementation. Each takes a command's arguments and gives a report."""

import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from reference.errors import InkspecWarning, require
from reference.image import Image
from reference.progress import Meter, no_meter, reporting
from reference.tools.conformance import offline
from reference.tools.conformance.failures import Failures
from reference.tools.conformance.functions.calling import Functions
from reference.tools.conformance.implementations import Implementation, command_line
from reference.tools.conformance.known_failures import KnownFailures
from reference.tools.conformance.live import fuzzing
from reference.tools.conformance.live.comparing import Live
from reference.tools.conformance.live.scans import SCAN_IDS, scan_ids, scan_questions
from reference.tools.conformance.live.trials import TRIALS, Size
from reference.tools.conformance.reports import FAILURES, Report
from reference.tools.conformance.runner import Outcome, Verdict, run_cases
from reference.tools.conformance.suite import Case, Suite, load_suite
from reference.tools.operations import kinds

_PASSED = "it passes alone, so `repeat` may pass; it fails only after other cases, or at times"
_NOT_TRIED = "not tried in a new process; if `repeat` passes there, it fails only after other cases"
_NO_THREADS = "NOT CHECKED safety from threads: this Python cannot start one"


def run(
    implementation: Implementation,
    only: Sequence[str] = (),
    quick: bool = False,
    known_failures: Path | None = None,
    scan: Image | None = None,
    jobs: int = 1,
    out: Path = FAILURES,
    meter: Meter = no_meter,
    fail_fast: bool = False,
    definitions: bool = False,
    required: Sequence[str] = (),
) -> Report:
    """Run the suite's cases, or with `scan` the usual operations on that image.

    With `definitions`, they compute the right answers on the scan, in place of their twins.
    """
    suite = load_suite()
    known = _read_known_failures(known_failures, suite)
    _check_required(required)
    failures = Failures(implementation.repeat, out)
    report = partial(Report, failures=failures, required=required, fail_fast=fail_fast)
    named: list[str] = []
    if isinstance(implementation, Functions):
        named, strict = list(implementation.functions), implementation.strict
        unchecked = [_NO_THREADS] if strict and not implementation.with_threads else []
        report = partial(report, named=named, strict=strict, unchecked=unchecked)

    def tracked(outcomes: Iterable[Outcome], count: int) -> Iterable[Outcome]:
        """Mark the known failures, and show the progress."""
        return reporting(map(known.applied_to, outcomes), meter(count))

    if scan is not None:
        require(not quick, "a scan has no quick part; drop quick, and narrow it with only")
        ids = scan_ids(scan, only, named)
        with TemporaryDirectory(prefix="inkspec-") as scratch:
            live = Live(suite, implementation, Path(scratch), definitions)
            return report(tracked(map(live.outcome, scan_questions(scan, ids)), len(ids)))
    cases = [case for case in suite.only(only, quick).cases if case.operation in (named or TRIALS)]
    with closing(run_cases(suite, cases, implementation, jobs)) as outcomes:

        def when_alone(case: Case) -> str:
            """Run a failed case again, for its `alone` line. A function keeps its state."""
            outcomes.close()  # After a stop, other cases may still be running.
            if len(cases) < 2:
                return ""
            (again,) = run_cases(suite, [case], implementation)
            if again.verdict == Verdict.PASSED:
                return _PASSED
            return _NOT_TRIED if named and case is not cases[0] else ""

        return report(tracked(outcomes, len(cases)), when_alone=when_alone)


def fuzz(
    implementation: Implementation,
    only: Sequence[str],
    seed: int,
    runs: int,
    size: Size | None,
    out: Path = FAILURES,
    meter: Meter = no_meter,
    definitions: bool = False,
) -> Report:
    """Compare with the reference on random inputs, until the first disagreement."""
    with TemporaryDirectory(prefix="inkspec-") as scratch:
        live = Live(load_suite(), implementation, Path(scratch), definitions)
        outcomes = (o._replace(seconds=None) for o in fuzzing.fuzz(live, only, seed, runs, size))
        return Report(reporting(outcomes, meter(runs)), Failures(implementation.repeat, out))


def check_exported(
    folder: Path,
    only: Sequence[str],
    quick: bool,
    known_failures: Path | None,
    out: Path,
    fail_fast: bool = False,
    required: Sequence[str] = (),
) -> Report:
    """Judge the outputs that a program has left in an exported folder."""
    suite = load_suite()
    exported = offline.exported_part(suite, folder)
    known = _read_known_failures(known_failures, suite)
    _check_required(required)
    outcomes = offline.check(exported, exported.only(only, quick).cases, folder)
    failures = Failures(partial(command_line, ["PROGRAM"]), out)
    return Report(map(known.applied_to, outcomes), failures, required=required, fail_fast=fail_fast)


def _check_required(operations: Sequence[str]) -> None:
    for name in operations:
        remedy = f"use {', '.join(TRIALS)}"
        require(name in TRIALS, f"--require {name[:80]!r} names no operation; {remedy}")


def _read_known_failures(path: Path | None, suite: Suite) -> KnownFailures:
    return KnownFailures.read(path, [*(case.id for case in suite.cases), *suite.retired, *SCAN_IDS])


def check(
    *,
    only: str | Sequence[str] = (),
    quick: bool = False,
    known_failures: str | os.PathLike[str] | None = None,
    scan: object = None,
    images_as: Callable[[Any], object] | None = None,
    out: str | os.PathLike[str] = FAILURES,
    fail_fast: bool = False,
    strict: bool = False,
    **functions: Callable[..., object],
) -> Report:
    """Run the conformance suite on your own functions, as in `check(glf=my_glf)`.

    Each is called as the `inkspec` function of its name is, and `images_as` converts each image on
    its way in. The other arguments are the options of `inkspec conformance run`.

    A function must pass a case with valid input, leave its inputs as they are, and be right for a
    NumPy array of any layout. It refuses bad input by raising ValueError. It declines a case by
    raising NotImplementedError, or by having no parameter for one of the case's options.

    A function that seems older than a later feature, or that is only a stub, gets a warning. With
    `strict` it fails, and each function must also be safe from threads, and leave NumPy's and
    Python's settings alone.

    Returns the report. If the functions do not conform, raises AssertionError with the report.

    >>> check(glf=lambda page, threshold: page, only="glf/blank")
    glf        1 passed
    in all     1 passed
    """
    __tracebackhide__ = True  # pytest then shows the report, and not this function.
    names = {name.replace("-", "_"): name for name in TRIALS}
    require(bool(functions), "there is nothing to check; pass a function, as in check(glf=my_glf)")
    for name, function in functions.items():
        require(name in names, f"the suite has no operation {name}; use {', '.join(names)}")
        require(callable(function), f"{name} is {function!r:.40}; pass a function")
    report = run(
        Functions({names[name]: f for name, f in functions.items()}, images_as, strict),
        [only] if isinstance(only, str) else only,
        quick,
        None if known_failures is None else Path(known_failures),
        None if scan is None else kinds.IMAGE.accept(scan),
        out=Path(out),
        fail_fast=fail_fast,
    )
    if not report.conforms:
        raise AssertionError(f"the functions do not conform\n\n{report}")
    for line in report.warnings():
        warnings.warn(line, InkspecWarning, stacklevel=2)
    return report
