"""Make conformance_images/ anew from the definitions: `python -m tests.conformance.generate`.

With `--check` it changes nothing, and fails if a fresh generation differs. It needs only typer.
"""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from reference.cli.main import main
from reference.conformance.admission import InadmissibleError
from reference.conformance.recording import record
from reference.conformance.suite import MANIFEST, write_manifest
from tests.conformance.recipes import boolean, coders, context, files, grey, jbig

GOLDENS = Path(__file__).parents[2] / "conformance_images"


def generate(folder):
    cases, inputs = [], {}
    for question in (
        q for m in (boolean, grey, context, coders, jbig, files) for q in m.questions()
    ):
        for name, data in (file.stored() for file in question.inputs):
            assert inputs.setdefault(name, data) == data, f"two inputs are called {name}"
        try:
            cases.append(record(question, folder, main))
        except InadmissibleError as error:
            sys.exit(f"{question.id} is not admitted: {error}. Give it another input.")
    (folder / MANIFEST).write_bytes(write_manifest(cases).encode())
    return cases


def contents(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {(path.relative_to(folder).as_posix(), path.read_bytes()) for path in paths}


def differences(fresh):
    return sorted({name for name, _ in contents(fresh) ^ contents(GOLDENS)})


if __name__ == "__main__":
    if sys.argv[1:] not in ([], ["--check"]):
        sys.exit(__doc__)
    with TemporaryDirectory() as scratch:
        count, changed = len(generate(Path(scratch))), differences(Path(scratch))
        print(*changed, f"{count} cases; {len(changed)} files differ", sep="\n")
        if sys.argv[1:]:
            sys.exit(bool(changed))
        shutil.rmtree(GOLDENS)
        shutil.copytree(scratch, GOLDENS)
        GOLDENS.chmod(0o755)
