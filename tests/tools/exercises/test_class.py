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
        ["class/cy/asks.py", *["does not load"] * 3, "0"],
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
