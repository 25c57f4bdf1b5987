"""The inputs at any size. No row or column repeats another, since twins may skip those."""

from functools import cache
from pathlib import Path

import numpy as np

from reference import noise
from reference.formats.images import read_page, write_page
from reference.formats.page import Page
from reference.image import Bitmap, Graymap
from reference.tools.demos import samples
from tests.helpers.arrays import array

A4, FAX_SIZE = (2480, 3508), (1728, 2376)
FAX = Path("/usr/share/jbigkit-testdata/ccitt4.jbg")
SCAN = Path(__file__).resolve().parents[3] / "docs/pictures/scan.png"
"""Type at 300 dpi. `shrink` filters it, but would spare nearly all of the fax."""


def load(path):
    return read_page(Path(path)).image


def save(name, image):
    write_page(Path(name), Page(image))


def tiled(page, width, height):
    """Copies of a page, of which each band of rows and of columns is shifted against the last."""
    y, x = np.ogrid[:height, :width]
    rows, columns = y + 37 * (x // page.width), x + 37 * (y // page.height)
    pixels = array(page).astype(np.uint8)[rows % page.height, columns % page.width]
    return Bitmap.from_pixels(row.tobytes() for row in pixels)


@cache
def picture(width, height):
    """The still life, tiled, and then given grain of sigma 3."""
    tile = array(samples.still_life())
    y, x = np.ogrid[:height, :width]
    levels = np.random.default_rng(1).normal(tile[y % tile.shape[0], x % tile.shape[1]], 3)
    return Graymap(row.tobytes() for row in levels.round().clip(0, 255).astype(np.uint8))


@cache
def fax(width, height):
    return tiled(load("page.pbm"), width, height)


@cache
def noisy_fax(width, height):
    return noise.add_ink(fax(width, height), 0.1, seed=1)


@cache
def noisy_picture(width, height):
    return noise.impulses(picture(width, height), 0.1, seed=1)
