"""The command line as its user meets it."""

import json
import re
from pathlib import Path

import pytest

from reference.formats.images import read_page, write_page
from reference.formats.netpbm import read_netpbm, write_pbm
from reference.formats.page import Page
from reference.image import crop
from reference.metrics import f_measure, wrong_pixels
from reference.noise import add_ink
from reference.tools.cli.parser import parser
from reference.tools.conformance.generators import jbig2_files as jb2
from reference.tools.demos.samples import busiest_corner
from reference.tools.operations import OPERATIONS
from tests.tools.cli.samples import PAGE, SCAN, command_lines, image


@pytest.mark.parametrize("command", ["context", "glf"])
def test_a_filter_reports_its_changes_and_keeps_the_resolution(inkspec, command):
    report = inkspec(f"{command} page.png out.tif")
    assert f"changed {wrong_pixels(image('out.tif'), PAGE)} of 2400 pixels" in report
    assert image("out.tif") != PAGE
    assert read_page(Path("out.tif")).dpi == (300, 300)


def test_the_output_may_replace_the_input(inkspec):
    inkspec("glf page.png other.png")
    inkspec("glf page.png page.png")
    assert image("page.png") == image("other.png")


def test_two_pages_of_one_file_get_two_names_in_a_folder(inkspec):
    Path("both.pnm").write_bytes(write_pbm(PAGE) + Path("scan.pgm").read_bytes())
    for page in (1, 2):
        inkspec(f"convert both.pnm out/ --page {page}")
    assert [image("out/both-1.png"), image("out/both-2.png")] == [PAGE, SCAN]


def test_the_page_of_decode_jbig2_follows_the_rules_of_every_other_page(inkspec):
    pages = [PAGE, add_ink(PAGE, 0.1, 1)]
    parts = [[jb2.information(60, 40), jb2.region(page), jb2.END_OF_PAGE] for page in pages]
    Path("book.jb2").write_bytes(jb2.jbig2_file(parts[0] + jb2.on_page(2, parts[1]), pages=2))
    for page in (1, 2):
        inkspec(f"decode-jbig2 book.jb2 --into out --page {page}")
    assert [image("out/book-1.png"), image("out/book-2.png")] == pages
    for more in ("", " --force"):
        line = f"decode-jbig2 book.jb2 book.jb2 --page 2{more}"
        assert "would replace the whole file" in inkspec(line, status=2)


def test_the_predicted_error_is_the_measured_one(inkspec):
    write_page(Path("noisy.pbm"), Page(add_ink(PAGE, 0.1, 1)))
    report = inkspec("train noisy.pbm page.png f")
    inkspec("apply f noisy.pbm out.pbm")
    assert f"error {json.loads(inkspec('compare out.pbm page.png --json'))['mae']:.6g} " in report


def test_a_defined_median_is_the_baseline(inkspec):
    inkspec("define f --grey")
    inkspec("apply f scan.pgm a.pgm")
    inkspec("baseline median scan.pgm b.pgm")
    assert image("a.pgm") == image("b.pgm") != SCAN


