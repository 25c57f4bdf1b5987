"""The context paper's Table 1, on simulated copies of a page like its own."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from reference.image import Bitmap
from reference.tools.demos import samples
from tests.helpers.arrays import array
from tests.scripts.demo_pages import typeset
from tests.scripts.results import pages


class Machine(NamedTuple):
    """It blurs by a sigma in pixels, adds grain, and inks what is at least so dark, of 1."""

    blur: float
    grain: float
    threshold: float = 0.5

    def copy(self, ink, rng):
        seen = gaussian_filter(ink.astype(float), self.blur) + rng.normal(0, self.grain, ink.shape)
        return seen >= self.threshold


LASER = SCANNER = COPIER = Machine(0.8, 0.08)
INK_JET, DESKTOP = Machine(1.0, 0.14, 0.45), Machine(1.3, 0.1)
DARK, BRIGHT = Machine(1.2, 0.08, 0.35), Machine(1.0, 0.08, 0.6)

COPIES = {
    "noiseless": ([], 300, 58773, 49531, 6, 5),
    "laser print": ([LASER, SCANNER], 300, 68545, 54511, 4, 4),
    "ink-jet print": ([INK_JET, SCANNER], 300, 83832, 64537, 7, 9),
    "good copy": ([LASER, COPIER, SCANNER], 300, 74396, 59374, 9, 12),
    "poor copy": ([LASER, DESKTOP, SCANNER], 300, 72454, 58980, 13, 7),
    "dark second copy": ([LASER, COPIER, DARK, SCANNER], 300, 77825, 61809, 28, 24),
    "bright second copy": ([LASER, COPIER, BRIGHT, SCANNER], 300, 72131, 57455, 33, 39),
    "fax": ([LASER, SCANNER], 200, 47360, 42904, 9, 8),
}
"""Our machines and resolution; then the paper's bytes and OCR errors, before and after."""


def original():
    """One text in the stand-ins for Times and Arial, at 10 and 12 points."""
    text = samples.letter_text()[:1178].rpartition(" ")[0]
    parts = [
        typeset([text], font, size, 2200, 18 * size, 50)
        for font in ("Serif-Regular", "Sans-Regular")
        for size in (42, 50)
    ]
    rows = [row for part in parts for row in part.rows]
    return pages.Scan(Bitmap(2200, rows), " ".join([text] * len(parts)))


def copied(page, machines):
    ink, rng = array(page), np.random.default_rng(1)
    for machine in machines:
        ink = machine.copy(ink, rng)
    return Bitmap.from_pixels(map(bytes, ink.astype(np.uint8)))


def table_1(_data):
    start = original()
    table = [["copy", "bytes", "paper: saved", "ours: saved", "paper: errors", "ours: errors"]]
    for name, (machines, dpi, size, smaller, errors, errors_after) in COPIES.items():
        before = start.after(copied, machines).at(dpi)
        after = before.after(pages.gain_loss, 0.5)
        savings = (f"{1 - b / a:.1%}" for a, b in [(size, smaller), (before.size, after.size)])
        readings = f"{errors} to {errors_after}", f"{before.errors} to {after.errors}"
        table.append([name, str(before.size), *savings, *readings])
    return [table]
