"""counts, context and glf."""

from tests.scripts.suite.recipes.common import (
    AWKWARD_BITMAPS,
    CLEARINGS,
    FRAME,
    LARGE,
    PAGE,
    SCAN,
    ask,
    document,
    dotted,
    lattice,
    negative,
    refuse,
    speckles,
    sweep,
)


def bars(name, marked, plain):
    """Short bars far apart, some with a bump on top: one context holds `marked` in all the bars."""
    bar = [(x, 4) for x in range(3, 8)]
    places = [(x + 11 * i, y) for i in range(marked + plain) for x, y in bar]
    return dotted(name, 11 * (marked + plain), 9, places + [(5 + 11 * i, 3) for i in range(marked)])


def counts():
    for template in ("filtering", "three-line", "two-line"):
        images = [(PAGE, "a wrong or mirrored template"), (FRAME, "leaving out the border pixels")]
        images.append((LARGE, "16-bit counters"))
        yield from sweep("counts", images, f"--template {template}", "7.2", prefix=f"{template}-")
    yield from sweep("counts", [AWKWARD_BITMAPS[i] for i in (2, 5, 12, 14, 15, 17)], "", "7.2")
    yield refuse("counts/refuse-grey", [SCAN], "", "7.2", "thresholding grey silently")


def simple():
    for name, image, options, catches in [
        ("page", PAGE, "", "contexts taken from the output"),
        ("negative-page", negative(PAGE), "", "flipping only one colour"),
        ("one-in-ten", bars("one-in-ten", 1, 9), "", "< for <="),
        (
            "one-in-nine",
            bars("one-in-nine", 1, 8),
            "",
            "a default above 0.1, or delta in the share",
        ),
        (
            "three-in-ten",
            bars("three-in-ten", 3, 7),
            "--threshold 0.3",
            "0.3 as a float, below 3/10",
        ),
        (
            "29-in-100",
            bars("29-in-100", 29, 71),
            "--threshold 0.29",
            "0.29 * 100 below 29 in floats",
        ),
        ("even-split", bars("even-split", 2, 2), "--threshold 0.5", "flipping without a minority"),
        ("threshold-0", PAGE, "--threshold 0", "0 taken as not given"),
        ("threshold-half", PAGE, "--threshold 0.5", "the threshold compared with the odds"),
        ("large-counts", LARGE, "", "16-bit counters"),
    ]:
        yield ask(f"context/{name}", [image], options, "7.3", catches)
    yield from sweep("context", AWKWARD_BITMAPS, "--threshold 0.35", "7.3")
    yield from sweep("context", CLEARINGS, "--threshold 0.5", "7.3")
    yield refuse(
        "context/refuse-threshold-over-half", [FRAME], "--threshold 0.51", "7.3", "no limit"
    )


def gain_loss():
    dense, clean = speckles("dense-specks", 40, 30, 0.08), document("nearly-clean", 96, 60, 0.012)
    for name, image, options, clause, catches in [
        ("page", PAGE, "", "7.6", "criterion (9) as printed"),
        ("nearly-clean", clean, "", "7.5", "equation (4) in place of equation (6)"),
        ("threshold-0", PAGE, "--threshold 0", "7.6", "0 taken as not given"),
        ("threshold-half", clean, "--threshold 0.5", "7.6", "counts that do not follow the flips"),
        ("threshold-2", PAGE, "--threshold 2", "7.4", "the loss taken from the filtered page"),
        ("threshold-1000", dense, "--threshold 1000", "7.4", "a finite loss for an unseen colour"),
        ("dense-specks", dense, "--threshold 1", "7.5", "another delta than 0.45"),
        ("two-passes", PAGE, "--passes 2", "7.7", "filtering counts kept from the first pass"),
        ("four-passes", dense, "--threshold 0.7 --passes 4", "7.7", "stopping early"),
        ("large-counts", LARGE, "--threshold 0.05", "7.2", "16-bit counters"),
    ]:
        yield ask(f"glf/{name}", [image], options, clause, catches)
    yield from sweep("glf", AWKWARD_BITMAPS, "--threshold 0.8", "7.5")
    gap = lattice("missing-dots", 136, 46, (3, 3), lambda x, y: y == 21 or (x, y) == (30, 9))
    gaps = [
        (gap, "paper amid paper skipped, though it can flip"),
        (negative(gap), "ink amid ink skipped, though it can flip"),
    ]
    yield from sweep("glf", gaps, "--threshold 2", "7.6")
    yield refuse("glf/refuse-no-passes", [FRAME], "--passes 0", "7.7", "copying the input silently")


def questions():
    yield from (*counts(), *simple(), *gain_loss())
    for operation, clause in [("context", "7.3"), ("glf", "7.6")]:
        yield refuse(f"{operation}/refuse-grey", [SCAN], "", "1.4", "thresholding grey silently")
        for name, value in [("negative", "-0.1"), ("nan", "nan"), ("infinite", "inf")]:
            option, catches = f"--threshold {value}", "a threshold that is not checked"
            yield refuse(f"{operation}/refuse-{name}-threshold", [FRAME], option, clause, catches)