def test_compare_gives_valid_json_for_identical_images_and_reads_text(inkspec):
    assert json.loads(inkspec("compare scan.pgm scan.pgm --json")) == {
        "wrong_pixels": 0,
        "mae": 0,
        "psnr": None,
    }
    Path("a").write_text("cafe\u0301 au\r\nlait", encoding="utf-16")
    Path("b").write_text("café au lit", encoding="utf-8")
    assert inkspec("compare a b --text").split() == ["edit_distance", "1"]
    Path("a").write_text("café", encoding="cp1252")
    assert "UTF-8" in inkspec("compare a b --text", status=2)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("command", "suffix"), [("glf", "png"), ("encode", "jbg"), ("context --format pbm", "pbm")]
)
def test_one_bad_file_does_not_stop_the_rest(inkspec, command, suffix, jobs):
    Path("bad.png").write_bytes(Path("page.png").read_bytes()[:60])
    Path("é 2.PNG").write_bytes(Path("page.png").read_bytes())
    complaints = inkspec(
        f"{command} --jobs {jobs} page.png bad.png scan.pgm", "é 2.PNG", "out/", status=2
    )
    refusals = [line for line in complaints.splitlines() if ": warning: " not in line]
    assert [line.split(": ")[1] for line in refusals] == ["bad.png", "scan.pgm"]
    assert sorted(path.name for path in Path("out").iterdir()) == [
        f"page.{suffix}",
        f"é 2.{suffix}",
    ]
    inkspec(f"{command.split()[0]} page.png alone.{suffix}")
    assert image(f"out/é 2.{suffix}") == image(f"alone.{suffix}")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("glf missing.pbm out.pbm", "missing.pbm: no such file"),
        ("glf . out.pbm", "name a file"),
        ("glf page.png nowhere/out.pbm", "out.pbm: its folder does not exist"),
        ("glf page.png", "output is missing"),
        ("decode page.png", "output is missing"),
        ("decode", "Missing argument"),
        ("code scan.pgm page.png", "output is missing"),
        ("glf --into out", "Missing argument"),
        ("apply page.png --into out", "an input is missing"),
        ("glf page.png out.pbm --passes 0", "start at 1"),
        ("define page.png f", "do not fit define"),
        ("explain glf --at 1,1 page.png a b", "do not fit glf"),
        ("glf page.png out.gif", "out.gif: inkspec writes no format"),
        ("glf scan.pgm out.pbm", "scan.pgm: the image is grey"),
        ("glf page.png out.pbm --threshold nan", "out of range"),
        ("glf page.png out.pbm --threshold high", "--threshold"),
        ("glf page.png out.pbm --treshold 0.3", "--treshold"),
        ("glf page.png out.pbm --page 2", "no page 2"),
        ("glf page.png page.png --page 1", "would replace the whole file"),
        ("binarize scan.pgm page.png .", "page.png would be replaced"),
        ("convert scan.pgm out.jbg", "out.jbg: this format holds no grey"),
        ("glf page.png page.png out/", "same name"),
        ("glf page.png page.png scan.pgm", "need a folder"),
        ("context page.png scan.pgm out/ --threshold 2", "0 to 0.5"),
        ("coplanar scan.pgm out.pgm --window 4x4", "odd sides"),
        ("coplanar scan.pgm out.pbm", "binarize"),
        ("binarize scan.pgm out.pbm --method otsu --threshold 9", "--method fixed"),
        ("train page.png scan.pgm f", "page.png and scan.pgm: the sizes differ"),
        ("train page.png page.png", "file is missing"),
        ("train page.png page.png scan.pgm", "would not be a .pgm image"),
        ("apply page.png page.png out.pbm", "page.png: this is not a text file"),
        ("encode page.png scan.pgm", "would not be a .pgm image"),
        ("decode page.png out.pbm", "not a JBIG file"),
        ("compare page.png scan.pgm", "sizes differ"),
        ("define f --weights 1,2", "9 pixels"),
        ("define f --rank 10", "1 to 9"),
        ("define f --function x1 --rank 2", "--function, or"),
        ("baseline gaussian scan.pgm out.pgm --sigma nan", "out of range"),
        ("baseline periodic page.png out.pbm --periods 0x4", "starts at 1"),
        ("demo --out page.png", "name a folder"),
    ],
)
def test_a_fault_gives_one_clear_line_and_changes_no_file(inkspec, line, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    (complaint,) = inkspec(line, status=2).splitlines()
    assert cause in complaint
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.slow
def test_a_real_scan_gets_about_16_percent_smaller(inkspec, data, tool):
    inkspec("encode", data / "scans/feyn.tif", "plain.jbg")
    assert "changed 25772 " in inkspec("glf", data / "scans/feyn.tif", "filtered.pbm")
    inkspec("encode filtered.pbm filtered.jbg")
    assert (
        round(1 - Path("filtered.jbg").stat().st_size / Path("plain.jbg").stat().st_size, 2) == 0.16
    )
    assert read_netpbm(tool("jbgtopbm", "filtered.jbg")) == image("filtered.pbm")


def test_a_dibco_page_is_binarized(inkspec, data):
    inkspec("coplanar", data / "dibco2009/dibco2009_H03.png", "smooth.png")
    inkspec("binarize smooth.png out.png")
    assert f_measure(image("out.png"), image(data / "dibco2009/dibco2009_H03_gt.png")) > 80


def test_a_filter_trained_on_one_noisy_scan_cleans_another(inkspec, data):
    for seed, name in enumerate(["feyn.tif", "patent.png"]):
        page = image(data / "scans" / name)
        clean = crop(page, *busiest_corner(page, 600, 600), 600, 600)
        write_page(Path(f"clean{seed}.pbm"), Page(clean))
        write_page(Path(f"noisy{seed}.pbm"), Page(add_ink(clean, 0.1, seed)))
    inkspec("train noisy0.pbm clean0.pbm f")
    inkspec("apply f noisy1.pbm out.pbm")
    inkspec("baseline median noisy1.pbm median.pbm")
    ours, median, noisy = (
        wrong_pixels(image(f"{n}.pbm"), clean) for n in ("out", "median", "noisy1")
    )
    assert ours < median < noisy


def test_the_help_gives_every_command_one_line(inkspec, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    menu = inkspec("--help").partition("\nLearn:")[2]
    listed = [line.split()[0] for line in menu.splitlines() if line.startswith(" ")]
    assert listed == sorted(parser().commands, key=listed.index)
    assert set(OPERATIONS) < set(listed)


def test_no_help_is_garbled(inkspec):
    for words in command_lines(parser()):
        text = inkspec("", *words, "--help")
        assert not re.search(r"[{}\\]|<(list|str|path)|\.\.\.\]?\.\.\.", text), words
        assert not re.search(r"[a-z,]\.\.\.$", text, re.M), f"{words} is cut off"
    assert inkspec("glf -h").startswith("Usage: inkspec glf [OPTIONS] IN... OUT\n")
    assert inkspec("explain code -h").startswith(
        "Usage: inkspec explain code [OPTIONS] CONTEXTS BITS [OUT]\n"
    )


@pytest.mark.parametrize(
    "line",
    [
        "glf page.png {}.pbm --threshold 2 --passes 2",
        "encode page.png {}.jbg --two-line --stripe 7",
        "binarize scan.pgm {}.pbm --method niblack --k -0.3 --window 5x3",
        "train page.png page.png {} --unseen keep",
    ],
)
def test_a_plain_call_does_what_typer_makes_of_it(inkspec, line):
    """`--force` is no option of an operation, so it sends the call through typer."""
    assert inkspec(line.format("a")) == inkspec(line.format("b") + " --force").replace("b:", "a:")
    assert len({path.read_bytes() for path in Path().glob("[ab]*")}) == 1
