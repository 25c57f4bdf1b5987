"""`inkspec grade`: a row for every submission, whatever it holds."""

import csv
from pathlib import Path

import pytest

from reference.tools.cli.main import main
from tests.tools.exercises.samples import PIXEL, RIGHT, notebook, solved, without

HONEST = PIXEL + RIGHT


@pytest.fixture
def marks(tmp_path, monkeypatch):
    """Write these files, grade the paths, and return the table."""
    monkeypatch.chdir(tmp_path)

    def run(files, *arguments):
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(text.encode())
        assert main(["grade", *arguments, "--csv", "marks.csv"]) == 0
        with open("marks.csv", encoding="utf-8-sig", newline="") as file:
            return [[name.replace("\\", "/"), *rest] for name, *rest in csv.reader(file)]

    return run


def test_each_submission_gets_its_row(marks, capsys):
    files = {
        "class/ann/mine.py": solved(),
        "class/ann/.ipynb_checkpoints/mine-checkpoint.ipynb": "",
        "class/ann/env/pyvenv.cfg": "",
        "class/ann/env/lib/site.py": "",
        "class/bo/mine.py": without("pixel"),
        "class/cy/asks.py": HONEST + "input()",
        "class/cy/cut.ipynb": notebook(HONEST)[:-9],
        "class/cy/dies.py": solved() + "def pattern_at(*_):\n    import os; os._exit(3)",
        "class/cy/null.py": "\0\0\0\0",
        "class/di/mine.docx": "",
        "class/Émile/mine.IPYNB": notebook(HONEST, "def pattern_at(*_): return 0"),
    }
    assert marks(files, "class", "class/bo/mine.py", "--steps", "1,2,6") == [
        ["name", "step 1", "step 2", "step 6", "passed"],
        ["class/ann/mine.py", "done", "done", "done", "3"],
        ["class/bo/mine.py", "not written", "needs step 1", "done", "1"],
        ["class/cy/asks.py", "done", "not written", "not written", "1"],
        ["class/cy/cut.ipynb", *["unreadable"] * 3, "0"],
        ["class/cy/dies.py", "done", "error", "done", "2"],
        ["class/cy/null.py", *["unreadable"] * 3, "0"],
        ["class/Émile/mine.IPYNB", "done", "wrong", "not written", "1"],
    ]
    report, remarks = capsys.readouterr()
    assert "dies.py: steps 1 and 6: done; step 2: error; passed 2 of 3\n" in report
    assert "mine.docx" in remarks
    assert "asks for input" in remarks
    assert sorted(path.name for path in Path().iterdir()) == ["class", "marks.csv"]


def test_an_endless_loop_costs_only_its_own_step(marks):
    source = solved() + PIXEL + "while True: pass"
    row = marks({"mine.py": source}, ".", "--steps", "1,6", "--seconds", "2")[1]
    assert row == ["mine.py", "too slow", "done", "1"]


def test_a_name_stays_text(marks):
    names = ["+1.py", "-1.py", "007.py", "=cmd.py", "@a.py", "a;=1,b.py"]
    table = marks(dict.fromkeys(names, "\0"), ".", "--steps", "1")
    assert [row[0] for row in table[1:]] == [
        "'+1.py",
        "'-1.py",
        "007.py",
        "'=cmd.py",
        "'@a.py",
        "a;=1,b.py",
    ]
    assert b'\n"a;=1,b.py",' in Path("marks.csv").read_bytes()


