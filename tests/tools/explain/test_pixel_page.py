"""`explain --html`, in a real browser."""

import os
import re
import shlex

import inkspec
import pytest
from selenium.webdriver import ActionChains, Keys

from reference.image import as_graymap
from reference.tools.cli.main import main
from reference.tools.explain.terms import ALGORITHMS
from reference.tools.operations import OPERATIONS
from tests.helpers.arrays import array
from tests.helpers.browser import hidden_sideways, resize
from tests.tools.cli.samples import PAGE, SCAN

pytestmark = pytest.mark.filterwarnings("ignore::inkspec.InkspecWarning")

CALLS = [
    (inkspec.apply, [inkspec.define(window="5x1"), PAGE], {"decomposed": True}, 5),
    (inkspec.apply, [inkspec.define(grey=True), SCAN], {}, 9),
    (inkspec.coplanar, [SCAN], {"iterations": 2, "passes": 2}, 9),
    (inkspec.binarize, [SCAN], {"window": "5x3"}, 15),
    (inkspec.binarize, [SCAN], {"method": "otsu"}, 1),
    (inkspec.context, [PAGE], {"threshold": 0.4}, 20),
    (inkspec.glf, [PAGE], {"threshold": 1}, 20),
    (inkspec.guarded_glf, [PAGE], {"passes": 2}, 20),
    (inkspec.encode, [PAGE], {"typical_prediction": True}, 10),
    (inkspec.encode_jbig2, [PAGE], {}, 16),
]


def text(browser, name):
    return browser.find_element("id", name).get_property("textContent")


def square(browser, panel, x, y):
    return browser.find_element("css selector", f'#{panel} rect[x="{x}"][y="{y}"]')


@pytest.mark.slow
@pytest.mark.parametrize(("function", "inputs", "options", "window"), CALLS)
def test_a_page_shows_the_real_result_and_explanations(
    browser, tmp_path, function, inputs, options, window
):
    path = tmp_path / "page.html"
    first = inkspec.explain(function, *inputs, at=(9, 6), html=path, **options)
    resize(browser, 1280)
    browser.get(path.as_uri())
    story, costs = re.subn("Cost: .*\n", "", text(browser, "story"))
    assert story == first == inkspec.explain(function, *inputs, at=(9, 6), **options)
    assert costs == function.__name__.startswith("encode")
    ActionChains(browser, duration=0).move_to_element(square(browser, "after", 17, 10)).perform()
    story = re.sub("Cost: .*\n", "", text(browser, "story"))
    assert story == inkspec.explain(function, *inputs, at=(17, 10), **options)
    assert text(browser, "result") == story.splitlines()[-1]
    assert browser.find_element("id", "result").rect["y"] < 300
    assert hidden_sideways(browser, "#story span") == []
    result = function(*inputs, **options)
    for panel, image in [("before", inputs[-1]), ("after", result)]:
        grey = as_graymap(inputs[-1] if isinstance(image, bytes) else image)
        drawn = browser.find_element("id", panel).get_property("innerHTML")
        assert re.findall(r'fill="#(..)', drawn) == [
            f"{level:02x}" for row in grey.rows[:25] for level in row[:25]
        ]
    assert browser.find_element("class name", "window").get_attribute("d").count("M") == window


def test_keys_clicks_and_edges(browser, tmp_path, capsys):
    inkspec.save(PAGE, tmp_path / "page.pbm")
    path = tmp_path / "page.html"
    words = ["explain", "glf", tmp_path / "page.pbm", "--at", "58,20", "--html", path]
    assert main(list(map(str, words))) == 0
    browser.get(path.as_uri())
    assert text(browser, "story") + "\n" == capsys.readouterr().out

    def act():
        return ActionChains(browser, duration=0)

    act().send_keys(Keys.RIGHT * 3 + Keys.UP * 2 + Keys.DOWN).perform()
    assert text(browser, "place") == "Pixel 59,19"
    assert text(browser, "story") == inkspec.explain("glf", PAGE, at=(59, 19))
    cursor = browser.find_element("css selector", "#before .pixel").rect
    assert cursor == pytest.approx(square(browser, "before", 24, 11).rect, abs=2)
    act().click(square(browser, "before", 0, 0)).move_to_element(
        square(browser, "before", 5, 5)
    ).perform()
    assert text(browser, "place") == "Pixel 35,8 (held)"
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.get_log("browser") == []
    assert not re.search(r"https?:|src=", path.read_text(encoding="utf-8"))


