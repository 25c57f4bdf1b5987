"""`explain --html`, in a real browser."""

import os
import re

import inkspec
import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys

from reference.cli.main import main
from reference.image import as_graymap
from tests.cli.samples import PAGE, SCAN

pytestmark = pytest.mark.filterwarnings("ignore::inkspec.InkspecWarning")

QUIET = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --window-size=1400,900"""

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


@pytest.fixture(scope="module")
def browser(tool):
    programs = [tool.path(name) for name in ("chromium", "chromedriver")]
    options = webdriver.ChromeOptions()
    options.binary_location = programs[0]
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in QUIET.split() + ["--no-sandbox"] * is_root:
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(programs[1])) as driver:
        yield driver


def text(browser, name):
    return browser.find_element("id", name).get_property("textContent")


def square(browser, panel, x, y):
    return browser.find_element("css selector", f'#{panel} rect[x="{x}"][y="{y}"]')


@pytest.mark.parametrize(("function", "inputs", "options", "window"), CALLS)
def test_a_page_shows_the_real_result_and_explanations(
    browser, tmp_path, function, inputs, options, window
):
    path = tmp_path / "page.html"
    first = inkspec.explain(function, *inputs, at=(9, 6), html=path, **options)
    browser.get(path.as_uri())
    story, costs = re.subn("Cost: .*\n", "", text(browser, "story"))
    assert story == first == inkspec.explain(function, *inputs, at=(9, 6), **options)
    assert costs == function.__name__.startswith("encode")
    ActionChains(browser, duration=0).move_to_element(square(browser, "after", 17, 10)).perform()
    story = re.sub("Cost: .*\n", "", text(browser, "story"))
    assert story == inkspec.explain(function, *inputs, at=(17, 10), **options)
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
