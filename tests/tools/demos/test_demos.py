import base64
import io
import json
import re
import shutil
import sys
from contextlib import nullcontext
from html import unescape
from html.parser import HTMLParser
from pathlib import Path

import inkspec
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image as Pillow
from scipy.ndimage import binary_erosion, median_filter, sobel

from reference import noise
from reference.baselines.smoothing import median
from reference.formats.images import read_page, write_page
from reference.formats.page import Page
from reference.image import Bitmap, Graymap, crop
from reference.metrics import wrong_pixels
from reference.tools.cli.main import main
from reference.tools.demos import samples
from reference.tools.demos.boolean_pages import trained
from reference.tools.demos.folder import RECORD
from reference.tools.demos.papers import boolean_experiments
from reference.tools.demos.pixels import changed_pixel
from reference.tools.demos.results import in_full, recorded
from reference.tools.demos.scan import Scan
from reference.tools.demos.tour import tour
from tests.helpers.arrays import array
from tests.helpers.browser import hidden_sideways, resize

NAME, ESCAPED_NAME = '<script>"é&.png', "&lt;script&gt;&quot;é&amp;.png"
if sys.platform == "win32":  # It allows no < or " in a name.
    NAME, ESCAPED_NAME = "é&amp;.png", "é&amp;amp;.png"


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


@pytest.mark.parametrize(
    ("dpi", "picture", "expected"),
    [
        (100, "###.#. ##..#. ...##.", "#."),
        (150, "#..#.#.. .##.##.#", "#.#."),
        (200, "#.##.. ..#.#. ......", ".##. ...."),
        (200, "#.. #.. ###", "#. ##"),
        (150, "#", "."),
    ],
)
def test_a_reduced_pixel_has_the_colour_that_covers_most_of_it(dpi, picture, expected):
    assert samples.reduced(Bitmap.from_picture(picture), dpi) == Bitmap.from_picture(expected)


def test_the_other_picture_is_another_scene():
    def edges(picture):
        return np.hypot(sobel(array(picture), 0), sobel(array(picture), 1)).ravel()

    assert abs(np.corrcoef(edges(samples.still_life()), edges(samples.landscape()))[0, 1]) < 0.1


def grey(file):
    return np.asarray(Pillow.open(file).convert("L"))


def view_in(path):
    html = path.read_text(encoding="utf-8")
    return json.JSONDecoder().raw_decode(html, html.index('{"left"'))[0]


def explained_pixels(path):
    """From a page of `explain --html`: the last word of the story at each (y, x)."""
    view = view_in(path)
    places = np.ndindex(view["height"], view["width"])
    words = (story.split()[-1] for story in view["stories"])
    return {(view["top"] + y, view["left"] + x): word for (y, x), word in zip(places, words)}


def test_the_tour_reports_what_its_files_show(toured):
    folder, printed = toured
    assert "synthetic" in printed

    def stages(name):
        return [grey(folder / f"{name}-{when}.png") for when in ("before", "after")]

    small = array(samples.clean_page("small-1"))
    thin = array(samples.reduced(samples.busiest_text(samples.clean_page("letter"), 768, 512), 100))
    for name, truth, edge in ("boolean", small, "constant"), ("coplanar", thin, "nearest"):
        noisy, result = stages(name)
        images = noisy, result, median_filter(noisy, 3, mode=edge, cval=255)
        before, after, rival = (((image <= 192) != truth).mean() for image in images)
        assert (
            f"wrong pixels {before:.1%} -> {after:.1%} (the median leaves {rival:.1%})" in printed
        )
        assert after < rival / 2
        assert after < (before / 2 if name == "boolean" else before)

    for name in "boolean", "context":
        (before, after), said = stages(name), explained_pixels(folder / f"{name}-pixels.html")
        assert said == {place: "paper" if after[place] else "ink" for place in said}
        assert any(before[place] != after[place] for place in said)

    said = explained_pixels(folder / "coplanar-pixels.html")
    assert said == {place: str(result[place]) for place in said}

    scan, filtered = stages("context")
    marked = np.asarray(Pillow.open(folder / "context-changes.png").convert("RGB"))
    assert ((marked[..., 2] > marked[..., 0]) == (filtered < scan)).all()
    assert ((marked[..., 2] < marked[..., 0]) == (filtered > scan)).all()
    assert (array(read_page(folder / "page.jbg").image) == (filtered == 0)).all()
    line = r"gain-loss: JBIG (\d+) -> (\d+) bytes \((.*)\), (\d+) pixels changed"
    size, smaller, saved, changed = re.search(line, printed).groups()
    assert int(smaller) == (folder / "page.jbg").stat().st_size < 0.8 * int(size)
    assert saved == f"{int(smaller) / int(size) - 1:.1%}"
    assert int(changed) == (scan != filtered).sum()


def test_the_tour_gives_thin_type_one_coplanar_pass(toured):
    noisy, result = (
        read_page(toured[0] / f"coplanar-{when}.png").image for when in ("before", "after")
    )
    assert inkspec.coplanar(noisy, passes=1) == result
    ink = array(noisy) < 128
    assert binary_erosion(ink, np.ones((3, 3))).sum() < ink.sum() / 100


