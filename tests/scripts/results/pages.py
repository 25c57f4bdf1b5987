"""The real bilevel pages, the filters that run on them, and what is measured afterwards."""

import subprocess
from functools import cache, reduce
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from reference.formats.images import read_page, write_page
from reference.formats.netpbm import read_netpbm
from reference.formats.page import Page
from reference.image import Bitmap, crop
from reference.metrics import edit_distance
from reference.tools.demos import ocr
from reference.tools.demos.samples import busiest_corner
from tests.scripts.results import quick
from tests.scripts.results.cache import remembered

# Its clean-up filters stay on. What moves the page is off, since that would void the pixel counts.
UNPAPER = (
    "unpaper --layout none --no-deskew --no-mask-scan --no-mask-center --no-border-scan "
    "--no-border-align"
)


class Scan(NamedTuple):
    page: Bitmap
    text: str | None
    is_book: bool = False
    dpi: int = 300

    def at(self, dpi):
        return self if dpi == self.dpi else self.after(reduced, dpi)._replace(dpi=dpi)

    def after(self, page_filter, *settings):
        return self._replace(page=page_filter(self.page, *settings))

    @property
    def size(self):
        return jbig_size(self.page)

    @property
    def errors(self):
        return edit_distance(read_text(self.page, self.dpi), self.text)


@cache
def load(data, *folders):
    def scan(path):
        truth = path.with_suffix(".txt")
        text = truth.read_text(encoding="utf-8") if truth.exists() else None
        return Scan(read_page(path).image, text, path.parent.name == "books")

    paths = (path for folder in folders for path in sorted((data / folder).iterdir()))
    return [scan(path) for path in paths if path.suffix != ".txt"]


def bilevel(data):
    return load(data, "books", "scans", "more/books")


def with_text(scans):
    return [scan for scan in scans if scan.text]


def ocr_errors(scans):
    """The totals on the book pages, and on the one other page that has a text."""
    return [sum(s.errors for s in with_text(scans) if s.is_book == book) for book in (True, False)]


reduced = remembered(quick.reduced)
simple = remembered(quick.simple)
gain_loss = remembered(quick.gain_loss)
rank = remembered(quick.rank)
jbig_size = remembered(quick.jbig_size)


@remembered
def read_text(page, dpi):
    reading = ocr.read_text(page, dpi)
    assert reading is not None, "Tesseract failed"
    return reading


@remembered
def busiest(page, side):
    """The square part of the page that has the most outline, which is where the text is."""
    return crop(page, *busiest_corner(page, side, side), side, side)


def median(page):
    return rank(page, 4)


def four_passes(page):
    return reduce(gain_loss, [0.3] * 4, page)


@remembered
def through(page, command, suffix):
    """The bytes that `command IN.pbm OUT` writes."""
    with TemporaryDirectory() as folder:
        source, target = Path(folder, "in.pbm"), Path(folder, f"out{suffix}")
        write_page(source, Page(page))
        output_of([*command.split(), source, target])
        return target.read_bytes()


def unpapered(page):
    return read_netpbm(through(page, UNPAPER, ".pbm"))


def output_of(command, given=b""):
    return subprocess.run(command, input=given, capture_output=True, check=True).stdout
