"""Files and notebooks as students hand them in."""

import ast
import json
from pathlib import Path

from reference.tools.exercises.notebook import starter_notebook
from reference.tools.exercises.starter import starter, stub
from reference.tools.exercises.steps import BY_NAME

SOLUTION = Path(__file__).with_name("solution.py").read_text(encoding="utf-8")
PIXEL = "def pixel(page, x, y):\n    "
RIGHT = "return int(0 <= y < len(page) and 0 <= x < len(page[0]) and page[y][x])\n"


def solved(old="", new=""):
    assert not old or SOLUTION.count(old) == 1
    return starter() + (SOLUTION.replace(old, new) if old else SOLUTION)


def without(*names):
    """A file in which these steps are not written."""
    return "\n".join([solved(), *map(stub, names)])


def names_in(source):
    exec(source, names := {})
    return names


def notebook(*cells):
    return json.dumps({"cells": [{"cell_type": "code", "source": text} for text in cells]})


def solved_notebook():
    """The starter with each step written in its own cell, and the helpers in the first."""
    parts = {
        getattr(node, "name", number): ast.get_source_segment(SOLUTION, node)
        for number, node in enumerate(ast.parse(SOLUTION).body)
    }
    written = {stub(name): parts.pop(name) for name in BY_NAME}
    book = json.loads(starter_notebook())
    for cell in book["cells"]:
        cell["source"] = written.get(text := "".join(cell["source"]), text)
    setup = next(cell for cell in book["cells"] if cell["cell_type"] == "code")
    setup["source"] += "\n" + "\n".join(parts.values())
    return book
