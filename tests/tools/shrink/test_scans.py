"""`shrink`, judged by programs that open PDF files."""

import os
import re
import subprocess
import sys
from pathlib import Path
from random import Random

import inkspec as library
import numpy as np
import pikepdf
import pypdfium2
import pytest
from PIL import Image as Pillow
from PIL import ImageCms, ImageOps

from reference.baselines.thresholds import fixed, sauvola
from reference.formats.images import write_page
from reference.formats.netpbm import write_pbm
from reference.formats.page import AspectRatio, Page
from reference.image import Bitmap
from reference.tools.shrink import pages as shrink_pages
from reference.tools.shrink import sparing_twin
from reference.tools.shrink.pixels import shrink_pixels
from tests.tools.cli.samples import PAGE, SCAN, bold_page, files, image
from tests.tools.shrink.viewers import marks_and_holes, rendered, stored

BOLD = bold_page("bold")


@pytest.mark.slow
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


def test_three_readers_show_any_size_pixel_for_pixel(inkspec, tool, monkeypatch):
    """Noise is slow to code, so each page's data is made once and used at every resolution."""
    sizes = [(30, 30), (50, 75), (33, 101), (2480, 31), (4961, 30), (31, 3508), (30, 7016)]
    random, coded = Random(1), {}
    pages = [Bitmap(w, [random.getrandbits(w) for _ in range(h)]) for w, h in sizes]
    for number, page in enumerate(pages):
        write_page(f"{number}.pbm", Page(page))

    def code_once(job, page, lossless):
        if (size := (page.width, page.height)) not in coded:
            coded[size] = shrink_pixels(job, page, lossless)
        return coded[size]

    monkeypatch.setattr(shrink_pages, "shrink_pixels", code_once)
    for dpi in 72, 150, 204, 300, 600:
        inkspec(f"shrink --lossless --dpi {dpi}", *(f"{n}.pbm" for n in range(7)), f"{dpi}.pdf")
        for shown in rendered(tool, f"{dpi}.pdf", dpi):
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
        "two.pnm pages 1-2",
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
    (remark,) = [line for line in remarks.splitlines() if "out.pdf" not in line]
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

    monkeypatch.setattr(sparing_twin, "sparing_filter", erase_the_lower_half)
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
        ("page.png cut.pdf new.pdf", "cut.pdf: the PDF file is corrupt"),
        ("new.pdf", "output is missing"),
        ("page.png no/new.pdf", "folder does not exist"),
        ("scan.pgm new.pdf --method otsu --k 1", "takes no --window or --k"),
    ],
)
def test_a_fault_changes_no_file(inkspec, names, cause, jobs):
    inkspec("shrink page.png old.pdf")
    Path("cut.pnm").write_bytes((2 * write_pbm(PAGE))[:-9])
    Path("cut.png").write_bytes(Path("page.png").read_bytes()[:-40])
    Path("cut.pdf").write_bytes(Path("old.pdf").read_bytes()[:-40])
    before = files()
    assert cause in inkspec(f"shrink {names} --jobs {jobs}", status=2).splitlines()[-1]
    assert files() == before


def test_any_file_that_is_replaced_by_other_bytes_is_kept(inkspec):
    for folder, source in ("x", "page.png"), ("y", "scan.pgm"):
        Path(folder).mkdir()
        inkspec(f"shrink {source} {folder}/scan.pdf")
    old = Path("y/scan.pdf").read_bytes()
    assert f"kept the old file as {Path('y/scan.pdf.~1~')}" in inkspec(
        "shrink x/scan.pdf y/scan.pdf", remarks=True
    )
    inkspec("shrink x/scan.pdf y/scan.pdf")
    inkspec("shrink scan.pgm y/scan.pdf --force")
    library.shrink("page.png", "y/scan.pdf", force=True)
    assert {path.name: path.read_bytes() for path in Path("y").glob("*~")} == {"scan.pdf.~1~": old}
    with pytest.warns(library.InkspecWarning, match=r"scan\.pdf\.~2~"):
        library.shrink("scan.pgm", "y/scan.pdf")


