"""The starter notebook as the one file to learn from, and the pages and pictures of a student."""

import doctest
import json
import re
from base64 import b64decode

import inkspec
import numpy
import pytest

from reference.tools.exercises.notebook import starter_notebook
from reference.tools.exercises.starter import stub
from reference.tools.exercises.steps import BY_NAME
from tests.docs.examples import ROOT
from tests.tools.exercises.samples import PIXEL, RIGHT

CELLS = [(c["cell_type"], "".join(c["source"])) for c in json.loads(starter_notebook())["cells"]]
TEXTS = [text for _, text in CELLS]
LESSONS = "\n\n".join(text for kind, text in CELLS if kind == "markdown")
WALKTHROUGH = (ROOT / "walkthrough.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("step", BY_NAME.values(), ids=BY_NAME)
def test_a_step_follows_its_chapter_and_its_task(step):
    before = "\n".join(TEXTS[: TEXTS.index(stub(step.name))])
    assert re.findall(r"^## (\d+)\. ", before, re.M)[-1] == str(step.chapter)
    assert re.findall(r"^\*\*Step (\d+)", before, re.M)[-1] == str(step.number)
    assert ("STATES = [" in before) == (step.number >= 13)


def test_every_rule_and_question_is_there():
    rules = re.findall(r"^(?:\d\. [^[]|\*\*Question|\*\*In the demo).*", WALKTHROUGH, re.M)
    assert len(rules) == 26 + 11 + 11
    assert [rule for rule in rules if rule not in LESSONS] == []


@pytest.mark.parametrize(
    "text", ["```console", "$ inkspec", "No step needs", "On the paper", "MQ coder", "## 12."]
)
def test_what_no_step_needs_is_left_out(text):
    assert text in WALKTHROUGH
    assert text not in LESSONS


def test_the_notebook_needs_no_other_file():
    assert len(starter_notebook().encode()) < 1_000_000
    assert not re.search(r"\]\(|docs/|https?:", LESSONS)
    shown = {b64decode(data) for data in re.findall(r'svg\+xml;base64,(.*)">', LESSONS)}
    assert len(shown) > 15
    assert shown <= {path.read_bytes() for path in (ROOT / "docs/pictures").glob("*.svg")}


def test_the_examples_use_nothing_that_was_left_out():
    text = "\n".join(re.findall(r"^```python\n(.*?)^```$", LESSONS, re.M | re.S))
    examples = doctest.DocTestParser().get_doctest(text, {}, "lessons", None, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert tried > failed == 0


def test_images_are_drawn_side_by_side(tmp_path):
    grey = numpy.array([[9.6], [255]])
    picture = inkspec.draw([[True, 0]], grey, file=tmp_path / "look.png")
    assert [list(row[::16]) for row in picture.rows[::16]] == [
        [128, 128, 128, 128, 128, 128, 128],
        [128, 0, 255, 128, 128, 10, 128],
        [128, 128, 128, 128, 128, 255, 128],
        [128, 128, 128, 128, 128, 128, 128],
    ]
    assert inkspec.load(tmp_path / "look.png") == picture


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (None, "None is no image"),
        ([0, 1], "lists of rows"),
        ([], "no pixels"),
        ([[]], "no pixels"),
        ([[0, 1], [1]], "row 1 has 1 pixels"),
        ([[0, 256]], "x = 1, y = 0 is 256"),
        ([[float("nan")]], "is nan"),
        (["#."], "is '#'"),
    ],
)
def test_what_cannot_be_drawn_is_named(rows, said):
    with pytest.raises(inkspec.InputError, match=said):
        inkspec.draw(rows)


def test_a_sample_page_is_a_fresh_list_and_the_same_when_graded(grader):
    inkspec.sample_page()[0].clear()
    pages = {kind: inkspec.sample_page(kind) for kind in ("scan", "noisy", "grey")}
    added = numpy.array(pages["noisy"]) - pages["scan"]
    assert (added.min(), round(added.mean(), 1)) == (0, 0.1)
    check = f"assert {{kind: sample_page(kind) for kind in {list(pages)}}} == {pages}\n"
    grader(f"from inkspec import sample_page\n{check}{PIXEL}{RIGHT}", "--steps", "1", status=0)
    assert grader.remarks == ""
    with pytest.raises(inkspec.InputError, match="scan, noisy, grey"):
        inkspec.sample_page("gray")
