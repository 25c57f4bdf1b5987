"""A solution passes; the starter and typical mistakes fail; and no file stops the grader."""

import ast
import doctest
import inspect
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from reference.coding import jbig
from reference.context.statistics import COMPRESSION_TEMPLATE, FILTERING_TEMPLATE
from reference.fast.engine import FAST
from reference.formats.images import read_page
from reference.image import Bitmap, crop
from reference.tools.cli.main import main
from reference.tools.exercises import grading
from reference.tools.exercises.drawing import failure_text
from reference.tools.exercises.pages import bundled_scan
from reference.tools.exercises.starter import starter, stub
from reference.tools.exercises.steps import BY_NAME, STEPS, in_words
from reference.tools.exercises.student import Outcome, Student
from tests.docs.examples import ROOT
from tests.tools.exercises.mistakes import MISTAKES, OTHER_WAYS
from tests.tools.exercises.samples import PIXEL, RIGHT, names_in, solved, without


@cache
def right_results(name):
    return [(arguments, BY_NAME[name].answer(**arguments)) for arguments in BY_NAME[name].inputs()]


def passes(name, source):
    """The grader's verdict, in this process and with each answer worked out once, to save time."""
    function = names_in(source)[name]
    for arguments, expected in right_results(name):
        try:
            outcome = Outcome(function(*arguments.values()))
        except (ArithmeticError, LookupError, ValueError):
            return False
        is_same = grading.is_same(expected, outcome.result)
        if not is_same and grading.judge(BY_NAME[name], arguments, outcome):
            return False
    return True


@pytest.mark.slow
def test_the_solution_passes_and_shrinks_the_scan(grader):
    """A function that has the optional step's name by chance does no harm."""
    report = grader(solved() + "def qm_decode(): pass", "--seconds", "60", status=0)
    assert "qm_decode" not in report
    assert "qm_decode fails" in grader.remarks
    drawn = [int(path.stem[5:]) for path in sorted(Path().glob("inkspec-exercises/step-*.png"))]
    assert drawn == [3, 4, 5, 7, 9, 12, 13, 14, 15]
    assert report.count("  done\n") == len(STEPS)
    before = bundled_scan()
    after = FAST.gain_loss_filter(before)
    assert read_page("inkspec-exercises/filtered.png").image == after
    assert Path("inkspec-exercises/filtered.jbg").read_bytes() == FAST.encode(after)
    old, new = (jbig.read_stream(FAST.encode(page)).stripes[0] for page in (before, after))
    assert f"{len(old.code) - len(new.code)} bytes saved" in report


def test_the_scan_is_part_of_the_walkthroughs_and_has_no_close_call():
    page = bundled_scan()
    assert page == crop(read_page(ROOT / "docs/pictures/scan.png").image, 0, 0, 400, 160)
    timid, bold = (FAST.gain_loss_filter(page, 0.3 + by) for by in (-1e-6, 1e-6))
    assert timid == bold


def test_a_missing_file_becomes_the_starter(grader, capsys):
    assert main(["exercises", "mine.py"]) == 0
    assert Path("mine.py").read_text(encoding="utf-8") == starter()
    report = grader(starter())
    assert "pixel is not written yet" in report
    assert "0 of 15 steps are done" in report
    assert "Hint:" not in report
    assert "Hint: The row comes first" in grader(starter(), "--hint")
    assert [path.name for path in Path().iterdir()] == ["mine.py"]
    for name in "mine.txt", "no/mine.py", "-":
        assert main(["exercises", name]) == 2
        assert capsys.readouterr().err.startswith(f"inkspec: {Path(name)}: ")


def test_the_starter_has_each_step_and_fails_it():
    names = names_in(starter())
    assert names["FILTERING_TEMPLATE"] == list(FILTERING_TEMPLATE)
    assert names["COMPRESSION_TEMPLATE"] == list(COMPRESSION_TEMPLATE)
    with Student(Path("mine.py"), starter(), 60) as student:
        for number, step in enumerate(BY_NAME.values(), start=1):
            function, given = names[step.name], inspect.signature(step.answer).parameters
            assert function.__doc__.startswith(f"Step {number}, chapter {step.chapter}. ")
            needs = in_words(step.needs) if step.needs else "no earlier step"
            assert f"Needs {needs}." in function.__doc__
            assert list(inspect.signature(function).parameters) == list(given)
            assert grading.grade(student, step).outcome.error == "NotImplementedError"