@pytest.mark.parametrize("line", ["--into out", "out/", "--into out --jobs 2"])
def test_into_makes_a_pdf_of_each_and_goes_on_after_a_bad_file(inkspec, line):
    Path("bad.png").write_bytes(b"?")
    inkspec("shrink page.png alone.pdf")
    assert "bad.png: this is not" in inkspec(f"shrink page.png bad.png alone.pdf {line}", status=2)
    alone = Path("alone.pdf").read_bytes()
    assert sorted(os.listdir("out")) == ["alone.pdf", "page.pdf"]
    assert Path("out/page.pdf").read_bytes() == alone


def test_into_replaces_no_input_and_no_other_result(inkspec):
    inkspec("shrink page.png page.pdf")
    assert "would be replaced" in inkspec("shrink page.pdf --into .", status=2)
    assert "same name" in inkspec("shrink page.png page.pdf --into out", status=2)
    with pytest.raises(library.InputError, match="png: no such file"):
        library.shrink(["missing.png", "page.png"], into="out")
    assert os.listdir("out") == ["page.pdf"]


def test_an_unwritable_output_is_found_before_the_work(inkspec, monkeypatch, capsys):
    def refuse(*_, **__):  # Permissions would not stop a test that runs as root.
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "touch", refuse)
    Path("cut.png").write_bytes(Path("page.png").read_bytes()[:-40])
    for line in "out.pdf", "--into out":
        assert "pdf: permission denied" in inkspec(f"shrink cut.png {line}", status=2)


def test_dpi_overrides_the_tag(inkspec):
    inkspec("shrink page.png a.pdf --dpi 200x100")
    library.shrink(PAGE, "b.pdf", dpi=np.int64(72))
    sizes = [pypdfium2.PdfDocument(name)[0].get_size() for name in ("a.pdf", "b.pdf")]
    assert np.allclose(sizes, [(21.6, 28.8), (60, 40)], atol=0.003)
    for bad in "0", "nan", "1x2x3", "high":
        assert "dpi" in inkspec(f"shrink page.png c.pdf --dpi {bad}", status=2)


@pytest.mark.parametrize(
    ("order", "warned"),
    [
        ("1 10 11 2", True),
        ("10 1 2", False),
        ("9 10 11", False),
        ("3 2 1", False),
        ("09 10", False),
    ],
)
def test_the_order_of_a_shell_gets_a_warning(inkspec, order, warned):
    names = [f"p{number}.png" for number in order.split()]
    for name in names:
        os.link("page.png", name)
    assert ("comes before" in inkspec("shrink --lossless", *names, "o.pdf", remarks=True)) == warned


def test_very_long_pages(inkspec, tool):
    for page in Bitmap(2, [1] * 65536), Bitmap(65536, [1]):
        Path("over.pbm").write_bytes(write_pbm(page))
        assert "over.pbm: a side is over 65535" in inkspec("shrink over.pbm out.pdf", status=2)
    write_page("roll.png", Page(Bitmap(300, [0] * 500)))
    inkspec("shrink roll.png out.pdf --dpi 1 --lossless")
    data = Path("out.pdf").read_bytes()
    assert data.startswith(b"%PDF-1.6") and b"/UserUnit 3 " in data
    assert pypdfium2.PdfDocument("out.pdf")[0].get_size() == pytest.approx((7200, 12000), abs=0.1)


def colours(width=48, height=32):
    y, x = np.mgrid[:height, :width]
    return Pillow.fromarray(np.dstack([5 * x, 7 * y, 255 * (x < 16) * (y < 16)]).astype(np.uint8))


def test_lossless_keeps_every_sample_of_grey_and_colour(inkspec, tool):
    noise = np.random.default_rng(1).integers(0, 65536, (20, 30), np.uint16)
    colours().save("smooth.png")
    Pillow.fromarray(noise).save("deep.png")
    nearly_bilevel = Pillow.new("RGB", (9, 9), (0, 0, 1))
    library.shrink(["smooth.png", "scan.pgm", nearly_bilevel, "deep.png"], "o.pdf", lossless=True)
    tool("qpdf", "--check", "o.pdf")
    with pikepdf.open("o.pdf") as pdf:
        samples = [page.Resources.XObject.Scan.read_bytes() for page in pdf.pages]
        assert pdf.pdf_version == "1.5"
    expected = colours(), SCAN, nearly_bilevel, noise.astype(">u2")
    assert samples == [picture.tobytes() for picture in expected]


