"""What was right for the first edition of the suite stays right."""

import json
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from reference.tools.conformance import checking
from reference.tools.conformance.suite import load_suite

INKSPEC = f"{shlex.quote(sys.executable)} -m reference"
OLD = f'case "$*" in *"--coder mq"*) exit 2;; esac; {INKSPEC} "$@"'
LAZY = f'case "$*" in *big-*|*refuse*) exit 2;; esac; {INKSPEC} "$@"'


def tally(result):
    return result[0], result[1].split("in all")[1].splitlines()[0].strip()


def test_a_program_older_than_a_feature_may_refuse_it(conformance):
    arguments = "run", "--only", "code/*mq*", "--only", "code/default", "--quick"
    status, text = tally(conformance(*arguments, script=OLD))
    assert (status, text.split(", ")[0], text.endswith("not offered")) == (0, "1 passed", True)


def test_no_case_counts_of_a_feature_that_is_not_offered(conformance):
    takes_a_value = 'case "$*" in *"--blend --stack") exit 0;; *"--blend --red"*) exit 1;; esac'
    only = "--only", "train/refuse-blend-stack", "--only", "train/refuse-blend-reduced"
    older, newer = f"{takes_a_value}; exit 2", f"{takes_a_value}; exit 0"
    assert tally(conformance("run", *only, script=older)) == (1, "2 not offered")
    assert tally(conformance("run", *only, script=newer)) == (1, "2 failed")


def test_the_refusals_of_a_feature_that_is_not_offered_are_no_passes(conformance):
    status, text = tally(conformance("run", "--only", "decode-jbig2/refuse*", script="exit 2"))
    assert (status, "passed" in text) == (1, False)
    assert tally(conformance("run", "--only", "guarded-glf/refuse-grey", script=LAZY))[0] == 0


@pytest.mark.slow
def test_a_feature_that_is_offered_cannot_be_refused_in_part(conformance, tmp_path):
    status, text = conformance("run", "--only", "code/big-mq-long", script=LAZY)
    assert (status, "exit status 2 on valid input" in text) == (1, True)
    assert tally(conformance("fuzz", "--only", "guarded-glf", "--runs", 1, script="exit 2")) == (
        1,
        "1 not offered",
    )
    (tmp_path / "page.pbm").write_text("P1 2 1 0 1")
    scan = "run", "--scan", tmp_path / "page.pbm", "--only", "guarded-glf"
    assert tally(conformance(*scan, script="exit 2")) == (1, "1 not offered")
    choosy = f'[ $(wc -c < "$2") -lt 9 ] && [ "${{2##*/}}" = page.pbm ] && exit 2; {INKSPEC} "$@"'
    assert tally(conformance(*scan, script=choosy)) == (1, "1 failed")


def test_an_export_brings_the_cases_that_tell_whether_a_feature_is_offered(
    conformance, tmp_path, tool
):
    tool.require("sh")
    folder, chosen = tmp_path / "cases", ["--only", "decode/big-padded"]
    conformance("export", folder, *chosen)
    subprocess.run(["sh", "run.sh", "sh", "-c", "exit 2"], cwd=folder, check=True)
    assert tally(conformance("check", folder, *chosen)) == (1, "1 not offered")
    other = next(path for path in folder.glob("outputs/*/*.status") if "big" not in path.name)
    other.write_text("0")
    assert tally(conformance("check", folder, *chosen)) == (1, "1 failed")


def test_a_glob_of_known_failures_lets_a_later_case_pass(conformance, tmp_path):
    known, script = tmp_path / "known", 'echo P2 2 1 255 7 200 > "$3"'
    arguments = "run", "--known-failures", known, "--only", "convert/big-comment"
    known.write_text("convert/*co*")
    result = conformance(*arguments, "--only", "convert/colour", script=script)
    assert tally(result) == (0, "1 passed, 1 known failure")
    result = conformance(*arguments, "--only", "convert/comments", script=script)
    assert tally(result) == (1, "1 passed, 1 unexpected pass")
    known.write_text("convert/big-comment")
    assert tally(conformance(*arguments, script=script)) == (1, "1 unexpected pass")


@pytest.fixture
def released_export(tmp_path):
    """The manifest is as the first release exported it. `check` needs none of its inputs."""
    folder, suite = tmp_path / "released", load_suite()
    (folder / "outputs").mkdir(parents=True)
    shutil.copyfile(Path(__file__).with_name("released_manifest.json"), folder / "manifest.json")
    for entry in json.loads((folder / "manifest.json").read_text())["cases"]:
        (case,) = suite.only([entry["id"]]).cases
        output = folder / "outputs" / (case.id + Path(case.output).suffix)
        output.parent.mkdir()
        output.with_suffix(".status").write_text("0" if case.expected else "2")
        if case.expected:
            output.write_bytes(suite.read(case, case.expected))
    return folder


def test_a_folder_exported_by_the_first_release_is_still_checked(conformance, released_export):
    assert tally(conformance("check", released_export)) == (0, "3 passed")


def test_a_retired_id_stays_valid(conformance, released_export, tmp_path, monkeypatch):
    suite = load_suite()
    cases = [case for case in suite.cases if case.id != "glf/page"]
    later = replace(suite, cases=cases, retired={"glf/page": "its ruling changed"})
    monkeypatch.setattr(checking, "load_suite", lambda: later)
    (tmp_path / "known").write_text("glf/page")
    lists = "--known-failures", tmp_path / "known", "--only", "glf/page", "--only", "code/default"
    assert tally(conformance("run", *lists)) == (0, "1 passed")
    assert tally(conformance("check", released_export, *lists)) == (0, "1 passed")
