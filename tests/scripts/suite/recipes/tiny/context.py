"""counts, context, denoise, glf and guarded-glf."""

from itertools import product

from reference.context.statistics import FILTERING_TEMPLATE
from reference.fast.event_rows import count_contexts
from reference.image import Bitmap
from reference.tools.conformance.live.random_inputs import Dice, paste, tiled
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.common import document
from tests.scripts.suite.recipes.guard import worn_type
from tests.scripts.suite.recipes.large.context import nicked_stripes
from tests.scripts.suite.recipes.large.pages import LOST_COUNTS, SEAMS, solid
from tests.scripts.suite.recipes.large.word_pages import vocabulary
from tests.scripts.suite.recipes.tiny import pages
from tests.scripts.suite.recipes.tiny.pages import LONG_RUNS, RIBBONS, WORDS, tiny


@pages.named
def ruled():
    """Rules across whole words, with a bump or a nick on either side, at and between the seams."""
    page = Bitmap(229, ([0] * 5 + [2**229 - 1] * 5) * 8 + [0] * 5)
    for number, x in enumerate([30, 63, 64, 127, 128, 191, 192, 226]):
        page.flip(x, 10 * number + 4 + number % 2)
        page.flip((x + 90) % 229, 10 * number + 9 + number // 2 % 2)
    return page


@pages.named
def stamps():
    """A small T in each word, on paper and on ink. Some lack the stem, so a blank word changes."""
    page = solid(0, 229, 60)
    for number, (y, word) in enumerate(product(range(2, 60, 6), range(3))):
        x = 64 * word + [30, 63, 64][y // 6 % 3]
        for place in [(x - 1, y), (x, y), (x + 1, y), (x, y + 1)][: 4 if number % 10 else 3]:
            page.flip(*place)
    return Bitmap(page.width, page.rows + [row ^ 2**page.width - 1 for row in page.rows])


def counting():
    words, expanse = pages.words(), pages.expanse()
    for template in "filtering", "three-line":
        yield tiny(f"counts/words-{template}", [words], f"--template {template}", "7.2", WORDS)
    yield tiny("counts/whole-words", [pages.whole_words()], "", "7.2", WORDS)
    yield tiny("counts/expanse", [expanse], "", "7.2", LONG_RUNS)
    yield tiny("counts/square", [pages.square()], "--template two-line", "7.2", LOST_COUNTS)
    for shape in RIBBONS:
        ribbon = [pages.ribbon(shape)]
        yield tiny(f"counts/{shape}", ribbon, "--template three-line", "7.2", LOST_COUNTS)


def flipping():
    for operation, options, clause, feature in [
        ("context", "--threshold 0.5", "7.3", None),
        ("denoise", "--added 0.3 --erased 0.3", "19.4", "denoise"),
    ]:
        for name, page, catches in [
            ("words", pages.words(), WORDS),
            ("ruled", ruled(), WORDS),
            ("stamps", stamps(), WORDS),
            ("square", pages.square(), SEAMS),
            *((shape, pages.ribbon(shape), SEAMS) for shape in RIBBONS),
        ]:
            yield tiny(f"{operation}/{name}", [page], options, clause, catches, feature)
    expanse = pages.expanse()
    paper, specks = (n[0] for n in count_contexts(expanse.content, FILTERING_TEMPLATE))
    for name, factor in ("barely-rare", 1.002), ("barely-common", 0.998):
        option = f"--threshold {factor * specks / (paper + specks):.7f}"
        yield tiny(f"context/{name}", [expanse], option, "7.3", LONG_RUNS)


def text(seed, width, height, words):
    """Words and specks on paper that is mostly blank, as it is on a real page."""
    dice, page = Dice(f"tiny text {seed}"), solid(0, width, height)
    for _ in range(words):
        paste(
            page, dice.pick(vocabulary()), dice.between(0, width - 9), dice.between(0, height - 9)
        )
        page.flip(dice.between(0, width - 1), dice.between(0, height - 1))
    return File(f"tiny-text-{seed}-{width}x{height}-{words}", page)


@pages.named
def wallpaper():
    """Noise that repeats, with a few flaws. A flaw puts rare colours in several common contexts."""
    dice = Dice("wallpaper")
    page = tiled(dice.speckles(23, 19), 230, 190)
    for _ in range(12):
        page.flip(dice.between(0, 229), dice.between(0, 189))
    return page


def nicked(shape):
    """Only the rows near a multiple of 128 are kept. All of them would not keep the margin."""
    page = nicked_stripes(shape, *RIBBONS[shape]).content
    rows = [row if (y + 9) % 128 < 18 else 0 for y, row in enumerate(page.rows)]
    return File(f"tiny-nicked-{shape}", Bitmap(page.width, rows))


def either_filter():
    yield "ruled", ruled(), "--threshold 1", WORDS
    yield "stamps", stamps(), "--threshold 0.3", WORDS
    yield "wide", nicked("wide"), "--passes 1", SEAMS
    yield "tall", nicked("tall"), "--threshold 0.35 --passes 1", SEAMS


# The seeds below were found by search. A threshold with many digits puts one decision 0.0012 bits
# from a tie, which is just outside the margin of clause 11.4.
ROUGH = "code lengths in fixed point, or a rough logarithm"
STALE = "code lengths that are not refreshed after a flip"
BOUNDED = "a pixel passed over since no gain is thought to be so high"


def plain_filter():
    yield "close", text(0, 200, 90, 14), "--threshold 2.019726", ROUGH
    yield "close-common", text(2, 330, 130, 40), "--threshold 1.00092", STALE
    yield "text", text(0, 330, 130, 40), "--passes 2", f"{STALE}, or a sum that gives up early"
    yield (
        "text-threshold-1",
        text(0, 330, 130, 40),
        "--threshold 1",
        "a flip unseen in the next word",
    )
    yield "sparse", text(0, 400, 320, 8), "--passes 3", "a clamped table of logarithms"
    yield "few-flips", text(8, 400, 320, 8), "--passes 3", "passes that end when few pixels flip"
    yield "high-gain", wallpaper(), "--threshold 0.00125", BOUNDED
    for threshold in "0.02", "0.1", "0.15", "0.25":
        page = document("high-gain-1", 96, 60, 0.012)
        yield f"threshold-{threshold.replace('.', '-')}", page, f"--threshold {threshold}", BOUNDED


def guarded_filter():
    once = "--threshold 1000 --passes 1"
    yield "close", text(0, 200, 90, 14), "--threshold 2.121546 --passes 1", ROUGH
    yield "becomes-simple", worn_type("worn-type-30"), once, "candidates listed before the pass"
    ragged = document("first-pass-0", 60, 40, 0.15)
    yield "first-pass", ragged, once, "a condition of the guard skipped in the first pass"


def questions():
    yield from (*counting(), *flipping())
    for operation, clause, feature, its_own in [
        ("glf", "7.6", None, plain_filter),
        ("guarded-glf", "16.1", "guarded-glf", guarded_filter),
    ]:
        for name, page, options, catches in (*either_filter(), *its_own()):
            yield tiny(f"{operation}/{name}", [page], options, clause, catches, feature)
