"""test.sh, which needs no Python, gives the verdicts that the runner gives."""

import os
import re
import shlex
import subprocess

import pytest

from reference.tools.conformance.implementations import Program
from reference.tools.conformance.live.trials import TRIALS
from reference.tools.conformance.runner import Verdict, run_cases
from reference.tools.conformance.suite import load_suite
from tests.foreign.planted.__main__ import build

SUITE = load_suite()


@pytest.fixture
def test_sh(tool, tmp_path):
    """Run test.sh in a folder with a space in its name, and give its status and all it printed."""
    tool.require("sh", "awk", "cc", "xz")
    (folder := tmp_path / "their work").mkdir()

    def run(*arguments, shell=None, **variables):
        command = [shell or tool.path("sh"), SUITE.folder / "test.sh", *arguments]
        variables = os.environ | {"TMPDIR": str(folder)} | variables
        done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)
        assert {path.name for path in folder.iterdir()} <= {"inkspec-failures"}
        return done.returncode, done.stderr + done.stdout

    return run


@pytest.mark.parametrize(
    ("only", "script", "status", "printed"),
    [
        ("glf/blank", 'cp "$2" "$3"', 0, "in all     1 passed"),
        ("glf/page", 'cp "$2" "$3"', 1, "found    pixel 7,"),
        ("glf/blank", 'mv "$2" "$3"', 1, "the program changed inputs/blank.pbm"),
        ("glf/refuse-grey", ': > "$3"; exit 2', 1, "left an output behind"),
        ("glf/blank", "exit 3", 1, "No case passed"),
        ("glf/[pr][ae]*[ey]", 'case "$2" in *.pgm) exit 2;; esac; exit 3', 1, "Only refusals"),
        ("decode/big-padded", '[ "$2" = "${2#*big-}" ] && exit 2', 1, "1 not offered"),
        ("decode/big-padded", '[ "$2" != "${2#*big-}" ] && exit 2', 1, "exit status 2 on valid"),
    ],
)
def test_the_script_ends_as_the_runner_does(test_sh, conformance, only, script, status, printed):
    found, text = test_sh("--only", only, "sh", "-c", script, "sh", CFLAGS="-O0")
    assert (found, printed in text) == (status, True), text
    found, theirs = conformance("run", "--only", only, script=script)
    assert (found, re.findall("in all .*", theirs)) == (status, re.findall("in all .*", text))


COPY = 'cp "$2" "$3"'
ONLY_GLF = f'[ "$1" = glf ] || exit 3; {COPY}'
TEAM_RUNS = [
    ("--only glf/blank --only context/blank", "", ONLY_GLF, 0, "1 passed, 1 not offered"),
    ("--only glf/blank --only context/blank --require glf", "", ONLY_GLF, 0, "1 not offered"),
    ("--only glf/blank --only context/blank --require context", "", ONLY_GLF, 1, "is required"),
    ("--only glf/blank --only denoise/blank --require denoise", "", ONLY_GLF, 1, "is required"),
    ("--only glf/blank --only train/blend-row --require train", "", ONLY_GLF, 0, "NOT CHECKED"),
    ("--only glf/refuse-grey", "", "exit 2", 0, "Only refusals passed"),
    ("--only glf/page --only glf/blank -x", "", COPY, 1, "stopped at its first failure"),
    ("--only glf/page --only glf/blank", "glf/page # why\r\n", COPY, 0, "1 known failure"),
    ("--only glf/page --only glf/blank", "glf/pa*\nglf/blank", COPY, 1, "UNEXPECTED PASS"),
    ("--only glf/blank", "glf/bla*", COPY, 1, "1 unexpected pass"),
    ("--only glf/blank --only denoise/blank", "denoise/bla*", COPY, 0, "2 passed"),
    ("--only glf/page", "", COPY, 1, "pixel 7,3 is ink, not paper"),
]


@pytest.mark.parametrize(("options", "known", "script", "status", "printed"), TEAM_RUNS)
def test_the_options_for_ci_work_in_both(
    test_sh, conformance, tmp_path, options, known, script, status, printed
):
    options = options.split()
    if known:
        (tmp_path / "known").write_text(known, encoding="utf-8-sig", newline="")
        options += ["--known-failures", tmp_path / "known"]
    ours = test_sh(*options, "sh", "-c", script, "sh", CFLAGS="-O0")
    theirs = conformance("run", *options, script=script)
    for found, text in ours, theirs:
        assert (found, printed in text) == (status, True), text
    assert re.findall("in all .*", ours[1]) == re.findall("in all .*", theirs[1])


