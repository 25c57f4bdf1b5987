"""The fuzzer and `--scan`, where no margin is kept."""

import re
import shlex
import sys
from pathlib import Path
from unittest.mock import patch

import inkspec
import pytest

from reference import coplanar
from reference.context.gain_loss import is_worth_flipping
from reference.fast import event_table
from reference.formats.images import read_page
from reference.image import Graymap, crop, to_level
from reference.tools.conformance.checking import check
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.scans import SCAN_IDS
from reference.tools.conformance.live.trials import TRIALS, Draw
from reference.tools.conformance.near_ties import answer_following
from reference.tools.operations.context import Glf
from reference.tools.operations.grey import Binarize, Coplanar
from reference.tools.operations.job import Job
from reference.window import Window

pytestmark = pytest.mark.filterwarnings("ignore::inkspec.InkspecWarning")

SCAN = Path(__file__).parents[3] / "docs/pictures/scan.png"


def test_the_fuzzer_finds_no_difference_between_the_twins_and_the_definitions(conformance):
    status, text = conformance("fuzz", "--runs", 85)
    assert (status, text.splitlines()[-1]) == (0, "in all     85 passed, 4 not offered")


def test_the_fuzzer_stops_asking_for_what_is_not_offered(conformance):
    status, text = conformance("fuzz", "--only", "context", "--runs", 1000, script="exit 3")
    assert status == 1
    assert "in all     1 not offered" in text


def test_no_run_is_spent_on_a_feature_that_is_declined(conformance, tmp_path):
    log = shlex.quote(str(tmp_path / "declined"))
    script = f'case "$*" in *image-*" mq") echo >> {log};; esac\n'
    script += 'case "$*" in *" mq") exit 3;; esac\n'
    script += f'{shlex.quote(sys.executable)} -m reference "$@"'
    status, text = conformance("fuzz", "--only", "code", "--runs", 12, script=script)
    assert (status, text.splitlines()[-1]) == (0, "in all     12 passed, 1 not offered")
    assert len((tmp_path / "declined").read_text()) == 1


def test_the_fuzzer_shrinks_a_disagreement(conformance, tmp_path):
    status, text = conformance("fuzz", "--only", "context", script='cp "$2" "$3"')
    (smallest,) = tmp_path.glob("failures/context/*/inputs/*.pbm")
    page = read_page(smallest).image
    assert status == 1
    assert "inkspec explain context" in text
    assert page.width * page.height <= 20


def test_the_fuzzer_tries_strips_and_sparse_pages_and_any_size_asked_for(conformance):
    pages = [TRIALS["encode"](Draw(f"{seed}")).images[0] for seed in range(100)]
    assert any(page.width >= 1000 > 10 > page.height for page in pages)
    assert any(page.height >= 1000 > 10 > page.width for page in pages)
    assert any(min(page.width, page.height) >= 300 and page.ink() < 5000 for page in pages)
    small_only = '[ $(wc -c < "$2") -gt 100000 ] && exit 3; exit 1'
    arguments = "fuzz", "--only", "encode", "--runs", 3, "--size"
    assert "1 not offered" in conformance(*arguments, "2480x3508", script=small_only)[1]
    for size in "A4", "0x9", "99999x99999":
        assert conformance(*arguments, size)[0] == 2


@pytest.mark.slow
def test_a_scan_meets_every_operation_that_applies(conformance, tmp_path):
    grey, bilevel = tmp_path / "grey.png", tmp_path / "page.png"
    inkspec.save(Dice("scan").scan(20, 14), grey)
    inkspec.save(Dice("scan").document(40, 30), bilevel)
    text = conformance("run", "--scan", grey)[1]
    assert text.endswith(f" {len(SCAN_IDS) - 6} passed, 6 not offered\n")
    assert "NOT OFFERED decompose/scan: this package has only one version" in text
    assert re.search(r"TIME glf/scan +\d.\d+ s, and ours +\d.\d+ s", text)
    assert conformance("run", "--scan", bilevel, "--only", "glf")[1].endswith(" 2 passed\n")
    status, text = conformance("run", "--scan", bilevel, "--only", "coplanar")
    assert (status, "no case matches" in text) == (2, True)
    status, text = conformance("run", "--scan", bilevel, "--only", "glf", script='cp "$2" "$3"')
    assert (status, "inkspec explain glf" in text) == (1, True)


