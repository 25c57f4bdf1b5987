"""counts, context, glf and guarded-glf."""

from reference.context.statistics import FILTERING_TEMPLATE
from reference.fast.event_rows import count_contexts
from reference.image import Bitmap
from reference.tools.conformance.live.random_inputs import Dice, paste, tiled
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.large import pages, word_pages
from tests.scripts.suite.recipes.large.pages import (
    BLANKS,
    EARLY,
    FOUR_MEGAPIXELS,
    FULL_TABLE,
    LOST_COUNTS,
    STRIP,
    STRIPS,
    big,
    solid,
)

MOVES = {
    ("glf", "crowded"): "2 5 64 250 370 422 465 457 536 559 564 596 597 578 613 617 624 640 687 "
    "695 712 733 750 747 763 749 754 743",
    ("guarded-glf", "crowded"): "1 435 543",
    ("glf", "slanting"): "9 28 30 35 118 263 304 357 393 397 434 448 461 499 583 807 913 925",
    ("guarded-glf", "slanting"): "0 107 147 225 267 635 659",
}
"""What the search of `word_pages` prints: a seed, and the moves."""

SEEDS = {("glf", "passes"): 6, ("glf", "many-contexts"): 2, ("guarded-glf", "passes"): 3}
SEEDS["glf", "few-flips"] = 7
"""With these, a smaller page keeps the margin, and has what its case needs."""


def counting():
    text, sparse = pages.text(), pages.sparse()
    yield big("counts/page", [text], "", "7.2", LOST_COUNTS)
    yield big("counts/islands", [pages.islands()], "", "7.2", BLANKS)
    yield big("counts/steps", [pages.steps()], "", "7.2", EARLY)
    yield big("counts/many-contexts", [pages.noise()], "", "7.2", FULL_TABLE)
    for template in "filtering", "three-line", "two-line":
        option = f"--template {template}"
        yield big(f"counts/sparse-{template}", [sparse], option, "7.2", BLANKS)
    for shape, template in zip(STRIPS, ("three-line", "two-line")):
        yield big(
            f"counts/{shape}", [pages.long_strip(shape)], f"--template {template}", "7.2", STRIP
        )


def simple_filter():
    sparse, half = pages.sparse(), "--threshold 0.5"
    yield big("context/page", [pages.text()], "", "7.3", "a seam, or narrow counts beside ink")
    yield big("context/ties", [pages.text()], half, "7.3", LOST_COUNTS)
    yield big("context/sparse", [sparse], "", "7.3", BLANKS)
    paper, specks = (n[0] for n in count_contexts(sparse.content, FILTERING_TEMPLATE))
    barely = f"--threshold {1.002 * specks / (paper + specks):.7f}"
    yield big("context/barely-rare", [sparse], barely, "7.3", "a count that stops at 2^16 or 2^24")
    yield big("context/many-contexts", [pages.noise()], half, "7.3", FULL_TABLE)
    for shape in STRIPS:
        yield big(f"context/{shape}", [pages.long_strip(shape)], half, "7.3", STRIP)


def nicked_stripes(name, width, height):
    """Slanting stripes with nicks in their edges, in every row and column. Few decisions are close.

    But a nick is mended only if all of its surroundings are seen.
    """
    stripes = [[(x + y) % 9 < 4 for x in range(63)] for y in range(63)]
    for x in range(63):
        y = next(y % 63 for y in range(8 * x, 8 * x + 9) if (x + y) % 9 == 3 + x % 2)
        stripes[(y + 27 * (x % 3)) % 63][x] ^= True
    page = tiled(Bitmap.from_pixels(stripes), width, height)
    return File(f"big-nicked-{name}", page)


def scattered_words(name, seed, size, count, noise_rows=0):
    """Far apart, so that a later pass has work where the one before had none."""
    dice, page = Dice(f"{name} {seed}"), solid(0, *size)
    for _ in range(count):
        place = (dice.between(0, side - 9) for side in size)
        paste(page, dice.pick(word_pages.vocabulary()), *place)
    if noise_rows:
        paste(page, dice.speckles(page.width, noise_rows), 0, 0)
    return File(f"big-{name}", page)


def gain_loss(operation, clause, one_pass, more_passes, feature=None):
    def asked(name, page, options, catches):
        return big(f"{operation}/{name}", [page], options, clause, catches, feature)

    def scattered(name, *how):
        return scattered_words(f"{operation}-{name}", SEEDS.get((operation, name), 0), *how)

    for name, layout, catches in [
        ("page", word_pages.slanting, "narrow counts, a clamped table of logarithms, or a seam"),
        ("crowded", word_pages.crowded, "another order of visits, or counts that lag"),
    ]:
        moves = map(int, MOVES[operation, layout.__name__].split())
        page = File(f"big-{operation}-{name}", word_pages.typeset(layout(), *moves))
        yield asked(name, page, one_pass, catches)
    many = nicked_stripes("page", *FOUR_MEGAPIXELS)
    yield asked(
        "many-flips",
        many,
        f"{one_pass} --threshold 0.35",
        "a capped list of candidates or flips, or a seam",
    )
    stale = "a later pass that keeps a table, or looks only where the last one flipped"
    yield asked("passes", scattered("passes", (1031, 1063), 110), more_passes, stale)
    few = scattered("few-flips", (2053, 2063), 25)
    yield asked("few-flips", few, more_passes, "passes that end when few pixels flip")
    noisy = scattered("many-contexts", (601, 400), 110, 131)
    yield asked("many-contexts", noisy, one_pass, FULL_TABLE)
    yield asked("wide", nicked_stripes("wide", *STRIPS["wide"]), one_pass, STRIP)
    tall = nicked_stripes("tall", *STRIPS["tall"])
    paste(tall.content, solid(0, 7, 65_000), 0, 300)  # All of it would not keep the margin.
    yield asked("tall", tall, one_pass, STRIP)


def questions():
    yield from counting()
    yield from simple_filter()
    yield from gain_loss("glf", "7.6", "", "--passes 3")
    yield from gain_loss("guarded-glf", "16.1", "--passes 1", "", "guarded-glf")
