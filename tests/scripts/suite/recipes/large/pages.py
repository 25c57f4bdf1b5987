"""The pages that the large cases of several operations share."""

from functools import cache
from itertools import product

from reference.fast.repeats import pick_rows
from reference.image import Bitmap, Graymap
from reference.tools.conformance.live.random_inputs import Dice, paste, tiled
from reference.tools.conformance.live.recording import File, Question

A4 = 4960, 7016
"""At 600 dpi. Its rows are whole words of 32 bits, which some fast paths ask for."""
ODD_A4 = 4963, 7019
"""A little larger, so that no split into bands, tiles or words comes out even."""
A4_300 = 2481, 3509
FOUR_MEGAPIXELS = 2053, 2063
STRIPS = {"wide": (66013, 7), "tall": (7, 66013)}
"""Their long sides pass 2^16."""

SEAMS = "a seam between bands or tiles, or leftover rows"
STRIP = "a fixed buffer for a row or a column, or coordinates of 16 bits"
BLANKS = "blank words or rows skipped whatever lies beside them"
REFILL = "a fixed buffer, or a byte lost where one is refilled"
FLAT = "flat or faint tiles skipped whatever they hold, or whatever lies beside them"
EARLY = "a comparison of rows that stops early, or goes by a checksum"
RESTART = "states or rows above lost between bands"
FULL_TABLE = "a hash table that fills up, or a capped list"
LOST_COUNTS = "counts lost or doubled at a seam, or tables never merged"


def big(name, inputs, options, clause, catches, feature=None, size="big"):
    """The question `operation/big-name`."""
    name = name.replace("/", f"/{size}-")
    return Question(name, inputs, options.split(), clause, catches, feature=feature, large=True)


def named(make, size="big"):
    """A page is made once, and its file takes the name of its function."""
    return cache(lambda: File(f"{size}-{make.__name__.replace('_', '-')}", make()))


def flat(level, width, height):
    return tiled(Graymap([[level]]), width, height)


def solid(ink, width, height):
    return tiled(Bitmap(1, [ink]), width, height)