@pytest.mark.parametrize("command", ["fuzz", "run"])
def test_without_a_program_a_wrong_twin_is_found(conformance, tmp_path, monkeypatch, command):
    inkspec.save(Dice("scan").document(40, 30), tmp_path / "page.pbm")
    monkeypatch.setattr(Job, "version_of", lambda job, f: f if job.definitions else lambda p, *_: p)
    scan = ["--scan", tmp_path / "page.pbm"] * (command == "run")
    status, text = conformance(command, *scan, "--only", "glf")
    assert (status, "FAILED glf/" in text, "crashed" in text) == (1, True, False)


@pytest.mark.parametrize(
    "where",
    [{"only": "coplanar/big-touchy"}, {"only": "*/scan-passes", "scan": Dice("").scan(9, 8)}],
)
def test_a_coplanar_result_may_round_either_way_but_not_be_a_level_off(where, tmp_path):
    def one_more(image, **options):
        rows = inkspec.coplanar(image, **options).rows
        return Graymap([min(255, value + 1) for value in row] for row in rows)

    def rounding_late(image, passes=1):
        for _ in range(passes):
            image = coplanar.filter_once(image, Window.parse("3x3"), 5)
        return image

    with pytest.raises(AssertionError, match="FAILED") as caught:
        check(coplanar=one_more, out=tmp_path, **where)
    assert "explains" not in str(caught.value)
    with patch.object(coplanar, "to_level", lambda value: to_level(value - 0.3)):
        image = where.get("scan", Dice("").scan(9, 8))
        assert rounding_late(image) != inkspec.coplanar(image)
        assert check(coplanar=rounding_late, **where).conforms


def test_a_function_for_grey_images_is_checked_on_a_bilevel_scan_too(tmp_path):
    page = Dice("scan").document(20, 10)
    with pytest.raises(AssertionError, match="FAILED binarize/scan"):
        check(glf=inkspec.glf, binarize=lambda image, **_: None, scan=page, out=tmp_path)


def biased_glf(bias):
    """The filter, with every gain off by so many bits."""

    def glf(page, threshold=0.3, passes=1):
        def decide(x, y, gain, loss):
            return is_worth_flipping(gain + bias, loss, threshold)

        for _ in range(passes):
            page = event_table.filter_once(page, threshold, decide=decide)
        return page

    return glf


@pytest.mark.slow
def test_a_near_tie_on_a_real_page_is_told_from_a_bug(tmp_path):
    page = crop(inkspec.load(SCAN), 0, 0, 2000, 700)
    report = str(check(glf=biased_glf(0.0019), scan=page))
    assert "NEAR TIE glf/scan" in report
    assert report.endswith("in all     2 passed")
    with pytest.raises(AssertionError, match="FAILED glf/scan"):
        check(glf=biased_glf(0.1), scan=page, only="glf/scan", out=tmp_path)


def test_a_wrong_early_pass_is_not_excused_by_a_right_last_one():
    page = Dice("passes").document(60, 40, 0.05)
    results = {1: page, 2: inkspec.glf(page)}
    assert answer_following(Glf(passes=2), page, results.get) is None


def test_only_an_unstable_coplanar_pixel_may_fall_either_way():
    ridge, operation = (
        Graymap([[0] * 6 + [100] + [200] * 6]),
        Coplanar(window="7x1", iterations=200),
    )
    right = inkspec.coplanar(ridge, window="7x1", iterations=200).rows[0]
    for x, is_excused in (6, True), (0, False):
        got = Graymap([right[:x] + bytes([right[x] + 9]) + right[x + 1 :]])
        assert (answer_following(operation, ridge, {1: got}.get) == got) == is_excused


@pytest.mark.parametrize(("k", "is_excused"), [(0.00001, True), (0.1, False), (0.0, False)])
def test_only_a_value_nearly_at_its_threshold_may_fall_either_way(k, is_excused):
    image, operation = Graymap([[1, 2, 3]]), Binarize(method="niblack", k=k)
    got = inkspec.binarize(image, method="niblack", k=k)
    got.flip(1, 0)
    assert (answer_following(operation, image, {1: got}.get) == got) == is_excused
