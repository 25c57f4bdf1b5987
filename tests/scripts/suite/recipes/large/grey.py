"""coplanar and binarize."""

from bisect import bisect
from collections import Counter
from functools import partial
from math import log
from pathlib import Path

from reference.baselines import thresholds
from reference.image import Graymap
from reference.tools.conformance.live.random_inputs import Dice, paste, tiled
from reference.tools.conformance.live.recording import File
from reference.tools.conformance.near_ties import LOCAL_MARGIN, local_gaps
from reference.tools.operations.grey import Binarize
from tests.scripts.suite.recipes.large import pages
from tests.scripts.suite.recipes.large.pages import (
    A4,
    A4_300,
    FLAT,
    FOUR_MEGAPIXELS,
    ODD_A4,
    SEAMS,
    STRIP,
    STRIPS,
    big,
    flat,
    grey_tile,
    named,
)

PAPER = 231
HALO = "a halo that is too small for the window or the passes"


def coplanar():
    yield big("coplanar/page", [pages.scan()], "--iterations 2", "5.4", SEAMS)
    yield big("coplanar/defaults", [pages.scan_300()], "", "5.4", "coordinates in float32")
    varied = File("big-varied", grey_tile("varied", 131, 127))
    yield big("coplanar/varied", [varied], "", "5.4", "a rough exponential, or an early stop")
    yield big("coplanar/panels", [pages.panels(0)], "--iterations 2", "5.4", FLAT)
    # With more passes, few tiles keep the margins. These seeds are the first that do.
    for name, seed, size, options in [
        ("passes", 0, FOUR_MEGAPIXELS, "--passes 2 --iterations 2"),
        ("three-passes", 9, (1031, 1033), "--passes 3 --iterations 2"),
    ]:
        tile = Dice(f"{name} {seed}").scan(13, 11, grain=25, impulses=0.1)
        image = File(f"big-{name}", tiled(tile, *size))
        yield big(f"coplanar/{name}", [image], options, "5.5", HALO)
    yield big("coplanar/5x5", [pages.small_scan()], "--window 5x5 --iterations 1", "5.1", HALO)
    image = File("big-7x7", tiled(grey_tile("7x7", 23, 19), 1031, 1033))
    yield big("coplanar/7x7", [image], "--window 7x7 --iterations 2", "5.1", HALO)
    for shape in STRIPS:
        yield big(f"coplanar/{shape}", [pages.grey_strip(shape)], "", "5.4", STRIP)


def touchy_pixels():
    for line in Path(__file__).with_name("touchy_patches.txt").read_text().split("\n\n")[1:]:
        name, options, catches, *patches = line.strip().split("\n")
        rows = [bytes.fromhex(row) for patch in patches for row in patch.split()]
        yield big(
            f"coplanar/{name}",
            [File(f"big-{name}", Graymap(rows))],
            options.strip("()"),
            "5.4",
            catches,
        )
    for side in 3, 5, 7:  # A lone impulse, far from any border, has the least weights of all.
        image = flat(255, 39, 13)
        paste(image, Dice(f"impulses {side}").greys(13, 13, [228, 229, 230]), 13, 0)
        paste(image, flat(3, 13, 13), 26, 0)
        for x, level in (6, 0), (19, 0), (32, 90):
            paste(image, flat(level, 1, 1), x, 6)
        inputs, cut = [File(f"big-impulses-{side}", image)], "tiny weights cut off, or an epsilon"
        yield big(f"coplanar/impulses-{side}", inputs, f"--window {side}x{side}", "5.4", cut)
    faint = File("big-faint-votes", Dice("faint-votes-5 49").scan(13, 11, 2, 0.02))  # By search.
    yield big(
        "coplanar/faint-votes", [faint], "--window 5x5", "5.4", "an exponential cut off at -8"
    )


def bright_paper(name, operation, levels):
    """Nearly flat, so that a variance cancels. Many values lie just outside the margin."""
    dice = Dice(name)
    image = dice.greys(257, 251, levels)
    while ties := [
        (x, y)
        for y, gaps in enumerate(local_gaps(operation, image))
        for x, gap in enumerate(gaps)
        if abs(gap) < 1.2 * LOCAL_MARGIN
    ]:
        for x, y in ties:
            paste(image, dice.greys(1, 1, levels), x, y)
    return File(f"big-{name}", image)


def cancellation():
    catches = "a variance that cancels in float32, or a rough square root"
    for name, window, k, levels in [
        ("bright-paper", "15x15", -0.2, [250, 250, 250, 251, 251, 251, 252, 252, 252, 253]),
        ("flat-paper", "21x21", -2.0, [253, 254, 254, 254, 254, 254, 254, 255]),
    ]:
        image = bright_paper(name, Binarize(method="niblack", window=window, k=k), levels)
        options = f"--method niblack --window {window} --k {k:g}"
        yield big(f"binarize/{name}", [image], options, "6.5", catches)


def on_the_threshold(seed, method, sides, period):
    """A tile in which one pixel in four lie within a level of their own threshold.

    So a window that misses one row or column, or sums that drift, change some pixel in every line.
    """
    dice, (formula, k) = Dice(seed), thresholds.LOCAL_METHODS[method]
    (width, height), levels = period, [*range(20, 45), *range(220, 255), *[135] * 20]
    tile = start = dice.greys(width, height, levels)
    for _ in range(4):
        around = tiled(tile, 3 * width, 3 * height)
        limits = list(thresholds.local_thresholds(around, partial(formula, k), sides))[height:]
        tile = Graymap(
            [round(t) if v == 135 else v for v, t in zip(row, ts[width:])]
            for row, ts in zip(start.rows, limits)
        )
    return tile


