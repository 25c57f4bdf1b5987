"""`inkspec shrink`: its sizes beside other coders', its OCR errors, and its effect on halftones.

The limits in reference/tools/shrink/sparing.py were set without the pages and photographs of more/.
"""

from itertools import product

import numpy as np

from reference.coding import jbig2
from reference.context.topology import marks_and_holes
from reference.fast.twins import at_page_speed
from reference.formats.images import parse_page, read_page
from reference.formats.netpbm import read_netpbm, write_pbm
from reference.tools.operations.job import Job
from reference.tools.shrink.pixels import shrink_pixels
from tests.helpers.arrays import array
from tests.scripts.results import pages, quick
from tests.scripts.results.cache import remembered
from tests.tools.shrink.halftones import HALFTONES, TONES

BLOCK = 16
PHOTO_SIDE, PAPER_AROUND_PHOTO = 512, 24


@remembered
def coded_by_shrink(page):
    return shrink_pixels(Job(), page, lossless=False)


def shrunk(page):
    return coded_by_shrink(page).image


@remembered
def guarded_everywhere(page):
    return read_netpbm(quick.in_c("guarded-glf", page))


@remembered
def embedded_size(page):
    return len(at_page_speed(jbig2.embedded)(page))


counted = remembered(marks_and_holes)


def group_4(page):
    command = "pnmtotiff", "-g4", "-rowsperstrip", str(page.height)
    return len(pages.output_of(command, write_pbm(page))), page


def djvu(page, command):
    data = pages.through(page, command, ".djvu")
    return len(data), parse_page(pages.output_of(("ddjvu", "-format=pbm", "-"), data)).image


def as_jbig2(page):
    return embedded_size(page), page


CODERS = {
    "Group 4 TIFF": group_4,
    "JBIG2, lossless": lambda page: (coded_by_shrink(page).lossless_bytes, page),
    "JBIG2 after the median": lambda page: as_jbig2(pages.median(page)),
    "JBIG2 after `glf --passes 4`": lambda page: as_jbig2(pages.four_passes(page)),
    "JBIG2 after `guarded-glf`": lambda page: as_jbig2(guarded_everywhere(page)),
    "JBIG2 by `shrink`": lambda page: (len(coded_by_shrink(page).data), shrunk(page)),
    "DjVu, `cjb2`": lambda page: djvu(page, "cjb2"),
    "DjVu, `cjb2 -lossy`": lambda page: djvu(page, "cjb2 -lossy"),
}


def saved(originals):
    """The share of the lossless JBIG2 data that `shrink` saves on all these pages together."""
    coded = list(map(coded_by_shrink, originals))
    return 1 - sum(len(page.data) for page in coded) / sum(page.lossless_bytes for page in coded)


def sizes(data):
    books = [scan.page for scan in pages.load(data, "more/books")]

    def totals(coder):
        coded = zip(books, map(coder, books))
        rows = [(size, (a ^ b).ink(), *counted(b)) for a, (size, b) in coded]
        return [sum(column) for column in zip(*rows)]

    figures = {name: totals(coder) for name, coder in CODERS.items()}
    lossless = figures["JBIG2, lossless"][0]
    table = [["format", "bytes", "against lossless JBIG2", "pixels changed", "marks", "holes"]]
    for name, (size, *counts) in figures.items():
        table.append([name, str(size), f"{size / lossless - 1:+.1%}", *map(str, counts)])
    return [table]


def by_page(data):
    scans = pages.load(data, "more/books")
    each = [saved([scan.page]) for scan in scans]
    added = [scan.after(shrunk).errors - scan.errors for scan in scans]
    figures = {
        "least saved": f"{min(each):.1%}",
        "most saved": f"{max(each):.1%}",
        "pages read worse": sum(n > 0 for n in added),
        "read better": sum(n < 0 for n in added),
        "most errors added": max(added),
    }
    return [[list(figures), list(figures.values())]]


def recognition(data):
    def errors(scans):
        return sum(scan.errors for scan in scans)

    table = [
        ["pages", "dpi", "saved", "errors before", "after `shrink`", "change", "`guarded-glf`"]
    ]
    groups = {name: pages.load(data, name) for name in ("more/books", "books")}
    for (name, scans), dpi in product(groups.items(), (300, 200, 150)):
        scans = [scan.at(dpi) for scan in scans]
        before, after = errors(scans), errors(scan.after(shrunk) for scan in scans)
        forced = "not run"
        if name == "books":
            forced = errors(scan.after(guarded_everywhere) for scan in scans)
        share, change = saved(scan.page for scan in scans), after / before - 1
        table.append(
            [name, *map(str, (dpi, f"{share:.1%}", before, after, f"{change:+.1%}", forced))]
        )
    return [table]


def tone_shift(before, after):
    """How far the tone of a block moves on average, in grey levels."""
    change = (after - before).reshape(-1, BLOCK, before.shape[1] // BLOCK, BLOCK)
    return 255 * abs(change.mean((1, 3))).mean()


def filtered_alone(pictures, page_filter):
    return np.vstack([array(page_filter(quick.bitmap(picture))) for picture in pictures])


def filtered_amid_text(pictures, text):
    """Lay the pictures over a page of text, in two columns, and cut them out after `shrink`."""
    page, gap = array(text).astype(bool), PAPER_AROUND_PHOTO
    corners = list(product((300, 1050, 1800), (200, 1100)))
    for (y, x), picture in zip(corners, pictures, strict=True):
        page[y - gap : y + PHOTO_SIDE + gap, x - gap : x + PHOTO_SIDE + gap] = np.pad(picture, gap)
    result = array(shrunk(quick.bitmap(page)))
    return np.vstack([result[y : y + PHOTO_SIDE, x : x + PHOTO_SIDE] for y, x in corners])


def halftone_damage(pictures, text):
    """The tone's shift and the pixels changed: by `guarded-glf`, by `shrink`, and amid text."""
    before = np.vstack(pictures).astype(int)
    results = [filtered_alone(pictures, run) for run in (guarded_everywhere, shrunk)]
    results.append(filtered_amid_text(pictures, text))
    return [(tone_shift(before, after), (before != after).sum()) for after in results]


def halftones(data):
    photos = [read_page(path).image for path in sorted(data.glob("more/grey/*"))]
    text = pages.load(data, "books")[0].page
    heading = ["halftone", *(f"`guarded-glf`, {tone}" for tone in TONES)]
    table = [[*heading, "`shrink`", "amid text", "pixels changed", "amid text"]]
    for name, halftone in HALFTONES.items():
        tones = ([halftone(toned(array(photo))) for photo in photos] for toned in TONES.values())
        guarded, *spared = zip(*(halftone_damage(pictures, text) for pictures in tones))
        shifts = [shift for shift, _ in guarded] + [max(s for s, _ in way) for way in spared]
        changed = (sum(count for _, count in way) for way in spared)
        table.append([name, *(f"{shift:.2f}" for shift in shifts), *changed])
    return [table]
