"""The pages that the tiny cases of several operations share. Each has under 2^17 pixels."""

from functools import cache, partial

from reference.image import Bitmap
from reference.tools.conformance.live.random_inputs import Dice, paste, tiled
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.large import pages as large
from tests.scripts.suite.recipes.large.pages import grey_tile, solid

RIBBONS = {"wide": (4163, 9), "tall": (9, 4163)}
"""They cross a seam between bands or tiles of any size up to 4096."""

WORDS = "a word of one colour skipped, whatever lies beside it, or a row's partial last word"
LONG_RUNS = "a count or a run that is kept in 8, 12 or 16 bits"

tiny = partial(large.big, size="tiny")
named = partial(large.named, size="tiny")


@named
def words():
    """Paper and then ink, each with lone dots within 4 of column 256 and at the ends of the rows.

    So words of 8 to 256 pixels have one colour and a dot at each distance. The last is partial.
    """
    width = 549
    scenes = [[x] for x in range(252, 260)] + [[0, 548], [1, 547], [511], [512], [544]]
    rows = [0] * 4
    for columns in scenes:
        rows += [sum(1 << width - 1 - x for x in columns), 0, 0, 0, 0]
    return Bitmap(width, rows + [row ^ 2**width - 1 for row in rows] + [0] * 3)


@named
def whole_words():
    """Rows that end with a word. Blank and solid ones meet at the seams and at the edges."""
    dice = Dice("whole words")
    blocks = dice.speckles(4, 12)
    page = Bitmap.from_pixels(
        [blocks.pixel(x // 64, y // 7) for x in range(256)] for y in range(84)
    )
    for _ in range(30):
        page.flip((64 * dice.between(0, 3) + dice.between(-3, 2)) % 256, dice.between(0, 83))
    return page


@named
def expanse():
    """Over 2^16 blank pixels in a run, in rows of over 2^13. Specks and a little text lie below."""
    dice, page = Dice("expanse"), solid(0, 8209, 15)
    for x in range(9, 7500, 23):
        page.flip(x, 12)
    paste(page, dice.glyphs(600, 4), 7600, 11)
    return page


@cache
def ribbon(shape, variant="a"):
    dice, size = Dice(f"ribbon {shape} {variant}"), RIBBONS[shape]
    period = [min(side, 211) for side in size]
    tile = dice.glyphs(*period, 0.3, 0.5) ^ dice.speckles(*period, 0.04)
    return File(f"tiny-{shape}-{variant}", tiled(tile, *size))


@cache
def grey_ribbon(shape):
    """Half as long and half as thick as the others."""
    size = [side // 2 for side in RIBBONS[shape]]
    tile = grey_tile(f"ribbon {shape}", *(min(side, 43) for side in size))
    return File(f"tiny-grey-{shape}", tiled(tile, *size))


@named
def square():
    """Dense all over, and big enough to be cut into tiles, or among threads."""
    dice = Dice("square")
    return tiled(dice.glyphs(101, 59, 0.3, 0.45) ^ dice.speckles(101, 59, 0.02), 277, 271)
