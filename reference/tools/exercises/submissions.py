"""Reading what a student hands in: a Python file, or a notebook."""

import ast
import codecs
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from textwrap import dedent
from tokenize import detect_encoding

from reference.errors import InputError, require
from reference.formats.files import about, decode_text, read_bytes

SUFFIXES = ".py", ".ipynb"

_FOR_STUDENTS = "grade", "draw", "sample_page"
"""The names of `inkspec` that give no answer away."""

Piece = tuple[str, str | ast.Module]
"""The name of a file or a cell, and code of it that is run in one go."""

_MEASURING = r"%+(?:time|capture|prun)\b"
"""The magics that run their code as usual, and only watch it."""

_NOT_PYTHON = re.compile(
    rf"(\s*)(?:%time\s+(?P<code>.*)|{_MEASURING}.*|(?:[\w.]+\s*=\s*)?[%!?].*|[\w.]+\?+|pip .*)"
)


def check_name(path: Path) -> None:
    """Refuse a file that cannot be a submission."""
    remedy = "name one, such as mine.py or mine.ipynb"
    require(path.suffix.lower() in SUFFIXES, f"this is no Python file or notebook; {remedy}")


def is_notebook(path: Path) -> bool:
    return path.suffix.lower() == ".ipynb"


def read_source(path: Path) -> str:
    """A submission's text, in the encoding that its `coding:` line names, if it has one."""
    with about(path):
        check_name(path)
        data = read_bytes(path)
        with suppress(SyntaxError, LookupError, UnicodeError):  # Then the line is wrong.
            encoding, _ = detect_encoding(BytesIO(re.sub(rb"[\x80-\xff]", b"?", data)).readline)
            if not data.startswith(codecs.BOM_UTF8) and b"def".decode(encoding) == "def":
                data = data.decode(encoding).encode()
        return decode_text(data)


def cells_of(path: Path, source: str) -> dict[str, str]:
    """The text of each cell of Python, under a name for messages. A plain file is one cell."""
    if not is_notebook(path):
        return {str(path): source}
    with about(path):
        try:
            cells = [c for c in json.loads(source)["cells"] if c["cell_type"] == "code"]
            texts = [dedent(re.sub("\r\n?", "\n", "".join(cell["source"]))) for cell in cells]
        except (ValueError, LookupError, TypeError, RecursionError):
            raise InputError("this is no notebook, or is cut short; save it again") from None
    is_foreign = re.compile(rf"\s*(?!{_MEASURING})%%").match
    numbered = enumerate(texts, start=1)
    return {f"{path}, code cell {n}": text for n, text in numbered if not is_foreign(text)}


def statements(name: str, cell: str) -> list[Piece]:
    """A cell's statements, without its magics and shell lines. It stays whole if it is no Python.

    Only a line that Python refuses is taken for a magic, since `% 256` may continue a formula.
    """
    lines = cell.split("\n")
    while True:
        try:
            body = ast.parse("\n".join(lines), name).body
            return [(name, ast.Module([statement], [])) for statement in body]
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            at = min(getattr(error, "lineno", None) or 1, len(lines)) - 1
        if not (magic := _NOT_PYTHON.fullmatch(lines[at].rstrip())):
            return [(name, "\n".join(lines))]
        if lines[at].endswith("\\") and lines[at + 1 :]:
            lines[at : at + 2] = "", lines[at][:-1] + lines[at + 1]
        else:
            lines[at] = magic[1] + (magic["code"] or "pass")


def imports_our_package(pieces: list[Piece], in_notebook: bool) -> bool:
    """Whether the code has an import of our package, other than for the students' names."""
    nodes = [node for _, code in pieces for node in _nodes(code)]
    names = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
    if in_notebook or any(getattr(node, "attr", "") in _FOR_STUDENTS for node in nodes):
        names -= {"inkspec"}  # The worker notices if any other name is taken from it.
    names -= {f"inkspec.{name}" for name in _FOR_STUDENTS}
    return any(name.split(".")[0] in ("inkspec", "reference") for name in names)


def _nodes(code: str | ast.Module) -> Iterator[ast.AST]:
    with suppress(SyntaxError, ValueError, RecursionError, MemoryError):
        yield from ast.walk(ast.parse(code) if isinstance(code, str) else code)
