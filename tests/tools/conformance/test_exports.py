"""An export is whole, and stays so in another repository and on any system."""

import csv
import json
import lzma
import re
import subprocess
import sys
from hashlib import sha256

import pytest

from reference.coding import mq_states, qm_states
from reference.coding.prediction_table import DEFAULT_TABLE
from reference.tools.conformance.suite import MANIFEST, load_suite
from tests.scripts.suite.generate import NEW_EDITION, ROOT, VERSION

SUITE = load_suite()
SOME = [
    f"--only={name}"
    for name in ("glf/page", "glf/refuse-grey", "coplanar/grey-row", "train/big-strips")
]
RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*\.", re.IGNORECASE)


def contents(folder):
    """Each file's bytes, and None for each folder."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None
        for path in folder.rglob("*")
    }


def rows(folder):
    with (folder / "cases.tsv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def test_a_packed_export_is_the_whole_folder_in_under_10_mb(conformance, tmp_path):
    assert conformance("export", tmp_path / "packed", "--packed")[0] == 0
    files = contents(tmp_path / "packed")
    assert sum(len(data or b"") for data in files.values()) < 10_000_000
    assert files.pop(".gitattributes") and files.pop(".gitignore")
    spec = files.pop("spec.md").decode()
    assert all(f"**{case.clause}" in spec for case in SUITE.cases) and "](" not in spec
    assert files.items() ^ contents(SUITE.folder).items() == set()
    assert files["VERSION"].decode() == f"inkspec {VERSION}, edition {NEW_EDITION} of the suite\n"
    assert files["LICENSE"].decode() == (ROOT / "LICENSE").read_text(encoding="utf-8")
    assert "sh test.sh" in conformance("check", tmp_path / "packed")[1]


def test_the_tables_are_those_of_the_coders():
    for name, coder in ("qm", qm_states), ("mq", mq_states):
        lines = (SUITE.folder / f"tables/{name}-states.tsv").read_text().splitlines()[1:]
        found = [tuple(map(int, line.split("\t"))) for line in lines]
        wanted = [(s.lps_size, s.after_lps, s.after_mps, s.switch) for s in coder.STATES]
        assert found == [(number, *state) for number, state in enumerate(wanted)]
    assert (SUITE.folder / "tables/prediction.bin").read_bytes() == DEFAULT_TABLE


def test_every_path_suits_windows_and_disks_that_ignore_case():
    outputs = [f"outputs/{case.id}.status" for case in SUITE.cases]
    paths = {*contents(SUITE.folder), *outputs, *(n for c in SUITE.cases for n in c.sha256)}
    assert len({path.lower() for path in paths}) == len(paths)
    assert [path for path in paths if not re.fullmatch(r"[-./\w]{1,90}", path, re.ASCII)] == []
    assert [path for path in paths if any(map(RESERVED.fullmatch, path.split("/")))] == []


@pytest.mark.parametrize("options", [None, [], ["--packed"]], ids=["ours", "plain", "packed"])
def test_a_harness_finds_every_case_and_file_in_one_way(conformance, tmp_path, options):
    folder = SUITE.folder if options is None else tmp_path / "cases"
    if options is not None:
        conformance("export", folder, *SOME, *options)
    manifest = json.loads((folder / MANIFEST).read_text())
    cases = {case["id"]: case for case in manifest["cases"] + manifest["packed"]}
    assert {row["id"] for row in rows(folder)} == cases.keys()
    assert len(cases) == (len(SUITE.cases) if options is None else len(SOME))
    assert all({*case["stored"].values()} == {"plain"} for case in manifest["cases"])
    for case in cases.values():
        assert case["stored"].keys() == case["sha256"].keys()
        for name, form in case["stored"].items():
            there = (folder / name).is_file(), (folder / f"{name}.xz").is_file()
            assert there == (form == "plain", form == "xz")
            assert form != "hash" or (name == case["expected"] and case["canonical"])
            if form == "xz" and options:
                data = lzma.decompress((folder / f"{name}.xz").read_bytes())
                assert sha256(data).hexdigest() == case["sha256"][name]


@pytest.mark.parametrize(
    "options",
    [
        pytest.param(SOME, id="plain"),
        pytest.param([*SOME, "--packed"], id="packed"),
        pytest.param(["--quick"], id="all quick", marks=pytest.mark.slow),
        pytest.param(["--packed"], id="all packed", marks=pytest.mark.slow),
    ],
)
def test_an_export_survives_a_commit_and_a_clone(conformance, tmp_path, tool, options):
    tool.require("git", "sh")
    theirs, clone = tmp_path / "theirs", tmp_path / "clone"
    conformance("export", theirs / "goldens", *options)
    (theirs / ".gitattributes").write_text("* text eol=crlf\n")
    (theirs / ".gitignore").write_text("*.bin\n*.xz\n*.pbm\noutputs/\n")
    settings = "core.autocrlf=true", "user.name=a", "user.email=a@example.org", "commit.gpgsign=0"
    git = ["git", *(word for setting in settings for word in ("-c", setting))]
    for command in ["init"], ["add", "."], ["commit", "-m", "Add"], ["clone", ".", clone]:
        tool(*git, "-C", theirs, *command)
    assert contents(clone / "goldens").items() ^ contents(theirs / "goldens").items() == set()
    if options == SOME:
        script = [tool.path("sh"), "run.sh", sys.executable, "-m", "reference"]
        subprocess.run(script, cwd=clone / "goldens", check=True)
        assert conformance("check", clone / "goldens")[1].endswith(f" {len(SOME)} passed\n")
        assert tool(*git, "-C", clone, "status", "--porcelain") == b""