def test_the_page_never_replaces_the_scan(tmp_path):
    scan = str(tmp_path / "page.pbm")
    inkspec.save(PAGE, scan)
    assert main(["explain", "glf", scan, "--at", "1,1", "--html", scan]) == 2
    assert inkspec.load(scan) == PAGE


@pytest.mark.skipif(os.name == "nt", reason="splits the command as a POSIX shell does")
def test_a_page_names_its_algorithm_its_file_and_a_command_that_works(browser, tmp_path, capsys):
    scan, path = str(tmp_path / "my <b>'s.pbm"), tmp_path / "page.html"
    inkspec.save(PAGE, scan)
    words = ["glf", scan, "out.pbm", "--threshold", "1", "--page", "1", "--at", "9,6"]
    assert main(["explain", *words, "--html", str(path)]) == 0
    browser.get(path.as_uri())
    heading = browser.find_element("tag name", "h1").text
    assert heading == browser.title == "The gain-loss filter on my <b>'s.pbm"
    ActionChains(browser, duration=0).send_keys(Keys.RIGHT).perform()
    program, *again = shlex.split(text(browser, "command"))
    capsys.readouterr()
    assert program == "inkspec" and "--page" in again and main(again) == 0
    assert capsys.readouterr().out == text(browser, "story") + "\n"


def test_every_page_of_pixels_has_a_name_for_its_algorithm():
    assert {name for name in OPERATIONS if OPERATIONS[name].has_view()} <= set(ALGORITHMS)


@pytest.mark.slow
@pytest.mark.parametrize(("function", "image"), [(inkspec.glf, PAGE), (inkspec.coplanar, SCAN)])
def test_a_phone_shows_the_deciding_column_and_no_dot_hides_a_grey_result(
    browser, tmp_path, function, image
):
    inkspec.explain(function, image, at=(9, 6), html=tmp_path / "page.html")
    resize(browser, 360)
    browser.get((tmp_path / "page.html").as_uri())
    assert hidden_sideways(browser, "#story > span") != []
    assert hidden_sideways(browser, "#story span span") == []
    dots = browser.find_element("css selector", ".dots")
    assert (dots.value_of_css_property("display") == "none") == (image is SCAN)
    browser.find_element("id", "switch").click()
    assert (dots.value_of_css_property("display") == "none") == (image is PAGE)


def dots_on(tmp_path, function):
    """The page's HTML, and the radius of each dot."""
    inkspec.explain(function, SCAN, at=(9, 6), html=tmp_path / "page.html")
    html = (tmp_path / "page.html").read_text(encoding="utf-8")
    return html, [float(radius) for radius in re.findall(r' r="(.*?)"', html)]


def test_every_change_of_a_grey_level_has_a_dot_half_a_pixel_wide_or_more(tmp_path):
    before, after = (array(image)[:25, :25] for image in (SCAN, inkspec.coplanar(SCAN)))
    changes = abs(before - after)[before != after]
    _, radii = dots_on(tmp_path, inkspec.coplanar)
    assert len(radii) == len(changes) and min(radii) == 0.25
    assert radii[changes.argmax()] == max(radii) > 0.4


def test_binarizing_marks_no_pixel_as_changed(tmp_path):
    html, radii = dots_on(tmp_path, inkspec.binarize)
    page = array(inkspec.binarize(SCAN))[:25, :25]
    assert radii == [] and f"{page.sum()} of these {page.size} pixels become ink" in html
