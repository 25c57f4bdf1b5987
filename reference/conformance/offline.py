"""The suite for an implementation that runs elsewhere: export it, run it there, check it here."""

import shlex
from collections.abc import Iterator
from pathlib import Path

from reference.conformance.implementations import Ending
from reference.conformance.runner import Outcome, copy_files, judge
from reference.conformance.suite import MANIFEST, Case, Suite, load_suite, write_manifest
from reference.errors import require
from reference.formats.files import about, make_folder, read_text, write_text

_SCRIPT = """#!/bin/sh
# Run every case: from this folder, sh run.sh PROGRAM [ARGUMENT ...]
[ $# -gt 0 ] && [ -f manifest.json ] || { echo "from this folder: sh run.sh PROGRAM" >&2; exit 2; }
rm -f outputs/*/*
"""


def _output(case: Case) -> Path:
    return Path("outputs", case.id + Path(case.output).suffix)


def _status(case: Case) -> Path:
    return Path("outputs", f"{case.id}.status")


def export(suite: Suite, folder: Path) -> None:
    """Write the cases' files, their manifest, and a script with the command line of each."""
    make_folder(folder)
    with about(folder):
        require(not any(folder.iterdir()), "the folder is not empty; name a new one")
    script = _SCRIPT
    for case in suite.cases:
        copy_files(suite, case, list(case.sha256), folder)
        make_folder(folder / _output(case).parent)
        arguments = [part.replace("\\", "/") for part in case.arguments(Path(), _output(case))]
        script += f'"$@" {shlex.join(arguments)}; echo $? > {_status(case).as_posix()}\n'
    write_text(folder / "run.sh", script)
    write_text(folder / MANIFEST, write_manifest(suite.cases))


def exported_part(suite: Suite, folder: Path) -> Suite:
    """Our own copy of the cases that were exported. Nothing in the folder is taken as expected."""
    cases = load_suite(folder).cases
    with about(folder):
        current = all(case in suite.cases for case in cases)
        require(current, "this was exported from another version of the suite; export it again")
    return Suite(suite.folder, cases)


def check(suite: Suite, folder: Path) -> Iterator[Outcome]:
    with about(folder):
        was_run = any((folder / _status(case)).is_file() for case in suite.cases)
        require(was_run, "no case has been run; in that folder, run `sh run.sh PROGRAM` first")
    for case in suite.cases:
        yield judge(suite, case, _ending(case, folder), folder / _output(case))


def _ending(case: Case, folder: Path) -> Ending:
    status, output = folder / _status(case), folder / _output(case)
    if not status.is_file():
        return Ending(f"not run: {status} is missing")
    exported = (folder / MANIFEST).stat().st_mtime
    if any(path.is_file() and path.stat().st_mtime < exported for path in (status, output)):
        return Ending("stale: the result is older than the export's manifest")
    text = read_text(status).strip()
    is_status = text.isdecimal() and len(text) < 12
    return Ending(int(text) if is_status else f"{status} does not hold an exit status")