def test_a_page_whose_samples_cannot_be_kept_gets_a_remark(inkspec, tool):
    clear = Pillow.new("LA", (9, 9), (255, 0))
    clear.putpixel((4, 4), (255, 255))  # Over white, nothing of this mark is left.
    Pillow.new("RGBA", (9, 9)).save("premultiplied.tif")
    tool("tiffset", "-s", "ExtraSamples", 1, 1, "premultiplied.tif")
    for mode in "CMYK", "LAB", "RGBA":
        colours().convert(mode).save(f"{mode}.tif")
    colours().convert("CMYK").save("whole.jpg")
    scans = [clear, "premultiplied.tif", "CMYK.tif", colours().convert("CMYK"), "LAB.tif"]
    reports = library.shrink([*scans, "RGBA.tif", "whole.jpg"], "o.pdf", lossless=True, dpi=72)
    found = [re.findall("transparency|CMYK|Lab", " ".join(page.notes)) for page in reports]
    assert found == [["transparency"]] * 2 + [["CMYK"]] * 2 + [["Lab"], [], []]


def test_a_jpeg_goes_in_untouched_and_upright(inkspec, tool):
    names = [f"{number}.jpg" for number in range(1, 10)]
    for number, name in enumerate(names, start=1):
        exif = Pillow.Exif()
        exif[0x0112] = number if number <= 8 else 1
        colours().convert("RGB" if number <= 8 else "CMYK").save(name, exif=exif, subsampling=0)
    remarks = inkspec("shrink --dpi 72", *names, "out.pdf", remarks=True)
    assert "9 files, 1.jpg to 9.jpg: it is kept as it is" in remarks
    assert all(Path(name).read_bytes() in Path("out.pdf").read_bytes() for name in names)
    expected = [ImageOps.exif_transpose(Pillow.open(name)).convert("RGB") for name in names]
    for shown in rendered(tool, "out.pdf", 72, "RGB"):
        errors = [np.abs(a.astype(int) - np.asarray(b)).mean() for a, b in zip(shown, expected)]
        assert max(errors[:8]) < 6 and errors[8] < 40  # Each reader has its own idea of CMYK.


def test_plain_text_is_binarized_and_a_coloured_line_is_not(inkspec, tool):
    strokes = np.full((120, 160, 3), 235, np.uint8)
    strokes[20:100, 20:140][:, np.arange(120) % 16 < 3] = 20
    Pillow.fromarray(strokes).save("text.png")
    strokes[104:112, 20:140] = 255, 235, 0
    Pillow.fromarray(strokes).save("yellow.png")
    text, yellow = library.shrink(["text.png", "yellow.png"], "out.pdf")
    assert "binarized by sauvola" in text.notes[-1] and text.changed == text.pixels
    assert "would lose colour" in yellow.notes[-1] and yellow[1:-1] == (0, 0, 160 * 120, 0, 0, 0)
    assert all(page.marks for page in library.shrink(["yellow.png"], "all.pdf", binarize=True))


def test_images_need_no_extra_and_a_pdf_names_it(inkspec):
    inkspec("shrink scan.pgm old.pdf")
    script = """if True:
        import sys
        sys.modules.update(dict.fromkeys(["PIL", "pikepdf", "pypdfium2"]))
        from reference.tools.cli.main import main
        sys.exit(main(["shrink", "scan.pgm", "a.pdf"]) or 40 + main(["shrink", "a.pdf", "b.pdf"]))
    """
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.returncode, Path("a.pdf").read_bytes()) == (42, Path("old.pdf").read_bytes())
    assert "needs the extra `pdf`" in result.stderr


def test_kept_pages_keep_their_colour_profile_and_share_it(inkspec):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    for name in "a.png", "a.jpg", "a.tif":
        Pillow.new("RGB", (16, 16), "red").save(name, icc_profile=profile)
    inkspec("shrink a.png a.jpg a.tif out.pdf --lossless")
    with pikepdf.open("out.pdf") as pdf:
        streams = [page.Resources.XObject.Scan.ColorSpace[1] for page in pdf.pages]
        assert [stream.read_bytes() for stream in streams] == [profile] * 3
        assert len({stream.objgen for stream in streams}) == 1
