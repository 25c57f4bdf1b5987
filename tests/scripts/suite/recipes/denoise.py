"""denoise."""

from fractions import Fraction

from reference.image import Bitmap
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.common import (
    AWKWARD_BITMAPS,
    CLEARINGS,
    FRAME,
    LARGE,
    SCAN,
    ask,
    dotted,
    refuse,
    speckles,
    sweep,
)

FEATURE = "denoise"

TIES = ("0.1", "0.1"), ("0.3", "0.3"), ("0.1", "0.3"), ("0.35", "0.1"), ("0.05", "0.45")
"""Chances of making a colour and of unmaking it. Doubles miss some of their ties in any formula."""


def noisy(name, added, erased):
    """Thick shapes, with specks on the paper and holes in the ink."""
    dice = Dice(name)
    blocks = dice.speckles(7, 6, 0.5)

    def ink(x, y):
        is_inked = blocks.pixel((x + y // 3) // 13, y // 9)
        return is_inked ^ dice.chance(erased if is_inked else added)

    return File(name, Bitmap.from_pixels([ink(x, y) for x in range(72)] for y in range(48)))


def specks(share):
    """One row, in which this share of the pixels amid paper is ink. A speck hides 4 of them."""
    count, amid = share.as_integer_ratio()
    places = [(2 + 5 * i, 0) for i in range(count)]
    return dotted(f"specks-{count}-in-{amid}", amid + 4 * count, 1, places)


def holes(share):
    """Five rows of ink, in which this share of the pixels amid ink is paper."""
    count, amid = share.as_integer_ratio()
    width = amid + 4 * count + 4
    page = Bitmap(width, [2**width - 1] * 5)
    for i in range(count):
        page.flip(4 + 5 * i, 2)
    return File(f"holes-{count}-in-{amid}", page)


def estimates():
    flipped, added = noisy("flipped", 0.08, 0.08), noisy("added-ink", 0.12, 0.02)
    worn, thin = noisy("worn", 0.02, 0.15), speckles("thin", 72, 48, 0.3)
    yield "flipped", flipped, "", "19.4", "a wrong template, or contexts taken from the output"
    yield "added-ink", added, "", "19.2", "one chance for both colours, or the two swapped"
    yield "capped", worn, "", "19.2", "an estimate of e above a"
    yield "capped-at-given", worn, "--added 0.06", "19.2", "a cap at the estimated a, or none"
    yield "given-not-capped", worn, "--erased 0.15", "19.2", "a given e that is capped at a"
    yield "only-added", added, "--added 0.25", "19.2", "--added taken for both chances"
    yield "no-solid-ink", thin, "--added 0.4", "19.2", "e = a where no context is all ink"
    yield "no-blank-paper", holes(Fraction(1, 20)), "", "19.2", "a division by zero, or no cap"
    yield "both", flipped, "--added 0.2 --erased 0.03", "19.4", "the two options swapped"
    yield "added-0", flipped, "--added 0", "19.2", "0 taken as not given"
    yield "erased-0", flipped, "--erased 0", "19.2", "0 taken as not given"
    yield "halves", thin, "--added 0.5 --erased 0.5", "19.4", "a division by 1 - a - e"
    yield "large-counts", LARGE, "--added 0.001", "19.1", "16-bit counters"
    nine_places = "--added 0.123456789 --erased 0.098765431"
    yield "nine-places", flipped, nine_places, "19.5", "products in 64 bits"


def ties():
    """For each colour: a share at which the odds are even, and one that is barely lower."""
    for colour, page, flags in [
        ("ink", specks, "--added {} --erased {}"),
        ("paper", holes, "--erased {} --added {}"),
    ]:
        for makes, unmakes in TIES:
            own, other = Fraction(makes), Fraction(unmakes)
            even = page(2 * own * (1 - other) / (1 + own - other))
            name, options = f"tie-{colour}-{makes}-{unmakes}", flags.format(makes, unmakes)
            yield name, even, options, "19.5", f"a tie that flips {colour}, or floats"
        barely, options = page(Fraction(9, 50)), flags.format("0.100000001", "0.1")
        yield f"ninth-place-{colour}", barely, options, "19.2", "a chance that is rounded early"


def questions():
    fifth, over = specks(Fraction(1, 5)), specks(Fraction(41, 204))
    for name, page, options, clause, catches in (
        *estimates(),
        *ties(),
        ("a-fifth", fifth, "", "19.3", "refusing exactly a fifth"),
        ("overruled", over, "--added 0.3", "19.3", "a refusal in spite of --added"),
        ("much-erased", holes(Fraction(1, 4)), "--added 0.3", "19.3", "refusing an estimate of e"),
    ):
        yield ask(f"denoise/{name}", [page], options, clause, catches, FEATURE)
    yield from sweep(
        "denoise", AWKWARD_BITMAPS, "--added 0.25 --erased 0.2", "19.1", feature=FEATURE
    )
    yield from sweep("denoise", CLEARINGS, "--added 0.45 --erased 0.45", "19.4", feature=FEATURE)
    for name, page, options, clause, catches in [
        ("dither", over, "", "19.3", "no limit on the estimate"),
        (
            "dither-with-erased",
            over,
            "--erased 0.1",
            "19.3",
            "--erased overruling the limit",
        ),
        ("grey", SCAN, "--added 0.1", "19.1", "thresholding grey silently"),
        ("added-over-half", FRAME, "--added 0.51", "19.2", "a chance that is not checked"),
        ("erased-over-half", fifth, "--erased 0.51", "19.2", "a chance that is not checked"),
        ("negative-added", FRAME, "--added -0.1", "19.2", "a negative chance taken as not given"),
        ("negative-erased", fifth, "--erased -0.1", "19.2", "a negative chance taken as not given"),
        ("nan-added", FRAME, "--added nan", "19.2", "a chance that is not checked"),
    ]:
        yield refuse(f"denoise/refuse-{name}", [page], options, clause, catches, FEATURE)
