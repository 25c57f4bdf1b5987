"""The exercises in a notebook: graded as a file, and from within."""

import json
import subprocess
import sys
from pathlib import Path

import inkspec
import pytest

from reference.tools.cli.main import main
from tests.tools.exercises.samples import (
    PIXEL,
    RIGHT,
    names_in,
    notebook,
    solved_notebook,
    without,
)


def test_the_starter_is_a_notebook_that_grades_itself(grader, capsys):
    assert main(["exercises", "mine.ipynb"]) == 0
    text, names = Path("mine.ipynb").read_text(encoding="utf-8"), {}
    assert "pixel is not written yet" in grader(text, name="mine.ipynb")
    assert grader.remarks == ""
    *cells, last = ("".join(c["source"]) for c in json.loads(text)["cells"] if "outputs" in c)
    for cell in cells:
        exec(cell, names)
    assert str(eval(last, names)).endswith("0 of 15 steps are done. For a hint, add hint=True.")


def test_a_solved_notebook_passes_and_is_not_flagged(grader):
    grader(json.dumps(solved_notebook()), "--steps", "1,2,13", name="mine.ipynb", status=0)
    assert grader.remarks.count("\n") == 1
    assert "step-13.png" in grader.remarks


def test_magics_and_experiments_do_no_harm(grader):
    cells = [
        "%pip install a \\\n b \\\n c\n!echo it's (\npip install c",
        "files = !ls\nlen?\n%time one = 1",
        "%%bash\nexit 1",
        "  two = (5\n  % 3)\n  for _ in range(2):\n      !ls\n      %matplotlib inline\n",
        "import no_such_module\nthree = one + two\nawait later()\ninput()\nexit()",
        "def broken(:",
        "import os\nos._exit(1)",
        PIXEL + "return 7",
        "%%time\r\n" + PIXEL + "assert three == 3\r\n    " + RIGHT,
        "%%writefile old.py\n" + PIXEL + "return 7",
    ]
    grader(notebook(*cells), "--steps", "1", name="mine.ipynb", status=0)
    assert grader.remarks.count("skipped a statement") == 6
    assert "mine.ipynb, code cell 6, line 1: def broken(:" in grader.remarks


def test_an_error_names_its_cell(grader):
    report = grader(notebook("", "%time\n" + PIXEL + "return 1 / 0"), name="mine.ipynb")
    assert "mine.ipynb, code cell 2, line 3: return 1 / 0" in report
    assert "run this in a cell" in report


@pytest.mark.parametrize("text", ["", "[]", '{"cells": [1]}', notebook([None]), "[" * 9999])
def test_what_is_no_notebook_is_refused(grader, text):
    grader(text, name="mine.ipynb", status=2)
    assert grader.remarks.startswith("inkspec: mine.ipynb: this is no notebook")


def test_grade_needs_no_process_thread_or_signal(monkeypatch):
    for name in "subprocess.Popen", "threading.Thread.start", "signal.signal":
        monkeypatch.setattr(name, None)
    report = inkspec.grade(names_in(without("filter_grey")), "1-4,6")
    assert report.passed == [1, 2, 3, 6]
    assert "filter_grey is not written yet" in repr(report)
    assert report._repr_html_().count('<img src="data:image/png;base64,') == 1


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("while True: pass", "still running after 0.2 seconds"),
        ("while True:\n        try: x += 1\n        except Exception: pass", "still running"),
        ("while True:\n        try: x += 1\n        except: pass", "still running"),
        ("while 1:\n        try:\n            while 1: pass\n        except: continue", "still"),
        ("try:\n        while True: x += 1\n    except: return 0", "still running"),
        ("input()", "asks for input"),
        ("raise SystemExit", "calls exit"),
        ("return pixel(page, x, y)", "RecursionError"),
        ("print('<b>'); return '<script>'", "&lt;script&gt;"),
    ],
)
def test_grade_survives_the_code_and_leaves_the_process_as_it_was(body, said, capsys):
    before = sys.gettrace(), sys.stdin, sys.stdout
    report = inkspec.grade(names_in(PIXEL + body), 1, seconds=0.2 if "still" in said else 60)
    assert said in report._repr_html_()
    assert report.passed == []
    assert (sys.gettrace(), sys.stdin, sys.stdout) == before
    assert capsys.readouterr() == ("", "")


def test_the_stop_button_stops_the_grading():
    with pytest.raises(KeyboardInterrupt):
        inkspec.grade(names_in(PIXEL + "raise KeyboardInterrupt"))


@pytest.mark.parametrize("arguments", [("mine.py",), ({}, 17), ({}, []), ({}, 1.5)])
def test_grade_refuses_wrong_arguments(arguments):
    with pytest.raises(inkspec.InputError):
        inkspec.grade(*arguments)


def test_importing_the_package_leaves_the_grader_out():
    code = "import sys, inkspec; sys.exit('reference.tools.exercises' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.slow
def test_a_solved_notebook_runs_in_a_real_kernel():
    nbclient, nbformat = map(pytest.importorskip, ["nbclient", "nbformat"])
    book = nbformat.from_dict(solved_notebook())
    for cell in book.cells:  # A busy machine must not reach the time limit.
        cell.source = cell.source.replace("grade(globals()", "grade(globals(), seconds=300")
    book.cells.append(nbformat.v4.new_code_cell("_.passed"))
    nbformat.validate(book)
    nbclient.execute(book, timeout=600)
    report, passed = (cell.outputs[0].data for cell in book.cells[-2:])
    assert passed["text/plain"] == str(list(range(1, 17)))
    assert report["text/html"].count("<img") == 10
