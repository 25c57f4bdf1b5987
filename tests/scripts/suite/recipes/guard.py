"""guarded-glf."""

from itertools import product

from reference.image import Bitmap
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.common import (
    AWKWARD_BITMAPS,
    FRAME,
    PAGE,
    SCAN,
    ask,
    document,
    negative,
    refuse,
)

FEATURE = "guarded-glf"


def odd_ones_out(name, usual, *odd):
    """Copies of a shape side by side, then some that only the guard keeps from conforming."""
    shapes = [shape.split() for shape in (*[usual] * 9, *odd)]
    rows = ["....".join(["", *parts, ""]) for parts in zip(*shapes)]
    margin = ["." * len(rows[0])] * 3
    return File(name, Bitmap.from_picture(" ".join(margin + rows + margin)))


def worn_type(name):
    """Prints of one small glyph, many with a few pixels wrong, and some cut by the border."""
    dice = Dice(name)
    glyph = dice.speckles(4, 4, 0.6)
    page = Bitmap(46, [0] * 22)
    for left, top in product(range(0, page.width, 6), range(0, page.height, 6)):
        worn = glyph.copy()
        for _ in range(dice.between(0, 3)):
            worn.flip(dice.between(0, 3), dice.between(0, 1))
        for y, row in enumerate(worn.rows):
            page.rows[top + y] |= row << left
    return File(name, page)


def shapes():
    apart, joined = "##.## ##.## ##.##", "##.## ##### ##.##"
    tails = ".... .... ..## ..##", ".... .#.. ..## ..##", "#... .#.. ..## ..##"
    for name, pictures, clause, catches in [
        ("bump", ["..... #####", "..#.. #####"], "16.1", "a guard that allows nothing"),
        ("gap", [joined, apart], "16.2", "two marks that merge"),
        ("bridge", [apart, joined], "16.2", "a mark that splits"),
        ("open-ring", ["### #.# ###", "#.# #.# ###"], "16.2", "a hole that appears"),
        ("closed-ring", ["#.# #.# ###", "### #.# ###"], "16.2", "a hole that vanishes"),
        ("corner", ["...# ###. ###.", ".... ###. ###."], "16.3", "an outline by eight neighbours"),
        ("line-end", ["#########", "#####...."], "16.4", "a line that shrinks by two pixels"),
        ("tail", tails, "16.4", "only the four nearest kept from being left behind"),
    ]:
        yield name, odd_ones_out(f"odd-{name}", *pictures), "--threshold 9", clause, catches
    crack = negative(odd_ones_out("odd-crack", "####.....", "#########"))
    yield "crack-end", crack, "--threshold 9", "16.4", "only ink kept from being left behind"


def worn_pages():
    """Each name is a seed that was searched for: few pages show these mistakes."""
    for name, page, clause, catches in [
        ("border", worn_type("worn-type-5"), "16.3", "no outline along the image's border"),
        ("outline-of-original", worn_type("worn-type-8"), "16.3", "the outline of a later pass"),
        ("simple-so-far", worn_type("worn-type-27"), "16.2", "simple in the pass's input"),
        ("not-simple", worn_type("worn-type-10"), "16.2", "a connectivity of 0 taken as simple"),
        ("four-passes", document("slow-page-8", 60, 40, 0.05), "16.1", "another default than 4"),
    ]:
        yield name, page, "--threshold 1000", clause, catches


def pages():
    yield "page", PAGE, "", "16.1", "the three-line template, or the defaults of glf"
    yield "negative-page", negative(PAGE), "", "16.1", "flipping only one colour"
    yield "one-pass", PAGE, "--passes 1", "16.1", "--passes ignored"
    yield "threshold-0", PAGE, "--threshold 0", "16.1", "0 taken as not given"
    for page, catches in AWKWARD_BITMAPS:
        yield page.name, page, "--threshold 3 --passes 2", "16.1", catches


def questions():
    for name, page, options, clause, catches in (*shapes(), *worn_pages(), *pages()):
        yield ask(f"guarded-glf/{name}", [page], options, clause, catches, FEATURE)
    for name, page, options, clause, catches in [
        ("grey", SCAN, "", "16.1", "thresholding grey silently"),
        ("no-passes", FRAME, "--passes 0", "7.7", "copying the input silently"),
        ("negative-threshold", FRAME, "--threshold -0.1", "7.6", "a threshold that is not checked"),
        ("nan-threshold", FRAME, "--threshold nan", "7.6", "a threshold that is not checked"),
        ("infinite-threshold", FRAME, "--threshold inf", "7.6", "a threshold that is not checked"),
    ]:
        yield refuse(f"guarded-glf/refuse-{name}", [page], options, clause, catches, FEATURE)
