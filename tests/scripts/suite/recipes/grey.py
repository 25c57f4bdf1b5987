"""coplanar and binarize."""

from reference.image import Graymap
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.common import (
    AWKWARD_GRAYMAPS,
    FRAME,
    SCAN,
    ask,
    greys,
    plotted,
    refuse,
    scan,
    sweep,
)

FLAT = plotted("flat-grey", 6, 5, lambda x, y: 180)


def row(name, values):
    return File(name, Graymap([values]))


def coplanar():
    ramp = plotted("ramp", 9, 8, lambda x, y: 20 + 7 * x + 19 * y)
    impulse = plotted("impulse", 7, 7, lambda x, y: 0 if x == y == 3 else 200)
    rough, grainy = greys("rough", 10, 8), scan("grainy-2", 8, 6, grain=2, impulses=0)
    signal = row("signal", [60, 61, 59, 60, 200, 60, 61, 160, 159, 161, 150, 140, 130, 141, 150])
    # Found by search: few stable images depend on the 1/12 by more than the tolerance.
    delicate = scan("delicate-47187", 6, 5, grain=3, impulses=0.1)
    faint = plotted("faint", 12, 9, lambda x, y: 40 + 9 * x * (y > 3) + 3 * (x * y % 5 == 1))
    for name, image, options, clause, catches in [
        ("ramp", ramp, "", "5.1", "padding the image, or a wrong sign in the prediction"),
        ("ramp-7x7", ramp, "--window 7x7", "5.3", "inverting a singular matrix"),
        (
            "roof",
            plotted("roof", 9, 5, lambda x, y: 200 - 30 * abs(x - 4)),
            "",
            "5.4",
            "a plain mean",
        ),
        (
            "corner",
            plotted("corner", 8, 8, lambda x, y: 50 if x < 4 > y else 200),
            "",
            "5.4",
            "weights without det C",
        ),
        (
            "thin-stroke",
            plotted("thin", 7, 7, lambda x, y: 50 if x == 3 else 200),
            "",
            "12.9",
            "the pixel as its own neighbour",
        ),
        ("impulse", impulse, "", "5.2", "a covariance about the mean, not about the pixel"),
        ("impulse-3-passes", impulse, "--passes 3", "5.5", "matrices kept from the first pass"),
        ("scan", SCAN, "", "5.5", "filtering in place"),
        ("rough", rough, "", "5.4", "another number of iterations by default"),
        ("one-iteration", rough, "--iterations 1", "5.4", "starting from another estimate"),
        ("two-iterations", rough, "--iterations 2", "5.4", "rounding between iterations"),
        ("twenty-iterations", rough, "--iterations 20", "5.4", "stopping at convergence"),
        ("window-5x5", rough, "--window 5x5", "5.2", "N not reduced at the border"),
        ("window-7x7", SCAN, "--window 7x7", "5.1", "a halo too narrow for the window"),
        ("window-5x3", rough, "--window 5x3", "1.5", "width and height swapped"),
        ("window-5x1", rough, "--window 5x1", "5.3", "a singular axis on an image that is not 1-D"),
        ("window-1x1", rough, "--window 1x1", "5.1", "dividing by N = 0"),
        (
            "two-by-two",
            greys("two-by-two", 2, 2),
            "--window 7x7",
            "5.1",
            "a window larger than the image",
        ),
        ("signal", signal, "", "12.8", "clamping the estimate to its neighbours"),
        ("signal-7", signal, "--window 7x1", "5.3", "a singular matrix in one dimension"),
        (
            "overshoot",
            row("overshoot", [255, 255, 0, 255, 250, 0, 0, 255, 0, 5]),
            "",
            "1.7",
            "wrapping, not clamping",
        ),
        ("faint-detail", faint, "", "5.3", "a tiny epsilon in place of 1/12"),
        ("six-passes", grainy, "--passes 6", "1.7", "truncating, or not rounding between passes"),
        ("one-twelfth", delicate, "--passes 4", "5.3", "1/11 or 1/13 for 1/12"),
        ("bilevel", FRAME, "", "1.4", "reading ink as 1"),
    ]:
        yield ask(f"coplanar/{name}", [image], options, clause, catches)
    yield from sweep("coplanar", AWKWARD_GRAYMAPS, "", "5.1")
    for name, options, clause, catches in [
        ("even-window", "--window 3x2", "1.5", "guessing a centre"),
        ("window-9x3", "--window 9x3", "5.1", "overrunning a buffer made for 7x7"),
        ("window-3x9", "--window 3x9", "5.1", "checking only the width"),
        ("cross", "--window .x./xxx/.x.", "5.1", "a window that is no rectangle"),
        ("empty-window", "--window ...", "1.5", "a window without members"),
        ("no-iterations", "--iterations 0", "5.4", "copying the input silently"),
        ("no-passes", "--passes 0", "5.5", "copying the input silently"),
    ]:
        yield refuse(f"coplanar/refuse-{name}", [FLAT], options, clause, catches)


