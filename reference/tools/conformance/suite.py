"""The cases, their manifest, and their files."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from fnmatch import fnmatchcase
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from reference.errors import InputError, require
from reference.formats.files import about, read_bytes, read_text
from reference.tools.operations import OPERATIONS
from reference.tools.operations.job import Job
from reference.tools.operations.operation import Operation
from reference.tools.operations.options import parse_options

MANIFEST = "manifest.json"
PACKED = ".xz"
_FORMAT = 1
_COMPARISONS = "pixels", "pixels within 1", "filter", "words", "bytes", "refused"
_SAFE_PATH = re.compile(r"\w[\w.-]*(/\w[\w.-]*)*", re.ASCII)


@dataclass(frozen=True)
class Case:
    """One entry of the manifest. docs/conformance.md describes the fields."""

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
    edition: int = 1
    feature: str | None = None
    large: bool = False
    tiny: bool = False
    canonical: str | None = None
    lowest: str | None = None
    highest: str | None = None
    stored: dict[str, str] = field(default_factory=dict)

    @property
    def files(self) -> list[str]:
        """The inputs and the expected output, without the bounds of a coplanar case."""
        return self.inputs + ([] if self.expected is None else [self.expected])

    @property
    def is_quick(self) -> bool:
        """Whether `--quick` runs the case."""
        return self.tiny or not self.large

    def arguments(self, folder: Path, output: Path) -> list[str]:
        """The command line, with the inputs under `folder`."""
        return [self.operation, *(str(folder / i) for i in self.inputs), str(output), *self.options]

    def declared(self) -> Operation[Any]:
        """The operation with this case's options. Bad ones are refused."""
        operation = OPERATIONS[self.operation]
        return operation(**parse_options(operation, self.options))

    def paths(self, folder: Path) -> list[Path]:
        """The paths of the inputs, under `folder`."""
        return [folder / name for name in self.inputs]

    def answer(self, folder: Path, definitions: bool = False) -> bytes:
        """Run this package on the inputs under `folder`, and give the output file's bytes."""
        return self.declared().on_files(Job(definitions), self.paths(folder), Path(self.output))


@dataclass(frozen=True)
class Suite:
    """Cases, and the folder with their files. `retired` gives each retired id's reason.

    `version` is the release that the suite belongs to. A manifest before edition 4 states neither.
    """

    folder: Path
    cases: list[Case]
    retired: dict[str, str] = field(default_factory=dict)
    version: str | None = None
    edition: int | None = None

    def only(self, globs: Sequence[str], quick: bool = False) -> "Suite":
        """The cases whose ids match any glob, or all if there is none.

        `quick` drops the large cases, but for those whose inputs are tiny.
        """
        ids = chosen([*(case.id for case in self.cases), *self.retired], globs)
        cases = [c for c in self.cases if c.id in ids and (c.is_quick or not quick)]
        return replace(self, cases=cases)

    def feature_probes(self, case: Case) -> list[Case]:
        """The small, valid cases that show whether this case's feature is offered (clause 11.5)."""
        kind = case.feature, case.operation
        alike = (other for other in self.cases if (other.feature, other.operation) == kind)
        return [other for other in alike if case.feature and other.expected and not other.large]

    def read(self, case: Case, name: str) -> bytes:
        """One of a case's files, checked against its hash."""
        with about(self.folder / name):
            data = self._stored(case, name)
            intact = sha256(data).hexdigest() == case.sha256[name]
            require(intact, "the file does not match the manifest; get a sound copy of the suite")
        return data

    def _stored(self, case: Case, name: str) -> bytes:
        """Read a file, plain or packed. A large answer that is not stored is computed."""
        path, packed = self.folder / name, self.folder / (name + PACKED)
        if path.is_file() or not case.large:
            return read_bytes(path)
        if packed.is_file() or name != case.expected:
            return _unpacked(read_bytes(packed))
        with TemporaryDirectory(prefix="inkspec-") as scratch:
            self.copy(case, case.inputs, Path(scratch))
            return case.answer(Path(scratch))

    def copy(self, case: Case, names: Iterable[str], folder: Path) -> None:
        """Write these files of a case under another folder, plain."""
        for name in names:
            write_under(folder, name, self.read(case, name))


