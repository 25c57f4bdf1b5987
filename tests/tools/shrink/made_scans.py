"""Made scans whose right verdict is known: plain text, or text and one thing more.

The seed picks the resolution, paper, ink, light, blur, fringes, grain and JPEG quality.
"""

from functools import cache
from io import BytesIO

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter

from reference.fast.local_rows import binarize_locally
from reference.image import Graymap
from reference.tools.demos import samples
from reference.tools.shrink.losses import what_binarizing_loses
from tests.helpers.arrays import array

PLAIN = ["text", "text in uneven light", "text beside a gutter", "blank paper"]
SOILED = ["a dark edge", "a coloured edge", "streaks at the edge", "flecks"]
"""Plain text, and something that only the scanner added."""
PAPERS = [(255, 255, 255), (245, 243, 235), (236, 226, 198), (215, 196, 160), (205, 205, 208)]

# What is added, at 300 dpi: its shape, and the shares of red, green and blue light that it leaves.
ADDITIONS = {
    "a pencilled word": ("word", (0.8, 0.8, 0.8)),
    "a very faint word": ("word", (0.87, 0.87, 0.87)),
    "a faint rule": ("rule", (0.82, 0.82, 0.82)),
    "a yellow word": ("word", (1, 0.93, 0.3)),
    "a red word": ("word", (0.8, 0.15, 0.15)),
    "a blue rule": ("rule", (0.15, 0.2, 0.7)),
    "a highlighter": ("band", (1, 1, 0.55)),
    "a grey panel": ("panel", (0.75, 0.75, 0.75)),
    "a dark panel": ("panel", (0.2, 0.2, 0.2)),
    "a picture": ("picture", (0, 0, 0)),
    "a pale picture": ("picture", (0.6, 0.6, 0.6)),
}
WITH_MORE = [*ADDITIONS, "faded text"]


def made_scan(kind, seed, text, size=(1000, 800), dpi=None):
    """An RGB Pillow image of this kind. `text` is a bilevel page at 300 dpi, and gives the type."""
    rng = np.random.default_rng([seed, *kind.encode()])
    width, height = size
    left, top = (text.width - width) // 2, (text.height - height) // 2
    ink = array(text)[top : top + height, left : left + width].astype(float)
    ink[height - 340 :] = ink[:, :40] = 0
    darkness = {"blank paper": 0, "faded text": rng.uniform(0.12, 0.24)}
    light = np.dstack([1 - ink * darkness.get(kind, rng.uniform(0.72, 0.95))] * 3)
    if kind in ADDITIONS:
        shape, leaves = ADDITIONS[kind]
        cover = _shape(shape)
        x, y = rng.integers(40, width - 340), height - rng.integers(270, 320)
        under = light[y : y + cover.shape[0], x : x + cover.shape[1]]
        under *= 1 - cover[..., None] * (1 - np.array(leaves))
    y, x = np.mgrid[:height, :width] / 1000
    if kind == "text in uneven light":
        light *= 1 - rng.uniform(0.15, 0.4) * ((x * x + y * y) / (x * x + y * y).max())[..., None]
    if kind == "text beside a gutter":
        light *= 1 - rng.uniform(0.15, 0.35) * np.exp(-x / rng.uniform(0.1, 0.25))[..., None]
    _soil(light, kind, rng)
    return _scanned(light * PAPERS[rng.integers(len(PAPERS))], rng, dpi)


def _soil(light, kind, rng):
    side = np.rot90(light, rng.integers(4)) if kind in SOILED else light
    if kind == "a dark edge":
        side[: rng.integers(4, 12)] *= rng.uniform(0.1, 0.8)
        side *= 1 - 0.3 * np.exp(-np.arange(len(side)) / 6)[:, None, None]
    if kind == "a coloured edge":
        side[: rng.integers(4, 12)] *= 0.5, 0.6, 0.9
    if kind == "streaks at the edge":
        side[rng.integers(0, 12, 3)] *= 0.8
    for _ in range(3 * (kind == "flecks")):
        x, y = rng.integers(50, light.shape[1] - 50), len(light) - rng.integers(50, 300)
        light[y : y + 8, x : x + 8] *= 0.85


@cache
def _shape(name):
    """How much of each pixel the shape covers, from 0 to 1."""
    if name == "picture":
        return 1 - array(samples.still_life())[:256, :256] / 255
    if name == "word":
        return array(samples.clean_page("letter"))[60:115, 60:220]
    return np.ones({"rule": (4, 300), "band": (50, 300), "panel": (200, 300)}[name])


def _scanned(sheet, rng, dpi):
    dpi = dpi or rng.choice([150, 200, 300, 300, 400, 600])
    size = [round(side * dpi / 300) for side in sheet.shape[1::-1]]
    sharp = Image.fromarray(sheet.astype(np.uint8)).resize(size, Image.Resampling.BILINEAR)
    blur = rng.uniform(0.4, 0.9) * max(1, dpi / 300)
    levels = gaussian_filter(np.array(sharp, np.float32), (blur, blur, 0))
    red = levels[..., 0]
    red += rng.uniform(0, 0.4) * (np.roll(red, 1, axis=0) - red)  # A scanner's coloured fringes.
    levels += rng.normal(0, rng.uniform(1, 8), (*levels.shape[:2], 1))
    levels += rng.normal(0, 2, levels.shape)
    scan = Image.fromarray(levels.round().clip(0, 255).astype(np.uint8))
    if quality := int(rng.choice([0, 90, 75, 50])):
        scan.save(file := BytesIO(), "JPEG", quality=quality)
        return Image.open(file)
    return scan


def verdict(scan):
    """The rule's answer for a Pillow image, and the page as Sauvola's method gives it."""
    grey = Graymap(row.tobytes() for row in np.array(scan.convert("L")))
    colour = [row.tobytes() for row in np.array(scan)] if scan.mode == "RGB" else None
    binarized = binarize_locally("sauvola", grey)
    return what_binarizing_loses(grey, binarized, colour), binarized
