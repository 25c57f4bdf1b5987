"""`shrink`, judged by programs that open PDF files."""

import re
from pathlib import Path
from random import Random

import numpy as np
import pypdfium2
import pytest
from PIL import Image as Pillow
from scipy import ndimage

from reference.baselines.thresholds import fixed, sauvola
from reference.context.sparing import sparing_filter
from reference.fast import twins
from reference.formats.images import write_page
from reference.formats.netpbm import write_pbm
from reference.formats.page import AspectRatio, Page
from reference.image import Bitmap
from tests.cli.samples import PAGE, SCAN, bold_page, files, image

BOLD = bold_page("bold")


def ink(picture):
    return np.asarray(picture) < 128


def stored(tool, name):
    """The pixels of each image in a PDF, as Poppler decodes them."""
    for old in Path().glob("stored-*"):
        old.unlink()
    tool("pdfimages", name, "stored")
    return [image(path) for path in sorted(Path().glob("stored-*"))]


def rendered(tool, name, dpi=300):
    """For each of three readers, each page as it shows it."""
    tool("pdftoppm", "-r", dpi, "-gray", name, "poppler")
    tool("mutool", "draw", "-r", dpi, "-o", "mupdf-%02d.pgm", name)
    for reader in ("poppler", "mupdf"):
        yield [np.asarray(image(path)) for path in sorted(Path().glob(f"{reader}-*"))]
    pages = pypdfium2.PdfDocument(name)
    yield [np.array(page.render(dpi / 72, grayscale=True).to_pil()) for page in pages]


def marks_and_holes(page):
    marks = ndimage.label(ink(page), np.ones((3, 3)))[1]
    return marks, ndimage.label(np.pad(~ink(page), 1, constant_values=True))[1] - 1


def test_five_book_pages(inkspec, data, tool):
    books = sorted(data.glob("books/*.png"))
    report = inkspec("shrink --jobs 2", *books, "book.pdf")
    tool("qpdf", "--check", "book.pdf")
    pages = stored(tool, "book.pdf")
    for shown in rendered(tool, "book.pdf"):
        assert len(shown) == 5
        assert all(np.array_equal(a, b) for a, b in zip(shown, pages))
    streams = re.findall(rb"/JBIG2Decode /Length (\d+)", Path("book.pdf").read_bytes())
    assert sum(map(int, streams)) <= 0.76 * 123377
    assert np.sum([marks_and_holes(page) for page in pages], axis=0).tolist() == [7569, 2455]
    changed = sum((page ^ image(book)).ink() for page, book in zip(pages, books))
    assert f"changed {changed} pixels (0.46%); kept 7569 marks and 2455 holes" in report


@pytest.mark.parametrize("dpi", [72, 150, 204, 300, 600])
def test_three_readers_show_any_size_pixel_for_pixel(inkspec, tool, dpi):
    sizes = [(30, 30), (50, 75), (33, 101), (2480, 31), (4961, 30), (31, 3508), (30, 7016)]
    pages = [Bitmap(w, [Random(y).getrandbits(w) for y in range(h)]) for w, h in sizes]
    for number, page in enumerate(pages):
        write_page(f"{number}.tif", Page(page, (dpi, dpi)))
    inkspec("shrink --lossless", *sorted(Path().glob("?.tif")), "out.pdf")
    for shown in rendered(tool, "out.pdf", dpi):
        assert [np.array_equal(a, b) for a, b in zip(shown, pages, strict=True)] == [True] * 7


def test_all_pages_in_order_at_their_true_size(inkspec, tool):
    Path("two.pnm").write_bytes(write_pbm(BOLD) + write_pbm(PAGE))
    write_page("fax.png", Page(PAGE, (200, 100)))
    write_page("shape.png", Page(PAGE, AspectRatio(2, 1)))
    remarks = inkspec("shrink two.pnm fax.png shape.png out.pdf --lossless", remarks=True)
    tool("qpdf", "--check", "out.pdf")
    assert stored(tool, "out.pdf") == [BOLD, PAGE, PAGE, PAGE]
    sizes = [page.get_size() for page in pypdfium2.PdfDocument("out.pdf")]
    assert np.allclose(sizes, [(38.4, 28.8), (14.4, 9.6), (21.6, 28.8), (14.4, 19.2)], atol=0.002)
    assert [line.split(": ")[1] for line in remarks.splitlines() if "is assumed" in line] == [
        "two.pnm page 1",
        "two.pnm page 2",
        "shape.png",
    ]