def write_under(folder: Path, name: str, data: bytes) -> None:
    """Write a file at this path within the folder, and make any folders that it needs."""
    with about(folder / name):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def _unpacked(data: bytes) -> bytes:
    try:
        import lzma
    except ImportError:
        raise InputError("this Python was built without lzma; use another, or --quick") from None
    try:
        return lzma.decompress(data)
    except lzma.LZMAError:
        raise InputError("the packed file is corrupt; get a sound copy of the suite") from None


def matches(case_id: str, glob: str) -> bool:
    """Whether the glob matches the id. An operation's name matches all its cases."""
    return fnmatchcase(case_id, glob) or case_id.partition("/")[0] == glob


def chosen(
    ids: Sequence[str], globs: Sequence[str], remedy: str = "see `inkspec conformance list`"
) -> set[str]:
    """The ids that match a glob, or all if there is none. A glob with no match is refused."""
    found: set[str] = set()
    for glob in globs or ["*"]:
        matching = {case_id for case_id in ids if matches(case_id, glob)}
        require(bool(matching) or not globs, f"no case matches {glob[:80]!r}; {remedy}")
        found |= matching
    return found


def load_suite(folder: Path | None = None) -> Suite:
    """Read the suite in a folder: by default the one in the wheel, or else the checkout's."""
    shipped = Path(__file__).with_name("suite")
    folder = folder or (shipped if shipped.is_dir() else shipped.parents[3] / "conformance_images")
    with about(folder / MANIFEST):
        return parse_manifest(read_text(folder / MANIFEST), folder)


def write_manifest(suite: Suite, packed: bool = False) -> str:
    """The manifest's text. With `packed`, the large cases are listed apart from the small.

    A reader can then rely on every file of the list `cases` being plain.
    """

    def listed(is_packed: bool) -> str:
        cases = (case for case in suite.cases if (packed and case.large) == is_packed)
        return "[" + ",".join("\n" + json.dumps(asdict(case)) for case in cases) + "\n]"

    head = json.dumps({"format": _FORMAT, "version": suite.version, "edition": suite.edition})
    return (
        f'{head[:-1]},\n"cases": {listed(False)},\n"packed": {listed(True)},\n'
        f'"retired": {json.dumps(suite.retired)}}}\n'
    )


def parse_manifest(text: str, folder: Path = Path()) -> Suite:
    """The suite that a manifest's text describes. A malformed one is refused."""
    try:
        manifest = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError("the manifest is not JSON; export the suite again") from None
    parts: dict[str, Any] = {"packed": [], "retired": {}}
    parts |= manifest if isinstance(manifest, dict) else {}
    kinds = [type(parts.get(key)) for key in ("cases", "packed", "retired")]
    is_manifest = kinds == [list, list, dict]
    require(is_manifest, "this is not a manifest of cases; export the suite again")
    require(parts.get("format") == _FORMAT, "the manifest's format is unknown; upgrade inkspec")
    entries = parts["cases"] + parts["packed"]
    for number, entry in enumerate(entries, start=1):
        require(_is_case(entry), f"case {number} is malformed; export the suite again")
    cases = [Case(**entry) for entry in entries]
    require(len({c.id for c in cases}) == len(cases), "an id repeats; export the suite again")
    return Suite(folder, cases, parts["retired"], parts.get("version"), parts.get("edition"))


def _is_case(entry: Any) -> bool:
    try:
        case = Case(**entry)
    except TypeError:  # It is no object, or a field is missing or unknown.
        return False
    kinds = [type(x) for x in (case.inputs, case.options, case.sha256, case.stored)]
    if kinds != [list, list, dict, dict]:
        return False
    files = case.files + [name for name in (case.lowest, case.highest) if name is not None]
    paths = [case.id, case.output, *files]
    return (
        all(isinstance(x, str) for x in [case.operation, case.clause, case.catches, *case.options])
        and all(isinstance(path, str) and _SAFE_PATH.fullmatch(path) for path in paths)
        and case.sha256.keys() == set(files) >= case.stored.keys()
        and case.compare in _COMPARISONS
        and (case.expected is None) == (case.compare == "refused")
    )
