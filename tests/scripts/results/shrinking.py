"""`inkspec shrink`: its sizes beside other coders', its OCR errors, and its effect on halftones.

The limits in reference/shrink/sparing.py were set without the pages and photographs of more/.
"""

from itertools import product

import numpy as np

from reference.coding import jbig2
from reference.context.topology import marks_and_holes
from reference.demos.results import Result
from reference.fast.twins import at_page_speed
from reference.formats.images import parse_page, read_page
from reference.formats.netpbm import read_netpbm, write_pbm
from reference.operations.job import Job
from reference.shrink.pixels import shrink_pixels
from tests.arrays import array
from tests.scripts.results import pages, quick
from tests.scripts.results.cache import remembered
from tests.shrink.halftones import HALFTONES, TONES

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


def sizes(books):
    def totals(coder):
        coded = zip(books, map(coder, books))
        rows = [(size, (a ^ b).ink(), *counted(b)) for a, (size, b) in coded]
        return [sum(column) for column in zip(*rows)]

    figures = {name: totals(coder) for name, coder in CODERS.items()}
    lossless = figures["JBIG2, lossless"][0]
    table = [["format", "bytes", "against lossless JBIG2", "pixels changed", "marks", "holes"]]
    for name, (size, *counts) in figures.items():
        table.append([name, str(size), f"{size / lossless - 1:+.1%}", *map(str, counts)])
    each = [saved([page]) for page in books]
    return Result(
        "Size",
        f"Totals over the {len(books)} pages of `more/books`, at 300 dpi. None of them was used "
        "to tune `shrink`. A mark is a connected piece of ink, and a hole is paper that ink "
        "surrounds. JBIG2 is the data that a PDF holds: one generic region for each page, as "
        "jbig2enc codes it by default.",
        table,
        [],
        f"`shrink` saves {saved(books):.1%}, from {min(each):.1%} on one page to {max(each):.1%} "
        "on another, and keeps every mark and hole. It saves less than `guarded-glf` because it "
        "spares thin strokes, small dark type and halftones. DjVu is smaller still, because it "
        "codes each letter against an earlier one. Choose it if the result need not be a PDF.",
    )


def recognition(new_scans, tuning_scans):
    def errors(scans):
        return sum(scan.errors for scan in scans)

    table = [
        ["pages", "dpi", "saved", "errors before", "after `shrink`", "change", "`guarded-glf`"]
    ]
    groups = {"more/books": new_scans, "books": tuning_scans}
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
    added = [scan.after(shrunk).errors - scan.errors for scan in new_scans]
    return Result(
        "OCR errors",
        f"Tesseract's errors on the {len(new_scans)} pages of `more/books`, which were not used "
        f"to tune `shrink`, and on the {len(tuning_scans)} pages of `books`, which were. Each "
        "page is read as it was scanned, and again reduced to 200 and to 150 dpi. The saving is "
        "against lossless JBIG2. The last column has the errors after `guarded-glf`, which spares "
        "nothing.",
        table,
        [],
        "The aim is at most 5% more errors. On `more/books`, `shrink` meets it at 200 and 150 "
        "dpi, where it filters little or nothing. It misses the aim at 300 dpi, where "
        f"{sum(n > 0 for n in added)} pages read worse and {sum(n < 0 for n in added)} better. "
        f"One page, a numbered list of names, has {max(added)} of the {sum(added)} added errors. "
        "`shrink` was not tuned again after this measurement.\n\n"
        "The five pages of `books` miss the aim at 200 dpi, by one error. Use `--lossless` where "
        "every character counts.",
    )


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


def halftones(photos, text):
    table = [
        [
            "halftone",
            "tone",
            "`guarded-glf`",
            "`shrink`",
            "amid text",
            "pixels changed",
            "amid text",
        ]
    ]
    for (name, halftone), (tone, toned) in product(HALFTONES.items(), TONES.items()):
        pictures = [halftone(toned(array(photo))) for photo in photos]
        before = np.vstack(pictures).astype(int)
        everywhere = filtered_alone(pictures, guarded_everywhere)
        spared = filtered_alone(pictures, shrunk), filtered_amid_text(pictures, text)
        shifts = (f"{tone_shift(before, after):.2f}" for after in (everywhere, *spared))
        table.append([name, tone, *shifts, *(str((before != after).sum()) for after in spared)])
    return Result(
        "Halftones",
        f"We turn the {len(photos)} photographs of `more/grey`, which have {before.size} pixels "
        "in all, into halftones of several kinds. They were not used to tune `shrink`, but the "
        "same kinds of halftone of other photographs were.\n\n"
        "`shrink` gets each picture alone, and also amid the text of a book page. The first three "
        f"figures say how far the tone of a {BLOCK}x{BLOCK} block shifts on average, in grey "
        "levels of 255. The last two count the pixels that `shrink` changes.",
        table,
        [],
        "`guarded-glf` shifts the tone, because dots can grow and shrink within its guarantee. "
        "`shrink` changes no pixel of these pictures, except where the dots are 23 pixels apart. "
        "In middle tones those run together into large shapes, and some are filtered. No halftone "
        "here was scanned from print: the scanned ones are simulated with blur and grain.",
    )


def results(data):
    new_scans, tuning_scans = pages.load(data, "more/books"), pages.load(data, "books")
    photos = [read_page(path).image for path in sorted(data.glob("more/grey/*"))]
    return [
        sizes([scan.page for scan in new_scans]),
        recognition(new_scans, tuning_scans),
        halftones(photos, tuning_scans[0].page),
    ]
