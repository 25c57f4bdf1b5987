"""apply, costs, train and decompose."""

from reference.boolean.chain import chain_function
from reference.boolean.filtering import BooleanFilter, centre_pixel
from reference.boolean.function import BooleanFunction
from reference.boolean.stack import median
from reference.formats.filter_file import write_filter
from reference.image import Bitmap, Graymap, crop, same_kind
from reference.tools.conformance.live.random_inputs import Dice, paste, tiled
from reference.tools.conformance.live.recording import File
from reference.window import Window, pattern_at
from tests.scripts.suite.recipes.large import pages
from tests.scripts.suite.recipes.large.pages import (
    A4,
    BLANKS,
    EARLY,
    FLAT,
    FOUR_MEGAPIXELS,
    FULL_TABLE,
    LOST_COUNTS,
    ODD_A4,
    SEAMS,
    STRIP,
    STRIPS,
    big,
    named,
)

DIAMOND = "..x../.xxx./xxxxx/.xxx./..x.."
FAR = Window(((5, -127), (-64, -33), (-127, 0), (0, 0), (65, 0), (127, 9), (-9, 127)))
HALO = "a halo or a shift that is too small for the window"


def random_filter(name, window, grey=False):
    """Blank paper stays blank, as in a real filter, so that shortcuts for it are taken."""
    dice = Dice(name)
    on_set = [pattern for pattern in range(1, 2 ** len(window)) if dice.chance(0.5)]
    function = BooleanFunction.from_on_set(len(window), on_set)
    return File(f"big-{name}", BooleanFilter(window, function, grey))


def parity(name, window):
    """Any one wrong pixel under the window changes the output."""
    on_set = [pattern for pattern in range(2 ** len(window)) if pattern.bit_count() % 2]
    function = BooleanFunction.from_on_set(len(window), on_set)
    return File(f"big-{name}", BooleanFilter(window, function))


@named
def like_a_trained_5x5():
    """It flips half of the patterns that the text has, and every lone pixel's surroundings."""
    dice, window = Dice("trained"), Window.rectangle(5, 5)
    places = [(x, y) for y in range(2, 63) for x in range(2, 213)]
    tiles = [tiled(tile, 215, 65) for tile in pages.text_tiles()]
    seen = sorted({pattern_at(tile, window, *place) for tile in tiles for place in places} - {0})
    flipped = [b for b in seen if dice.chance(0.5)] + [1 << bit for bit in range(25)]
    return BooleanFilter(window, centre_pixel(window) ^ BooleanFunction.from_on_set(25, flipped))


def long_filter():
    """Over 2^18 exceptions of 25 bits, in descending order, with a long comment before them."""
    dice, window = Dice("long filter"), Window.rectangle(5, 5)
    highs, lows = ([b for b in range(2**n) if dice.chance(p)] for n, p in [(13, 0.03), (12, 0.3)])
    function = BooleanFunction.from_on_set(25, (h << 12 | low for h in highs for low in lows))
    lines = write_filter(BooleanFilter(window, function)).splitlines()
    head, patterns = lines[: -len(function)], lines[-len(function) :]
    text = "\n".join([*head, "#" + " 01" * 25_000, *reversed(patterns), ""])
    return File("big-long.filter", text.encode())


def long_chain():
    """A filter in format 2 whose last list has over 2^16 parts."""
    short = Dice("long chain").blended_filter("5x5")
    chain = *short.chain[:-1], frozenset(range(2**24 - 2**12, 2**24 + 2**16))
    function = chain_function(chain, short.window)
    return File("big-long-chain", BooleanFilter(short.window, function, chain=chain))


