"""What you read is what runs: `--definitions` runs the specification, and none of the fast code."""

import ast
import re
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import reference
from reference.tools.cli.main import main
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.near_ties import answer_following, gain_loss_pass
from reference.tools.conformance.suite import load_suite
from reference.tools.operations import OPERATIONS
from reference.tools.operations.context import Glf, GuardedGlf
from reference.tools.operations.job import Job

PACKAGE = Path(reference.__file__).parent
SPECIFICATION = re.findall(r"^    (\S+\.py) ", reference.__doc__, re.M)
SUITE = load_suite()

NO_RESULT_DEPENDS_ON = {
    # For looking at values, and writing small ones by hand.
    "image.py": "Bitmap.__str__ Bitmap._grey_rows Bitmap.from_picture Graymap.__str__ crop",
    "boolean/function.py": "BooleanFunction.__repr__ variables",
    # Equations that explain or measure a result.
    "boolean/design.py": "predicted_error",
    "boolean/hasse.py": "is_positive",
    "coplanar.py": "energy",
    "context/statistics.py": "context_entropy image_entropy",
    # Kept for programs that use an earlier release.
    "boolean/filtering.py": "level_patterns",
    "context/simple.py": "common_colours",
    "context/gain_loss.py": "candidates most_gain",
}


def functions_of(file):
    for node in ast.parse((PACKAGE / file).read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef):
            yield file, node.name
        elif isinstance(node, ast.ClassDef):
            methods = (method for method in node.body if isinstance(method, ast.FunctionDef))
            yield from ((file, f"{node.name}.{method.name}") for method in methods)


@contextmanager
def calls():
    """Gives a set, which ends up with the file and the name of each function that ran."""
    codes, ran, before = set(), set(), sys.gettrace()
    sys.settrace(lambda frame, event, argument: codes.add(frame.f_code))
    try:
        yield ran
    finally:
        sys.settrace(before)
    for code in codes:
        if (file := Path(code.co_filename)).is_relative_to(PACKAGE):
            ran.add((file.relative_to(PACKAGE).as_posix(), code.co_qualname))


def fast_code(ran):
    """`reach_of` only measures a window."""
    files = {file for file, name in ran if not name.startswith(("reach_of", "<module>"))}
    return {file for file in files if file.startswith(("fast/", "internal/sliding"))}


def size(case):
    return sum(path.stat().st_size for path in case.paths(SUITE.folder) if path.suffix != ".filter")


def smallest_of_each_kind():
    """Each operation's smallest valid case with each flag or feature, on each kind of input."""
    chosen = {}
    for case in sorted(
        (c for c in SUITE.cases if c.expected and not c.large and size(c) < 200), key=size
    ):
        flags = [word for word in case.options if word.startswith("--")]
        kind = Path(case.inputs[-1]).suffix
        for trait in *flags, case.feature, "counting" in case.options:
            chosen.setdefault((case.operation, kind, trait), case)
    return list({case.id: case for case in chosen.values()}.values())


@pytest.mark.slow
def test_the_small_cases_run_every_function_that_a_result_depends_on_and_no_twin():
    with calls() as ran:
        for case in (*smallest_of_each_kind(), *SUITE.only(["code/counting-exact-ending"]).cases):
            case.answer(SUITE.folder, definitions=True)
    idle = {function for file in SPECIFICATION for function in functions_of(file)} - ran
    excused = {(file, n) for file, names in NO_RESULT_DEPENDS_ON.items() for n in names.split()}
    assert len(SPECIFICATION) == 13
    assert idle == excused
    assert fast_code(ran) == set()


def test_a_case_that_says_it_catches_a_lost_carry_has_one():
    cases = [
        c for c in SUITE.only(["code/qm-*", "code/counting-*"]).cases if "a carry" in c.catches
    ]
    assert cases
    for case in cases:
        with calls() as ran:
            case.answer(SUITE.folder, definitions=True)
        assert ("coding/counting.py", "carry") in ran, case.id


EXPLAINED = {
    (
        case.operation,
        case.feature,
        case.operation == "coplanar" and "--passes" in case.options,
    ): case
    for case in reversed(smallest_of_each_kind())
    if OPERATIONS[case.operation].is_explained()
}


@pytest.mark.parametrize("case", EXPLAINED.values(), ids=lambda case: case.id)
def test_explain_obeys_the_flag_and_says_the_same(case, capsys):
    files = map(str, case.paths(SUITE.folder))
    command = ["explain", case.operation, *files, *case.options, "--at", "0,0"]
    assert main(command) == 0
    by_twins = capsys.readouterr().out
    with calls() as ran:
        assert main(["--definitions", *command]) == 0
    assert capsys.readouterr().out == by_twins
    assert fast_code(ran) == set()


@pytest.mark.parametrize("options", [["--stack"], ["--blend"], []], ids=str)
@pytest.mark.parametrize("image", [b"P1 2 2 0 1 1 1", b"P2 2 2 255 0 9 99 7"], ids=["1", "8"])
def test_the_report_of_training_obeys_the_flag(tmp_path, image, options):
    (page := tmp_path / "page.pnm").write_bytes(image)
    command = ["train", str(page), str(page), str(tmp_path / "out.filter"), "--force", *options]
    with calls() as by_definitions:
        assert main(["--definitions", *command]) == 0
    with calls() as by_twins:
        assert main(command) == 0
    assert fast_code(by_definitions) == set() != fast_code(by_twins)
    assert not {"pattern_at", "level_pattern_at"} & {name for _, name in by_twins}


@pytest.mark.parametrize("operation", [Glf(), GuardedGlf(passes=1)], ids=["glf", "guarded"])
def test_near_ties_are_settled_by_the_definitions_too(operation):
    page = Dice("ties").document(48, 24, 0.05)
    right = operation.run(Job(), page)
    with calls() as ran:
        assert answer_following(operation, page, {1: right}.get, definitions=True) == right
    assert fast_code(ran) == set()

    def on_odd_places(x, y, gain, loss):
        return (x + y) % 2 and loss < operation.threshold * gain

    steered = [gain_loss_pass(operation, page, page, on_odd_places, how) for how in (False, True)]
    assert steered[0] == steered[1] != page


def test_the_flag_chooses_who_answers_the_fuzzer(tmp_path):
    program = f"{Path(sys.executable).as_posix()} -m reference"
    command = ["conformance", "fuzz", "--impl", program, "--only", "counts", "--runs", "1"]
    for flag in [], ["--definitions"]:
        with calls() as ran:
            assert main([*flag, *command, "--out", str(tmp_path)]) == 0
        assert ("fast/event_rows.py" in fast_code(ran)) == (not flag)
