"""Which grey and colour pages `shrink` keeps as they are, and whether it is right to."""

from collections import Counter

import numpy as np
import pikepdf
from PIL import Image

from reference.formats.images import read_page
from tests.arrays import array
from tests.scripts.results.cache import remembered
from tests.shrink import made_scans

LITTLE = 0.05
"""A page was kept needlessly if binarizing would have lost less than this share of its true ink."""

SEEDS = range(1000, 1030)
"""The limits were set on other seeds."""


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


def made_row(name, kinds, data, every, should_keep):
    scans = list(zip(SEEDS, sorted(data.glob("more/books/*.png"))))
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
    in_pdfs = [said for path in sorted(data.glob("more/pdf/*.pdf")) for said in losses_in_pdf(path)]
    table = [
        ["pages", "in all", "kept", "wrong verdicts"],
        contest_row("DIBCO 2009", data / "dibco2009"),
        contest_row("DIBCO 2010, 2012 and 2013", data / "more/dibco"),
        row("photographs", photographs, f"{photographs.count(None)} binarized"),
        row("grey and colour images in public PDFs", in_pdfs, "no ground truth"),
        made_row("simulated: plain text or blank paper", made_scans.PLAIN, data, 2, False),
        made_row("simulated: something to lose", made_scans.WITH_MORE, data, 3, True),
    ]
    return [table]
