"""The demo's index in a real browser, against the package's functions and worked by keyboard."""

import base64
import io
import re
from fractions import Fraction
from itertools import product
from math import log2

import inkspec
import numpy as np
import pytest
from PIL import Image as Pillow
from selenium.webdriver import ActionChains, Keys

from reference.coding import counting
from reference.image import as_graymap
from reference.tools.demos import coplanar, samples
from reference.tools.demos.samples import busiest_part
from tests.helpers.arrays import array
from tests.helpers.browser import hidden_sideways, resize

pytestmark = pytest.mark.filterwarnings("ignore::inkspec.InkspecWarning")

READ = "return [...document.querySelectorAll(arguments[0])].map((e) => e[arguments[1]])"
EVERY_SETTING = """
const [section, ...selectors] = arguments, switches = document.querySelectorAll(section + " input");
return Array.from({ length: 256 }, (_, number) => {
  switches.forEach((one, i) => one.checked === Boolean(number & 128 >> i) || one.click());
  const read = (s) => [...document.querySelectorAll(section + " " + s)].map((e) => e.textContent);
  return selectors.map(read);
});
"""


@pytest.fixture
def index(browser, toured):
    resize(browser, 1280, 720)
    browser.get((toured[0] / "index.html").as_uri())
    yield browser
    assert browser.get_log("browser") == []


def read(browser, selector, what="textContent"):
    return browser.execute_script(READ, selector, what)


def pictures(browser, section):
    sources = read(browser, f"#{section} .view img", "src")
    files = (io.BytesIO(base64.b64decode(source.partition(",")[2])) for source in sources)
    return [np.asarray(Pillow.open(file).convert("RGB")) for file in files]


def shows(picture, image):
    return np.array_equal(picture[..., 0], array(as_graymap(image)))


def positions(browser, section, number=0):
    """Move a slider from end to end by keyboard, and yield the name of each position."""
    slider = browser.find_elements("css selector", f"#{section} input")[number]
    for key in [Keys.HOME] + [Keys.RIGHT] * int(slider.get_attribute("max")):
        slider.send_keys(key)
        assert read(browser, f"#{section} .value")[number] == slider.get_attribute("aria-valuetext")
        yield slider.get_attribute("aria-valuetext")


def wrong(page, truth):
    return f"{(array(page) != array(truth)).mean():.1%} of pixels wrong"


def test_the_noise_figure(index):
    clean, other = samples.clean_page("small-1"), samples.clean_page("small-2")
    for name in positions(index, "noise"):
        share = int(name.strip("%")) / 100
        noisy = inkspec.noise(clean, added=share, seed=1)
        chosen = inkspec.train(inkspec.noise(other, added=share, seed=2), other)
        pages = (
            noisy,
            inkspec.baseline.median(noisy),
            inkspec.apply(chosen, noisy),
            inkspec.denoise(noisy),
        )
        assert read(index, "#noise .score") == [wrong(page, clean) for page in pages]
        for picture, page in zip(pictures(index, "noise"), pages, strict=True):
            assert shows(picture, busiest_part(page, clean, 128, 96))


def test_the_coplanar_figure_and_what_its_words_say(index):
    distances = {}
    for size in positions(index, "type"):
        truth = inkspec.load(pictures(index, "type")[1][..., 0])
        filtered = noisy = coplanar.spoiled(as_graymap(truth))
        for passes in positions(index, "type", 1):
            filtered = inkspec.coplanar(filtered)
            greys = noisy, inkspec.baseline.median(noisy), filtered
            shown, scores = pictures(index, "type")[2:], read(index, "#type .score")[1:]
            for number, grey in enumerate(greys):
                page = inkspec.binarize(grey, threshold=192)
                distance = distances[size, passes, number] = inkspec.compare(page, truth)["mhd"]
                assert scores[number] == f"distance {distance:.2f}\n{wrong(page, truth)}"
                assert shows(shown[2 * number], grey) and shows(shown[2 * number + 1], page)
    median, ours = 1, 2
    assert distances["100%", "1", median] < distances["100%", "1", ours]
    assert distances["33%", "1", ours] < distances["33%", "1", median]
    assert distances["33%", "1", ours] < distances["33%", "2", ours] < distances["33%", "3", ours]


def test_the_threshold_figure(index):
    page = busiest_part(samples.scanned_page(), samples.scanned_page(), 448, 224)
    size, before = len(inkspec.encode(page)), array(busiest_part(page, page, 117, 72))
    for name in positions(index, "threshold"):
        scores, shown = read(index, "#threshold .score"), pictures(index, "threshold")
        assert scores[0].startswith(f"{size} bytes")
        for number, function in enumerate([inkspec.context, inkspec.glf], start=1):
            result = function(page, threshold=float(name))
            smaller, changed = len(inkspec.encode(result)), (array(result) != array(page)).sum()
            saved = f"{smaller / size - 1:+.1%}"
            assert scores[number] == f"{smaller} bytes ({saved})\n{changed} pixels changed"
            after, marked = busiest_part(result, page, 117, 72), shown[2 * number]
            assert shows(shown[2 * number - 1], after)
            assert np.array_equal(marked[..., 2] > marked[..., 0], array(after) > before)
            assert np.array_equal(marked[..., 2] < marked[..., 0], array(after) < before)


