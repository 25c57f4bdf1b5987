"""Turning a question into a case, by asking the definitions for its answer."""

from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from reference.boolean.filtering import BooleanFilter
from reference.conformance.admission import admit
from reference.conformance.implementations import InProcess, Main
from reference.conformance.suite import Case
from reference.formats.filter_file import write_filter
from reference.formats.images import parse_page
from reference.formats.netpbm import write_pbm, write_pgm
from reference.image import Bitmap, Graymap

Content = Bitmap | Graymap | BooleanFilter | bytes

_OUTPUTS = {
    "train": (".filter", "filter"),
    "costs": (".txt", "words"),
    "decompose": (".txt", "words"),
    "counts": (".txt", "words"),
    "coplanar": (".pgm", "pixels within 1"),
    "convert": (".pgm", "pixels"),
    "code": (".bin", "bytes"),
    "encode": (".jbg", "bytes"),
}


class File(NamedTuple):
    """An input. Its name gets an extension from its content, unless that is bare bytes."""

    name: str
    content: Content

    def stored(self) -> tuple[str, bytes]:
        if isinstance(self.content, Bitmap):
            return f"inputs/{self.name}.pbm", write_pbm(self.content)
        if isinstance(self.content, Graymap):
            return f"inputs/{self.name}.pgm", write_pgm(self.content)
        if isinstance(self.content, BooleanFilter):
            return f"inputs/{self.name}.filter", write_filter(self.content).encode()
        return f"inputs/{self.name}", self.content


class Question(NamedTuple):
    """A case before its answer. The id starts with the operation and a slash.

    `feature` names the later addition to the spec that the case needs, if any.
    """

    id: str
    inputs: list[File]
    options: list[str]
    clause: str
    catches: str
    refused: bool = False
    feature: str | None = None


def record(question: Question, folder: Path, main: Main) -> Case:
    """Write the inputs and the answer under `folder`. May raise `InadmissibleError`."""
    operation = question.id.partition("/")[0]
    stored = [file.stored() for file in question.inputs]
    suffix, comparison = _OUTPUTS.get(operation, (".pbm", "pixels"))
    if operation == "apply" and getattr(question.inputs[0].content, "grey", False):
        suffix = ".pgm"
    answer = f"expected/{question.id}{suffix}"
    for path, data in stored:
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data)
    (folder / answer).parent.mkdir(parents=True, exist_ok=True)
    inputs = [path for path, _ in stored]
    paths = [str(folder / path) for path in [*inputs, answer]]
    ending = InProcess(main, ["--definitions"])([operation, *paths, *question.options])
    if ending.status != (2 if question.refused else 0):
        raise RuntimeError(f"{question.id}: the definitions ended with {ending}")
    margin, files = None, inputs
    if not question.refused:
        margin = admit(operation, lambda: parse_page(stored[0][1]).image, question.options)
        files = [*inputs, answer]
    return Case(
        id=question.id,
        operation=operation,
        inputs=inputs,
        output=f"out{suffix}",
        options=question.options,
        expected=None if question.refused else answer,
        compare="refused" if question.refused else comparison,
        clause=question.clause,
        catches=question.catches,
        sha256={path: sha256((folder / path).read_bytes()).hexdigest() for path in files},
        margin=margin,
    )
