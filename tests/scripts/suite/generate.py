"""Make the cases of conformance_images/ anew: `python -m tests.scripts.suite.generate`.

The definitions answer the small cases. The twins answer the large ones, but only those whose inputs
or options have changed: `inkspec conformance run` tests the rest. A case keeps its place in the
manifest, and a new one goes last. It needs only typer.
"""

import argparse
import lzma
import shutil
import sys
import tomllib
from dataclasses import replace
from fnmatch import fnmatchcase
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from reference.errors import InputError
from reference.image import Image
from reference.tools.conformance.live.recording import with_answer, write_inputs
from reference.tools.conformance.offline import copy_as_stored, write_lists
from reference.tools.conformance.suite import (
    MANIFEST,
    PACKED,
    Suite,
    load_suite,
    matches,
    write_under,
)
from tests.scripts.suite.admission import InadmissibleError, admit
from tests.scripts.suite.recipes import generated
from tests.scripts.suite.verdicts import with_verdict

ROOT = Path(__file__).parents[3]
GOLDENS = ROOT / "conformance_images"
VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
RELEASED = {
    name: edition
    for edition in (1, 2, 3, 4)
    for name in Path(__file__).with_name(f"released_ids_{edition}.txt").read_text().split()
}
"""The edition of each id that has been released."""
NEW_EDITION = 5
SMALL = "boolean grey context coders jbig files guard mq progressive jbig2 blend denoise"
LARGE = {
    "large.boolean": "apply costs decompose train",
    "large.grey": "binarize coplanar",
    "large.context": "context counts glf guarded-glf",
    "large.coders": "code uncode",
    "large.jbig": "decode encode",
    "large.jbig2": "decode-jbig2 encode-jbig2",
    "large.files": "convert",
    "large.denoise": "denoise",
    "tiny.boolean": "apply costs train",
    "tiny.grey": "binarize coplanar",
    "tiny.context": "context counts denoise glf guarded-glf",
    "tiny.coders": "code uncode decode encode decode-jbig2 encode-jbig2",
}
"""The large recipes, and the operations of each. Some take a minute, so `--only` skips them."""
GENERATED = "inputs", "expected", MANIFEST, "cases.tsv", "VERSION"
"""Whatever else is in the folder is left alone."""

RETIRED = {
    "decode-jbig2/unknown-length-ff-ac": "T.88 leaves open whether FF AC among the adaptive pixels "
    "ends a region of unknown length",
}
"""The ids whose ruling has changed, each with the reason. Their recipes are gone."""

ANSWERED = "sha256", "margin", "canonical", "lowest", "highest", "stored"
"""The fields that a large case keeps while its inputs and options stay the same."""

MOST_PACKED_BYTES = 24_000
"""An exact answer that packs to more is kept as its hash alone."""


def is_chosen(name, globs):
    return any(matches(name, glob) for glob in globs)


def questions(recipe, globs):
    asked = import_module(f"tests.scripts.suite.recipes.{recipe}").questions()
    return (question for question in asked if is_chosen(question.id, globs))


def small_questions(globs):
    for recipe in SMALL.split():
        yield from questions(recipe, globs)


def may_match(glob, recipe):
    """Whether a large recipe may have such a case. Their ids go on with `big-` or `tiny-`."""
    operation, _, name = glob.partition("/")
    other_kinds = "big-" if recipe.startswith("tiny") else "tiny-", "gen-"
    has_it = any(fnmatchcase(its, operation) for its in LARGE[recipe].split())
    return has_it and not name.startswith(other_kinds)


def large_questions(globs):
    for recipe, operations in LARGE.items():
        if any(may_match(glob, recipe) for glob in globs):
            for question in questions(recipe, globs):
                assert question.operation in operations.split(), f"add {question.id} to LARGE"
                yield question
    yield from (make() for name, make in generated.cases() if is_chosen(name, globs))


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
    return replace(with_verdict(with_answer(case, answer, folder), answer, folder), margin=margin)


def pose_each(asked, folder, hashes):
    for question in asked:
        case = write_inputs(question, folder)
        for name, digest in case.sha256.items():
            assert hashes.setdefault(name, digest) == digest, f"two inputs are called {name}"
        yield question, replace(case, edition=RELEASED.get(case.id, NEW_EDITION))


def is_tiny(question):
    """Whether a large case is small after all. A big file to decode can grow a lot."""

    def size(file):
        image = file.content
        return image.width * image.height if isinstance(image, Image) else len(file.stored()[1])

    grows = question.operation in ("decode", "decode-jbig2", "decompose") and "/big-" in question.id
    return not grows and all(size(file) < 2**17 for file in question.inputs)


def large_cases(globs, folder, hashes, known):
    with TemporaryDirectory() as name:
        scratch = Path(name)
        for question, posed in pose_each(large_questions(globs), scratch, hashes):
            case, old = replace(posed, tiny=is_tiny(question)), known.get(posed.id)
            same_call = old and (old.inputs, old.options) == (case.inputs, case.options)
            if same_call and old.sha256.items() >= case.sha256.items():
                answered = {name: getattr(old, name) for name in ANSWERED}
                yield carry_over(replace(case, **answered), folder)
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
    copy_as_stored(case, GOLDENS, folder)
    return case


def generate(folder, quick=False, globs=("*",)):
    """Write the whole suite under `folder`. The cases that are not chosen are copied."""
    known = {case.id: case for case in load_suite(GOLDENS).cases}
    kept = [c for c in known.values() if (quick and c.large) or not is_chosen(c.id, globs)]
    hashes = {name: digest for case in kept for name, digest in case.sha256.items()}
    cases = [carry_over(case, folder) for case in kept]
    cases += [record(*pair, folder) for pair in pose_each(small_questions(globs), folder, hashes)]
    if not quick:
        cases += large_cases(globs, folder, hashes, known)
    places = {name: place for place, name in enumerate(known)}
    cases.sort(key=lambda case: places.get(case.id, len(places)))
    write_lists(Suite(folder, cases, RETIRED, VERSION, NEW_EDITION), packed=True)
    return cases


def contents(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {(p.as_posix(), (folder / p).read_bytes()) for p in paths if p.parts[0] in GENERATED}


def differences(fresh):
    return sorted({name for name, _ in contents(fresh) ^ contents(GOLDENS)})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing; fail if files differ")
    parser.add_argument("--quick", action="store_true", help="keep the large cases as they are")
    parser.add_argument("--only", action="append", metavar="GLOB", help="keep all other cases")
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        fresh = Path(name)
        count = len(generate(fresh, options.quick, options.only or ["*"]))
        changed = differences(fresh)
        print(*changed, f"{count} cases; {len(changed)} files differ", sep="\n")
        if options.check:
            sys.exit(bool(changed))
        for path in changed:
            if (fresh / path).exists():
                write_under(GOLDENS, path, (fresh / path).read_bytes())
            else:
                (GOLDENS / path).unlink()


if __name__ == "__main__":
    main()
