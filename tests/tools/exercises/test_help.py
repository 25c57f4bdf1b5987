"""What a student is shown of a mistake, and of a finished step."""

import re
import sys
from io import BytesIO
from random import Random

import inkspec
import pytest
from PIL import Image as Pillow

from reference.tools.exercises import answers, workings
from reference.tools.exercises.drawing import failure_text
from reference.tools.exercises.grading import Failure
from reference.tools.exercises.pictures import picture_of
from reference.tools.exercises.steps import BY_NAME
from reference.tools.exercises.student import Outcome, Session
from tests.docs.examples import ROOT
from tests.tools.exercises.mistakes import MISTAKES
from tests.tools.exercises.samples import names_in, solved


def shown(name, outcome, **arguments):
    step = BY_NAME[name]
    return failure_text(Session({}, 1), Failure(step, arguments, step.answer(**arguments), outcome))


def test_the_qm_coders_table_is_that_of_the_walkthrough():
    text = (ROOT / "walkthrough.md").read_text(encoding="utf-8")
    table = text.partition("bit  state  MPS  LSZ")[2].splitlines()[1:7]
    report = shown("qm_code", Outcome([135]), decisions=[(0, int(bit)) for bit in "000110"])
    rows = [line.split()[2:] for line in report.splitlines() if re.match(r" +\d+ +0 ", line)]
    assert rows == [line.split() for line in table]


@pytest.mark.parametrize("name", ["counting_code", "qm_code", "qm_decode"])
def test_a_coders_table_has_the_registers_of_a_solution(name):
    """Bytes go out and carries happen here, which the solution's unlimited C never sees."""
    rng, seen = Random(1), []
    decisions = [(rng.randrange(2), rng.randrange(2)) for _ in range(120)]
    code, function = answers.qm_code(decisions), names_in(solved())[name]

    class Watched(list):
        def __iter__(self):
            for item in super().__iter__():
                yield item
                seen.append(dict(sys._getframe(1).f_locals))

    if name == "qm_decode":
        function(code, Watched(context for context, _ in decisions))
    else:
        function(Watched(decisions))
    for count in range(1, len(decisions)):
        row, own = workings.of_coder(name, decisions[:count], code).split(), seen[count - 1]
        if name == "qm_decode":
            assert row[-2:] == [hex(own["size"]), hex(own["D"])]
        else:
            digits = re.sub(r"^(0x|\.\.\.)", "", row[-2])
            assert [row[-3], digits, row[-1]] == [
                hex(own["A"]),
                f"{own['C']:x}"[-16:],
                str(own["L"]),
            ]


def test_a_table_says_when_it_is_cut():
    assert "the last" not in workings.of_coder("qm_code", [(0, 1)] * 20)
    assert "the last 20 of 21 decisions" in workings.of_coder("qm_code", [(0, 1)] * 21)


def test_a_wrong_filter_comes_with_the_story_of_its_first_wrong_pixel():
    picture = names_in(solved())["picture"]
    page = picture("." * 18 + "#" + "." * 18 + (" " + "#####..." * 4 + "#####") * 2)
    report = shown("gain_loss_filter", Outcome(page), page=page, threshold=0.3)
    assert re.search(r"x = 18, y = 0.*Loss = 0\.32.*Gain = 2\.5[34]", report, re.S)
    report = shown("coplanar_filter", Outcome([[10, 20, 31]]), image=[[10, 20, 30]])
    assert re.search(r"x = 2, y = 0.*prediction.*gives 30\.0000", report, re.S)


@pytest.mark.parametrize("value", [256, -3, 29.5, float("nan")])
def test_a_value_that_is_no_grey_level_or_byte_is_named(value):
    report = shown("coplanar_filter", Outcome([[11, 20, value]]), image=[[10, 20, 30]])
    assert f"Yours has {value} at x = 2, y = 0, but a pixel is a whole number from 0 to" in report
    assert f"Yours has {value}, but a byte" in shown(
        "qm_code", Outcome([value]), decisions=[(0, 1)]
    )


def test_slow_code_gets_its_cause_first_and_no_long_input():
    page = [[0] * 70] * 50
    lines = shown("gain_loss_filter", Outcome(error="timeout"), page=page, threshold=1).split("\n")
    assert "still running" in lines[1]
    assert "  page       70x50 pixels" in lines
    assert len(lines) < 10


def test_a_mistake_is_explained_once_in_the_step_that_has_it():
    names = names_in(solved(*MISTAKES["pixel"]["a negative index wraps"]))
    report = str(inkspec.grade(names, [3, 10]))
    assert "count_contexts builds on step 1" in report
    assert re.findall(r"(\w+) fails on this input", report) == ["pixel"]


def test_the_decoders_picture_is_the_page_twice():
    picture = picture_of(Session(names_in(solved()), 60), BY_NAME["qm_decode"])
    image = Pillow.open(BytesIO(picture.png))
    side = image.width // 2
    left, right = (image.crop((x, 0, x + side, image.height)) for x in (0, image.width - side))
    assert left == right
    assert left.getextrema() == (0, 255)
