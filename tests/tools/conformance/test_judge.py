"""judge.c, which needs no Python, gives the verdicts that the runner gives."""

import subprocess
from hashlib import sha256

import pytest

from reference.formats.filter_file import parse_filter
from reference.formats.netpbm import read_netpbm, write_pgm
from reference.image import as_graymap
from reference.tools.conformance.implementations import Ending
from reference.tools.conformance.live.random_files import netpbm
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.runner import Verdict, judge
from reference.tools.conformance.suite import load_suite

SUITE = load_suite()


@pytest.fixture(scope="module")
def compiled(tool, tmp_path_factory):
    program = tmp_path_factory.mktemp("judge") / "judge"
    flags = "-std=c99 -pedantic -Wall -Wextra -Werror"
    tool("cc", *flags.split(), "-o", program, SUITE.folder / "judge.c")
    return program


@pytest.fixture
def passes(compiled, tmp_path):
    """Whether judge.c passes an output."""

    def run(rule, name, output, *answer):
        (tmp_path / name).write_bytes(output)
        command = [compiled, rule, "0", tmp_path / name, *answer]
        status = subprocess.run(command, capture_output=True).returncode
        assert status in (0, 1)
        return status == 0

    return run


@pytest.fixture
def both_pass(passes):
    """Whether an output passes a small case. The judge and the runner must agree."""

    def run(case, output):
        bounds = [SUITE.folder / name for name in (case.lowest, case.highest) if name]
        rule, answer = ("between", bounds) if bounds else (case.compare, [case.canonical])
        verdict = passes(rule, case.output, output, *answer)
        assert verdict == (judge(SUITE, case, Ending(0, output)).verdict == Verdict.PASSED), output
        return verdict

    return run


def answered(name):
    (case,) = SUITE.only([name]).cases
    return case, SUITE.read(case, case.expected)


@pytest.mark.parametrize("size", [0, 1, 55, 56, 63, 64, 119, 120, 70_000])
def test_the_hash_is_sha_256(passes, size):
    data = Dice("hash").data(size)
    assert passes("bytes", "out", data, sha256(data).hexdigest())
    assert not passes("bytes", "out", data + b"\0", sha256(data).hexdigest())


@pytest.mark.parametrize(
    ("kind", "maxval", "channels"),
    [(1, 1, 1), (2, 9, 1), (3, 1000, 3), (5, 65535, 1), (6, 255, 3), (7, 99, 2), (7, 65535, 4)],
)
def test_an_image_may_be_in_any_netpbm_form(passes, kind, maxval, channels):
    dice = Dice("forms")
    data = netpbm(dice, dice.greys(13, 9), kind, maxval, channels)
    wanted = sha256(write_pgm(as_graymap(read_netpbm(data)))).hexdigest()
    assert passes("pixels", "out.pgm", data, wanted)
    assert not passes("pixels", "out.pgm", data[: len(data) - 9], wanted)


def test_a_bilevel_image_may_be_grey_or_have_any_padding(both_pass):
    case, answer = answered("context/one-column")
    header, raster = answer[:-150], answer[-150:]
    grey = write_pgm(as_graymap(read_netpbm(answer)))
    assert both_pass(case, header + bytes(byte | 0x55 for byte in raster))
    assert both_pass(case, answer.replace(b"\n", b" # mine\n", 1) + b"\n")
    assert both_pass(case, grey)
    assert not both_pass(case, grey.replace(b"\xff", b"\xfe", 1))
    assert not both_pass(case, answer + answer)


@pytest.mark.parametrize("name", ["blend-lopsided", "blend-grey", "blend-one-pixel", "blend-row"])
def test_a_filter_may_be_written_in_any_way(both_pass, name):
    case, answer = answered(f"train/{name}")
    function, head = parse_filter(answer.decode()).function, answer.partition(b"rings")[0]
    on_set = [f"{b:0{function.arity}b}" for b in function.on_set()][::-1]

    def listing(patterns):
        words = ["default off # all of it\r\nexcept", str(len(patterns)), *patterns]
        return head.replace(b"filter 2", b"filter\t1") + " ".join(words).encode()

    assert both_pass(case, answer)
    assert both_pass(case, listing(on_set))
    assert not both_pass(case, listing(on_set[1:]))
    assert not both_pass(case, listing(on_set + on_set[:1] * 2))


def test_a_table_may_have_any_spacing(both_pass):
    case, answer = answered("counts/two-line-frame")
    assert both_pass(case, answer.replace(b" ", b" \t").replace(b"\n", b" \r\n ") + b"\n")
    assert both_pass(case, answer.rstrip())
    assert not both_pass(case, answer.replace(b"\n", b" ", 1))
    assert not both_pass(case, answer.replace(b"\n", b"\n\n", 1))


@pytest.mark.parametrize("name", ["coplanar/grey-row", "coplanar/flat-grey"])
def test_a_coplanar_pixel_may_be_rounded_either_way_but_no_further(both_pass, name):
    case, _ = answered(name)
    lowest, highest = (SUITE.read(case, bound) for bound in (case.lowest, case.highest))
    assert both_pass(case, lowest) and both_pass(case, highest)
    assert (lowest == highest) == ("flat" in name)
    for bound, step in (lowest, -1), (highest, 1):
        for at in range(len(bound) - 9, len(bound)):
            assert not both_pass(case, bound[:at] + bytes([bound[at] + step]) + bound[at + 1 :])


def test_a_coplanar_failure_names_the_estimate():
    case, answer = answered("coplanar/flat-grey")
    found = judge(SUITE, case, Ending(0, answer[:-1] + bytes([179]))).difference.message
    assert found.startswith("pixel 5,4 is 179, not 180: that is 1.000 from the estimate 180.000 (")


@pytest.mark.parametrize(
    "name", ["train/blend-lopsided", "train/blend-tie-from-above", "decompose/paper*", "glf/frame"]
)
def test_the_two_agree_on_damaged_outputs(both_pass, name):
    case, dice = SUITE.only([name]).cases[0], Dice(name)
    answer, verdicts = SUITE.read(case, case.expected), set()
    for _ in range(40):
        at, new = dice.between(0, len(answer)), dice.pick([b"", b" ", b"\n", b"0", b"1", b"#"])
        verdicts.add(both_pass(case, answer[:at] + new + answer[at + dice.between(0, 1) :]))
    assert verdicts == {True, False}
