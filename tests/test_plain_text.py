"""The source of a definition is all there is to it, for Python, for `help` and for mypy."""

import ast
import inspect
import pydoc
import re
from importlib import import_module
from pathlib import Path

import pytest

import reference
from reference import window
from reference.context.statistics import count_contexts
from reference.image import Bitmap

PACKAGE = Path(reference.__file__).parent
FILES = [*re.findall(r"^    (\S+\.py) ", reference.__doc__, re.M), "context/guarded.py"]

# Each line that ends in a comment has one error, and no other line has any.
PROGRAM = """
from collections.abc import Iterator, Sequence
from reference.boolean import design, filtering, hasse
from reference.coding import jbig
from reference.coding.jbig import DecodeRow, EncodeRow
from reference.context import guarded
from reference.context.gain_loss import candidates, gain_loss_filter, most_gain
from reference.context.gain_loss import candidate  # misspelt
from reference.context.simple import common_colours, context_filter
from reference.context.statistics import count_contexts
from reference.coplanar import coplanar_filter
from reference.formats.page import Pages
from reference.image import Bitmap, Graymap
from reference.window import *
from reference.window import pattern_row  # misspelt

page, grey, line = Bitmap(1, [0]), Graymap([[0]]), Window.rectangle(3, 1)
row: EncodeRow = jbig.encode_row
first: tuple[int, int, float] = next(candidates(page))
rows: Iterator[Sequence[int]] = pattern_rows(page, line)
counts: Counts = count_patterns(rows, page)
counts = count_contexts(page, [(-1, 0)])
page = gain_loss_filter(page, 0.3, 1, None, None)
page = jbig.decode(jbig.encode(page, encode_row=row), decode_row=None)
pages: Pages = []
bitmaps: Pages[Bitmap] = [lambda: page]

gain_loss_filter(page, treshold=0.3)  # misspelt
context_filter(page, "0.1")  # a string
guarded.guarded_gain_loss_filter(page, passes=1.5)  # a float
guarded.filter_once(page, page, 1, spared=grey)  # a grey image
coplanar_filter(grey, "3x3")  # a string
coplanar_filter(grey, filter_once=guarded.filter_once)  # another filter's pass
design.count_pairs([(page, page)])  # no window
filtering.apply(page, page)  # no filter
hasse.apply_decomposed(page, page)  # no filter
jbig.encode(page, encode_row=jbig.decode_row)  # the wrong direction
jbig.decode(page)  # no bytes
"""


@pytest.mark.parametrize("file", FILES)
def test_each_function_is_the_one_in_the_source(file):
    module = import_module("reference." + file.removesuffix(".py").replace("/", "."))
    assert not hasattr(module, "__getattr__")
    for node in ast.parse((PACKAGE / file).read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef):
            function = getattr(module, node.name)
            written = [argument.arg for argument in node.args.args + node.args.kwonlyargs]
            shown = inspect.signature(function).parameters.values()
            assert [each.name for each in shown if each.kind != each.VAR_POSITIONAL] == written
            assert function.__code__.co_firstlineno == node.lineno and not node.decorator_list


def test_only_trace_runs_a_definition_with_stand_ins():
    sources = {path: path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py")}
    users = {path.parent for path, text in sources.items() if re.search(r"with_steps\(", text)}
    assert users == {PACKAGE / "tools/trace"}


def test_help_lists_a_modules_own_names():
    text = pydoc.plain(pydoc.render_doc(window))
    assert "pattern_at(" in text and "class Window" in text
    assert "dataclass(" not in text and "class Counter" not in text


def test_a_template_may_be_a_plain_list():
    counts = count_contexts(Bitmap.from_picture("##.."), [(-1, 0)])
    assert counts == ({0: 1, 1: 1}, {0: 1, 1: 1})


@pytest.mark.slow
def test_mypy_accepts_released_calls_and_finds_each_wrong_one(tmp_path, monkeypatch):
    mypy = pytest.importorskip("mypy.api")
    (tmp_path / "program.py").write_text(PROGRAM, encoding="utf-8")
    monkeypatch.setenv("MYPYPATH", str(PACKAGE.parent))
    monkeypatch.chdir(tmp_path)
    report, _, _ = mypy.run(["--strict", "program.py"])
    found = re.findall(r"^(\S+):(\d+): error", report, re.M)
    wrong = [n for n, line in enumerate(PROGRAM.split("\n"), start=1) if "#" in line]
    assert found == [("program.py", str(number)) for number in wrong], report
