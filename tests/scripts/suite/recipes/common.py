"""Ways to ask a question, and the images that several operations share."""

from itertools import product

from reference.image import Bitmap, Graymap
from reference.internal import inverting
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import File, Question


def ask(name, inputs, options, clause, catches, feature=None):
    return Question(name, inputs, options.split(), clause, catches, feature=feature)


def refuse(name, inputs, options, clause, catches, feature=None):
    return Question(name, inputs, options.split(), clause, catches, True, feature)


def drawn(name, picture):
    return File(name, Bitmap.from_picture(picture))


def plotted(name, width, height, value):
    return File(name, Graymap([value(x, y) for x in range(width)] for y in range(height)))


def dotted(name, width, height, places):
    page = Bitmap(width, [0] * height)
    for place in places:
        page.flip(*place)
    return File(name, page)


def negative(file):
    return File(f"negative-{file.name}", inverting.negative(file.content))


def lattice(name, width, height, steps, is_clear):
    """Dots, `steps` apart across and down, except where `is_clear(x, y)`.

    If they are just too far apart for a template to see the next, blank paper predicts ink.
    """
    places = product(range(0, width, steps[0]), range(0, height, steps[1]))
    return dotted(name, width, height, [place for place in places if not is_clear(*place)])


def document(name, width, height, noise=0.03):
    return File(name, Dice(name).document(width, height, noise))


def speckles(name, width, height, ink=0.5):
    return File(name, Dice(name).speckles(width, height, ink))


def scan(name, width, height, **how):
    return File(name, Dice(name).scan(width, height, **how))


def greys(name, width, height, levels=range(256)):
    return File(name, Dice(name).greys(width, height, levels))


WIDTHS = [7, 8, 9, 31, 32, 33, 63, 64, 65, 255, 256, 257]

FRAME = drawn("frame", "######### #.......# #.#...#.# #.......# #...#...# #.......# #########")
PAGE = document("page", 72, 48)
SCAN = scan("scan", 24, 16)
LARGE = dotted("eleven-specks", 257, 256, [(20 + 21 * i, 9 + 22 * i) for i in range(11)])
"""Its all-white contexts number just over 2^16, so a 16-bit count wraps to almost nothing."""

CLEARING = lattice("clearing", 136, 130, (3, 3), lambda x, y: 45 < y < 60)
CLEARINGS = [
    (CLEARING, "blank words, rows or tiles skipped, though blank paper can flip"),
    (negative(CLEARING), "solid words, rows or tiles skipped, though solid ink can flip"),
]
"""Most pixels in the context of the flat band are dots, so the band is the minority."""

AWKWARD_BITMAPS = [
    *(
        (
            document(f"width-{w}", w, max(8, 1200 // w)),
            "the last bits of a row lost at a word's end",
        )
        for w in WIDTHS
    ),
    (drawn("one-black-pixel", "#"), "reading outside a 1x1 image"),
    (drawn("one-white-pixel", "."), "reading outside a 1x1 image"),
    (speckles("one-row", 150, 1, 0.2), "assuming rows above or below"),
    (speckles("one-column", 1, 150, 0.2), "a row's end running into the next row"),
    (File("blank", Bitmap(19, [0] * 7)), "a shortcut for blank rows that gives the wrong answer"),
    (File("solid", Bitmap(19, [2**19 - 1] * 7)), "a border that is not white"),
    (FRAME, "skipping, wrapping or repeating the border"),
]

AWKWARD_GRAYMAPS = [
    (File("one-grey-pixel", Graymap([[77]])), "reading outside a 1x1 image"),
    (scan("grey-row", 33, 1), "assuming rows above or below"),
    (scan("grey-column", 1, 17), "a row's end running into the next row"),
    (plotted("flat-grey", 6, 5, lambda x, y: 180), "dividing by a variance of zero"),
    (greys("extremes", 9, 6, [0, 1, 127, 128, 254, 255]), "signed bytes, or overflow at 0 and 255"),
    *(
        (scan(f"grey-width-{w}", w, 3), "the pixels after the last whole vector lost")
        for w in (7, 8, 31, 32, 65, 257)
    ),
]


def sweep(operation, images, options, clause, before=(), prefix="", feature=None):
    for image, catches in images:
        name = f"{operation}/{prefix}{image.name}"
        yield ask(name, [*before, image], options, clause, catches, feature)
