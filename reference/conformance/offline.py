"""The suite for an implementation that runs elsewhere: export it, run it there, check it here."""

import shlex
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from reference.conformance.implementations import Ending, output_at
from reference.conformance.runner import Offers, Outcome, outcome_of
from reference.conformance.suite import MANIFEST, Case, Suite, load_suite, write_manifest
from reference.errors import require
from reference.formats.files import about, make_folder, read_text, write_text
from reference.progress import Meter, no_meter, reporting

_SCRIPT = """#!/bin/sh
# Run every case: from this folder, sh run.sh PROGRAM [ARGUMENT ...]
[ $# -gt 0 ] && [ -f manifest.json ] || { echo "from this folder: sh run.sh PROGRAM" >&2; exit 2; }
rm -f outputs/*/*
"""


def _output(case: Case) -> Path:
    return Path("outputs", case.id + Path(case.output).suffix)


def _status(case: Case) -> Path:
    return Path("outputs", f"{case.id}.status")


def export(suite: Suite, cases: list[Case], folder: Path, meter: Meter = no_meter) -> int:
    """Write some cases' plain files, their manifest, and a script with the command line of each.

    A case of a later feature brings along the cases that tell whether that feature is offered.
    Returns how many cases were written.
    """
    make_folder(folder)
    with about(folder):
        require(not any(folder.iterdir()), "the folder is not empty; name a new one")
    ids = {other.id for case in cases for other in [case, *suite.feature_probes(case)]}
    cases, script = [case for case in suite.cases if case.id in ids], _SCRIPT
    for case in reporting(cases, meter(len(cases))):
        suite.copy(case, [name for name in case.sha256 if not (folder / name).exists()], folder)
        make_folder(folder / _output(case).parent)
        arguments = [part.replace("\\", "/") for part in case.arguments(Path(), _output(case))]
        script += f'"$@" {shlex.join(arguments)}; echo $? > {_status(case).as_posix()}\n'
    write_text(folder / "run.sh", script)
    write_text(folder / MANIFEST, write_manifest(replace(suite, cases=cases)))
    return len(cases)


def exported_part(suite: Suite, folder: Path) -> Suite:
    """Our own copy of the cases that were exported, but for any that have been retired since.

    The expected outputs are then read from our suite, never from the exported folder.
    """
    ours = {case.id: case for case in suite.cases}
    theirs = [case for case in load_suite(folder).cases if case.id not in suite.retired]
    with about(folder):
        current = all(c.id in ours and _demand(c) == _demand(ours[c.id]) for c in theirs)
        require(current, "this was exported from another version of the suite; export it again")
    return replace(suite, cases=[ours[case.id] for case in theirs])


def _demand(case: Case) -> object:
    """What a case asks and expects, without the words that describe it."""
    return case.arguments(Path(), Path(case.output)), case.compare, case.sha256


def check(exported: Suite, cases: list[Case], folder: Path) -> Iterator[Outcome]:
    """The outcomes of these cases, from the outputs and exit statuses left in the folder."""
    with about(folder):
        was_run = not cases or any((folder / _status(case)).is_file() for case in cases)
        require(was_run, "no case has been run; in that folder, run `sh run.sh PROGRAM` first")
    offers = Offers(exported, partial(_ending, folder))
    return (outcome_of(offers, case) for case in cases)


def _ending(folder: Path, case: Case) -> Ending:
    """Read how the case ended from the files that `run.sh` wrote."""
    status, output = folder / _status(case), folder / _output(case)
    if not status.is_file():
        return Ending(f"not run: {status} is missing")
    exported = (folder / MANIFEST).stat().st_mtime
    if any(path.is_file() and path.stat().st_mtime < exported for path in (status, output)):
        return Ending("stale: the result is older than the export's manifest")
    text = read_text(status).strip()
    if not (text.isdecimal() and len(text) < 12):
        return Ending(f"{status} does not hold an exit status")
    return Ending(int(text), output_at(output))
