"""The cases, their manifest, and lists of their ids."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from fnmatch import fnmatchcase
from hashlib import sha256
from pathlib import Path
from typing import Any

from reference.errors import InputError, require
from reference.formats.files import about, read_bytes, read_text

MANIFEST = "manifest.json"
_FORMAT = 1
_COMPARISONS = "pixels", "pixels within 1", "filter", "words", "bytes", "refused"
_SAFE_PATH = re.compile(r"\w[\w.-]*(/\w[\w.-]*)*", re.ASCII)


@dataclass(frozen=True)
class Case:
    """One entry of the manifest. Paths start from the manifest's folder."""

    id: str
    operation: str
    inputs: list[str]
    output: str
    options: list[str]
    expected: str | None
    compare: str
    clause: str
    catches: str
    sha256: dict[str, str]
    margin: float | None = None

    def arguments(self, folder: Path, output: Path) -> list[str]:
        """The command line, with the inputs under `folder`."""
        return [self.operation, *(str(folder / i) for i in self.inputs), str(output), *self.options]


@dataclass(frozen=True)
class Suite:
    folder: Path
    cases: list[Case]

    def only(self, globs: Sequence[str]) -> "Suite":
        """The cases whose ids match any glob; all of them if there is none."""
        chosen = matching(self.cases, globs)
        return Suite(self.folder, [case for case in self.cases if case.id in chosen or not globs])

    def read(self, case: Case, name: str) -> bytes:
        """One of a case's files, checked against its hash."""
        data = read_bytes(self.folder / name)
        with about(self.folder / name):
            intact = sha256(data).hexdigest() == case.sha256[name]
            require(intact, "the file does not match the manifest; get a sound copy of the suite")
        return data


def matching(cases: list[Case], globs: Sequence[str]) -> set[str]:
    """A glob that matches nothing is a mistake, not an empty choice."""
    ids: set[str] = set()
    for glob in globs:
        found = {case.id for case in cases if fnmatchcase(case.id, glob) or case.operation == glob}
        require(bool(found), f"no case matches {glob[:80]!r}; see `inkspec conformance list`")
        ids |= found
    return ids


def read_known_failures(path: Path, suite: Suite) -> set[str]:
    """A text file with an id or a glob on each line. `#` starts a comment."""
    lines = (line.partition("#")[0].strip() for line in read_text(path).split("\n"))
    with about(path):
        return matching(suite.cases, [line for line in lines if line])


def load_suite(folder: Path | None = None) -> Suite:
    """By default the suite that ships in the wheel, or else the checkout's."""
    shipped = Path(__file__).with_name("suite")
    folder = folder or (shipped if shipped.is_dir() else shipped.parents[2] / "conformance_images")
    with about(folder / MANIFEST):
        return Suite(folder, parse_manifest(read_text(folder / MANIFEST)))


def write_manifest(cases: list[Case]) -> str:
    return json.dumps({"format": _FORMAT, "cases": [asdict(c) for c in cases]}, indent=1) + "\n"


def parse_manifest(text: str) -> list[Case]:
    try:
        manifest = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError("the manifest is not JSON; export the suite again") from None
    is_manifest = isinstance(manifest, dict) and isinstance(manifest.get("cases"), list)
    require(is_manifest, "this is not a manifest of cases; export the suite again")
    require(manifest.get("format") == _FORMAT, "the manifest's format is unknown; upgrade inkspec")
    for number, entry in enumerate(manifest["cases"], start=1):
        require(_is_case(entry), f"case {number} is malformed; export the suite again")
    cases = [Case(**entry) for entry in manifest["cases"]]
    require(len({c.id for c in cases}) == len(cases), "an id repeats; export the suite again")
    return cases


def _is_case(entry: Any) -> bool:
    if not isinstance(entry, dict) or entry.keys() != {field.name for field in fields(Case)}:
        return False
    case = Case(**entry)
    if [type(x) for x in (case.inputs, case.options, case.sha256)] != [list, list, dict]:
        return False
    files = case.inputs + ([] if case.compare == "refused" else [case.expected])
    paths = [case.id, case.output, *files]
    return (
        all(isinstance(x, str) for x in [case.operation, case.clause, case.catches, *case.options])
        and all(isinstance(path, str) and _SAFE_PATH.fullmatch(path) for path in paths)
        and case.sha256.keys() == set(files)
        and case.compare in _COMPARISONS
        and (case.expected is None) == (case.compare == "refused")
    )
