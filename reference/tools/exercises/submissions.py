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
    rf"(\s*)(?:%time\s+(?P<code>.*)|(?P<watching>%{_MEASURING}.*)"
    r"|(?:[\w.]+\s*=\s*)?[%!?].*|[\w.]+\?+|pip .*)"
)
_STARTS_A_STATEMENT = re.compile(r"(?!(?:else|elif|except|finally)\b)[^\s#)\]}]")
_MOST_JOINED = 300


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
    """The text of each cell of code, under a name for messages. A plain file is one cell."""
    if not is_notebook(path):
        return {str(path): re.sub("\r\n?", "\n", source)}
    with about(path):
        try:
            cells = [c for c in json.loads(source)["cells"] if c["cell_type"] == "code"]
            texts = [dedent(re.sub("\r\n?", "\n", "".join(cell["source"]))) for cell in cells]
        except (ValueError, LookupError, TypeError, RecursionError):
            raise InputError("this is no notebook, or is cut short; save it again") from None
    return {f"{path}, code cell {n}": text for n, text in enumerate(texts, start=1)}


def statements(name: str, cell: str) -> tuple[list[Piece], list[int]]:
    """A cell's top-level statements, and the numbers of the magics and shell lines left out.

    A statement that is no Python stays text, so that running it gives its error.
    """
    lines = cell.split("\n")
    if foreign := re.match(rf"\s*(?!{_MEASURING})%%", cell):  # Such as %%bash: the whole cell goes.
        return [], [1 + foreign[0].count("\n")]
    if whole := _parsed(name, lines):
        return whole
    pieces, left_out, bounds = list[Piece](), list[int](), _bounds(lines)
    while len(bounds) > 1:
        # A bracket or a string can reach over what looks like the start of a statement.
        parts = ([""] * bounds[0] + lines[bounds[0] : end] for end in bounds[1:_MOST_JOINED])
        found = ((n, parsed) for n, part in enumerate(parts, 1) if (parsed := _parsed(name, part)))
        as_text: Piece = name, "\n" * bounds[0] + "\n".join(lines[bounds[0] : bounds[1]])
        count, (more, numbers) = next(found, (1, ([as_text], [])))
        pieces, left_out, bounds = pieces + more, left_out + numbers, bounds[count:]
    return pieces, left_out


def _bounds(lines: list[str]) -> list[int]:
    """The lines at which a top-level statement may start, and then the end."""
    starts = (n for n, line in enumerate(lines) if n and _STARTS_A_STATEMENT.match(line))
    return [0, *starts, len(lines)]


def _parsed(name: str, given: list[str]) -> tuple[list[Piece], list[int]] | None:
    """`statements` of these lines, or None if they are no Python even without their magics.

    Only a line that Python refuses is taken for a magic, since `% 256` may continue a formula.
    """
    lines, left_out = list(given), list[int]()
    while True:
        try:
            body = ast.parse("\n".join(lines), name).body
            return [(name, ast.Module([statement], [])) for statement in body], left_out
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            at = min(getattr(error, "lineno", None) or 1, len(lines)) - 1
        if not (magic := _NOT_PYTHON.fullmatch(lines[at].rstrip())):
            return None
        if lines[at].endswith("\\") and lines[at + 1 :]:
            lines[at : at + 2] = "", lines[at][:-1] + lines[at + 1]
        else:
            left_out += [] if magic["code"] or magic["watching"] else [at + 1]
            lines[at] = magic[1] + (magic["code"] or "pass")


def first_line(code: str | ast.Module) -> int:
    """The number of a statement's first line."""
    if isinstance(code, str):
        return 1 + len(code) - len(code.lstrip("\n"))
    return code.body[0].lineno


def defines(code: str | ast.Module, name: str) -> bool:
    """Whether the statement is the `def` of this function, even if it cannot be parsed."""
    if isinstance(code, str):
        return re.search(rf"^\s*def\s+{name}\b", code, re.MULTILINE) is not None
    return getattr(code.body[0], "name", None) == name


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
