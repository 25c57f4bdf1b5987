"""The suite itself: its cases, its manifest, and the rule that admits a case."""

import json
import re
from pathlib import Path

import pytest

from reference.context import gain_loss
from reference.context.statistics import COMPRESSION_TEMPLATE, count_contexts
from reference.errors import InputError
from reference.image import Graymap
from reference.tools.cli.main import main
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.scans import SCAN_IDS
from reference.tools.conformance.live.trials import TRIALS
from reference.tools.conformance.suite import (
    MANIFEST,
    Suite,
    load_suite,
    parse_manifest,
    write_manifest,
)
from reference.tools.operations.context import Glf
from reference.tools.operations.grey import Binarize, Coplanar
from tests.helpers import t82
from tests.scripts.suite.admission import InadmissibleError, admit
from tests.scripts.suite.generate import RELEASED, differences, generate

SUITE = load_suite()
HERE = Path(__file__).parent


def test_a_fresh_generation_of_some_cases_equals_the_committed_files(tmp_path):
    """`.ci/goldens` generates all the small cases."""
    generate(tmp_path, quick=True, globs=["*/blank"])
    assert differences(tmp_path) == [], "run python -m tests.scripts.suite.generate"


def test_this_package_passes_every_small_case(tmp_path, capsys):
    assert main(["conformance", "run", "--quick", "--out", str(tmp_path)]) == 0
    assert capsys.readouterr().out.endswith(
        f"in all     {len(SUITE.only([], quick=True).cases)} passed\n"
    )


def test_every_operation_has_small_and_large_cases():
    assert len(SUITE.cases) >= 200
    for large in False, True:
        assert {case.operation for case in SUITE.cases if case.large == large} == set(TRIALS)
    assert {name.partition("/")[0] for name in SCAN_IDS} == set(TRIALS)


def test_every_later_case_has_small_ones_that_tell_whether_it_is_offered():
    assert all(SUITE.feature_probes(case) for case in SUITE.cases if case.feature)
    assert all(case.edition > 1 for case in SUITE.cases if case.feature or case.large)


def test_quick_takes_the_large_cases_that_are_tiny_and_needs_no_lzma_for_them():
    quick = {case.id: case for case in SUITE.only([], quick=True).cases}
    assert "coplanar/big-touchy" in quick
    assert "glf/big-wide" not in quick
    assert all((SUITE.folder / name).is_file() for case in quick.values() for name in case.sha256)


def test_no_released_id_is_ever_dropped():
    """Users keep ids in their lists of known failures."""
    assert {case.id for case in SUITE.cases} | SUITE.retired.keys() >= RELEASED.keys()


def test_every_case_names_a_clause_of_the_spec():
    spec = (HERE.parents[2] / "docs/spec.md").read_text(encoding="utf-8")
    assert {case.clause for case in SUITE.cases} <= set(re.findall(r"\*\*(\d+\.\d+)\b", spec))


def test_the_standards_own_bytes_are_among_the_goldens():
    (case,) = SUITE.only(["code/qm-t82*"]).cases
    assert SUITE.read(case, case.expected) == t82.CODE


def test_a_changed_file_is_noticed(tmp_path):
    case = SUITE.cases[0]
    (tmp_path / "inputs").mkdir()
    (tmp_path / case.inputs[0]).write_bytes(SUITE.read(case, case.inputs[0]) + b" ")
    with pytest.raises(InputError, match="does not match"):
        Suite(tmp_path, [case]).read(case, case.inputs[0])


def test_a_damaged_packed_file_is_refused(tmp_path):
    (case,) = SUITE.only(["convert/big-alpha"]).cases
    name = case.inputs[0] + ".xz"
    (tmp_path / "inputs").mkdir()
    (tmp_path / name).write_bytes((SUITE.folder / name).read_bytes()[:-20])
    with pytest.raises(InputError, match="corrupt"):
        Suite(tmp_path, [case]).read(case, case.inputs[0])


@pytest.mark.parametrize(
    "change",
    [
        {"id": "../outside"},
        {"output": "/outside"},
        {"inputs": "a"},
        {"inputs": [[]]},
        {"options": [1]},
        {"sha256": {}},
        {"compare": "roughly"},
        {"expected": None},
        {"lowest": "../outside"},
        {"stored": {"../outside": "plain"}},
        {"surplus": 1},
    ],
)
def test_a_malformed_case_is_refused(change):
    manifest = json.loads(write_manifest(Suite(HERE, SUITE.cases[:1])))
    manifest["cases"][0].update(change)
    with pytest.raises(InputError, match="case 1 is malformed"):
        parse_manifest(json.dumps(manifest))


@pytest.mark.parametrize(
    "text", ["", "[]", "[" * 10**5, "1" * 5000, '{"format": 2, "cases": []}'], ids=len
)
def test_a_malformed_manifest_is_refused(tmp_path, text):
    (tmp_path / MANIFEST).write_text(text)
    with pytest.raises(InputError, match=MANIFEST):
        load_suite(tmp_path)


def test_a_gain_loss_decision_on_the_edge_is_not_admitted():
    page = Dice("edge").document(30, 12, 0.05)
    counts, decisions = count_contexts(page, COMPRESSION_TEMPLATE), gain_loss.candidates(page)
    gains = [
        (loss, gain_loss.gain(counts, gain_loss.changed_events(page, x, y)))
        for x, y, loss in decisions
    ]
    lowest = min(loss / gain for loss, gain in gains if gain > 0)
    assert admit(Glf(), page) >= 0.001
    with pytest.raises(InadmissibleError):
        admit(Glf(threshold=lowest), page)


def test_a_coplanar_pixel_balanced_between_two_sides_is_not_admitted():
    ridge = Graymap([[0] * 6 + [100] + [200] * 6])
    with pytest.raises(InadmissibleError, match="unstable"):
        admit(Coplanar(window="7x1", iterations=200), ridge)


def test_a_threshold_that_is_nearly_a_tie_is_not_admitted():
    with pytest.raises(InadmissibleError):
        admit(Binarize(method="niblack", k=0.00001), Graymap([[1, 2, 3]]))
