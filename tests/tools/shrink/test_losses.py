"""The rule that says what binarizing would lose, on pages whose right verdict is known."""

import re

import numpy as np
import pytest
from hypothesis import given
from PIL import Image, ImageDraw, ImageFilter

from reference.baselines.hollows import hollowed_place
from reference.baselines.thresholds import sauvola
from reference.errors import InputError
from reference.image import Bitmap, Graymap
from reference.tools.demos import samples
from reference.tools.operations.grey import Binarize
from reference.tools.operations.job import Job
from reference.tools.shrink.losses import what_binarizing_loses
from reference.tools.shrink.small_type import small_type_place
from tests.helpers.strategies import graymaps
from tests.tools.shrink.made_scans import PLAIN, SOILED, made_scan, verdict
from tests.tools.shrink.made_type import made_type

LETTER = samples.clean_page("letter")
LOSSES = {
    "a pencilled word": "faint marks",
    "a faint rule": "faint marks",
    "faded text": "faint marks",
    "a yellow word": "colour",
    "a red word": "colour",
    "a blue rule": "colour",
    "a highlighter": "colour",
    "a grey panel": "a picture or shading",
    "a pale picture": "a picture or shading",
    "a dark panel": "a dark area",
}


def sheet(*boxes, paper=230):
    """A Pillow image of 256x256 pixels. A box is its colour, left, top, right and bottom."""
    image = Image.new("L" if isinstance(paper, int) else "RGB", (256, 256), paper)
    for colour, *box in boxes:
        image.paste(colour, box)
    return image


def grey(image):
    return Graymap(row.tobytes() for row in np.array(image))


@pytest.mark.parametrize("dpi", [200, 300])
@pytest.mark.parametrize("kind", PLAIN)
def test_plain_pages_lose_nothing(kind, dpi):
    assert verdict(made_scan(kind, dpi, LETTER, (600, 500), dpi))[0] is None


@pytest.mark.parametrize("kind", LOSSES)
def test_each_loss_is_named(kind):
    said, _ = verdict(made_scan(kind, 0, LETTER, (600, 500), 300))
    assert said.startswith(f"{LOSSES[kind]} near ")


@pytest.mark.parametrize(
    "image, loss",
    [
        (sheet((210, 160, 64, 164, 96)), "faint marks"),
        (sheet((210, 160, 70, 190, 74)), "faint marks"),
        (sheet((222, 160, 64, 164, 96)), None),
        (sheet((190, 160, 70, 164, 74)), None),
        (sheet((190, 160, 70, 176, 84)), None),
        (sheet(*[(206 + 2 * n, 160 + 2 * n, 64, 162 + 2 * n, 160) for n in range(12)]), None),
        (sheet((20, 160, 64, 164, 96)), None),
        (sheet((195, 160, 64, 256, 160)), "a picture or shading"),
        (sheet((20, 160, 64, 200, 104), (110, 170, 74, 190, 94)), "a picture or shading"),
        (sheet((20, 160, 64, 200, 104)), None),
        (sheet(((255, 255, 0), 160, 70, 192, 72), paper=(255, 255, 255)), "colour"),
        (sheet(((20, 20, 20), 160, 64, 200, 104), paper=(235, 220, 180)), None),
    ],
    ids=[
        "a faint stroke down",
        "a faint stroke across",
        "show-through of 3%",
        "dust",
        "a fleck",
        "a shadow that fades on one side",
        "a dark stroke",
        "shading",
        "grey on black",
        "a black square",
        "a thin yellow line",
        "black on yellowed paper",
    ],
)
def test_a_loss_is_found_where_it_lies(image, loss):
    assert verdict(image)[0] == (loss and f"{loss} near 160,64")


@pytest.mark.parametrize("kind", SOILED)
def test_what_the_scanner_adds_is_no_loss(kind):
    assert verdict(made_scan(kind, 0, LETTER, (700, 700), 300))[0] is None


@pytest.mark.parametrize("left, loss", [(8, None), (40, "faint marks near 32,64")])
def test_only_the_very_edge_is_overlooked(left, loss):
    page = Image.new("L", (700, 700), 230)
    page.paste(200, (left, 64, left + 4, 128))
    assert verdict(page)[0] == loss


