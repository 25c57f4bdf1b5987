"""The rules of docs/architecture.md, whose table gives the order of the modules."""

import ast
import re
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
TABLE = re.findall(
    r"^\| (`.*?`) \|", (ROOT / "docs/architecture.md").read_text(encoding="utf-8"), re.M
)
LAYERS = [*re.findall(r"[\w.]+", " ".join(TABLE)), "__main__"]
MODULES = [path.relative_to(ROOT) for path in sorted(ROOT.glob("reference/**/*.py"))]
for folder in ("reference", "reference/internal", "reference/tools"):
    MODULES.remove(Path(folder, "__init__.py"))

# The parts of the standard library that touch no file, terminal or clock; sys gives the byte order.
# Only `noise` draws random numbers, and always from a seed.
PURE = """__future__ array collections dataclasses fractions functools itertools
math operator re random struct sys types typing zlib"""

each_module = pytest.mark.parametrize("path", MODULES, ids=str)


def nodes(path):
    return list(ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))))


def imports(path):
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def layer_of(name):
    """The row of the table for a dotted name, given as its parts."""
    return LAYERS.index(".".join(name[1:3] if name[1] in ("internal", "tools") else name[1:2]))


def layer(path):
    return layer_of(path.with_suffix("").parts)


@each_module
def test_imports_point_up(path):
    ours = [name for name in imports(path) if name[0] == "reference"]
    assert [name for name in ours if layer_of(name) > layer(path)] == []


@each_module
def test_only_the_command_line_and_file_formats_use_other_packages(path):
    readers = {"pillow.py": {"PIL"}, "pdfium.py": {"pypdfium2"}}
    readers["page.py"] = {"typing_extensions"}  # Only a type checker imports it.
    if path.parent.name == "pdf":
        readers[path.name] = {"pikepdf", *readers.get(path.name, ())}
    allowed = {"typer"} if "cli" in path.parts else readers.get(path.name, set())
    assert {name[0] for name in imports(path)} <= {"reference", *sys.stdlib_module_names, *allowed}


@pytest.mark.parametrize(
    "path", [p for p in MODULES if layer(p) < LAYERS.index("formats")], ids=str
)
def test_the_algorithms_are_pure(path):
    assert {name[0] for name in imports(path)} <= {"reference", *PURE.split()}
    names = {getattr(node, "id", None) or getattr(node, "attr", None) for node in nodes(path)}
    assert not names & {"open", "print", "input", "stdin", "stdout", "stderr"}
