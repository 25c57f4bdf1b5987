"""The suite for an implementation that runs elsewhere: export it, run it there, check it here."""

import re
import shlex
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from reference.errors import require
from reference.formats.files import about, make_folder, read_bytes, read_text
from reference.progress import Meter, no_meter, reporting
from reference.tools.conformance.faults import Fault
from reference.tools.conformance.implementations import Ending, failure, output_at
from reference.tools.conformance.runner import Offers, Outcome, outcome_of
from reference.tools.conformance.suite import (
    MANIFEST,
    PACKED,
    Case,
    Suite,
    load_suite,
    write_manifest,
    write_under,
)

_COMPANIONS = "README.md", "LICENSE", "test.sh", "judge.c", "tables/*", "traces/*"
"""What every export takes from the suite's folder, besides its cases."""

_COLUMNS = "id size feature rule inputs hashes output options expected answer clause catches"

_FOR_GIT = {
    ".gitattributes": "# The files are pinned by their hashes, so git must not change a byte.\n"
    "* -text -ident -filter !eol !working-tree-encoding\n",
    ".gitignore": "# Every file counts, whatever an enclosing repository ignores.\n"
    "!*\n/inkspec-failures/\n/outputs/*/*\n!.keep\n",
}

_SCRIPT = """#!/bin/sh
# Run every case: from this folder, sh run.sh PROGRAM [ARGUMENT ...]
[ $# -gt 0 ] && [ -f manifest.json ] || { echo "from this folder: sh run.sh PROGRAM" >&2; exit 2; }
rm -f outputs/*/*
"""


def _output(case: Case) -> Path:
    return Path("outputs", case.id + Path(case.output).suffix)


def _status(case: Case) -> Path:
    return Path("outputs", f"{case.id}.status")


def export(
    suite: Suite, cases: list[Case], folder: Path, meter: Meter = no_meter, packed: bool = False
) -> int:
    """Write some cases to a new folder, with all that it takes to run and judge them.

    With `packed` their files stay as the suite stores them. Otherwise all are plain, and `run.sh`
    has the command line of each. A case of a later feature brings along the cases that tell whether
    that feature is offered. Returns how many cases were written.
    """
    make_folder(folder)
    with about(folder):
        require(not any(folder.iterdir()), "the folder is not empty; name a new one")
    ids = {other.id for case in cases for other in [case, *suite.feature_probes(case)]}
    cases = [case for case in suite.cases if case.id in ids]
    for case in reporting(cases, meter(len(cases))):
        if packed:
            copy_as_stored(case, suite.folder, folder)
        else:
            suite.copy(case, [name for name in case.sha256 if not (folder / name).exists()], folder)
    if not packed:
        _write_script(cases, folder)
    for path in (path for glob in _COMPANIONS for path in suite.folder.glob(glob)):
        write_under(folder, path.relative_to(suite.folder).as_posix(), read_bytes(path))
    for name, text in {"spec.md": _spec(suite), **_FOR_GIT}.items():
        write_under(folder, name, text.encode())
    write_lists(replace(suite, folder=folder, cases=cases), packed)
    return len(cases)


def _spec(suite: Suite) -> str:
    """The specification. Its links to other pages would lead nowhere, so they become names."""
    in_the_wheel = suite.folder / "spec.md"
    path = in_the_wheel if in_the_wheel.is_file() else suite.folder.parent / "docs" / "spec.md"
    return re.sub(r"\[(\w+\.md)\]\(\1[^)]*\)", r"inkspec's `docs/\1`", read_text(path))


def copy_as_stored(case: Case, source: Path, target: Path) -> None:
    """Copy a case's files to another folder. What is compressed stays so, and no answer is made."""
    for name, form in case.stored.items():
        if form != "hash":
            path = name + PACKED * (form == "xz")
            write_under(target, path, read_bytes(source / path))


def _write_script(cases: list[Case], folder: Path) -> None:
    """Write `run.sh`, and the folders for its outputs. Git would drop them if they were empty."""
    script = _SCRIPT
    for place in dict.fromkeys(_output(case).parent.as_posix() for case in cases):
        write_under(folder, f"{place}/.keep", b"")
        script += f"mkdir -p {place}\n"
    for case in cases:
        arguments = [part.replace("\\", "/") for part in case.arguments(Path(), _output(case))]
        script += f'"$@" {shlex.join(arguments)}; echo $? > {_status(case).as_posix()}\n'
    write_under(folder, "run.sh", script.encode())


def write_lists(suite: Suite, packed: bool) -> None:
    """Describe the files that are in the suite's folder: its manifest, cases.tsv and VERSION."""

    def form(name: str) -> str:
        if (suite.folder / name).is_file():
            return "plain"
        return "xz" if (suite.folder / (name + PACKED)).is_file() else "hash"

    cases = [replace(c, stored={name: form(name) for name in c.sha256}) for c in suite.cases]
    lines = [_COLUMNS.replace(" ", "\t"), *map(_line, cases)]
    for name, text in [
        ("VERSION", f"inkspec {suite.version}, edition {suite.edition} of the suite\n"),
        ("cases.tsv", "\n".join(lines) + "\n"),
        (MANIFEST, write_manifest(replace(suite, cases=cases), packed)),
    ]:
        write_under(suite.folder, name, text.encode())


def _line(case: Case) -> str:
    """A case's line of cases.tsv. The suite's README describes the columns."""
    cells = [
        case.id,
        "tiny" if case.tiny else "large" if case.large else "small",
        case.feature,
        "between" if case.lowest else case.compare,
        " ".join(case.inputs),
        " ".join(case.sha256[name] for name in case.inputs),
        case.output,
        " ".join(case.options),
        case.expected,
        f"{case.lowest} {case.highest}" if case.lowest else case.canonical,
        case.clause,
        case.catches,
    ]
    return "\t".join(cell or "-" for cell in cells)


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
    hashes = [case.sha256[name] for name in case.files]
    return case.arguments(Path(), Path(case.output)), case.compare, hashes


def check(exported: Suite, cases: list[Case], folder: Path) -> Iterator[Outcome]:
    """The outcomes of these cases, from the outputs and exit statuses left in the folder."""
    with about(folder):
        was_run = not cases or any((folder / _status(case)).is_file() for case in cases)
        is_plain = (folder / "run.sh").is_file()
        remedy = (
            "`sh run.sh PROGRAM` first" if is_plain else "`sh test.sh PROGRAM`, which judges too"
        )
        require(was_run, f"no case has been run; in that folder, run {remedy}")
    offers = Offers(exported, partial(_ending, folder))
    return (outcome_of(offers, case) for case in cases)


def _ending(folder: Path, case: Case) -> Ending:
    """Read how the case ended from the files that `run.sh` wrote."""
    status, output = folder / _status(case), folder / _output(case)
    if not status.is_file():
        return failure(Fault.NOT_RUN, f"not run: {status} is missing")
    exported = (folder / MANIFEST).stat().st_mtime
    if any(path.is_file() and path.stat().st_mtime < exported for path in (status, output)):
        return failure(Fault.NOT_RUN, "stale: the result is older than the export's manifest")
    text = read_text(status).strip()
    if not (text.isdecimal() and len(text) < 12):
        return failure(Fault.NOT_RUN, f"{status} does not hold an exit status")
    return Ending(int(text), output_at(output))
