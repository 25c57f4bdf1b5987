import re
from html.parser import HTMLParser

import pytest

from reference.baselines.smoothing import median
from reference.cli.main import main
from reference.demos import context, noise, samples
from reference.demos.boolean_pages import trained
from reference.demos.findings import Claim
from reference.formats.images import read_page, write_page
from reference.formats.page import Page
from reference.image import Bitmap, Graymap, crop
from reference.metrics import wrong_pixels
from tests.arrays import array


@pytest.mark.parametrize(
    ("checks", "verdict"),
    [
        ([True, True], "holds"),
        ([True, False], "holds in part"),
        ([False], "does not hold"),
        ([], "not measured"),
    ],
)
def test_a_verdict_follows_from_the_checks(checks, verdict):
    assert Claim("", "", checks).verdict == verdict


def test_other_figures_give_another_verdict():
    names = [name for name, _ in context.filtered_pages(Bitmap(1, [0]))]
    scores = dict.fromkeys(names, context.Score(1000, 0, 10))

    def verdicts(ours):
        finding = context.table_3({**scores, "gain-loss 0.3": ours}, "", "")
        return [claim.verdict for claim in finding.claims[1:]]

    assert set(verdicts(context.Score(800, 0, 9))) == {"holds"}
    assert "holds" not in verdicts(context.Score(1000, 0, 11))


def test_a_trained_filter_leaves_under_half_the_wrong_pixels_of_the_median():
    clean, other = samples.clean_page("small-1"), samples.clean_page("small-2")
    noisy = noise.add_ink(clean, 0.1, seed=5)
    result = trained(noise.add_ink(other, 0.1, seed=6), other)(noisy)
    assert 2 * wrong_pixels(result, clean) < wrong_pixels(median(noisy), clean)


def test_noise_is_seeded_and_has_its_stated_rate():
    flat = Graymap([[100] * 200] * 200)
    assert noise.impulses(flat, 0.45, 1) == noise.impulses(flat, 0.45, 1)
    assert noise.impulses(flat, 0.45, 1) != noise.impulses(flat, 0.45, 2)
    assert (array(noise.impulses(flat, 0.45, 1)) != 100).mean() == pytest.approx(0.45, abs=0.01)
    assert array(noise.grain(flat, 5, 1)).std() == pytest.approx(5, abs=0.1)
    assert array(noise.add_ink(Bitmap(200, [0] * 200), 0.1, 1)).mean() == pytest.approx(
        0.1, abs=0.01
    )


def test_turning_is_clockwise():
    assert samples.turned(Bitmap.from_picture("##. ..."), 1) == Bitmap.from_picture(".# .# ..")


def test_the_tour_reports_what_its_files_show(tmp_path, capsys):
    assert main(["demo", "--out", str(tmp_path)]) == 0
    printed = capsys.readouterr().out
    for name in ("boolean", "coplanar", "context"):
        before, after = (read_page(tmp_path / f"{name}-{w}.png").image for w in ("before", "after"))
        assert before != after
    assert read_page(tmp_path / "page.jbg").image == after
    assert f"-> {(tmp_path / 'page.jbg').stat().st_size} bytes" in printed
    assert f"{wrong_pixels(before, after)} pixels changed" in printed
    assert "synthetic" in printed


class Outline(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]


@pytest.mark.parametrize("paper", ["boolean", "coplanar", "context"])
def test_a_report_is_self_contained_and_a_file_name_stays_text(tmp_path, paper):
    scan = tmp_path / '<script>"é&.png'
    write_page(scan, Page(noise.printed(crop(samples.clean_page("bold-1"), 0, 0, 99, 90), 60, 200)))
    assert main(["demo", paper, "--scan", str(scan), "--out", str(tmp_path)]) == 0
    html = (tmp_path / f"{paper}.html").read_text(encoding="utf-8")
    outline = Outline(html)
    assert "script" not in outline.tags
    assert "&lt;script&gt;&quot;é&amp;.png" in html
    assert outline.links
    assert all(link.startswith("data:image/png") for link in outline.links)
    assert len(re.findall(r'<td class="(holds|does-not-hold)', html)) >= 4


@pytest.mark.parametrize("paper", [[], ["boolean"], ["context"]])
@pytest.mark.parametrize("image", [Bitmap(1, [1]), Graymap([[200] * 9] * 3)], ids=["dot", "blank"])
def test_a_scan_without_content_gives_no_traceback(tmp_path, paper, image):
    write_page(tmp_path / "scan.png", Page(image))
    assert main(["demo", *paper, "--scan", str(tmp_path / "scan.png"), "--out", str(tmp_path)]) == 0