@pytest.mark.parametrize("name", BY_NAME)
def test_the_example_of_each_step_is_true(name):
    text = ast.get_docstring(ast.parse(stub(name)).body[0])
    examples = doctest.DocTestParser().get_doctest(text, names_in(solved()), name, None, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert tried > failed == 0


def test_each_chapter_ends_with_its_steps():
    chapters = re.split(r"\n## \d+\. ", (ROOT / "walkthrough.md").read_text(encoding="utf-8"))
    for number, step in enumerate(BY_NAME.values(), start=1):
        ending = chapters[step.chapter].rpartition("\n### Build it\n")[2]
        assert f"**Step {number}: `{step.name}`.**" in ending
        assert "\n### " not in ending


@pytest.mark.parametrize("name", BY_NAME)
def test_typical_mistakes_fail(name):
    assert MISTAKES[name]
    assert [what for what, edit in MISTAKES[name].items() if passes(name, solved(*edit))] == []


@pytest.mark.parametrize("name", OTHER_WAYS)
def test_other_right_solutions_pass(name):
    with Student(Path("mine.py"), solved(*OTHER_WAYS[name]), 60) as student:
        assert grading.grade(student, BY_NAME[name]) is None


def test_another_rounding_is_excused_only_at_a_half():
    step, excused = BY_NAME["coplanar_filter"], 0
    rounding_down = names_in(solved(*OTHER_WAYS[step.name]))[step.name]
    for arguments, expected in right_results(step.name):
        rows = rounding_down(**arguments)
        excused += rows != expected
        assert grading.judge(step, arguments, Outcome(rows)) is None
        for wrong in None, rows[1:], [[(value + 2) % 256 for value in rows[0]], *rows[1:]]:
            assert grading.judge(step, arguments, Outcome(wrong))
    assert excused


def test_no_case_of_the_gain_loss_filter_has_a_close_call():
    for arguments, expected in right_results("gain_loss_filter"):
        page, threshold = Bitmap.from_pixels(arguments["page"]), arguments["threshold"]
        for by in -1e-6, 1e-6:
            assert FAST.gain_loss_filter(page, threshold + by) == Bitmap.from_pixels(expected)


def test_a_failure_is_drawn_at_its_smallest():
    step = BY_NAME["apply_filter"]
    step = replace(step, cases=lambda: [([[1, 1, 0, 1]] * 5, [(-1, 0), (0, 1)], {0, 1, 3})])
    source = solved(*MISTAKES[step.name]["blank windows skipped"])
    with Student(Path("mine.py"), source, 60) as student:
        assert failure_text(student, grading.grade(student, step)) == (
            "apply_filter fails on this input:\n\n"
            "  page       .\n"
            "  window     [(-1, 0), (0, 1)]\n"
            "  on_set     {0b00}\n"
            "  expected   #\n"
            "  yours      .\n\n"
            "The first wrong pixel is at x = 0, y = 0.\n\n"
            "To try it, run `python -i mine.py` and type:\n"
            '  apply_filter(picture("."), [(-1, 0), (0, 1)], {0b00})'
        )


@pytest.mark.parametrize(
    ("name", "mistake", "said"),
    [
        ("fit_plane", "no 1/12", "Look at s2."),
        ("may_flip", "no condition 3", "Condition 2 holds. Condition 3 fails."),
    ],
)
def test_a_failure_names_the_part_that_is_wrong(name, mistake, said):
    with Student(Path("mine.py"), solved(*MISTAKES[name][mistake]), 60) as student:
        assert said in failure_text(student, grading.grade(student, BY_NAME[name]))


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("x = 1\ndef f(:\n", "SyntaxError: invalid syntax +mine.py, line 2: def f"),
        ("x = 1\nwhile True: pass\n", "never ends.* mine.py, line 2: while True"),
        ("import sys\nsys.exit()\n", "no function pixel.*It calls exit"),
        ("", "mine.py has no function pixel.*def pixel"),
        (PIXEL + "return 9**9**9**9", "still running after 1 seconds.*line 2"),
        (PIXEL + "input('x?')", r"asks for input.*It printed:\n  x\?"),
        (PIXEL + "import os; os._exit(0)", "ended the Python process"),
        (PIXEL + "return pixel(page, x, y)", "RecursionError.*line 2"),
        (PIXEL + "print('é' * 10**6); print('last')", "Is a `return` missing.*é\n  last"),
        (PIXEL + "page.append([0] * len(page[0]))\n    " + RIGHT, "changed its argument `page`"),
        (PIXEL + "return 10**5000", "a huge integer"),
        (PIXEL + "return 'x' * 10**8", "result is far too large"),
        (PIXEL + "return bytes(10**8)", "result is far too large"),
        (PIXEL + "return iter(int, 1)", "result is far too large"),
        (PIXEL + "return {(lambda: 0): {frozenset()}}", "<a function>"),
        ("n = []\n" + PIXEL + "n.append(1)\n    if n[1:]: return 1\n    " + RIGHT, "keeps some"),
    ],
)
def test_the_grader_names_what_stopped_the_code(grader, source, said):
    seconds = "1" if "never" in said or "still" in said else "60"
    assert re.search(said, grader(source, "--seconds", seconds) + grader.remarks, re.S)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_editors_save_them(grader, encoding):
    source = "# Fränti\nprint('hello')\nif __name__ == '__main__':\n    input()\n" + PIXEL + RIGHT
    report = grader(source.replace("\n", "\r\n").encode(encoding))
    assert "1 of 15 steps are done" in report
    assert "hello" not in report