def binarize():
    levels, tie = plotted("levels", 16, 16, lambda x, y: 16 * y + x), row("tie", [10, 20, 30])
    large, mixed = scan("large-scan", 90, 80, grain=40), greys("mixed", 12, 9)
    halves = plotted("flat-halves", 12, 3, lambda x, y: 0 if x < 6 else 90)
    star = plotted("star", 9, 9, lambda x, y: 255 * (x == y == 4))
    clamped = "a negative t raised to 0, so that black is ink"
    mirrored = row("mirrored-histogram", [5] * 3 + [50] * 7 + [99] * 11 + [150] * 7 + [200] * 3)
    for name, image, options, clause, catches in [
        ("fixed", levels, "--method fixed", "6.1", "128 as the default"),
        ("fixed-192", levels, "--threshold 192", "6.1", "< for <="),
        ("fixed-0", levels, "--method fixed --threshold 0", "6.1", "0 taken as not given"),
        ("fixed-255", levels, "--method fixed --threshold 255", "6.1", "a signed byte"),
        ("default", large, "", "6.7", "another default method, window or k"),
        ("sauvola-k", mixed, "--method sauvola --window 5x3 --k 0.5", "6.7", "R other than 128"),
        (
            "sauvola-flat-window",
            halves,
            "--window 3x3 --k -0.3",
            "6.5",
            "the formula on flat paper",
        ),
        (
            "niblack-k",
            mixed,
            "--method niblack --window 3x5 --k 0.7",
            "6.6",
            "k with the other sign",
        ),
        (
            "niblack-flat-window",
            halves,
            "--method niblack --window 3x3",
            "6.5",
            "flat paper as ink",
        ),
        (
            "niblack-tie",
            row("one-in-26", [100] * 25 + [173]),
            "--method niblack",
            "6.5",
            "a tie lost to rounding",
        ),
        ("niblack-below-0", star, "--method niblack --window 5x5 --k -0.5", "6.5", clamped),
        ("sauvola-below-0", star, "--window 5x5 --k 2", "6.5", clamped),
        ("niblack-over-255", mixed, "--method niblack --k 2.5", "6.5", "t wrapped into a byte"),
        ("niblack-k-0", levels, "--method niblack --window 3x3 --k 0", "6.5", "< for <="),
        (
            "niblack-3x1",
            mixed,
            "--method niblack --window 3x1 --k -0.9",
            "6.5",
            "dividing by n - 1",
        ),
    ]:
        yield ask(f"binarize/{name}", [image], options, clause, catches)
    for method, clause in [
        ("otsu", "6.3"),
        ("entropy", "6.4"),
        ("niblack", "6.6"),
        ("sauvola", "6.7"),
    ]:
        images = [
            (SCAN, "a wrong formula"),
            (large, "sums that overflow 32 bits"),
            (FRAME, "ink as 1"),
        ]
        images += [(mixed, "t itself in the wrong class"), *AWKWARD_GRAYMAPS[:5]]
        images.append((row("all-ones", [1, 1, 1]), "another t than 0 without contrast"))
        if method in ("otsu", "entropy"):
            images += [(tie, "the highest t winning a tie"), (mirrored, "a tie lost to rounding")]
        yield from sweep("binarize", images, f"--method {method}", clause, prefix=f"{method}-")
    yield from sweep("binarize", AWKWARD_GRAYMAPS[5:], "--window 9x3", "6.5")
    for name, options, clause, catches in [
        ("threshold-256", "--threshold 256", "6.1", "wrapping to 0"),
        ("negative-threshold", "--threshold -1", "6.1", "wrapping to 255"),
        ("even-window", "--window 74x75", "1.5", "guessing a centre"),
        ("k-nan", "--k nan", "6.5", "a page made blank by NaN"),
        ("unused-option", "--method otsu --k 0.2", "6.1", "ignoring an option"),
    ]:
        yield refuse(f"binarize/refuse-{name}", [FLAT], options, clause, catches)


def questions():
    return [*coplanar(), *binarize()]
