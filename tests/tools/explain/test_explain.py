"""An explanation ends in the pixel that the operation really gives."""

import pytest

from reference.formats.images import read_page
from reference.image import as_graymap
from reference.tools.cli.main import main
from reference.tools.conformance.suite import load_suite
from reference.tools.operations import OPERATIONS

SUITE = load_suite()
IMAGE_CASES = [
    case
    for case in SUITE.only([], quick=True).cases
    if case.compare.startswith("pixels") and case.operation != "convert" and "width" not in case.id
    if "/tiny-" not in case.id
]


def explained(capsys, case, x, y):
    assert main(["explain", *case.arguments(SUITE.folder, "unwritten"), "--at", f"{x},{y}"]) == 0
    return capsys.readouterr().out.splitlines()


def level_in(lines):
    word = lines[-1].removeprefix("Result: ")
    return int({"ink": 0, "paper": 255}.get(word, word))


@pytest.mark.slow
@pytest.mark.parametrize("case", IMAGE_CASES, ids=lambda case: case.id)
def test_the_result_is_the_golden_pixel(capsys, case):
    golden = as_graymap(read_page(SUITE.folder / case.expected).image)
    places = [
        (0, 0),
        (golden.width - 1, golden.height - 1),
        (golden.width // 2, golden.height // 2),
    ]
    if case.operation in ("context", "glf"):
        source = as_graymap(read_page(SUITE.folder / case.inputs[0]).image)
        everywhere = [(x, y) for y in range(golden.height) for x in range(golden.width)]
        places += [place for place in everywhere if source.pixel(*place) != golden.pixel(*place)][
            -6:
        ]
    for place in places:
        assert level_in(explained(capsys, case, *place)) == golden.pixel(*place)


ONE_OF_EACH = {
    case.operation: case
    for case in reversed(SUITE.only([], quick=True).cases)
    if case.expected and OPERATIONS[case.operation].is_explained()
}


@pytest.mark.parametrize("case", ONE_OF_EACH.values(), ids=ONE_OF_EACH)
@pytest.mark.parametrize("place", ["9999,0", "0,9999"])
def test_a_place_outside_the_image_is_refused(capsys, case, place):
    files = map(str, case.paths(SUITE.folder))
    assert main(["explain", case.operation, *files, *case.options, "--at", place]) == 2
    assert f"{place} is outside the image; use 0,0 to" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["page", "typical-stripes", "two-line"])
def test_the_encoder_and_the_decoder_tell_the_same_story(capsys, name):
    encode, decode = (SUITE.only([f"{way}/{name}"]).cases[0] for way in ("encode", "decode"))
    for y in range(10, 16):
        told = [
            [
                line.partition(", C")[0].partition(", code")[0]
                for line in explained(capsys, case, 9, y)
            ]
            for case in (encode, decode)
        ]
        assert told[0] == told[1]


def test_the_first_decision_of_the_counting_coder_worked_by_hand(capsys):
    assert explained(capsys, SUITE.only(["code/counting-one-1"]).cases[0], 0, 0)[1:5] == [
        "Before: n0 = 0, n1 = 0; A = 0x100000000, C = 0x0; 0 bytes out",
        "By equation (5), a 0 takes the lower 0x80000000 and a 1 the rest.",
        "The decision is 1.",
        "After:  n0 = 0, n1 = 1; A = 0x80000000, C = 0x80000000; 0 bytes out",
    ]


def test_the_printed_terms_add_up_to_the_gain(capsys):
    lines = explained(capsys, SUITE.only(["glf/page"]).cases[0], 30, 20)
    terms = [float(line.rpartition("|")[2]) for line in lines if line.startswith(("  +", "  -"))]
    gain = next(float(line.split()[2]) for line in lines if line.startswith("Gain ="))
    assert len(terms) == 11
    assert sum(terms) == pytest.approx(gain, abs=0.006)


@pytest.mark.parametrize("at", ["72,0", "0,48", "-1,0", "3", "a,b"])
@pytest.mark.parametrize("name", ["glf/page", "encode/page", "decode/page", "apply/median"])
def test_a_bad_place_is_refused(capsys, name, at):
    arguments = SUITE.only([name]).cases[0].arguments(SUITE.folder, "unwritten")
    assert main(["explain", *arguments, "--at", at]) == 2
    assert capsys.readouterr().err.count("\n") == 1