def local_page(name, seed, method, sides, size):
    page = tiled(on_the_threshold(f"{name} {seed}", method, sides, (83, 79)), *size)
    paste(page, flat(PAPER, 512, 512), 1536, 2560)
    return File(f"big-{name}", page)


def local():
    """The seeds are the first that keep the margin."""
    drift = "a seam, sums that drift, or an integral image in too few bits"
    sauvola = local_page("sauvola", 19, "sauvola", (75, 75), ODD_A4)
    yield big("binarize/sauvola", [sauvola], "", "6.7", drift)
    yield big("binarize/fixed", [sauvola], "--threshold 136", "6.1", SEAMS)
    niblack = local_page("niblack", 13, "niblack", (75, 75), A4)
    yield big("binarize/niblack", [niblack], "--method niblack", "6.6", drift)
    narrow = local_page("narrow", 0, "sauvola", (15, 25), A4_300)
    yield big("binarize/narrow-window", [narrow], "--window 15x25", "6.5", drift)
    for method, seed in ("niblack", 2), ("sauvola", 0):
        yield big(
            f"binarize/{method}-panels", [pages.panels(seed)], f"--method {method}", "6.5", FLAT
        )
    tile = Dice("bright").greys(101, 103, [*range(100, 256), *[*range(236, 256)] * 40])
    bright = File("big-bright", tiled(tile, *FOUR_MEGAPIXELS))
    sums = "window sums in 16 or 32 bits, or a capped halo"
    yield big("binarize/301x301", [bright], "--window 301x301", "6.5", sums)
    shaded = tiled(tile, 811, 797)
    paste(shaded, tiled(grey_tile("shade", 41, 37), 300, 797), 0, 500)
    for method, window in ("niblack", "601x601"), ("sauvola", "1701x1701"):
        options = f"--method {method} --window {window}"
        yield big(f"binarize/{window}", [File("big-shaded", shaded)], options, "6.5", sums)
    for shape, method in zip(STRIPS, thresholds.LOCAL_METHODS):
        yield big(
            f"binarize/{shape}", [pages.grey_strip(shape)], f"--method {method}", "6.5", STRIP
        )


@named
def three_shades():
    """Ink, a tint and paper, in other shares in each part. Over 2^24 pixels have one level."""
    dice = Dice("three shades")
    ink, tint, paper = range(18, 43), range(145, 176), [*range(220, 245), *[PAPER] * 300]
    page = flat(PAPER, *ODD_A4)
    for top, rows, levels in [
        (0, 1301, [*ink] * 4 + [*tint] * 4 + paper[::2]),
        (1301, 2402, [*tint] * 40 + paper[::2]),
        (3703, 1200, paper),
    ]:
        paste(page, tiled(dice.greys(61, 23, levels), page.width, rows), 0, top)
    border = tiled(dice.greys(61, 23, ink), *ODD_A4)
    paste(page, border, page.width - 3, 0)
    paste(page, border, 0, page.height - 3)
    return page


def with_dots(level, count):
    """Dots on the blank paper, all on odd rows and columns, so that no sample sees its share."""
    page = Graymap(three_shades().content.rows)
    for y in range(5001, page.height, 2):
        dots = min(count, 2400)
        page.rows[y] = bytes([PAPER, level]) * dots + page.rows[y][2 * dots :]
        count -= dots
    return page


def otsu_score(dark, light):
    """As a logarithm, so that a lead is relative."""
    gap = float(thresholds.class_mean(dark) - thresholds.class_mean(light))
    return log(gap * gap * dark.total() * light.total())


def entropy_score(dark, light):
    return thresholds.class_entropy(dark) + thresholds.class_entropy(light)


def photo_finishes(score, level, lead):
    """Two pages on which two thresholds win by `lead`, one on each.

    Whichever way a wrong histogram leans, it changes the winner on one of them.
    """
    base = Counter()
    for row, times in Counter(three_shades().content.rows).items():
        base.update({value: times * count for value, count in Counter(row).items()})

    def ranking(dots):
        bins = sorted((base + Counter({level: dots}) - Counter({PAPER: dots})).items())
        splits = range(1, len(bins))
        scores = [(score(Counter(dict(bins[:i])), Counter(dict(bins[i:]))), i) for i in splits]
        return sorted(scores, reverse=True)

    first = ranking(0)[0][1]
    tie = bisect(range(2_000_000), False, key=lambda dots: ranking(dots)[0][1] != first)
    assert tie < 2_000_000
    for sign in -1, 1:
        steps = (tie + sign * round(1.3**power) for power in range(50))
        dots = next(n for n in steps if (top := ranking(n))[0][0] - top[1][0] > lead)
        yield with_dots(level, dots)


def global_methods():
    catches = "a histogram that is narrow, sampled or never merged, or a score that overflows"
    for method, score, clause in ("otsu", otsu_score, "6.3"), ("entropy", entropy_score, "6.4"):
        for side, page in zip("ab", photo_finishes(score, level=30, lead=2e-5)):
            name = f"{method}-{side}"
            image = File(f"big-{name}", page)
            yield big(f"binarize/{name}", [image], f"--method {method}", clause, catches)
        yield big(f"binarize/{method}", [pages.scan_300()], f"--method {method}", clause, SEAMS)


def questions():
    yield from coplanar()
    yield from touchy_pixels()
    yield from local()
    yield from cancellation()
    yield from global_methods()
