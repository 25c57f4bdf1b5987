"""denoise."""

from reference.context.chances import chances
from reference.context.denoise import TEMPLATE
from reference.fast.event_rows import count_contexts
from reference.tools.conformance.live.random_inputs import Dice, paste, tiled
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.large import pages
from tests.scripts.suite.recipes.large.pages import BLANKS, LOST_COUNTS, STRIP, STRIPS, big

HALVES = "--added 0.5 --erased 0.5"


def with_a_dithered_top():
    """Its first rows alone would be refused, and the rest alone has next to no noise."""
    dice, (width, height) = Dice("dithered top"), pages.FOUR_MEGAPIXELS
    page = tiled(dice.glyphs(211, 61, 0.2) ^ dice.speckles(211, 61, 0.001), width, height)
    paste(page, tiled(dice.speckles(101, 37, 0.3), width, 300), 0, 0)
    return File("big-dithered-top", page)


def cases():
    text, sparse = pages.text(), pages.sparse()
    yield "page", text, "", "19.5", "a seam, or products of the estimates in 64 bits"
    yield "ties", text, HALVES, "19.1", LOST_COUNTS
    yield "sparse", sparse, "", "19.1", BLANKS
    specks, _ = chances(count_contexts(sparse.content, TEMPLATE), TEMPLATE)
    barely = f"--added {0.501 * specks:.9f} --erased 0"
    yield "barely-noise", sparse, barely, "19.1", "a count that stops at 2^16 or 2^24"
    yield "uneven", with_a_dithered_top(), "", "19.2", "estimates from a band, or from a sample"
    for shape in STRIPS:
        yield shape, pages.long_strip(shape), HALVES, "19.1", STRIP


def questions():
    for name, page, options, clause, catches in cases():
        yield big(f"denoise/{name}", [page], options, clause, catches, "denoise")
