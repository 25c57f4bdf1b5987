"""Nothing is lost in silence: each kind of loss gets a remark that names the way out."""

import re
from pathlib import Path

import numpy as np
import pytest
from inkspec import load, noise, save

from reference.coding import jbig2, jbig2_segments
from reference.image import Bitmap, Graymap
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.demos import samples
from tests.tools.cli.samples import PAGE, bold_page, image


def test_pinholes_get_a_value_for_erased_that_fills_them(inkspec):
    clean = np.asarray(bold_page("blocks", 320, 240))
    holes = np.asarray(Dice("holes").speckles(320, 240, 0.05)) == 0
    save(np.where(holes, 255, clean).astype(np.uint8), "holes.png")
    chance = re.search(r"--erased (0.0[456])\n", inkspec("denoise holes.png a.png", remarks=True))[
        1
    ]
    assert (image("a.png") ^ image("holes.png")).ink() < 20
    assert inkspec(f"denoise holes.png b.png --erased {chance}", remarks=True) == ""
    assert (image("b.png") ^ load(clean)).ink() < (image("holes.png") ^ load(clean)).ink() / 4


def test_the_dots_of_small_type_do_not_vanish_without_a_warning(inkspec):
    letters = Bitmap.from_picture(" ".join(["#..#..#..#......" * 12] * 5))
    dots = Bitmap.from_picture("....#..........." * 12)
    save(Bitmap(192, ([0] * 9 + dots.rows + [0] * 3 + letters.rows) * 6), "type.png")
    assert "warning: 72 marks vanished" in inkspec("denoise type.png out.png", remarks=True)


def test_denoise_names_the_next_step_only_if_it_found_next_to_nothing(inkspec):
    save(clean := samples.clean_page("bold-1"), "clean.png")
    save(noise(clean, flips=0.02), "noisy.png")
    assert "isolated --size" in inkspec("denoise clean.png a.png", remarks=True)
    assert "next to no" not in inkspec("denoise noisy.png b.png", remarks=True)


@pytest.fixture
def pale_text(inkspec):
    """The upper half is black, and the lower is a sixth darker than the paper."""
    ink = np.asarray(samples.clean_page("letter"))[55:355, 50:750] == 0
    shades = np.where(np.arange(300) < 150, 30, 200)[:, None]
    save(noise(np.where(ink, shades, 240).astype(np.uint8), grain=2), "pale.png")
    return ink


@pytest.mark.parametrize(
    "line",
    [
        "binarize pale.png a.png",
        "binarize pale.png a.png --threshold 127",
        "shrink pale.png a.pdf --binarize",
    ],
)
def test_pale_writing_gets_a_k_that_keeps_it(inkspec, pale_text, line):
    k = re.search(r"warning: pale writing .* --k ([\d.]+)", inkspec(line, remarks=True))[1]
    assert inkspec(f"binarize pale.png kept.png --k {k}", remarks=True) == ""
    assert ((np.asarray(image("kept.png")) == 0) != pale_text)[190:].mean() < 0.001


def test_a_stain_is_neither_pale_writing_nor_sent_to_otsu_unwarned(inkspec):
    y, x = np.ogrid[:300, :300]
    save(
        Graymap(
            (240 - 170 * np.exp(-((x - 150) ** 2 + (y - 150) ** 2) / 9000)).astype(int).tolist()
        ),
        "s.png",
    )
    remarks = inkspec("binarize s.png out.png", remarks=True)
    assert "pale" not in remarks and "if it is a stain, that is right" in remarks


END_OF_FILE = jbig2_segments.write_segments([jbig2_segments.Segment(51, 0)], 2)


@pytest.mark.parametrize("around", [(b"", b""), (jbig2_segments.START_OF_ONE_PAGE, END_OF_FILE)])
def test_jbig2_from_a_pdf_is_converted_but_not_decoded(inkspec, around):
    Path("taken.jb2").write_bytes(data := jbig2.embedded(PAGE).join(around))
    inkspec("convert taken.jb2 out.png")
    assert image("out.png") == PAGE
    assert "use `inkspec convert`" in inkspec("decode-jbig2 taken.jb2 out.pbm", status=2)
    for length in 30, len(data) - len(around[1]) - 3:
        Path("cut.jb2").write_bytes(data[:length])
        inkspec("convert cut.jb2 cut.png", status=2)


def test_a_plain_report_has_no_figure_that_misleads(inkspec, monkeypatch):
    save(Dice("paper").greys(200, 200, [238, 240]), "blank.png")
    save(samples.still_life(), "photo.png")
    line = "shrink blank.png photo.png out.pdf --force --jobs 1"
    blank, photo, total, _ = inkspec(f"{line} --plain").splitlines()
    assert "; binarized; kept 0 marks" in blank and "; 1 binarized; " in total
    assert photo == "photo.png: kept as it is"
    for_programs = inkspec(line)
    assert "photo.png: JBIG2 0 -> 0 bytes" in for_programs and "changed 40000" in for_programs
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    assert photo in inkspec(line) and inkspec(f"{line} --figures") == for_programs