def test_the_index_has_all_that_was_printed_and_links_every_file(toured):
    folder, printed = toured
    links = {link for link in Report(folder / "index.html").links if link[0] != "#"}
    assert {*links, "index.html", RECORD} == {"data:,", *(path.name for path in folder.iterdir())}
    text = unescape((folder / "index.html").read_text(encoding="utf-8"))
    assert all(line.lstrip("1234. ") in text for line in printed.splitlines()[:-1])


@pytest.mark.parametrize("name", ["boolean", "coplanar", "context", "coding"])
def test_the_command_on_a_page_of_pixels_gives_its_result(toured, name, monkeypatch, capsys):
    path = toured[0] / f"{name}-pixels.html"
    command = re.search('id="command">(.*?)</code>', path.read_text(encoding="utf-8"))[1]
    monkeypatch.chdir(toured[0])
    assert main(re.sub("<.*?>", "", command).split()[1:]) == 0
    x, y = view_in(path)["at"]
    assert capsys.readouterr().out.split()[-1] == explained_pixels(path)[y, x]


@pytest.mark.parametrize("name", ["boolean", "coplanar", "context"])
def test_a_page_of_pixels_opens_on_a_changed_pixel(toured, name):
    x, y = view_in(toured[0] / f"{name}-pixels.html")["at"]
    before, after = (grey(toured[0] / f"{name}-{when}.png") for when in ("before", "after"))
    assert abs(int(before[y, x]) - int(after[y, x])) > 100


def test_a_change_is_found_far_from_the_text():
    page = Bitmap(200, [0b1010101] * 30)
    after = page.copy()
    after.flip(3, 28)
    assert changed_pixel(page, page, after) == (3, 28)


def test_the_boolean_page_gives_the_counts_of_the_training_pair(toured):
    other = samples.clean_page("small-2")
    windows = sliding_window_view(np.pad(array(noise.add_ink(other, 0.1, seed=2)), 1), (3, 3))
    for story in view_in(toured[0] / "boolean-pixels.html")["stories"][::25]:
        pattern = np.reshape(list(map(int, re.search(r"pattern ([01]{9})", story)[1])), (3, 3))
        desired = array(other)[(windows == pattern).all(axis=(2, 3))]
        counts = [int(count) for count in re.findall(r"(\d+) times", story)]
        assert (counts or [0, 0]) == [(desired == 0).sum(), desired.sum()]


def test_each_progress_bar_of_the_tour_runs_to_its_end():
    bars = []

    def meter(steps):
        bars.append((steps, done := []))
        return lambda: done.append(1)

    scan = Scan("scan", crop(samples.scanned_page(), 0, 0, 8, 6))
    list(tour(scan, lambda label: nullcontext(meter)))
    assert len(bars) == 3 and all(len(done) == steps for steps, done in bars)


