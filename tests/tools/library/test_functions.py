"""`import inkspec`, as its user meets it."""

import inspect
import io
import subprocess
import sys
from pathlib import Path

import inkspec
import numpy as np
import pytest
from PIL import Image as Pillow

from reference.formats.images import read_page
from reference.tools import library
from reference.tools.cli.main import main
from reference.tools.operations import BASELINES, OPERATIONS
from tests.tools.cli.samples import PAGE, SCAN, bold_page

pytestmark = pytest.mark.filterwarnings("ignore::inkspec.InkspecWarning")

CALLS = {
    "train": ("page.png other.png", {"window": "3x1", "unseen": "keep"}, "filter"),
    "costs": ("scan.png scan.png", {"window": "1x3"}, "txt"),
    "apply": ("median.filter page.png", {"decomposed": True}, "png"),
    "define": ("", {"rank": 2, "grey": True}, "filter"),
    "decompose": ("median.filter", {}, "txt"),
    "coplanar": ("scan.png", {"iterations": 2, "jobs": 2}, "png"),
    "binarize": ("scan.png", {"method": "niblack", "k": -0.1}, "png"),
    "context": ("page.png", {"threshold": 0.3}, "png"),
    "denoise": ("page.png", {"added": 0.2, "erased": 0.1}, "png"),
    "noise": ("page.png", {"flips": 0.1, "salt_and_pepper": 0.2, "seed": 3}, "png"),
    "glf": ("page.png", {"passes": 2}, "tif"),
    "guarded-glf": ("page.png", {"threshold": 2}, "png"),
    "counts": ("page.png", {"template": "two-line"}, "txt"),
    "encode": ("page.png", {"two_line": True, "stripe": 7}, "jbg"),
    "decode": ("page.jbg", {}, "png"),
    "encode-jbig2": ("page.png", {"template": 2}, "jb2"),
    "decode-jbig2": ("page.jb2", {}, "png"),
    "code": ("page.png other.png", {"coder": "mq"}, "bin"),
    "uncode": ("scan.png page.jbg", {"coder": "counting"}, "pbm"),
    "convert": ("scan.png", {}, "pgm"),
    "gaussian": ("scan.png", {"sigma": 2}, "png"),
    "median": ("scan.png", {"window": "5x5"}, "png"),
    "isolated": ("page.png", {"size": 4}, "png"),
    "rank": ("page.png", {"threshold": 6}, "png"),
    "periodic": ("page.png", {"periods": "5x6", "repeats": 2}, "png"),
    "sobel": ("scan.png", {}, "png"),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, image in [("page", PAGE), ("scan", SCAN), ("other", bold_page("other", 60, 40))]:
        Pillow.fromarray(image).save(f"{name}.png", dpi=(200, 100))
    for name in ("page.jbg", "page.jb2"):
        inkspec.save(inkspec.load("page.png"), name)
    inkspec.save(inkspec.define(), "median.filter")


@pytest.mark.parametrize("name", OPERATIONS | BASELINES)
def test_a_function_gives_what_its_command_writes(name):
    inputs, options, suffix = CALLS[name]
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
    command = ["baseline", name] if name in BASELINES else [name]
    words = [*inputs.split(), f"command.{suffix}", *(f.removesuffix("=True") for f in flags)]
    assert main(command + words) == 0
    function = getattr(inkspec.baseline if name in BASELINES else inkspec, name.replace("-", "_"))
    inkspec.save(function(*inputs.split(), **options), f"function.{suffix}")
    assert Path(f"function.{suffix}").read_bytes() == Path(f"command.{suffix}").read_bytes()
    assert set(options) <= set(inspect.signature(function).parameters)
    assert name in BASELINES or function.__name__ in library.__all__


def test_the_resolution_survives_a_chain():
    page = inkspec.glf(inkspec.binarize(inkspec.coplanar(inkspec.load("scan.png"))))
    inkspec.save(inkspec.decode_jbig2(inkspec.encode_jbig2(page)), "out.tif")
    assert read_page("out.tif") == (page, (200, 100))


def test_several_training_pairs_are_two_lists():
    other = inkspec.load("other.png")
    both = inkspec.costs([PAGE, other], [other, PAGE], window="1x1")
    assert inkspec.costs((PAGE, other), (other, PAGE), window="1x1") == both
    assert both["1"] == ((PAGE ^ other).ink(), PAGE.ink() + other.ink() - (PAGE ^ other).ink())
    assert (list(both), "11" in both) == (["0", "1"], False)


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: inkspec.glf(SCAN), "binarize"),
        (lambda: inkspec.glf(None), "pass an image from `inkspec.load`"),
        (lambda: inkspec.glf([[0, 1]]), "a NumPy array"),
        (lambda: inkspec.glf(b"P1 1 1 0"), "a bytes will not do"),
        (lambda: inkspec.explain("glf", PAGE, 0.5, at=(0, 0)), "each option by its name"),
        (lambda: inkspec.explain("glf", PAGE, treshold=0.5, at=(0, 0)), "use threshold, passes"),
        (lambda: inkspec.glf(PAGE, threshold="0.5"), "give a number"),
        (lambda: inkspec.glf(PAGE, passes=1.5), "give a whole number"),
        (lambda: inkspec.glf(PAGE, passes=True), "give a whole number"),
        (lambda: inkspec.glf(PAGE, passes=None), "give a whole number"),
        (lambda: inkspec.glf("missing.png"), "missing.png: no such file"),
        (lambda: inkspec.glf(np.eye(4, dtype=np.uint8)), "ink as 0 and paper as 255"),
        (lambda: inkspec.binarize(SCAN, method="Otsu"), "one of fixed, entropy"),
        (lambda: inkspec.coplanar(SCAN, window=(3, 3)), "give a string"),
        (lambda: inkspec.apply(PAGE, inkspec.define()), "pass a filter from"),
        (lambda: inkspec.decode(PAGE), "pass bytes"),
        (lambda: inkspec.train([PAGE], [PAGE, PAGE]), "as many"),
        (lambda: inkspec.load(np.zeros((3, 3))), "pass uint8"),
        (lambda: inkspec.load(np.full((3, 3), 256)), "outside 0 to 255"),
        (lambda: inkspec.load(np.zeros(3, np.uint8)), "rows by columns"),
        (lambda: inkspec.load(np.zeros((0, 3), np.uint8)), "at least one pixel"),
        (lambda: inkspec.load("page.png", page=2), "no page 2"),
        (lambda: inkspec.save("out.png", PAGE), "swap them"),
        (lambda: inkspec.save(PAGE, None), "pass a string or a Path"),
        (lambda: inkspec.save(SCAN, "out.jbg"), "holds no grey"),
        (lambda: inkspec.save(inkspec.encode(PAGE), "out.png"), "would not be a .png image"),
        (lambda: inkspec.save(inkspec.encode(PAGE), "out.jb2"), "would not be a .jb2 image"),
        (lambda: inkspec.explain("counts", PAGE, at=(0, 0)), "name one of train, apply"),
        (lambda: inkspec.explain("glf", PAGE, at="1,2"), "a pair"),
        (lambda: inkspec.shrink([], "out.pdf"), "at least one"),
        (lambda: inkspec.shrink(PAGE, "out.pdf", lossless="no"), "True or False"),
    ],
)
def test_a_wrong_argument_is_told_what_to_pass(call, remedy):
    with pytest.raises(inkspec.InputError) as refusal:
        call()
    assert remedy in str(refusal.value)
    assert not list(Path().glob("out.*"))


