"""Turning a question into a case: its files, and how its answer is compared."""

from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from reference.boolean.filtering import BooleanFilter
from reference.formats.filter_file import write_filter
from reference.formats.netpbm import write_pbm, write_pgm
from reference.image import Bitmap, Graymap
from reference.tools.conformance.suite import Case, write_under
from reference.tools.operations import OPERATIONS, kinds

Content = Bitmap | Graymap | BooleanFilter | bytes


class File(NamedTuple):
    """An input. Its name gets an extension from its content, unless that is bare bytes."""

    name: str
    content: Content

    def stored(self) -> tuple[str, bytes]:
        """The file's path within the suite, and its bytes."""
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
    large: bool = False

    @property
    def operation(self) -> str:
        """The name of the operation that is asked for."""
        return self.id.partition("/")[0]


def write_inputs(question: Question, folder: Path) -> Case:
    """Write the inputs under `folder`, and give the case. It can be run, but has no answer yet."""
    suffix, comparison = _output(question)
    stored = [file.stored() for file in question.inputs]
    for name, data in stored:
        write_under(folder, name, data)
    return Case(
        id=question.id,
        operation=question.operation,
        inputs=[name for name, _ in stored],
        output=f"out{suffix}",
        options=question.options,
        expected=None if question.refused else f"expected/{question.id}{suffix}",
        compare="refused" if question.refused else comparison,
        clause=question.clause,
        catches=question.catches,
        sha256={name: sha256(data).hexdigest() for name, data in stored},
        feature=question.feature,
        large=question.large,
    )


def with_answer(case: Case, answer: bytes, folder: Path) -> Case:
    """Write the answer under `folder`, and give the case with the answer's hash."""
    assert case.expected
    write_under(folder, case.expected, answer)
    return replace(case, sha256=case.sha256 | {case.expected: sha256(answer).hexdigest()})


def _output(question: Question) -> tuple[str, str]:
    """The output's extension, and the comparison of clause 11.3."""
    kind = OPERATIONS[question.operation].output
    if kind is kinds.GREY:
        return ".pgm", "pixels within 1"
    if isinstance(kind, kinds.ImageKind):
        by_a_grey_filter = getattr(question.inputs[0].content, "grey", False)
        return ".pgm" if by_a_grey_filter or question.operation == "convert" else ".pbm", "pixels"
    if isinstance(kind, kinds.BytesKind):
        return kind.suffixes[0], "bytes"
    return kind.suffixes[0], "filter" if kind is kinds.FILTER else "words"