def value_of(term, x, one):
    """A term such as "− (x1 x2 + x3)", with the minimum for "and" and the maximum for "or"."""
    products = (re.findall(r"x(\d)", text) for text in term[3:-1].split("+"))
    value = max(min((x[int(i) - 1] for i in names), default=one) for names in products)
    return {"+": value, "−": -value}[term[0]]


def test_every_signed_sum_is_the_function_that_the_corners_spell(index):
    corners, levels = read(index, "#hasse label"), (200, 60, 130)
    selectors = ".terms figcaption", ".output", ".sum", ".terms figure:first-child .on"
    states = index.execute_script(EVERY_SETTING, "#hasse", *selectors)
    for switches, (terms, [output], [added], blue) in zip(product([0, 1], repeat=8), states):
        function = dict(zip(corners, switches))
        assert blue == [corner for corner in corners if function[corner]]
        for corner, is_on in function.items():
            assert sum(value_of(term, list(map(int, corner)), 1) for term in terms) == is_on
        slices = ("".join(str(int(level >= t)) for level in levels) for t in range(1, 256))
        assert int(output) == sum(map(function.get, slices))
        summands = list(map(int, added.replace("− ", "-").replace("+ ", "").split()))
        assert summands == ([value_of(term, levels, 255) for term in terms] or [0])
        assert sum(summands) == int(output)


def test_every_code_lies_in_the_interval_that_the_counts_give(index):
    selectors = "dd", ".ladders figure:first-child tspan"
    states = index.execute_script(EVERY_SETTING, "#coder", *selectors)
    for bits, (readout, steps) in zip(product([0, 1], repeat=8), states):
        low, size, encoder = 0, 1, counting.Encoder()
        for n, bit in enumerate(bits):
            zero = (bits[:n].count(0) + Fraction(9, 20)) / (n + Fraction(9, 10))
            chance = 1 - zero if bit else zero
            low, size = low + size * zero * bit, size * chance
            assert int(steps[2 * n]) == bit
            assert int(steps[2 * n + 1].strip("%")) == pytest.approx(100 * chance, abs=0.51)
            encoder.encode(0, bit)
        interval, cost, code, decoded = readout
        ends = list(map(float, interval.split(" to ")))
        assert ends == pytest.approx([low, low + size], abs=1e-5)
        assert cost == f"{-log2(size):.1f} bits" and decoded == "".join(map(str, bits))
        sent = bytes(int(byte, 2) for byte in re.findall("[01]{8}", code))
        assert sent == encoder.finish() and ends[0] <= float(code.split()[-1]) <= ends[1]


def test_tab_reaches_every_control_and_space_works_a_switch(index):
    controls = index.find_elements("tag name", "input")
    index.execute_script("arguments[0].focus()", controls[0])
    names = []
    for _ in range(len(controls) + len(read(index, "aside a"))):
        focused = index.switch_to.active_element
        if focused.tag_name == "input":
            names.append(focused.accessible_name)
            assert read(index, ":focus-visible", "tagName") == ["INPUT"]
        keys = [Keys.SPACE] * (focused.accessible_name in ("010", "Bit 8")) + [Keys.TAB]
        ActionChains(index, duration=0).send_keys(*keys).perform()
    assert len(set(names)) == len(controls) == 20 and all(names)
    assert "010" in read(index, "#hasse .terms figure:first-child .on")
    assert read(index, "#coder dd")[-1] == "00010001"


def test_a_phone_hides_nothing_and_a_projector_shows_each_figure_whole(index):
    assert max(read(index, ".figure", "offsetHeight")) <= 720
    for width in 1280, 390:
        resize(index, width)
        assert hidden_sideways(index, "img, svg, input, figcaption, dd, pre, p, a") == []
        assert read(index, "html", "scrollWidth") == read(index, "html", "clientWidth")


def test_the_page_is_small_and_shows_its_first_states_without_the_script(index, toured):
    files = [toured[0] / name for name in ("index.html", "inkspec-demo.css", "inkspec-demo.js")]
    assert sum(path.stat().st_size for path in files) < 3_000_000
    assert not any(re.search(rb"https?:|<style|<script>", path.read_bytes()) for path in files)
    with_script = read(index, ".view", "innerHTML")
    index.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    try:
        index.refresh()
    finally:
        index.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})
    assert read(index, "fieldset", "disabled") == [True] * 5
    assert read(index, ".view", "innerHTML") == with_script