@pytest.mark.parametrize("program", ["original-awk", "busybox"])
def test_the_script_needs_no_gnu_tool(test_sh, tool, tmp_path, program):
    """original-awk is the awk of macOS and the BSDs. busybox stands in for every other command."""
    (commands := tmp_path / "bin").mkdir()
    everything = "sh awk cat cut dirname grep mkdir mv rm sed tail timeout tr uniq xz"
    for name in everything.split() if program == "busybox" else ["awk"]:
        (commands / name).symlink_to(tool.path(program))
    how = {"PATH": f"{commands}{os.pathsep}{os.environ['PATH']}", "CFLAGS": "-O0"}
    shell = commands / "sh" if program == "busybox" else None
    only = "--only", "glf/blank", "--only", "decode/padding-*", "--only", "context/blank"
    for options, status in ([], 0), (["--only", "glf/page"], 1), (["--require", "context"], 1):
        found, text = test_sh(*only, *options, "sh", "-c", ONLY_GLF, "sh", shell=shell, **how)
        assert (found, "2 more: the feature padding" in text) == (status, True), text


@pytest.mark.parametrize("fate", ['ln -sf /dev/full "$lost"', ': > "$lost"'])
def test_a_verdict_that_was_not_recorded_fails_the_script(test_sh, fate):
    """The program under test fills the disk, or loses what was recorded before."""
    if not os.path.exists("/dev/full"):
        pytest.skip("this system has no device that is always full")
    script = f'lost="$(dirname "$2")/../verdicts"; {fate}; {COPY}'
    assert test_sh("--only", "glf/blank", "--only", "glf/solid", "sh", "-c", script, "sh")[0] == 2


def test_the_line_that_repeats_a_failure_can_be_pasted(test_sh):
    program = ["sh", "-c", 'cp "$2" "$3" # it\'s wrong', "sh"]
    _, text = test_sh("--only", "glf/page", *program, CFLAGS="-O0")
    assert shlex.split(re.findall("repeat (.*)", text)[0])[:5] == [*program, "glf"]


def test_the_script_names_what_is_declined_once_for_each_operation_and_feature(test_sh):
    only = "--only", "glf/width-?", "--only", "decode/page", "--only", "decode/padding-*"
    _, text = test_sh(*only, "sh", "-c", "exit 3", "sh", CFLAGS="-O0")
    assert re.findall("NOT OFFERED (.*)", text) == [
        "glf/width-7 and 2 more",
        "decode/page",
        "decode/padding-one-byte and 2 more: the feature padding",
    ]


@pytest.mark.parametrize(
    "arguments", [[], ["./missing"], ["--only", "no/such", "true"], ["--require", "no", "true"]]
)
def test_the_script_refuses_a_wrong_call(test_sh, arguments):
    assert test_sh(*arguments)[0] == 2


MISTAKES = {
    "apply": ("1", "15"),
    "costs": ("words", "14"),
    "train": ("1", "21"),
    "decompose": ("words", "22"),
    "coplanar": ("1", "9"),
    "binarize": ("1", "5"),
    "counts": ("1", "20"),
    "context": ("1", "22"),
    "glf": ("1", "26"),
    "guarded-glf": ("words", "21"),
    "denoise": ("words", "15"),
    "code": ("1", "37"),
    "uncode": ("1", "38"),
    "encode": ("words", "6"),
    "decode": ("1", "35"),
    "encode-jbig2": ("1", "39"),
    "decode-jbig2": ("1", "38"),
    "convert": ("1", "40"),
}
"""For each operation, a planted mistake that spoils it: its set and its number."""


@pytest.fixture(scope="module")
def planted(tool, tmp_path_factory):
    tool.require("cc", "patch")
    sets = {name for name, _ in MISTAKES.values()}
    return {name: build(name, tmp_path_factory.mktemp("planted")) for name in sets}


@pytest.mark.slow
def test_the_c_version_passes_large_cases_of_every_rule(test_sh, planted):
    """The test below gives it the quick cases, and `.ci/run` gives the runner all."""
    globs = ["train/big-*many-patterns", "train/big-ties-5x5", "coplanar/big-panels", "*/big-wide"]
    globs += ["counts/big-many-contexts", "encode/big-carries", "decode/big-pairs-1"]
    status, text = test_sh(*(word for glob in globs for word in ("--only", glob)), planted["1"])
    assert (status, text.splitlines()[-1]) == (
        0,
        f"in all     {len(SUITE.only(globs).cases)} passed",
    )


@pytest.mark.slow
@pytest.mark.parametrize("operation", TRIALS)
def test_the_two_fail_the_same_cases_of_a_planted_mistake(test_sh, planted, operation):
    name, number = MISTAKES[operation]
    command = ["env", f"MISTAKE={number}", str(planted[name])]
    quick = operation != "convert"  # Only its large cases have enough colours.
    status, text = test_sh(*["--quick"] * quick, "--only", operation, *command)
    cases = SUITE.only([operation], quick).cases
    outcomes = run_cases(SUITE, cases, Program(" ".join(command), timeout=30))
    failed = [outcome.case.id for outcome in outcomes if outcome.verdict == Verdict.FAILED]
    assert (status, re.findall("^FAILED (.*)", text, re.MULTILINE)) == (1, failed)
    assert f"in all     {len(cases) - len(failed)} passed, {len(failed)} failed" in text