def applying():
    text, sparse, square = pages.text(), pages.sparse(), Window.rectangle(3, 3)
    plain, grey = random_filter("3x3", square), random_filter("grey-3x3", square, grey=True)
    yield big("apply/page", [plain, text], "", "2.2", SEAMS)
    yield big("apply/decomposed", [plain, text], "--decomposed", "4.4", SEAMS)
    yield big("apply/sparse", [parity("parity", square), sparse], "", "2.2", BLANKS)
    yield big("apply/5x5", [like_a_trained_5x5(), text], "", "2.2", SEAMS)
    top = File("big-sparse-top", crop(sparse.content, 0, 0, A4[0], 1700))
    yield big("apply/5x5-sparse", [like_a_trained_5x5(), top], "", "2.2", BLANKS)
    yield big("apply/islands", [parity("parity", square), pages.islands()], "", "2.2", BLANKS)
    yield big("apply/5x5-islands", [like_a_trained_5x5(), pages.islands()], "", "2.2", BLANKS)
    yield big("apply/steps", [parity("parity", square), pages.steps()], "", "2.2", EARLY)
    yield big("apply/far", [random_filter("far", FAR), text], "", "2.2", HALO)
    yield big("apply/far-sparse", [parity("far-parity", FAR), sparse], "", "2.2", BLANKS)
    yield big("apply/long-filter", [long_filter(), pages.noise()], "", "10.2", FULL_TABLE)
    chain = File("big-chain", Dice("chain").blended_filter("5x5"))
    yield big("apply/blend-page", [chain, text], "", "18.5", SEAMS, "blend")
    yield big("apply/blend-long", [long_chain(), pages.noise()], "", "18.5", FULL_TABLE, "blend")
    every = random_filter("17", Window.parse(".xxx./xxxxx/.xxx./.xxx./.xxx."))
    yield big("apply/17-pixels", [every, pages.noise()], "", "10.2", "a pattern split at a refill")
    yield big("apply/grey-page", [grey, pages.scan()], "", "2.3", SEAMS)
    yield big("apply/grey-panels", [grey, pages.panels(0)], "", "2.3", FLAT)
    middle = File("big-median", BooleanFilter(square, median(9), grey=True))
    yield big("apply/grey-median", [middle, pages.scan_300()], "", "2.3", SEAMS)
    small = pages.small_scan()
    yield big("apply/grey-decomposed", [grey, small], "--decomposed", "4.4", SEAMS)
    for name, window in ("13-pixels", Window.parse(DIAMOND)), ("far", FAR):
        chosen = random_filter(f"grey-{name}", window, grey=True)
        yield big(f"apply/grey-{name}", [chosen, small], "", "2.3", HALO)
    for shape in STRIPS:
        yield big(f"apply/{shape}", [plain, pages.long_strip(shape)], "", "2.2", STRIP)
        yield big(f"apply/grey-{shape}", [grey, pages.grey_strip(shape)], "", "2.3", STRIP)


@named
def noisy_text():
    return pages.text().content ^ tiled(Dice("noisy text").speckles(211, 61, 0.05), *ODD_A4)


@named
def shifted_sparse():
    """Ink where the other page is blank all around, and the other way round."""
    page = pages.sparse().content
    return Bitmap(page.width, [row >> 3 for row in page.rows])


