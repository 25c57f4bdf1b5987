"""Make conformance_images/ anew: `python -m tests.conformance.generate [--check] [--quick]`.

The definitions answer the small cases. The twins answer the large ones, but only those whose inputs
or options have changed: `inkspec conformance run` tests the rest. With `--quick` the large cases
are left as they are. With `--check` nothing changes, and it fails if a fresh generation differs.
It needs only typer.
"""

import lzma
import shutil
import sys
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from reference.conformance.recording import answered, posed
from reference.conformance.suite import (
    MANIFEST,
    PACKED,
    Suite,
    load_suite,
    write_manifest,
    write_under,
)
from reference.errors import InputError
from tests.conformance.admission import InadmissibleError, admit

GOLDENS = Path(__file__).parents[2] / "conformance_images"
FIRST_EDITION = set(Path(__file__).with_name("released_ids.txt").read_text().split())
SMALL = "boolean grey context coders jbig files guard mq progressive jbig2"
LARGE = "boolean grey context coders jbig jbig2 files"

RETIRED = {}
"""The ids whose ruling has changed, each with the reason. Their recipes are gone."""

MOST_PACKED_BYTES = 24_000
"""An exact answer that packs to more is kept as its hash alone."""


def questions(package, modules):
    for name in modules.split():
        yield from import_module(f"tests.conformance.{package}.{name}").questions()


def record(question, case, folder):
    """The case with its answer, which is written under `folder` beside its inputs."""
    try:
        answer = case.answer(folder, definitions=not case.large)
    except InputError:
        if question.refused:
            return case
        raise
    assert not question.refused, f"{case.id} is not refused"
    operation = case.declared()
    try:
        margin = admit(operation, operation.read(case.paths(folder))[-1])
    except InadmissibleError as error:
        sys.exit(f"{case.id} is not admitted: {error}. Give it another input.")
    return replace(answered(case, answer, folder), margin=margin)


def pose_each(asked, folder, hashes):
    for question in asked:
        case = posed(question, folder)
        for name, digest in case.sha256.items():
            assert hashes.setdefault(name, digest) == digest, f"two inputs are called {name}"
        yield question, replace(case, edition=1 if case.id in FIRST_EDITION else 2)


def large_cases(folder, hashes, known):
    with TemporaryDirectory() as name:
        scratch = Path(name)
        for question, case in pose_each(questions("recipes.large", LARGE), scratch, hashes):
            old = known.get(case.id)
            same_call = old and (old.inputs, old.options) == (case.inputs, case.options)
            if same_call and old.sha256.items() >= case.sha256.items():
                yield carry_over(replace(case, sha256=old.sha256, margin=old.margin), folder)
            else:
                print(f"answering {case.id}", file=sys.stderr, flush=True)
                yield pack(record(question, case, scratch), scratch, folder)
            shutil.rmtree(scratch / "inputs")


def pack(case, scratch, folder):
    for name in case.sha256:
        if not (folder / (name + PACKED)).exists():
            data = lzma.compress((scratch / name).read_bytes())
            exact_answer = name == case.expected and case.compare != "pixels within 1"
            if not exact_answer or len(data) <= MOST_PACKED_BYTES:
                write_under(folder, name + PACKED, data)
    return case


def carry_over(case, folder):
    for name in (name + PACKED for name in case.sha256):
        if (GOLDENS / name).exists():
            write_under(folder, name, (GOLDENS / name).read_bytes())
    return case


def generate(folder, quick=False):
    hashes, known = {}, {case.id: case for case in load_suite(GOLDENS).cases if case.large}
    cases = [
        record(*pair, folder) for pair in pose_each(questions("recipes", SMALL), folder, hashes)
    ]
    if quick:
        cases += [carry_over(case, folder) for case in known.values()]
    else:
        cases += large_cases(folder, hashes, known)
    manifest = write_manifest(Suite(folder, cases, RETIRED), packed=True)
    (folder / MANIFEST).write_bytes(manifest.encode())
    return cases


def contents(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {(path.relative_to(folder).as_posix(), path.read_bytes()) for path in paths}


def differences(fresh):
    return sorted({name for name, _ in contents(fresh) ^ contents(GOLDENS)})


if __name__ == "__main__":
    if not {*sys.argv[1:]} <= {"--check", "--quick"}:
        sys.exit(__doc__)
    with TemporaryDirectory() as scratch:
        count = len(generate(Path(scratch), "--quick" in sys.argv))
        changed = differences(Path(scratch))
        print(*changed, f"{count} cases; {len(changed)} files differ", sep="\n")
        if "--check" in sys.argv:
            sys.exit(bool(changed))
        shutil.rmtree(GOLDENS)
        shutil.copytree(scratch, GOLDENS)
        GOLDENS.chmod(0o755)
