"""apply, costs and train."""

from reference.boolean.filtering import BooleanFilter, centre_pixel
from reference.boolean.function import BooleanFunction
from reference.image import Bitmap, Graymap
from reference.tools.conformance.live.random_inputs import Dice, paste
from reference.tools.conformance.live.recording import File
from reference.window import Window
from tests.scripts.suite.recipes.large.boolean import DIAMOND, HALO
from tests.scripts.suite.recipes.large.pages import (
    FLAT,
    FULL_TABLE,
    LOST_COUNTS,
    SEAMS,
    flat,
    solid,
)
from tests.scripts.suite.recipes.tiny import pages
from tests.scripts.suite.recipes.tiny.pages import LONG_RUNS, RIBBONS, WORDS, tiny

CROSS = "..x../...../x...x/...../..x.."
FAR = Window(((3, -40), (-65, 0), (-4, 0), (0, 0), (3, 0), (64, 1), (-1, 33)))


def parity(name, window, blank=0, grey=False):
    """Any one wrong pixel under the window changes the output. `blank` is f of no ink."""
    on_set = [b for b in range(2 ** len(window)) if b.bit_count() % 2 != blank]
    function = BooleanFunction.from_on_set(len(window), on_set)
    return File(f"tiny-{name}", BooleanFilter(window, function, grey))


@pages.named
def faint():
    """Flat but for steps of one or two levels, in blocks of 32 and beside them."""
    dice, image = Dice("faint"), flat(200, 133, 70)
    paste(image, dice.greys(32, 32, [200] * 9 + [201]), 0, 0)
    paste(image, dice.greys(37, 32, [0, 0, 1, 2]), 96, 0)
    paste(image, dice.greys(32, 6, [254, 255]), 32, 64)
    return image


def applying():
    square, cross = Window.rectangle(3, 3), Window.parse(CROSS)
    odd, wide = parity("parity", square), parity("cross", cross)
    for name, chosen, page, catches in [
        ("words", odd, pages.words(), WORDS),
        ("words-5x5", wide, pages.words(), WORDS),
        ("words-inverted", parity("even", cross, blank=1), pages.whole_words(), WORDS),
        ("words-far", parity("far", FAR), pages.words(), HALO),
        ("square", wide, pages.square(), SEAMS),
        *((shape, wide, pages.ribbon(shape), SEAMS) for shape in RIBBONS),
    ]:
        yield tiny(f"apply/{name}", [chosen, page], "", "2.2", catches)
    grey = parity("grey-parity", square, grey=True)
    for shape in RIBBONS:
        yield tiny(f"apply/grey-{shape}", [grey, pages.grey_ribbon(shape)], "", "2.3", SEAMS)
    yield tiny("apply/grey-faint", [grey, faint()], "", "2.3", FLAT)
    dice, diamond = Dice("13 pixels"), Window.parse(DIAMOND)
    function = centre_pixel(diamond) ^ dice.filter(DIAMOND, on=0.15).function
    inputs = [
        File("tiny-13-pixels", BooleanFilter(diamond, function, grey=True)),
        File("tiny-greys", dice.greys(67, 61)),
    ]
    yield tiny("apply/grey-13-pixels", inputs, "", "2.3", "a sorting network that is incomplete")


def moved(file):
    """Ink where the page has none all around, and the other way round."""
    page = file.content
    return File(f"{file.name}-moved", Bitmap(page.width, [r >> 128 for r in page.rows]))


def counting():
    words, expanse = pages.words(), pages.expanse()
    ribbons = [pages.ribbon(shape, variant) for shape in RIBBONS for variant in "ab"]
    greys = [pages.grey_ribbon(shape) for shape in RIBBONS for _ in "ab"]
    for name, inputs, options, catches in [
        ("words", [words, words, pages.whole_words(), pages.whole_words()], "--window 5x5", WORDS),
        ("words-moved", [words, moved(words)], "", WORDS),
        ("expanse", [expanse, expanse], "", LONG_RUNS),
        ("ribbons", [*ribbons, pages.square(), pages.square()], "", LOST_COUNTS),
        ("grey-ribbons", [*greys, faint(), faint()], "--window .x./xxx/.x.", LOST_COUNTS),
    ]:
        yield tiny(f"costs/{name}", inputs, options, "3.2", catches)


def training():
    words, dice = pages.words(), Dice("training")
    patch, ink = File("tiny-patch", dice.speckles(13, 11)), File("tiny-ink", solid(1, 13, 11))
    paper = File("tiny-paper", solid(0, 13, 11))
    seen_tie = "a tie that was seen taken for an unseen pattern"
    tied = [patch, ink, patch, paper]
    yield tiny("train/ties-5x5", tied, "--window 5x5 --unseen keep", "3.4", seen_tie)
    noise = [File(f"tiny-noise-{n}", dice.speckles(283, 281)) for n in "ab"]
    blank = File("tiny-blank", solid(0, 283, 281))
    many = [noise[0], blank, noise[1], blank, patch, ink]
    yield tiny("train/many-patterns", many, "--window 7x3", "3.3", FULL_TABLE)
    negative = Bitmap(words.content.width, [r ^ 2**549 - 1 for r in words.content.rows])
    yield tiny("train/words", [words, File("tiny-words-negative", negative)], "", "3.3", WORDS)
    # Dark should be light and light dark, so over 2^20 flows from the lowest pattern up.
    observed = File("tiny-contrary-observed", Bitmap(97, [2**97 - 1] * 49 + [0] * 48))
    desired = File("tiny-contrary-desired", Graymap([b"\xfe" * 97] * 49 + [b"\1" * 97] * 48))
    endless = "a finite capacity for an endless one"
    yield tiny("train/grey-flow", [observed, desired], "--stack --window 1x1", "3.5", endless)
    # Each pattern of one pair ties with the other's, where it lies elsewhere among the seams.
    for shape, (across, down) in ("wide", (311, 0)), ("tall", (0, 311)):
        page, mask = pages.ribbon(shape).content, pages.ribbon(shape, "b").content
        pairs = []
        for colour, left, top in (0, 2, 2), (1, 2 + across, 2 + down):
            size = page.width + across + 4, page.height + down + 4
            observed, desired = solid(0, *size), solid(colour, *size)
            paste(observed, page, left, top)
            paste(desired, mask ^ solid(colour, page.width, page.height), left, top)
            pairs += [
                File(f"tiny-{shape}-observed-{colour}", observed),
                File(f"tiny-{shape}-desired-{colour}", desired),
            ]
        yield tiny(f"train/{shape}", pairs, "", "3.3", LOST_COUNTS)


def questions():
    yield from (*applying(), *counting(), *training())