def zones(tiles, width, height):
    """One tile under another, each over its share of the rows. No part is like the whole."""
    page = tiled(tiles[0], width, height)
    for number, tile in enumerate(tiles[1:], start=1):
        paste(page, tiled(tile, width, height), 0, number * height // len(tiles) + 37)
    return page


def text_tiles():
    dice = Dice("text")
    return [
        dice.glyphs(211, 61, noise, ink) ^ dice.speckles(211, 61, specks)
        for noise, ink, specks in [(0.15, 0.35, 0.002), (0.3, 0.45, 0.02), (0.2, 0.6, 0.006)]
    ]


@named
def text():
    """Dense all over, but for a white and a black block whose edges lie on round numbers."""
    page = zones(text_tiles(), *ODD_A4)
    paste(page, solid(0, 1024, 1024), 1024, 1024)
    paste(page, solid(1, 1024, 512), 3072, 3072)
    return page


@named
def dense():
    page = zones(text_tiles(), *FOUR_MEGAPIXELS)
    paste(page, solid(1, 512, 256), 512, 768)
    paste(page, solid(0, page.width, 128), 0, 1152)
    return page


@named
def sparse():
    """Over 2^25 blank contexts. Two slanting bands of text cross every row and every column.

    Specks lie at every place in a word. One block with round edges is blank, and has ink beside it.
    """
    dice, page = Dice("sparse"), solid(0, *A4)
    words = [dice.glyphs(37, 23, 0.16, 0.4) for _ in range(61)]
    for top in range(0, page.height, 23):
        left = top * (page.width - 20) // (page.height - 23)
        paste(page, dice.pick(words), min(left, page.width - 37), top)
        paste(page, dice.pick(words), max(0, page.width - 37 - left), top)
    for _ in range(7500):
        page.flip(dice.between(0, page.width - 1), dice.between(0, page.height - 1))
    paste(page, tiled(dice.glyphs(1031, 7), 1038, 1038), 2041, 505)
    paste(page, solid(0, 1024, 1024), 2048, 512)
    return page


@named
def islands():
    """Blank but for marks that end or start at round numbers, or a pixel short of them.

    So at any likely size, some band or tile is blank and has ink within reach on one side.
    """
    dice, page = Dice("islands"), solid(0, *A4)

    def beside(seam, side):
        return seam + {"before": -9, "just before": -10, "after": 0, "just after": 1}[side]

    rows = [(480, "after"), (1024, "before"), (1680, "just after"), (2048, "just before")]
    rows += [(3000, "after"), (3600, "before"), (4096, "after"), (5040, "before")]
    rows += [(6144, "just after"), (6720, "after")]
    columns = [(512, "just after"), (960, "after"), (1536, "just before"), (2048, "after")]
    columns += [(3000, "after"), (3600, "before"), (4096, "before")]
    for row, column in product(rows, columns):
        paste(page, dice.speckles(9, 9, 0.7), beside(*column), beside(*row))
    return page


@named
def steps():
    """Most rows equal the one above but for one pixel, which is at each end and anywhere between.

    In others a pixel moves by whole words, so that a sum of the words stays as it is.
    """
    dice, width = Dice("steps"), ODD_A4[0]
    columns = [*range(140), *range(width - 140, width), *range(140, width, 17)]
    rows = [plain := 1 << width // 2 | 1 << 77]
    for x in columns:
        rows += [plain ^ 1 << x] * dice.between(1, 2) + [plain] * dice.between(1, 2)
        if dice.chance(0.2):
            rows += [plain ^ 1 << x, plain ^ 1 << (x + 64 * dice.between(1, 9)) % width]
    return Bitmap(width, rows + rows[-1:] * 300 + [0] * 300 + [2**width - 1] * 20)


@named
def noise():
    """Nearly every 5x5 pattern differs from all others. It packs well since rows recur."""
    dice = Dice("noise")
    return pick_rows(dice.speckles(1117, 97), (dice.between(0, 96) for _ in range(1103)))


@named
def other_noise():
    return tiled(Dice("other noise").speckles(101, 103), 1117, 1103)


@cache
def long_strip(shape, variant="a"):
    dice, size = Dice(f"{shape} {variant}"), STRIPS[shape]
    period = [min(side, 211) for side in size]
    tile = dice.glyphs(*period, 0.2, 0.45) ^ dice.speckles(*period, 0.01)
    return File(f"big-{shape}-{variant}", tiled(tile, *size))


@cache
def grey_strip(shape, variant="a"):
    dice, size = Dice(f"grey {shape} {variant}"), STRIPS[shape]
    tile = dice.scan(*(min(side, 101) for side in size), grain=25, impulses=0.1)
    return File(f"big-grey-{shape}-{variant}", tiled(tile, *size))


def grey_tile(seed, width, height):
    """Strokes on paper, from sharp and clean to faint and grainy, with a few impulses."""
    dice = Dice(seed)
    shapes, regions = dice.glyphs(width, height, 0), dice.greys(width // 7 + 1, height // 5 + 1)
    styles = [(0, 255, 0), (40, 210, 4), (60, 190, 12), (110, 150, 30), (20, 235, 20), (90, 200, 2)]

    def level(x, y):
        ink, paper, grain = styles[regions.pixel(x // 7, y // 5) % len(styles)]
        shade = (ink if shapes.pixel(x, y) else paper) + dice.between(-grain, grain)
        return dice.between(0, 255) if dice.chance(0.03) else shade

    return Graymap([level(x, y) for x in range(width)] for y in range(height))


@named
def scan():
    page = tiled(grey_tile("scan", 41, 37), *ODD_A4)
    paste(page, flat(200, 1024, 1024), 1024, 1024)
    return page


def panels(seed):
    """Blank, black, faint and finely grained squares of 512 pixels, beside busy ones."""
    dice, page = Dice(f"panels {seed}"), flat(255, *FOUR_MEGAPIXELS)
    busy, faint = grey_tile("panel", 11, 7), [226] * 20 + [220]
    shades = [[0], [30], [219, 220, 221], range(216, 223), range(20, 33), faint, range(200, 216)]
    tiles = [busy, *(dice.greys(11, 7, levels) for levels in shades)]
    for number, choice in enumerate([0, 3, 4, 0, 1, 0, 6, 7, 2, 5, 0, None, 0, None, 3, 1]):
        if choice is not None:
            paste(page, tiled(tiles[choice], 512, 512), number % 4 * 512, number // 4 * 512)
    return File(f"big-panels-{seed}", page)


@named
def scan_300():
    return tiled(grey_tile("scan 300", 53, 47), *A4_300)


@named
def small_scan():
    return tiled(grey_tile("small scan", 31, 29), *FOUR_MEGAPIXELS)
