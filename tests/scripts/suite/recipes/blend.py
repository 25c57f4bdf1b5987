"""train --blend, and filter format 2: the later feature `blend`."""

from functools import partial
from itertools import pairwise

from reference.image import Bitmap
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes import common
from tests.scripts.suite.recipes.boolean import (
    DIAMOND,
    GREY_NOISE,
    NOISE,
    SMALL_SCAN,
    noisy,
    several,
)
from tests.scripts.suite.recipes.common import FRAME, PAGE, SCAN, document, drawn, greys, speckles

ask, refuse = partial(common.ask, feature="blend"), partial(common.refuse, feature="blend")

LOPSIDED = "x..../...xx/.xx../...../....x"
"""Its centre is not its middle bit, and its rings are not in raster order."""


def picture(*offsets):
    """The window with these offsets, as an option writes it."""
    across, down = (max(abs(offset[axis]) for offset in offsets) for axis in (0, 1))
    return "/".join(
        "".join(".x"[(dx, dy) in offsets] for dx in range(-across, across + 1))
        for dy in range(-down, down + 1)
    )


def to_the_right(pixels):
    """A window of the centre and the pixels to its right. Each pixel is a ring."""
    return picture(*((dx, 0) for dx in range(pixels)))


def staircase(name, rings):
    """A pair and a window in which the pattern of all ones has these counts.

    `rings` has C_k(0) + C_k(1) and C_k(1) - C_k(0) for each window k. The observed ink is a
    staircase against the right edge, so in the m-th column from there each pattern starts with
    exactly m ones.
    """
    columns = [(n - m, (n - m + d - e) // 2) for (n, d), (m, e) in pairwise([*rings, (0, 0)])][::-1]
    totals = [total for total, _ in columns]
    assert totals == sorted(totals)
    assert all(0 <= ones <= total for total, ones in columns)
    assert all((n - d) % 2 == 0 for n, d in rings)
    pair = [
        File(
            f"blend-{name}-{role}",
            Bitmap.from_pixels(
                [y < column[which] for column in columns] for y in range(totals[-1])
            ),
        )
        for which, role in enumerate(["observed", "desired"])
    ]
    return pair, to_the_right(len(rings))


def close_calls():
    """With d = 2 p - 1, a ring gives d = (C(1) - C(0) + 4 d) / (C(0) + C(1) + 4).

    So balanced rings shrink the first ring's lead to about 2^-120, and never change its sign.
    In the last two, d becomes a quarter plus that trace, and then the quarter cancels.
    """
    balanced = [(60 + 128 * step, 0) for step in range(14, 0, -1)]
    cancelling = [(60, 16), (1, -1)]
    for name, lead, last, catches in [
        ("faint-lead", 2, [(60, 0), (2, 0)], "the estimate in floating point"),
        ("just-above-a-half", 2, cancelling, "its distance from 1/2 in floating point"),
        ("just-below-a-half", -2, cancelling, "a tolerance around 1/2, or 128-bit integers"),
        ("exactly-a-half", 0, cancelling, "a tie that is on, or that the smaller window settles"),
    ]:
        yield name, *staircase(name, [(60 + 128 * 15, lead), *balanced, *last]), "18.3", catches
    for name, rings, catches in [
        ("tie-from-above", [(12, 4), (1, -1)], "a tie that the smaller window settles"),
        ("tie-from-below", [(12, -4), (1, 1)], "a tie that is on, or a head start below 4"),
        ("tie-at-the-centre", [(12, 0), (2, 0)], "p_0 taken from the centre pixel, or the page"),
    ]:
        yield name, *staircase(name, rings), "18.3", catches


def training():
    clean = document("clean", 48, 32, 0)
    pair, grey = [noisy(clean), clean], [GREY_NOISE, SMALL_SCAN]
    random = several(speckles, (31, 23))
    same_ring = picture((0, 0), (5, 0), (3, 4), (-4, -3), (4, 4), (2, 2), (-3, 0), (0, -5), (1, 5))
    far = picture((0, 0), (16, 0), (-17, 0), (1, 0), (127, 1), (-127, 0), (-15, 1))
    dot, near_levels = drawn("one-black-pixel", "#"), range(99, 103)
    few_levels = [greys(f"blend-few-levels-{role}", 9, 7, near_levels) for role in "ab"]
    for name, inputs, shape, clause, catches in [
        ("noise", pair, "", "18.3", "--blend ignored"),
        ("random", random, "", "18.3", "another head start, or one from counts alone"),
        ("25-pixels", pair, "5x5", "18.1", "rings that are squares or diamonds"),
        ("25-rings", pair, to_the_right(25), "18.3", "few rings allowed for, or narrow integers"),
        ("one-pixel", pair, "1x1", "18.1", "assuming a second ring"),
        ("unseen-rings", [FRAME, FRAME], DIAMOND, "18.3", "an unseen part that is off, or 1/2"),
        ("unseen-centre", [dot, dot], "", "18.3", "a colour that was never seen taken as on"),
        ("lopsided", random, LOPSIDED, "18.1", "the middle bit as the centre, or raster order"),
        ("row", random, "9x1", "18.1", "a ring's pixels taken one by one"),
        (
            "same-ring",
            random,
            same_ring,
            "18.1",
            "(5, 0) and (3, 4) in two rings, or a rounded root",
        ),
        ("far-reach", several(speckles, (300, 3)), far, "18.1", "distances kept in 8 bits"),
        ("two-pairs", several(speckles, (9, 2), (9, 5)), "", "18.2", "each pair blended alone"),
        ("grey", grey, "", "18.2", "each level blended alone"),
        ("grey-few-levels", few_levels, "", "18.2", "counts divided by the number of levels"),
        ("grey-13-pixels", grey, DIAMOND, "18.2", "9 pixels at most"),
        ("mixed-kinds", [FRAME, FRAME, *grey], "", "18.2", "judging by the first image"),
        *close_calls(),
    ]:
        options = f"--window {shape} " * bool(shape) + "--blend"
        yield ask(f"train/blend-{name}", inputs, options, clause, catches)
    yield ask(
        "train/blend-unseen-off", pair, "--blend --unseen off", "18.4", "any --unseen refused"
    )
    for name, inputs, options, catches in [
        ("no-centre", pair, "--window x.x", "starting from the nearest ring"),
        ("stack", pair, "--stack", "one of the two ignored"),
        ("reduced", pair, "--reduced", "one of the two ignored"),
        ("keep", pair, "--unseen keep", "one of the two ignored"),
        ("27-pixels", pair, "--window 9x3", "no limit on the window"),
        ("grey-15-pixels", grey, "--window 5x3", "no limit on a grey window"),
    ]:
        yield refuse(f"train/refuse-blend-{name}", inputs, f"--blend {options}", "18.4", catches)


HEAD = "inkspec-filter 2\nimages bilevel\nwindow 3\n-1 0 0 0 1 0\n"
MEDIAN = HEAD + "rings 2\nexcept 1\n1\nexcept 2\n010\n101\n"


def written(name, text):
    return File(f"blend-{name}.filter", text.encode())


def random_chain(name, shape, grey=False):
    return File(f"blend-{name}", Dice(name).blended_filter(shape, grey))


def reading():
    square, lopsided = random_chain("3x3", "3x3"), random_chain("lopsided", LOPSIDED)
    loose = MEDIAN.replace("010\n101", "101\t010# any order").replace("\n", " # note\r\n")
    empty, both = (HEAD + f"rings 2 except {first} except 0" for first in ("0", "2 1 0"))
    single = "inkspec-filter 2 images bilevel window 1 0 0 rings 1 except 1 0"
    sparse = speckles("blend-sparse", 64, 64, 0.06)
    for name, chosen, image, catches in [
        ("median", written("median", MEDIAN), PAGE, "format 2 unknown"),
        ("comments", written("comments", loose), PAGE, "depending on lines, or on order"),
        ("empty-lists", written("empty-lists", empty), FRAME, "starting from the centre pixel"),
        ("always-on", written("always-on", both), FRAME, "the first list taken as fixed"),
        ("one-pixel", written("one-pixel", single), FRAME, "assuming a second ring"),
        ("every-pattern", square, NOISE, "the last list that holds the part deciding alone"),
        ("lopsided", lopsided, NOISE, "a part's digits in the order of the rings"),
        ("25-pixels", random_chain("5x5", "5x5"), sparse, "rings that are squares"),
        ("25-rings", random_chain("25-rings", to_the_right(25)), sparse, "few rings allowed for"),
        ("grey", random_chain("grey", "3x3", grey=True), SCAN, "format 2 taken as bilevel"),
    ]:
        yield ask(f"apply/blend-{name}", [chosen, image], "", "18.5", catches)
    catches = "format 2 read for plain filtering only"
    yield ask("apply/blend-decomposed", [square, PAGE], "--decomposed", "18.5", catches)
    for name, chosen in ("median", written("median", MEDIAN)), ("lopsided", lopsided):
        yield ask(f"decompose/blend-{name}", [chosen], "", "18.5", catches)
    wide = random_chain("5x5", "5x5")
    yield refuse("decompose/refuse-blend-25-pixels", [wide], "", "4.2", "no limit on the window")
    yield refuse("apply/refuse-blend-grey", [square, SCAN], "", "2.2", "thresholding grey silently")
    wide_grey = wide.stored()[1].decode().replace("bilevel", "grey")
    for name, text, catches in [
        ("version-1", MEDIAN.replace("filter 2", "filter 1"), "the format told by its words"),
        ("no-centre", HEAD.replace("0 0 1 0", "1 0 2 0") + "rings 2 except 0 except 0", "no check"),
        ("too-few-rings", HEAD + "rings 1 except 1 1", "R taken on trust"),
        ("too-many-rings", MEDIAN.replace("rings 2", "rings 3") + "except 0", "R taken on trust"),
        ("wrong-count-of-rings", MEDIAN.replace("rings 2", "rings 3"), "R ignored"),
        ("list-missing", MEDIAN.partition("except 2")[0], "a missing list taken as empty"),
        ("cut-short", MEDIAN[:-4], "accepting fewer parts than announced"),
        ("extra-part", MEDIAN + "111\n", "ignoring what follows the last list"),
        ("long-part", MEDIAN.replace("\n1\n", "\n010\n"), "a whole pattern taken for a part"),
        ("short-part", MEDIAN.replace("010", "10"), "reading a part as any number"),
        ("repeated-part", MEDIAN.replace("101", "010"), "a repeat that cancels or is ignored"),
        ("repeated-centre", MEDIAN.replace("1\n1\n", "2\n1 1\n"), "only the last list checked"),
        ("large-grey-filter", wide_grey, "no limit on a grey window"),
    ]:
        inputs = [written(f"bad-{name}", text), FRAME]
        yield refuse(f"apply/refuse-blend-{name}", inputs, "", "18.5", catches)


def questions():
    yield from training()
    yield from reading()