@pytest.mark.slow
def test_real_office_pages(data):
    kept = {p.stem for p in data.glob("office/*.jpg") if verdict(Image.open(p))[0]}
    assert kept == {"zanotti-78"}


@pytest.mark.parametrize("turn", [0, 90])
@pytest.mark.parametrize(
    "points, dpi, is_small", [(8, 100, True), (7, 150, True), (8, 150, True), (8, 300, False)]
)
def test_small_type_is_kept_either_way_up(points, dpi, is_small, turn):
    said, _ = verdict(made_type(None, points, dpi, 0, lines=3)[0].rotate(turn, expand=True))
    assert "small type" in said if is_small else said is None


def test_a_small_footnote_is_found_under_large_type():
    large, small = (made_type(None, points, 150, 0, lines=2)[0] for points in (14, 7))
    page = Image.new("L", (large.width, 2 * large.height), large.getpixel((0, 0)))
    page.paste(large)
    page.paste(small, (0, large.height))
    x, y = small_type_place(verdict(page)[1])
    assert x < small.width and large.height - 32 < y


def test_small_digits_count_though_they_run_together():
    """Three numbers of four digits, in which each 8 touches the next."""
    eight = ["#####", "#...#", "#...#", "#####", "#...#", "#...#", "#####"]
    rows = Bitmap.from_picture(" ".join(row * 4 for row in eight)).rows + [0] * 40
    assert small_type_place(Bitmap(20, rows * 3)) == (0, 0)
    assert small_type_place(Bitmap(20, rows)) is None


def test_blurred_faint_writing_is_no_shadow():
    page = sheet()
    ImageDraw.Draw(page).ellipse((100, 100, 160, 150), outline=185, width=6)
    assert verdict(page.filter(ImageFilter.GaussianBlur(4)))[0].startswith("faint marks")


def test_a_small_faint_word_is_no_row_of_flecks():
    said, _ = verdict(made_scan("a very faint word", 105, LETTER, (384, 341), 150))
    assert said.startswith("faint marks")


def test_a_grey_surface_is_no_blank_sheet():
    assert [verdict(sheet(paper=level))[0] for level in (180, 200)] == ["its grey near 0,0", None]


def test_strongly_coloured_paper_is_colour():
    assert verdict(sheet(paper=(255, 240, 60)))[0] == "colour near 0,0"


def test_light_type_on_a_dark_page_is_a_dark_area():
    assert verdict(sheet((250, 100, 100, 104, 140), paper=45))[0].startswith("a dark area")


def test_photographs_are_kept(data):
    for path in sorted((data / "grey").glob("*.pgm")):
        assert verdict(Image.open(path))[0] is not None


@given(graymaps(40, 6))
def test_any_small_image_gets_an_answer_with_a_place_inside_it(image):
    colour = [bytes(part for level in row for part in (level, level, 200)) for row in image.rows]
    for samples_in_colour in None, colour:
        if said := what_binarizing_loses(image, sauvola(image), samples_in_colour):
            x, y = map(int, re.fullmatch(r"[a-z ]+ near (\d+),(\d+)", said).groups())
            assert x < image.width and y < image.height


def test_images_of_two_sizes_are_refused():
    with pytest.raises(InputError, match="sizes differ"):
        what_binarizing_loses(Graymap([[1, 2]]), Bitmap(1, [0]))


def test_the_hollowed_place_is_dark_on_the_page_and_white_in_the_result():
    page = grey(sheet((60, 100, 40, 220, 200)))
    result = sauvola(page)
    place = hollowed_place(page, result)
    assert (page.pixel(*place), result.pixel(*place)) == (60, 0)


@pytest.mark.parametrize(
    "level, right, method, warns",
    [
        (60, 220, None, True),
        (60, 220, "otsu", False),
        (60, 130, None, False),
        (0, 220, None, False),
    ],
    ids=["a panel", "under Otsu", "a thick stroke", "pure black, which stays ink"],
)
def test_binarize_warns_when_it_hollows_a_dark_area(level, right, method, warns):
    warnings = []
    Binarize(method=method).run(
        Job(warn=warnings.append), grey(sheet((level, 100, 40, right, 200)))
    )
    assert ["a dark area near" in warning for warning in warnings] == [True] * warns