def balanced(name, tile, size):
    """A pair whose lower half has the upper half's patterns, elsewhere and with the other answers.

    So every pattern nearly ties, and one row or column of counts lost turns some of them over.
    """
    width, height = size
    mask = Dice(name).speckles(tile.width, tile.height)
    negative = mask ^ pages.solid(1, tile.width, tile.height)
    for role, upper, lower in ("observed", tile, tile), ("desired", mask, negative):
        rows = tiled(lower, width, tile.height).pixel_rows()
        page, turned = tiled(upper, *size), same_kind(upper, (r[311:] + r[:311] for r in rows))
        paste(page, tiled(turned, *size), 0, height // 2 // tile.height * tile.height)
        yield File(f"big-{name}-{role}", page)


def bright_pair():
    """The all-ones pattern has C(1) just over 2^32, and a cost under -2^31."""
    dice, levels = Dice("bright"), range(248, 256)
    observed = tiled(dice.greys(31, 7, levels), *A4)
    desired = tiled(dice.greys(31, 7, range(240, 256)), *A4)
    paste(desired, tiled(dice.greys(31, 7, range(9)), A4[0], 1301), 0, 3907)
    for page in observed, desired:
        paste(page, tiled(pages.grey_tile("bright", 43, 31), *A4), 0, 5208)
    paste(observed, tiled(dice.scan(43, 31), *A4), 0, 6101)
    return [File("big-bright-observed", observed), File("big-bright-desired", desired)]


def contrary_pair():
    """Dark should be light and light dark, so over 2^31 flows from the lowest pattern up.

    Over the whole page C(1) is exactly one more than C(0).
    """
    middle = b"\xff" * 2480 + b"\x80" + bytes(2480)
    desired = Graymap([b"\xff" * 4961] * 1805 + [middle] + [bytes(4961)] * 1805)
    observed = Bitmap(4961, [2**4961 - 1] * 1805 + [0] * 1806)
    return [File("big-contrary-observed", observed), File("big-contrary-desired", desired)]


def designing():
    dice, wraps = Dice("designing"), "counts that wrap or stop at 2^16, 2^24 or 2^32"
    text, sparse = [noisy_text(), pages.text()], [pages.sparse(), shifted_sparse()]
    noise, bright = [pages.noise(), pages.other_noise()], bright_pair()
    even = list(balanced("even", dice.speckles(1009, 29), ODD_A4))
    grey = list(balanced("grey-even", dice.greys(211, 29), ODD_A4))
    small = list(balanced("small-even", dice.greys(211, 13), FOUR_MEGAPIXELS))
    yield big("costs/page", text, "", "3.2", LOST_COUNTS)
    yield big("costs/sparse", sparse, "--window 5x5", "3.2", BLANKS)
    yield big("costs/islands", [pages.islands()] * 2, "--window 5x5", "3.2", BLANKS)
    yield big("costs/grey-panels", [pages.panels(0), pages.panels(2)], "", "3.2", FLAT)
    yield big("costs/many-patterns", noise, "--window 5x5", "3.2", FULL_TABLE)
    yield big("costs/grey-page", bright, "", "3.2", wraps)
    yield big("costs/grey-13-pixels", small, f"--window {DIAMOND}", "3.2", HALO)
    yield big("train/page", text, "", "3.3", wraps)
    yield big("train/sparse", sparse, "--unseen keep", "3.4", BLANKS)
    yield big("train/many-patterns", noise, "--window 7x3 --unseen keep", "3.4", FULL_TABLE)
    yield big("train/ties", even, "", "3.3", LOST_COUNTS)
    yield big("train/ties-5x5", even, "--window 5x5 --unseen keep", "3.4", HALO)
    yield big("train/ties-reduced", even, "--reduced", "3.6", LOST_COUNTS)
    yield big("train/ties-stack", even, "--stack", "3.5", LOST_COUNTS)
    yield big("train/stack-13-pixels", text, f"--stack --window {DIAMOND}", "3.5", "a capped graph")
    yield big("train/grey-page", bright, "", "3.3", wraps)
    yield big("train/grey-stack", bright, "--stack", "3.5", "capacities of 32 bits")
    contrary, endless = contrary_pair(), "a finite capacity for an endless one, or one in float32"
    yield big("train/grey-flow", contrary, "--stack --window 1x1", "3.5", endless)
    blank = [File("big-blank", pages.solid(0, 4961, 3611)), contrary[1]]
    yield big("train/grey-by-one", blank, "--window 1x1", "3.3", "counts compared in float32")
    yield big("train/grey-ties", grey, "", "3.3", LOST_COUNTS)
    yield big("train/grey-ties-stack", small, "--stack", "3.5", LOST_COUNTS)
    strips = [pages.long_strip(shape, variant) for shape in STRIPS for variant in "ab"]
    greys = [pages.grey_strip(shape, variant) for shape in STRIPS for variant in "ab"]
    yield big("costs/strips", strips, "", "3.2", STRIP)
    yield big("costs/grey-strips", greys, "--window .x./xxx/.x.", "3.2", STRIP)
    yield big("train/strips", strips, "--window 5x3", "3.3", STRIP)
    joined = "pages of one size joined into one, so that windows cross the seam"
    yield big("costs/same-size", [*noise, *noise[::-1]], "", "3.1", joined)
    yield big("costs/grey-same-size", [*small, *small[::-1]], "", "3.1", joined)
    for name, inputs, shape, catches in [
        ("page", text, "5x5", "an estimate whose denominator overflows 64 or 128 bits"),
        ("many-patterns", noise, "7x3", FULL_TABLE),
        ("ties", even, "3x3", LOST_COUNTS),
        ("grey-page", bright, "3x3", wraps),
        ("grey-by-one", blank, "1x1", "an estimate in float32"),
    ]:
        options = f"--window {shape} --blend"
        yield big(f"train/blend-{name}", inputs, options, "18.3", catches, "blend")


def questions():
    yield from applying()
    yield from designing()
    diamond = Window.parse(DIAMOND)
    for name, chosen in (
        ("random", random_filter("13", diamond)),
        ("parity", parity("odd", diamond)),
    ):
        yield big(f"decompose/{name}", [chosen], "", "4.3", "a capped list of terms, or long lines")
