"""What `shrink` tells its user: of growth, of colour, and of the option that would help."""

from pathlib import Path

import inkspec as library
import pytest
from PIL import Image as Pillow

from reference.tools.shrink.pages import PageReport
from reference.tools.shrink.remarks import merged_remarks


def test_equal_remarks_become_one_line():
    pages = {f"a.pdf page {n}": ["x"] * (n != 4) + ["y"] * (n == 2) for n in range(1, 7)}
    pages |= {"b.tif page 7": ["x"], "1.png": ["x", "y"], "2.png": ["x", "y"], "3.png": ["x"]}
    reports = [PageReport(name, 0, 0, 0, 0, 0, 0, notes) for name, notes in pages.items()]
    assert list(merged_remarks(reports)) == [
        ("a.pdf pages 1-3, 5-6", "x"),
        ("b.tif page 7", "x"),
        ("3 files, 1.png to 3.png", "x"),
        ("a.pdf page 2", "y"),
        ("1.png", "y"),
        ("2.png", "y"),
    ]


@pytest.mark.parametrize("share, warns", [(1.09, False), (1.11, True)])
def test_growth_by_over_a_tenth_is_announced(inkspec, share, warns):
    inkspec("shrink page.png out.pdf")
    size, png = Path("out.pdf").stat().st_size, Path("page.png").read_bytes()
    Path("page.png").write_bytes(png.ljust(before := round(size / share), b"\0"))
    remarks = inkspec("shrink page.png out.pdf", remarks=True)
    assert (f"warning: it has {size} bytes, and its inputs only {before}" in remarks) == warns


@pytest.mark.parametrize("ink, warns", [((200, 0, 0), True), ((30, 30, 32), False)])
def test_binarize_warns_when_it_loses_colour(inkspec, ink, warns):
    page = Pillow.new("RGB", (128, 128), (240, 240, 236))
    page.paste(ink, (64, 32, 96, 48))
    page.save("in.bmp")
    remarks = inkspec("shrink in.bmp out.pdf --binarize", remarks=True)
    assert ("warning: colour near 64,32 turns black or white" in remarks) == warns
    assert ("--binarize shrinks it" in inkspec("shrink in.bmp out.pdf", remarks=True)) == warns


def test_the_two_ways_to_binarize_exclude_each_other(inkspec):
    with pytest.raises(library.InputError, match="not both"):
        library.shrink("scan.pgm", "out.pdf", binarize=True, binarize_text=True)
