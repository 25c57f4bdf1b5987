"""The file or the notebook that a student starts from."""

import ast
import json
from functools import cache
from pathlib import Path

from reference.coding.qm_states import STATES
from reference.tools.exercises.steps import BY_NAME

_INTRODUCTION = """# The exercises of inkspec

Each chapter of inkspec's walkthrough.md gives the rules for its steps. Run the three cells before
step 1. Then, for each step, replace `raise NotImplementedError` with your own code, run that cell,
and run the one below it, which grades it. Add `hint=True` there if you are stuck.

"""
_SETUP = """# On Colab or JupyterLite, first install the file that your teacher gave you:
# %pip install THE-PATH-OR-ADDRESS-OF-THE-FILE.whl
import inkspec"""


@cache
def starter() -> str:
    """The text of the starter file, with the QM coder's table filled in."""
    rows = (
        f"    (0x{state.lps_size:04X}, {state.after_lps}, {state.after_mps}, {state.switch}),"
        f"  # {number}"
        for number, state in enumerate(STATES)
    )
    text = Path(__file__).with_name("starter.txt").read_text(encoding="utf-8")
    return text.replace("$STATES", "\n".join(rows))


def stub(name: str) -> str:
    """One function as it stands in the starter file."""
    text = starter()
    (function,) = (node for node in ast.parse(text).body if getattr(node, "name", "") == name)
    return "\n".join(text.splitlines()[function.lineno - 1 : function.end_lineno])


def starter_notebook() -> str:
    """The starter as a notebook, in which a cell that grades follows each step."""
    head, picture, *_, table = starter().strip().split("\n\n\n")
    _, docstring, templates = head.split('"""')
    rules = docstring.split("\n\n", 2)[2]
    cells = [("markdown", _INTRODUCTION + rules), ("code", _SETUP)]
    cells += [("code", f"{templates.strip()}\n\n\n{picture}"), ("code", table)]
    for step in BY_NAME.values():
        cells.append(("markdown", f"## Step {step.number}: `{step.name}`"))
        cells.append(("code", stub(step.name)))
        cells.append(("code", f"inkspec.grade(globals(), steps={step.number})"))
    cells += [("markdown", "## All steps"), ("code", "inkspec.grade(globals())")]
    notebook = {
        "cells": [
            {"id": f"cell-{n}", "cell_type": kind, "metadata": {}, "source": text.splitlines(True)}
            | ({"execution_count": None, "outputs": []} if kind == "code" else {})
            for n, (kind, text) in enumerate(cells)
        ],
        "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3"}},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1) + "\n"