@pytest.mark.parametrize(
    ("first_lines", "encoding"),
    [
        ("# -*- coding: cp1251 -*-\n", "cp1251"),
        ("# Юля\n# vim: fileencoding=koi8-r\n", "koi8-r"),
        ("# coding: latin-1\n", "utf-8-sig"),
        ("# coding: latin-1\n", "utf-16"),
        ("# coding: utf-16\n", "utf-8"),
        ("# coding: ascii\n", "utf-8"),
        ("# Arithmetic coding: exercises\n", "utf-8"),
    ],
)
def test_a_coding_line_holds_unless_it_is_plainly_wrong(grader, first_lines, encoding):
    source = f"{first_lines}юля = 'ю'\nassert ord(юля) == 0x44E\n{PIXEL}{RIGHT}"
    grader(source.encode(encoding), "--steps", "1", status=0)


def test_the_starter_is_written_whole_or_not_at_all(tmp_path, monkeypatch, capsys):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    assert main(["exercises", str(tmp_path / "mine.py")]) == 2
    assert "no space left" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_gap_hides_no_chosen_step(grader):
    source = without("filter_grey", "stacking_set")
    report = grader(source, "--steps", "8,4-7")
    verdicts = re.findall(r"^step +(\d+) .*  (\S.*)$", report, re.M)
    assert [(int(n), verdict == "done") for n, verdict in verdicts] == [
        (n, n in (5, 8)) for n in range(4, 9)
    ]
    assert "2 of 5 steps are done" in report
    assert "build on steps 1 and 2" in grader.remarks
    assert [path.name for path in Path("inkspec-exercises").iterdir()] == ["step-05.png"]
    assert "decompose needs step 6, and stacking_set is not" in grader(source, "--steps", "7")


def test_a_step_that_spoils_the_file_does_not_harm_the_next(grader):
    source = solved() + "def filter_grey(*_):\n    CIRCLE.clear()"
    assert "1 of 2 steps are done" in grader(source, "--steps", "4,8")


@pytest.mark.parametrize("name", BY_NAME)
def test_a_step_needs_no_more_than_the_starter_says(name):
    needed = {name, *(step.name for step in BY_NAME[name].needs)}
    function = names_in(without(*BY_NAME.keys() - needed))[name]
    arguments, expected = right_results(name)[12]
    assert grading.is_same(expected, function(**arguments))


@pytest.mark.parametrize("steps", ["", "0", "17", "3-1", "1,,2", "1-", "-3", "one", "1.5", "1 2"])
def test_wrong_steps_are_refused_before_anything_is_written(steps, tmp_path, capsys):
    assert main(["exercises", str(tmp_path / "mine.py"), f"--steps={steps}"]) == 2
    assert capsys.readouterr().err.startswith("inkspec: --steps: ")
    assert list(tmp_path.iterdir()) == []


def test_a_picture_that_cannot_be_made_changes_no_verdict(grader):
    small_only = solved(
        "    return each_pixel(page, l",
        "    1 / (len(places(page)) < 999)\n    return each_pixel(page, l",
    )
    grader(small_only, "--steps", "3", status=0)
    assert "step 3: No picture" in grader.remarks
    grader(solved(), "--steps", "3", "--out", "mine.py", status=0)
    assert "mine.py: this is a file" in grader.remarks
