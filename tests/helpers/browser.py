"""Headless Chromium, for the pages that inkspec writes. The fixture `browser` starts it once."""

import os

from selenium import webdriver

QUIET = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --window-size=1400,900"""

_HIDDEN = """
const cut = (element) => {
  const { left, right } = element.getBoundingClientRect();
  let limit = document.documentElement.clientWidth;
  for (let box = element.parentElement; box; box = box.parentElement) {
    if (getComputedStyle(box).overflowX !== "visible") {
      limit = Math.min(limit, box.getBoundingClientRect().right);
    }
  }
  return left < 0 || right > limit + 1 || right === left;
};
const elements = [...document.querySelectorAll(arguments[0])];
return elements.filter(cut).map((e) => e.outerHTML.slice(0, 80));
"""


def start(chromium, chromedriver):
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in QUIET.split() + ["--no-sandbox"] * is_root:
        options.add_argument(flag)
    return webdriver.Chrome(options, webdriver.ChromeService(chromedriver))


def resize(browser, width, height=800):
    """Set the size of the page itself. A window cannot be as narrow as a phone."""
    size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)


def hidden_sideways(browser, selector):
    """Those of these elements that a reader cannot see whole without scrolling sideways."""
    return browser.execute_script(_HIDDEN, selector)