def test_an_absurd_resolution_is_not_believed(inkspec):
    write_page("one.tif", Page(Bitmap(300, [0] * 600), (1, 1)))
    assert "at 1 dpi it would fit no PDF" in inkspec("shrink one.tif out.pdf", remarks=True)
    assert pypdfium2.PdfDocument("out.pdf")[0].get_size() == pytest.approx((72, 144), abs=0.002)


def test_a_bold_page_is_filtered_and_a_thin_one_is_not(inkspec, tool):
    write_page("bold.png", Page(BOLD, (300, 300)))
    hairs = Bitmap(64, [0x0102040810204080 >> (y % 7 == 0) for y in range(60)])
    write_page("thin.png", Page(hairs, (300, 300)))
    remarks = inkspec("shrink bold.png thin.png out.pdf", remarks=True)
    filtered, thin = stored(tool, "out.pdf")
    assert (filtered != BOLD, thin) == (True, hairs)
    assert marks_and_holes(filtered) == marks_and_holes(BOLD)
    (remark,) = remarks.splitlines()
    assert remark.startswith("inkspec: thin.png: most of its ink is in thin strokes")


@pytest.mark.parametrize(
    ("options", "expected"), [("--binarize", sauvola(SCAN)), ("--threshold 190", fixed(SCAN, 190))]
)
def test_a_page_that_is_binarized_on_request_is_not_called_unchanged(
    inkspec, tool, options, expected
):
    line = f"shrink scan.pgm out.pdf --lossless {options}"
    remarks = inkspec(line, remarks=True)
    assert "binarized" in remarks and "not filtered" in remarks and "loss" not in remarks
    assert stored(tool, "out.pdf") == [expected]
    assert f"changed {np.sum(np.asarray(SCAN) != np.asarray(expected))} pixels" in inkspec(line)


def test_a_filter_that_broke_the_guarantee_would_not_be_believed(inkspec, tool, monkeypatch):
    def erase_the_lower_half(page, *_, **__):
        return type(page)(page.width, page.rows[:60] + [0] * 60)

    monkeypatch.setitem(twins._WHOLE_FUNCTIONS, sparing_filter, erase_the_lower_half)
    write_page("bold.png", Page(BOLD))
    assert "guarantee" in inkspec("shrink bold.png out.pdf", remarks=True)
    assert stored(tool, "out.pdf") == [BOLD]


def test_the_file_is_the_same_for_any_jobs_and_for_the_definitions(inkspec):
    write_page("bold.png", Page(bold_page("small", 64, 60)))
    ways = ["shrink", "shrink --jobs 3", "--definitions shrink"]
    for number, way in enumerate(ways):
        inkspec(f"{way} bold.png scan.pgm page.png {number}.pdf")
    assert len({path.read_bytes() for path in Path().glob("?.pdf")}) == 1


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ("page.png cut.pnm old.pdf", "cut.pnm"),
        ("page.png page.png cut.png new.pdf", "cut.png"),
        ("page.png missing.png new.pdf", "missing.png: no such file"),
        ("page.png old.pdf old.pdf", "input would be replaced"),
        ("page.png scan.pgm", "ends in .pdf"),
        ("new.pdf", "output is missing"),
        ("page.png no/new.pdf", "folder does not exist"),
        ("scan.pgm new.pdf --method otsu --k 1", "takes no --window or --k"),
    ],
)
def test_a_fault_changes_no_file(inkspec, names, cause, jobs):
    inkspec("shrink page.png old.pdf")
    Path("cut.pnm").write_bytes((2 * write_pbm(PAGE))[:-9])
    Path("cut.png").write_bytes(Path("page.png").read_bytes()[:-40])
    before = files()
    assert cause in inkspec(f"shrink {names} --jobs {jobs}", status=2).splitlines()[-1]
    assert files() == before


def test_a_pdf_that_could_have_been_meant_as_an_input_is_kept(inkspec, tool):
    Pillow.fromarray(BOLD).convert("1").save("a.pdf", resolution=300)
    inkspec("shrink page.png b.pdf")
    old = Path("b.pdf").read_bytes()
    inkspec("shrink a.pdf b.pdf --lossless")
    assert (stored(tool, "b.pdf"), Path("b.pdf.~1~").read_bytes()) == ([BOLD], old)
