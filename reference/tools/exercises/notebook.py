"""The starter as a notebook: each chapter's lesson from walkthrough.md, and then its steps."""

import json
import re
from base64 import b64encode
from collections.abc import Iterator
from html import escape
from pathlib import Path

from reference.tools.exercises.starter import starter, stub

_Cell = tuple[str, str]
"""A cell's type and its text."""

_HOW_TO = """## How to work

Each chapter below ends with its steps: fifteen in all, and an optional one. First run the next
three cells. Then, for each step, replace `raise NotImplementedError` with your own code and run
that cell. The cell below it grades your code. Add `hint=True` there if you are stuck.

Lines after `>>>` show inkspec's own version at work, with its results. They are there to be read.
Work that imports `reference`, as they do, is flagged for your teacher.

Each chapter also names a web page with sliders and switches. To get those pages, run
`!inkspec demo` in a cell, and open them in a browser. The lessons come from inkspec's
walkthrough.md, which has more on the papers, the file formats and the command line.

"""
_SETUP = """# On Colab or JupyterLite, first install the file that your teacher gave you:
# %pip install THE-PATH-OR-ADDRESS-OF-THE-FILE.whl
import inkspec"""
_DRAWING = """# To try your functions, there are the pages "scan", "noisy" and "grey".
# draw takes any lists of rows, such as the ones that your functions return.
inkspec.draw(inkspec.sample_page("noisy"), inkspec.sample_page("scan"))"""

_FIGURE = r"!\[(.*)\]\((.*\.svg)\)"
_LEFT_OUT = (
    r"^## [^\n]*\n\n\*No step needs this chapter.*?(?=^## |\Z)",
    r"^### [^\n]*\n\n\*No step needs this section.*?(?=^##+ |^\*\*In the demo)",
    r"^<details><summary>(?!Answer).*?</details>\n",
)
_ON_A_PAGE = rf"^(\*\*On a page\.\*\*(?:.+\n)+\n{_FIGURE}\n\n|\*\*On a page)(?s:.*?)(?=^\*\*|^##+ )"


def starter_notebook() -> str:
    """The text of the notebook. It holds its figures, and links to no other file."""
    notebook = {
        "cells": [
            {"id": f"cell-{n}", "cell_type": kind, "metadata": {}, "source": text.splitlines(True)}
            | ({"execution_count": None, "outputs": []} if kind == "code" else {})
            for n, (kind, text) in enumerate(_cells())
        ],
        "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3"}},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1) + "\n"


def _cells() -> Iterator[_Cell]:
    walkthrough = (_folder() / "walkthrough.md").read_text(encoding="utf-8")
    opening = walkthrough[: walkthrough.index("\n\n", walkthrough.index("\n|"))]  # To its table.
    head, picture, *_, table = starter().strip().split("\n\n\n")
    _, docstring, templates = head.split('"""')
    _, _, rules, _, terms = docstring.split("\n\n", 4)

    yield from _lesson(
        opening.replace("# Walkthrough", "# Cleaning and compressing a scanned page")
    )
    yield "markdown", f"{_HOW_TO}{rules}\n\n{terms}"
    yield "code", _SETUP
    yield "code", f"{templates.strip()}\n\n\n{picture}"
    yield "code", _DRAWING
    chapters = _for_the_steps(walkthrough[walkthrough.index("\n## ") :])
    steps = re.split(r"^(\*\*Step (\d+): `(\w+)`(?:.+\n)+)", chapters, flags=re.MULTILINE)
    for lesson, task, number, name in zip(*(steps[start::4] for start in range(4))):
        yield from _lesson(lesson + task)
        if name == "qm_code":
            yield "code", table
        yield "code", stub(name)
        yield "code", f"inkspec.grade(globals(), steps={number})"
    yield from _lesson(f"{steps[-1]}## All steps")
    yield "code", "inkspec.grade(globals())"


def _folder() -> Path:
    """Where walkthrough.md and its pictures are: in the wheel, or else in the checkout."""
    shipped = Path(__file__).with_name("course")
    return shipped if shipped.is_dir() else Path(__file__).parents[3]


def _for_the_steps(chapters: str) -> str:
    """The chapters without what they say no step needs, and without their folded notes.

    The parts called "On a page" hold the shell examples. Of those, only an opening paragraph that
    has a figure stays.
    """
    for part in _LEFT_OUT:
        chapters = re.sub(part, "", chapters, flags=re.MULTILINE | re.DOTALL)
    return re.sub(_ON_A_PAGE, lambda part: part[1] if part[2] else "", chapters, flags=re.MULTILINE)


def _lesson(text: str) -> Iterator[_Cell]:
    """Cells of Markdown: one for each heading, and one for each figure, as its data is long.

    A figure is an `img` tag, since some notebooks show no SVG in an attachment.
    """
    for part in re.split(r"^(?=##+ )|^(!\[.*)", text, flags=re.MULTILINE):
        if figure := re.fullmatch(_FIGURE, part or ""):
            data = b64encode((_folder() / figure[2]).read_bytes()).decode()
            source = f"data:image/svg+xml;base64,{data}"
            yield "markdown", f'<img alt="{escape(figure[1])}" src="{source}">'
        elif part and part.strip():
            unlinked = re.sub(r"\[([^][]*)\]\([\w./#-]+\)", r"\1", part.strip())
            yield "markdown", unlinked.replace("```pycon", "```python")