@pytest.mark.parametrize("image", [PAGE, SCAN])
def test_an_image_looks_the_same_to_numpy_pillow_and_jupyter(image):
    written = np.asarray(Pillow.open("page.png" if image is PAGE else "scan.png"))
    levels = [[image.pixel(x, y) for x in range(image.width)] for y in range(image.height)]
    assert (
        written.tolist()
        == (255 - 255 * np.array(levels) if image is PAGE else np.array(levels)).tolist()
    )
    for shown in (image, Pillow.open(io.BytesIO(image._repr_png_()))):
        assert np.array_equal(np.asarray(shown), written)
    assert np.asarray(image).flags.writeable


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA", "CMYK", "I"])
def test_a_pillow_image_of_any_mode(mode):
    expected = PAGE if mode == "1" else SCAN
    assert inkspec.load(Pillow.fromarray(expected).convert(mode)) == expected


def test_a_palette_is_looked_up_and_the_resolution_is_taken():
    picture = Pillow.frombytes("P", (2, 1), b"\0\1")
    picture.putpalette([200, 200, 200, 7, 7, 7])
    assert inkspec.load(picture) == inkspec.Graymap([[200, 7]])
    assert inkspec.load(Pillow.open("page.png")).dpi == pytest.approx((200, 100), abs=0.02)


def test_arrays_of_any_layout_and_type():
    levels = np.asarray(SCAN)
    for array in [
        np.asfortranarray(levels),
        np.repeat(levels, 2, axis=1)[:, ::2],
        levels.astype(np.int64),
        (levels.astype(np.uint16) * 257).astype(">u2"),
        np.dstack([levels] * 3),
        levels[..., None],
    ]:
        assert inkspec.load(array) == SCAN
    assert inkspec.load(np.asarray(PAGE) > 0) == PAGE
    assert inkspec.context(np.asarray(PAGE), threshold=np.float64(0.1)) == inkspec.context(PAGE)


def test_large_things_print_briefly():
    wide = inkspec.train(PAGE, PAGE, window="5x5")
    assert [repr(PAGE), repr(read_page("page.png").image)] == ["<Bitmap 60x40>"] * 2
    assert max(map(len, map(repr, [wide, inkspec.counts(PAGE), inkspec.load("other.png")]))) < 400


def test_warnings_are_pythons_and_point_at_the_caller():
    with pytest.warns(inkspec.InkspecWarning, match="strokes") as caught:
        inkspec.glf(PAGE)
    assert caught[0].filename == __file__


def test_saving_over_a_book_keeps_it():
    Pillow.fromarray(PAGE).save("book.tif", save_all=True, append_images=[Pillow.fromarray(SCAN)])
    with pytest.warns(inkspec.InkspecWarning, match="kept"):
        inkspec.save(inkspec.load("book.tif", page=1), "book.tif")
    assert inkspec.load("book.tif.~1~", page=2) == SCAN


def test_the_other_commands_have_functions_too(capsys):
    for line, text in [
        (
            "explain glf page.png --at 3,4 --passes 2",
            inkspec.explain(inkspec.glf, PAGE, at=(3, 4), passes=2),
        ),
        ("show median.filter", inkspec.show(inkspec.load_filter("median.filter"))),
    ]:
        assert (main(line.split()), capsys.readouterr().out) == (0, text + "\n")
    assert (
        inkspec.compare(PAGE, "other.png")["wrong_pixels"]
        == (PAGE ^ inkspec.load("other.png")).ink()
    )
    reports = inkspec.shrink([inkspec.load("page.png"), "scan.png"], "function.pdf", method="otsu")
    assert main(["shrink", "page.png", "scan.png", "command.pdf", "--method", "otsu"]) == 0
    assert Path("function.pdf").read_bytes() == Path("command.pdf").read_bytes()
    assert [report.name for report in reports] == ["image 1", "scan.png"]


def test_importing_brings_in_no_other_package():
    script = "import inkspec, sys; print({'numpy', 'PIL', 'typer', 'pypdfium2'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
