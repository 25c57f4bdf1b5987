"""Our C version, which shares no code with the Python, and JBIG-KIT pass the suite."""

import json
import shlex
from collections import Counter
from pathlib import Path
from subprocess import check_output

import inkspec
import pytest

from reference.tools.cli.main import main
from reference.tools.conformance.generators.boolean import DIAMOND
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.suite import load_suite
from tests.scripts.traces import COMMANDS, FOLDER

HERE = Path(__file__).parent


def verdicts(folder, command, *options):
    """The ids under each verdict, of a run that must conform."""
    report = folder / "report.json"
    arguments = [
        "--impl",
        shlex.join(map(str, command)),
        "--json",
        report,
        "--out",
        folder,
        *options,
    ]
    assert main(["conformance", "run", *map(str, arguments)]) == 0
    return {case["id"]: case["verdict"] for case in json.loads(report.read_text())["cases"]}


@pytest.fixture(scope="module")
def c_version(tool, tmp_path_factory):
    program, flags = tmp_path_factory.mktemp("c") / "mine", "-std=c11 -O2 -Wall -Wextra -Werror"
    tool("cc", *flags.split(), "-o", program, *sorted(HERE.glob("c/*.c")), "-lm")
    return program


def test_the_c_version(c_version, tmp_path, capsysbinary):
    """`.ci/suite` gives it every case."""
    program = c_version
    sample = [case.id for case in load_suite().only([], quick=True).cases[::13]]
    found = verdicts(tmp_path, [program], *(word for one in sample for word in ("--only", one)))
    assert found == dict.fromkeys(sample, "passed")
    fuzz = ["conformance", "fuzz", "--runs", "72", "--impl", str(program), "--out", str(tmp_path)]
    assert main(fuzz) == 0
    for name in "code-qm", "encode", "glf":
        words = [FOLDER / w if (FOLDER / w).is_file() else w for w in COMMANDS[name].split()]
        assert check_output([program, "trace", *words]) == (FOLDER / f"{name}.tsv").read_bytes()
    for line in "glf --threshold 1 --passes 3", "encode --two-line --stripe 9 --rows 20-30":
        name, *options = line.split()
        words = ["trace", name, str(load_suite().folder / "inputs/page.pbm"), *options]
        capsysbinary.readouterr()
        assert main(words) == 0
        assert check_output([program, *words]) == capsysbinary.readouterr().out


@pytest.mark.parametrize("shape", ["3x3", "x....../..xx..x/.x.....", DIAMOND])
def test_grey_filters_on_bit_planes_agree_with_the_c_version(c_version, tmp_path, shape):
    """The image has two bands. The C version uses no decomposition here."""
    dice, paths = Dice(shape), [tmp_path / name for name in ("f.filter", "in.pgm", "out.pgm")]
    chosen, image = dice.filter(shape, grey=True), dice.greys(301, 230)
    inkspec.save(chosen, paths[0])
    inkspec.save(image, paths[1])
    check_output([c_version, "apply", *paths])
    assert inkspec.apply(chosen, image) == inkspec.load(paths[2])


@pytest.mark.slow
def test_jbigkit(tool, tmp_path):
    tool.require("sh", "pbmtojbg", "pbmtojbg85", "jbgtopbm")
    known, only = HERE / "jbigkit_known_failures.txt", ["--only", "encode", "--only", "decode"]
    found = verdicts(tmp_path, ["sh", HERE / "jbigkit.sh"], "--known-failures", known, *only)
    tally = Counter(found.values())
    assert tally.keys() == {"passed", "known failure"}
    assert tally["known failure"] == 72
