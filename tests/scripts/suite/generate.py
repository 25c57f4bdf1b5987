"""Make conformance_images/ anew: `python -m tests.scripts.suite.generate [--check] [--quick]`.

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

from reference.conformance.live.recording import with_answer, write_inputs
from reference.conformance.suite import (
    MANIFEST,
    PACKED,
    Suite,
    load_suite,
    write_manifest,
    write_under,
)
from reference.errors import InputError
from reference.image import Image
from tests.scripts.suite.admission import InadmissibleError, admit

GOLDENS = Path(__file__).parents[3] / "conformance_images"
RELEASED = {
    name: edition
    for edition in (1, 2)
    for name in Path(__file__).with_name(f"released_ids_{edition}.txt").read_text().split()
}
"""The edition of each id that has been released."""
NEW_EDITION = 3
SMALL = "boolean grey context coders jbig files guard mq progressive jbig2 blend"
LARGE = "boolean grey context coders jbig jbig2 files"

RETIRED = {
    "decode-jbig2/unknown-length-ff-ac": "T.88 leaves open whether FF AC among the adaptive pixels "
    "ends a region of unknown length",
}
"""The ids whose ruling has changed, each with the reason. Their recipes are gone."""

MOST_PACKED_BYTES = 24_000
"""An exact answer that packs to more is kept as its hash alone."""


def questions(package, modules):
    for name in modules.split():
        yield from import_module(f"tests.scripts.suite.{package}.{name}").questions()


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
    return replace(with_answer(case, answer, folder), margin=margin)


def pose_each(asked, folder, hashes):
    for question in asked:
        case = write_inputs(question, folder)
        for name, digest in case.sha256.items():
            assert hashes.setdefault(name, digest) == digest, f"two inputs are called {name}"
        yield question, replace(case, edition=RELEASED.get(case.id, NEW_EDITION))


def is_tiny(question):
    """Whether a large case is small after all. A file to decode or decompose can grow a lot."""

    def size(file):
        image = file.content
        return image.width * image.height if isinstance(image, Image) else len(file.stored()[1])

    grows = question.operation in ("decode", "decode-jbig2", "decompose")
    return not grows and all(size(file) < 2**17 for file in question.inputs)


def large_cases(folder, hashes, known):
    with TemporaryDirectory() as name:
        scratch = Path(name)
        for question, posed in pose_each(questions("recipes.large", LARGE), scratch, hashes):
            case, old = replace(posed, tiny=is_tiny(question)), known.get(posed.id)
            same_call = old and (old.inputs, old.options) == (case.inputs, case.options)
            if same_call and old.sha256.items() >= case.sha256.items():
                yield carry_over(replace(case, sha256=old.sha256, margin=old.margin), folder)
            else:
                print(f"answering {case.id}", file=sys.stderr, flush=True)
                yield pack(record(question, case, scratch), scratch, folder)
            shutil.rmtree(scratch / "inputs")


def pack(case, scratch, folder):
    """A tiny case stays plain, so that `--quick` runs on a Python without lzma."""
    if case.tiny:
        Suite(scratch, []).copy(case, case.sha256, folder)
        return case
    for name in case.sha256:
        if not (folder / (name + PACKED)).exists():
            data = lzma.compress((scratch / name).read_bytes())
            exact_answer = name == case.expected and case.compare != "pixels within 1"
            if not exact_answer or len(data) <= MOST_PACKED_BYTES:
                write_under(folder, name + PACKED, data)
    return case


def carry_over(case, folder):
    if case.tiny:
        return pack(case, GOLDENS, folder)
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