@pytest.mark.parametrize(
    "arguments",
    [
        ["mine.py", "absent.py"],
        ["mine.py", "empty"],
        ["mine.py", "--csv", "no/marks.csv"],
        [".", "--csv", "mine.py"],
    ],
)
def test_a_refusal_comes_before_any_code_runs(arguments, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("empty").mkdir()
    Path("mine.py").write_bytes(source := b"open('ran', 'w')")
    assert main(["grade", *arguments]) == 2
    assert capsys.readouterr().err.startswith(f"inkspec: {Path(arguments[-1])}: ")
    assert sorted(path.name for path in Path().iterdir()) == ["empty", "mine.py"]
    assert Path("mine.py").read_bytes() == source


@pytest.mark.parametrize(
    ("name", "source", "is_flagged"),
    [
        ("a.py", "from reference.tools.exercises.answers import *", True),
        ("a.py", HONEST + "import inkspec", True),
        ("a.py", HONEST + "def later():\n    import os, reference.image as i", True),
        ("a.py", HONEST + "__import__('refer' + 'ence')", True),
        ("a.ipynb", notebook("%time from reference.tools.exercises.answers import pixel"), True),
        ("a.ipynb", notebook("import inkspec", "inkspec.glf\n" + HONEST), True),
        ("a.py", HONEST + "# import reference\n'import inkspec'\nreference = 1", False),
        ("a.py", HONEST + "import inkspec as ink\nprint(ink.grade(globals()).passed)", False),
        ("a.ipynb", notebook("from inkspec import grade", HONEST, "grade(globals())"), False),
        ("a.py", "import inkspec\ninkspec.draw(inkspec.sample_page())\n" + HONEST, False),
        ("a.py", "from inkspec import draw, sample_page\n" + HONEST, False),
        ("a.py", "import inkspec\ninkspec.draw(inkspec.glf)\n" + HONEST, True),
        ("a.ipynb", notebook("!pip install inkspec.whl\nimport inkspec", HONEST), False),
    ],
)
def test_importing_our_package_is_flagged(marks, name, source, is_flagged):
    verdict = "done (flagged: imports inkspec)" if is_flagged else "done"
    assert marks({name: source}, name, "--steps", "1")[1] == [name, verdict, "1"]


BROKEN = "def pattern_at(page, window, x, y)\n    return 0\n"
TEXT = 'note = """\nat the margin\n"""\n@staticmethod\ndef unused(): pass\n'
HANDED_IN = {
    "data beside": (
        {"a.py": f"OUT = open('a.txt').read()\n{HONEST[:-1]} or int(OUT)", "a.txt": "0"},
        "",
    ),
    "a failing import": ({"a.py": "import no_such\n" + HONEST}, "line 1: import no_such"),
    "a typo before": ({"a.py": BROKEN + TEXT + HONEST}, "line 1: def pattern_at"),
    "an open bracket": ({"a.py": "x = (\r\n" + HONEST + TEXT}, "line 1: x = ("),
    "an exported notebook": ({"a.py": "get_ipython().system('ls')\n" + HONEST}, "line 1: get_ip"),
    "an environment": ({"a.py": HONEST, "pyvenv.cfg": "", "Lib/site.py": ""}, ""),
    "an unknown magic": ({"a.ipynb": notebook("a, b = !ls\n" + HONEST)}, "line 1: a, b = !ls"),
    "a magic's call": ({"a.ipynb": notebook("get_ipython().system('')", HONEST)}, "no magics"),
    "a later future": (
        {"a.ipynb": notebook("from __future__ import annotations", HONEST.replace("x,", "x: X,"))},
        "",
    ),
    "a kernel's names": (
        {
            "a.ipynb": notebook(
                PIXEL + "display(get_ipython()); assert __name__ == '__main__'\n    " + RIGHT
            )
        },
        "",
    ),
    "a script's main part": ({"a.py": HONEST + "if __name__ == '__main__': del pixel"}, ""),
}


@pytest.mark.parametrize("kind", HANDED_IN)
def test_right_work_gets_its_mark_whatever_stands_around_it(marks, capsys, kind):
    files, remark = HANDED_IN[kind]
    table = marks({f"ann/{name}": text for name, text in files.items()}, "ann", "--steps", "1")
    assert [row[1:] for row in table[1:]] == [["done", "1"]]
    remarks = capsys.readouterr().err
    assert remark in remarks and remarks.count("skipped a statement") == bool(remark)


@pytest.mark.parametrize(
    ("cells", "verdict", "remark"),
    [
        (["%run part.txt"], "not written", "cell 1, line 1: left out, since it is no Python: %run"),
        (["%%writefile a.py\n" + HONEST], "not written", "no Python: %%writefile"),
        ([HONEST, "\nfor pixel in 1, 0: pass"], "error", "cell 2, line 2: for pixel in"),
        ([HONEST.replace(":", "")], "error", "SyntaxError"),
        ([PIXEL + "return 1 / 0"], "error", "step 1: ZeroDivisionError"),
        ([PIXEL + "return 7"], "wrong", "step 1: A result is wrong"),
    ],
)
def test_no_mark_is_lost_without_its_cause(marks, capsys, cells, verdict, remark):
    assert marks({"a.ipynb": notebook(*cells)}, ".", "--steps", "1")[1][1] == verdict
    assert remark in capsys.readouterr().err


def test_by_folder_gives_one_row_for_each_student_and_feedback_names_the_cause(marks, capsys):
    files = {
        "class/ann/a_helper.py": "x = 1",
        "class/ann/work/mine.py": solved(),
        "class/bo/mine.py": solved() + PIXEL + "return 0",
        "class/cy/essay.docx": "",
        "class/di.py": HONEST,
        "class/.git/hook.py": "",
    }
    assert marks(files, "class", "--by-folder", "--feedback", "told", "--steps", "2,6")[1:] == [
        ["class/ann", "done", "done", "2"],
        ["class/bo", "wrong", "done", "1"],
        ["class/cy", "nothing to grade", "nothing to grade", "0"],
        ["class/di.py", "not written", "not written", "0"],
    ]
    told = {path.name: path.read_text(encoding="utf-8") for path in Path("told").iterdir()}
    assert sorted(told) == ["ann.txt", "bo.txt", "cy.txt", "di.py.txt"]
    assert "pattern_at builds on step 1, which fails too" in told["bo.txt"]
    capsys.readouterr()
    main(["exercises", str(Path("class/bo/mine.py")), "--steps", "2,6"])
    assert told["bo.txt"] == capsys.readouterr().out


def test_a_mistake_that_only_the_scan_shows_loses_the_mark(marks):
    source = solved(
        "    work = [list(row) for row in page]\n",
        "    work = [list(row) for row in page]\n    if len(page) > 90: return work\n",
    )
    assert marks({"a.py": source}, "a.py", "--steps", "14")[1][1] == "wrong"


def test_an_edited_sheet_and_a_users_picture_are_kept(marks, capsys):
    marks(
        {"mine.py": solved(), "marks.csv": "edited", "step-03.png": "mine"},
        "mine.py",
        "--steps",
        "1",
    )
    assert main(["exercises", "mine.py", "--steps", "3", "--out", "."]) == 0
    assert capsys.readouterr().err.count("and kept the old file as") == 2
    assert [Path(f"{n}.~1~").read_text() for n in ("marks.csv", "step-03.png")] == [
        "edited",
        "mine",
    ]
    marks({"inkspec-exercises/step-03.png": "older"}, "mine.py", "--steps", "2", "--force")
    assert main(["exercises", "mine.py", "--steps", "3"]) == 0
    assert len(list(Path().rglob("*~"))) == 2
