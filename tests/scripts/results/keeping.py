"""Which grey and colour pages `shrink` keeps as they are, and whether it is right to."""

from collections import Counter
from io import BytesIO
from itertools import product

import numpy as np
import pikepdf
from PIL import Image

from reference.formats.images import read_page
from reference.metrics import edit_distance
from tests.helpers.arrays import array
from tests.scripts.results.cache import remembered
from tests.scripts.results.pages import output_of
from tests.tools.shrink import made_scans
from tests.tools.shrink.made_type import made_type

LITTLE = 0.05
"""A page was kept needlessly if binarizing would have lost less than this share of its true ink."""

SEEDS = range(1000, 1030)
FRESH_SEEDS = range(2000, 2030)
"""The limits were set on other seeds. These last were first run once the rule was final."""

FONTS = "DejaVuSans.ttf", "DejaVuSerif.ttf", "NimbusRoman-Regular.otf", "P052-Roman.otf"
"""The limit on small type was set on the Liberation fonts."""
POINTS = 7, 8, 10, 12


@remembered
def loss_on_file(path):
    """The rule's answer for an image file, and the share of its true ink lost, if that is known."""
    said, binarized = made_scans.verdict(Image.open(path))
    truth = path.with_stem(f"{path.stem}_gt")
    if not truth.exists():
        return said, None
    ink = np.array(Image.open(truth).convert("L")) < 128
    return said, (ink & (array(binarized) == 0)).sum() / ink.sum()


@remembered
def losses_in_pdf(path):
    """The rule's answer for each grey or colour image of a PDF."""
    with pikepdf.open(path) as pdf:
        streams = [o for o in pdf.objects if isinstance(o, pikepdf.Stream)]
        images = [pikepdf.PdfImage(s) for s in streams if s.get("/Subtype") == "/Image"]
        shaded = [image.as_pil_image() for image in images if image.bits_per_component > 1]
        return [made_scans.verdict(image.convert("RGB"))[0] for image in shaded]


@remembered
def loss_on_made_scan(kind, seed, book_page):
    return made_scans.verdict(made_scans.made_scan(kind, seed, read_page(book_page).image))[0]


def contest_row(name, folder):
    pages = [loss_on_file(p) for p in sorted(folder.glob("*.png")) if not p.stem.endswith("_gt")]
    kept = [lost for said, lost in pages if said]
    binarized = [lost for said, lost in pages if not said]
    needless = sum(lost < LITTLE for lost in kept)
    wrong = f"{needless} kept needlessly; the median kept page would lose {np.median(kept):.0%}"
    if binarized:
        wrong += f"; the binarized ones lost at most {max(binarized):.1%}"
    return [name, len(pages), len(kept), wrong]


def row(name, answers, wrong):
    return [name, len(answers), sum(map(bool, answers)), wrong]


def made_row(name, kinds, data, every, should_keep, seeds=SEEDS):
    scans = list(zip(seeds, sorted(data.glob("more/books/*.png"))))
    answers = [
        (kind, loss_on_made_scan(kind, *scan))
        for number, kind in enumerate(kinds)
        for scan in scans[number % every :: every]
    ]
    wrong = Counter(kind for kind, said in answers if bool(said) != should_keep)
    remark = "; ".join(f"{kind}: {count}" for kind, count in wrong.items())
    return row(name, [said for _, said in answers], remark or "none")


def grey_pages(data):
    photographs = [loss_on_file(path)[0] for path in sorted(data.glob("more/grey/*.pgm"))]
    office = [loss_on_file(path)[0] for path in sorted(data.glob("office/*.jpg"))]
    in_pdfs = [said for path in sorted(data.glob("more/pdf/*.pdf")) for said in losses_in_pdf(path)]
    table = [
        ["pages", "in all", "kept", "wrong verdicts"],
        contest_row("DIBCO 2009", data / "dibco2009"),
        contest_row("DIBCO 2010, 2012 and 2013", data / "more/dibco"),
        row("office scans", office, "no ground truth"),
        row("photographs", photographs, f"{photographs.count(None)} binarized"),
        row("grey and colour images in public PDFs", in_pdfs, "no ground truth"),
        made_row("simulated: plain text or blank paper", made_scans.PLAIN, data, 2, False),
        made_row("simulated: the scanner's edge, or flecks", made_scans.SOILED, data, 5, False),
        made_row("simulated: something to lose", made_scans.WITH_MORE, data, 3, True),
        made_row("the same, with fresh seeds", made_scans.WITH_MORE, data, 3, True, FRESH_SEEDS),
    ]
    return [table]


def misread(image, dpi, text):
    image.save(file := BytesIO(), "PNG", dpi=(dpi, dpi))
    read = output_of(["tesseract", "stdin", "stdout", "--psm", "6"], file.getvalue())
    return edit_distance(read.decode(), text)


@remembered
def type_read_both_ways(font, points, dpi):
    """Whether the rule keeps a page of type, and its OCR errors in grey and when binarized."""
    scan, text = made_type(font, points, dpi, SEEDS[FONTS.index(font)])
    said, binarized = made_scans.verdict(scan)
    images = scan, Image.fromarray(array(binarized) == 0)
    return bool(said), *(misread(image, dpi, text) for image in images)


def small_type(data):
    table = [["dpi", "kept", "their errors: grey, binarized", "binarized", "their errors"]]
    for dpi in 100, 150, 200, 300:
        pages = [type_read_both_ways(*face, dpi) for face in product(FONTS, POINTS)]
        table.append([dpi])
        for is_kept in True, False:
            errors = [page[1:] for page in pages if page[0] == is_kept]
            table[-1] += len(errors), "{}, {}".format(*np.sum([(0, 0), *errors], axis=0))
    return [table]
