"""`inkspec shrink`: its sizes beside other coders', its OCR errors, and its effect on halftones."""

from pathlib import Path
from tempfile import TemporaryDirectory
from warnings import catch_warnings

import inkspec
import numpy as np
from PIL import Image as Pillow

from reference.context.topology import marks_and_holes
from reference.demos.results import Result
from reference.formats.images import parse_page, read_page
from reference.formats.netpbm import write_pbm
from reference.image import Bitmap
from tests.arrays import array
from tests.results import pages
from tests.results.cache import remembered

BLOCK = 16


@remembered
def pdf_of(images):
    with TemporaryDirectory() as folder:
        inkspec.shrink(images, Path(folder, "out.pdf"))
        return Path(folder, "out.pdf").read_bytes()


def shrunk(page):
    """As PDFium reads it back."""
    return parse_page(pdf_of([page])).image


@remembered
def guarded(page):
    with catch_warnings(action="ignore", category=inkspec.InkspecWarning):
        return inkspec.guarded_glf(page)


@remembered
def jbig2_size(page):
    return len(inkspec.encode_jbig2(page))


def group_4(page):
    command = "pnmtotiff", "-g4", "-rowsperstrip", str(page.height)
    return len(pages.output_of(command, write_pbm(page))), page


def djvu(page, command):
    data = pages.through(page, command, ".djvu")
    return len(data), parse_page(pages.output_of(("ddjvu", "-format=pbm", "-"), data)).image


def as_jbig2(page):
    return jbig2_size(page), page


CODERS = {
    "Group 4 TIFF": group_4,
    "JBIG2, lossless": as_jbig2,
    "JBIG2 after the median": lambda page: as_jbig2(pages.median(page)),
    "JBIG2 after `glf --passes 4`": lambda page: as_jbig2(pages.four_passes(page)),
    "JBIG2 as `shrink` filters it": lambda page: as_jbig2(shrunk(page)),
    "DjVu, `cjb2`": lambda page: djvu(page, "cjb2"),
    "DjVu, `cjb2 -lossy`": lambda page: djvu(page, "cjb2 -lossy"),
}


def sizes(books):
    def totals(coder):
        coded = zip(books, map(coder, books))
        rows = [(size, (a ^ b).ink(), *marks_and_holes(b)) for a, (size, b) in coded]
        return list(map(sum, zip(*rows)))

    figures = {name: totals(coder) for name, coder in CODERS.items()}
    lossless = figures["JBIG2, lossless"][0]
    table = [["format", "bytes", "against lossless JBIG2", "pixels changed", "marks", "holes"]]
    for name, (size, *counts) in figures.items():
        table.append([name, str(size), f"{size / lossless - 1:+.1%}", *map(str, counts)])
    return Result(
        "Size",
        "Totals over the five book pages, as one file for each page. A mark is a connected piece "
        "of ink, and a hole is paper that ink surrounds. JBIG2 is one generic region, which is "
        "jbig2enc's default byte for byte.",
        table,
        [],
        f"`shrink` saves a quarter and keeps every mark and hole. Its PDF of all five pages has "
        f"{len(pdf_of(books))} bytes. DjVu is smaller still, even with no loss at all, because it "
        "codes each letter against an earlier one. Choose it if the result need not be a PDF.",
    )


def recognition(scans):
    table = [["dpi", "pages", "unfiltered", "after `shrink`", "pages it filters", "filter forced"]]
    for dpi in 300, 200, 150:
        books = [scan for scan in scans if scan.is_book]
        for name, group in ("books", books), ("books and magazine", scans):
            before = [scan.at(dpi) for scan in group]
            after, forced = ([scan.after(how) for scan in before] for how in (shrunk, guarded))
            filtered = sum(a.page != b.page for a, b in zip(before, after))
            errors = [str(sum(scan.errors for scan in s)) for s in (before, after, forced)]
            table.append([str(dpi), name, *errors[:2], f"{filtered} of {len(group)}", errors[2]])
    return Result(
        "OCR errors",
        "Totals over the pages that have a text, as scanned and first reduced. `shrink` codes a "
        "page without loss if it finds the strokes too thin. The last column is `guarded-glf` on "
        "every page.",
        table,
        [],
        "`shrink` stays within 5% of the unfiltered errors. At 200 and 150 dpi it does so by "
        "changing nothing, and the last column shows why it must: the guarantee does not promise "
        "that a letter reads the same. The limit for thin strokes was set on these "
        "same pages, so they do not test where it lies.",
    )


def clustered(period):
    """Round dots on a grid at 45°, which repeats across and down after `period` pixels."""
    wave = np.cos(2 * np.pi * (np.arange(period) + 0.5) / period)
    return np.outer(wave, wave).argsort(None, kind="stable").argsort().reshape(period, period)


def bayer(side):
    if side == 1:
        return np.zeros((1, 1))
    half = 4 * bayer(side // 2)
    return np.block([[half, half + 2], [half + 3, half + 1]])


def screened(grey, ranks):
    y, x = np.indices(grey.shape) % len(ranks)
    return grey < 255 * (ranks[y, x] + 0.5) / ranks.size


HALFTONES = {
    "error diffusion": lambda grey: ~np.array(Pillow.fromarray(grey.astype(np.uint8)).convert("1")),
    "ordered dither": lambda grey: screened(grey, bayer(8)),
    "clustered dots, every 8 pixels": lambda grey: screened(grey, clustered(8)),
    "clustered dots, every 16 pixels": lambda grey: screened(grey, clustered(16)),
}


def tone_shift(before, after):
    change = (array(after) - array(before)).reshape(-1, BLOCK, before.width // BLOCK, BLOCK)
    return 255 * abs(change.mean((1, 3))).mean()


def halftones(photos):
    table = [["halftone", "`glf --passes 4`", "`guarded-glf`", "`shrink`"]]
    for name, halftone in HALFTONES.items():
        dotted = [Bitmap.from_pixels(halftone(array(photo)).tolist()) for photo in photos]
        shifts = (
            np.mean([tone_shift(page, how(page)) for page in dotted])
            for how in (pages.four_passes, guarded, shrunk)
        )
        table.append([name, *(f"{shift:.1f}" for shift in shifts)])
    return Result(
        "Halftones",
        f"The three photographs in black and white dots. The figure is how far the tone of a "
        f"{BLOCK}x{BLOCK} block shifts on average, in grey levels of 255.",
        table,
        [],
        "The guard protects dither, but not clustered dots, which can grow and shrink within the "
        "guarantee. `shrink` takes fine dots for thin strokes, and leaves the page alone. It does "
        "filter coarse dots, and it judges a page as a whole, so a small picture in text is "
        "filtered too. Use `--lossless` where tones matter.",
    )


def results(data):
    scans = pages.with_text(pages.load(data, "books", "scans"))
    photos = [read_page(path).image for path in sorted(data.glob("grey/*.pgm"))]
    return [sizes([s.page for s in scans if s.is_book]), recognition(scans), halftones(photos)]