class Report(HTMLParser):
    """The rows of the demo's own tables, those quoted from real data, and the pictures."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.headings = [], [], []
        self.own, self.quoted, self.pictures = [], [], {}
        self.rows, self.cell = self.own, None
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.append(tag)
        if tag == "section":
            self.rows = self.quoted
        elif tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th", "h2"):
            self.cell = ""
        elif tag == "img":
            png = base64.b64decode(attributes["src"].removeprefix("data:image/png;base64,"))
            self.pictures.setdefault(attributes["alt"], grey(io.BytesIO(png)))
        elif "href" in attributes or "src" in attributes:
            self.links.append(attributes.get("href") or attributes["src"])

    def handle_data(self, data):
        if self.cell is not None:
            self.cell += data

    def handle_endtag(self, tag):
        if tag == "section":
            self.rows = self.own
        elif tag in ("td", "th", "h2"):
            (self.headings if tag == "h2" else self.rows[-1]).append(self.cell)
            self.cell = None

    def row(self, name):
        return next(row[1:] for row in self.own if row[0] == name)


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    part = crop(samples.clean_page("bold-1"), 0, 0, 99, 90)
    write_page(folder / NAME, Page(noise.printed(noise.scanned(part, 1), 60, 200)))
    for paper in "boolean", "coplanar", "context":
        assert main(["demo", paper, "--scan", str(folder / NAME), "--out", str(folder)]) == 0
    return folder


each_paper = pytest.mark.parametrize("paper", ["boolean", "coplanar", "context"])


@pytest.mark.slow
@each_paper
def test_a_report_is_self_contained_and_a_file_name_stays_text(reports, paper):
    report = Report(reports / f"{paper}.html")
    assert "script" not in report.tags
    assert ESCAPED_NAME in (reports / f"{paper}.html").read_text("utf-8")
    links = [link for link in report.links if not link.startswith(("#", "data:"))]
    assert links == [f"{paper}-report-pixels.html"]
    assert len(explained_pixels(reports / links[0])) == 25 * 25


@pytest.mark.slow
@each_paper
def test_a_report_opens_with_its_verdicts_and_hides_nothing(reports, browser, paper):
    claims = [claim for result in recorded()[paper] for claim in result.claims]
    for width in 390, 1280:
        resize(browser, width)
        browser.get((reports / f"{paper}.html").as_uri())
        assert hidden_sideways(browser, ".verdict, td, img, svg") == []
        verdicts = browser.find_element("id", "verdicts")
        assert verdicts.rect["y"] < 400
    listed = re.findall(
        'class="verdict .*?">(.*?)</b><span>(.*?)</span>', verdicts.get_property("innerHTML")
    )
    assert [verdict for verdict, _ in listed] == [claim[-1] for claim in claims]
    for (_, words), (_, _, ours, ratio, limit, _) in zip(listed, claims):
        assert all(figure in words for figure in (ours, ratio, f"must be {limit}"))
        assert ("thin, noisy type" in words) == ("On thick strokes: " in words)
    assert "no scan of yours has a part" in browser.page_source.partition('id="verdicts"')[0]


@each_paper
def test_each_claim_has_a_sentence_with_its_condition_and_its_own_figures(paper):
    for result in recorded()[paper]:
        for says, *_ in result.claims:
            sentence, unit = in_full(result.title, says)
            assert unit and not re.match(r"(It|That|So) ", sentence)
            assert set(re.findall(r"[\d.]*\d", says)) <= set(re.findall(r"[\d.]*\d", sentence))


@pytest.mark.slow
def test_the_pages_of_a_folder_link_to_each_other_in_either_order(toured, tmp_path):
    def links(name):
        return set(re.findall(r'href="(\w+\.html)', (folder / name).read_text(encoding="utf-8")))

    folder = Path(shutil.copytree(toured[0], tmp_path / "demo"))
    assert "boolean.html" not in links("index.html")
    assert all("index.html" in links(page.name) for page in folder.glob("*-pixels.html"))
    for command in ["demo", "boolean"], ["demo"]:
        assert main([*command, "--out", str(folder)]) == 0
        assert "boolean.html" in links("index.html") & links("boolean-report-pixels.html")
    assert not list(folder.glob("*~"))


@pytest.mark.slow
def test_beside_a_scan_each_bundled_picture_is_called_synthetic(reports):
    def notes(path):
        return re.findall(r">([\w ]+) here is synthetic", path.read_text(encoding="utf-8"))

    assert notes(reports / "coplanar.html") == ["The signal", "The type", "The page"]
    assert notes(reports / "boolean.html") == ["The other scene"]
    assert "synthetic" not in (reports / "context.html").read_text("utf-8").split('class="real"')[0]
    bilevel = boolean_experiments(Scan("scan", Bitmap(1, [1])))
    assert [bool(experiment.bundled) for experiment in bilevel] == [False, False, True, True, True]


@pytest.mark.slow
@each_paper
def test_every_verdict_in_a_report_is_one_on_real_data(reports, paper):
    report, results = Report(reports / f"{paper}.html"), recorded()[paper]
    titles = [title for title in report.headings if title != f"Your scan: {NAME}"]
    assert titles == [result.title for result in results]
    rows = [row for result in results for table in result.tables() for row in table]
    assert report.quoted == [[cell.replace("`", "") for cell in row] for row in rows]
    assert not any("hold" in cell.split() or cell == "holds" for r in report.own for cell in r)


@pytest.mark.slow
def test_the_boolean_table_measures_the_pictures_below_it(reports):
    report = Report(reports / "boolean.html")
    for name in "unfiltered", "median", "optimal", "trained on another page":
        wrong = (report.pictures[name] != report.pictures["the clean page"]).mean()
        assert report.row(name) == [f"{wrong:.2%}"]
    for name in "optimal edge filter", "reduced, from another scene":
        both = (report.pictures[caption].ravel() for caption in (name, "the target"))
        assert report.row(name) == [f"{np.corrcoef(*both)[0, 1]:.2f}"]


@pytest.mark.slow
def test_the_context_table_measures_the_pictures_below_it(request, tool):
    tool.require("pbmtojbg")  # The reports take long, so a skip comes first.
    report = Report(request.getfixturevalue("reports") / "context.html")

    def jbig_size(name):
        pbm = io.BytesIO()
        Pillow.fromarray(report.pictures[name] > 0).save(pbm, "PPM")
        return len(
            tool("pbmtojbg", *["-q", "-p", "0", "-m", "0", "-s", "90"], stdin=pbm.getvalue())
        )

    for name in "simple 0.1", "gain-loss 0.3", "median":
        size, changed = jbig_size(name), report.pictures[name] != report.pictures["unfiltered"]
        saved = f"{1 - size / jbig_size('unfiltered'):.1%}"
        assert report.row(name) == [str(size), saved, str(changed.sum()), "not measured"]


@pytest.mark.slow
@pytest.mark.parametrize("paper", [[], ["boolean"], ["context"]])
@pytest.mark.parametrize("image", [Bitmap(1, [1]), Graymap([[200] * 9] * 3)], ids=["dot", "blank"])
def test_a_scan_without_content_gives_no_traceback(tmp_path, paper, image):
    write_page(tmp_path / "scan.png", Page(image))
    assert main(["demo", *paper, "--scan", str(tmp_path / "scan.png"), "--out", str(tmp_path)]) == 0
