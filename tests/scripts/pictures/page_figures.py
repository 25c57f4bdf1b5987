"""What the filters do to pages."""

from functools import partial
from math import inf
from unittest.mock import patch

import inkspec

from reference import noise
from reference.baselines import smoothing, thresholds
from reference.boolean import design
from reference.boolean.filtering import BooleanFilter, level
from reference.context import gain_loss, guarded
from reference.context.simple import context_filter
from reference.context.statistics import COMPRESSION_TEMPLATE, code_length, count_contexts
from reference.fast.engine import FAST
from reference.fast.twins import at_page_speed
from reference.formats.images import read_page
from reference.image import Bitmap, Graymap, as_graymap, crop, to_level
from reference.internal.sliding import pattern_rows
from reference.metrics import mean_absolute_error
from reference.tools.conformance.suite import load_suite
from reference.tools.demos import samples
from reference.window import Window
from tests.scripts.pictures.panels import CHANGES, ORANGE, changed, montage, plain
from tests.scripts.pictures.svg import BLUE, RED

SQUARE = Window.rectangle(3, 3)


def part(left, top, width, height):
    return partial(crop, left=left, top=top, width=width, height=height)


def trained(observed, desired, window=SQUARE, keep=False):
    counts = FAST.count_pairs([(observed, desired)], window)
    function = design.optimal_function(counts, window)
    function = design.keep_unseen(function, counts, window) if keep else function
    return partial(FAST.apply, BooleanFilter(window, function))


def scored(label, page, truth, cut):
    """A part of the page, with the error of the whole."""
    return plain(f"{label}\n{mean_absolute_error(page, truth):.1%} of the pixels wrong", cut(page))


def pixels(clean, noisy):
    cut = part(3, 4, 64, 15)
    row = [plain("Clean", cut(clean)), plain("With 10% of the pixels turned black", cut(noisy))]
    return montage(row, width=384)


def patterns(noisy):
    cut, rows = part(0, 0, 120, 70), pattern_rows(noisy, SQUARE)
    alone = Bitmap.from_pixels([b == 0b000_010_000 for b in row] for row in rows)
    marked = changed("Red: the pattern 000 010 000", cut(noisy), cut(noisy ^ alone))
    return montage([plain("A noisy page", cut(noisy)), marked], width=360)


def photo_levels(photo):
    small = Graymap(row[::2] for row in photo.rows[32::2])
    row = [plain("A grey picture", small)]
    for k in 80, 160:
        bright = Graymap([255 * bit for bit in bits] for bits in level(small, k).pixel_rows())
        row.append(plain(f"Level {k}: white is 1", bright))
    return montage(row, width=256)


def boolean(other, cleaned, truth):
    cut = part(0, 0, 120, 70)
    results = {"Median": smoothing.median(other), "Trained filter": cleaned}
    pages = [scored(*item, truth, cut) for item in ({"Noisy page": other} | results).items()]
    changes = [changed(f"{name}: changes", cut(other), cut(page)) for name, page in results.items()]
    return montage(pages, [plain("The clean page", cut(truth)), *changes], width=240, key=CHANGES)


def unseen(noisy, clean, other, truth):
    window, cut = Window.rectangle(5, 5), part(0, 0, 120, 70)
    off, kept = (trained(noisy, clean, window, keep)(other) for keep in (False, True))
    blended = inkspec.train(noisy, clean, window="5x5", blend=True)
    row = [
        scored("5x5, unseen patterns off", off, truth, cut),
        scored("5x5, unseen patterns kept", kept, truth, cut),
        scored("5x5, blended", FAST.apply(blended, other), truth, cut),
    ]
    return montage(row, width=240)


def background():
    def spoiled(page):
        return noise.over_pattern(page, noise.CROSSES)

    lesson, truth = samples.clean_page("bold-1"), samples.clean_page("bold-2")
    page, cut = spoiled(truth), part(0, 0, 120, 52)
    result = trained(spoiled(lesson), lesson)(page)
    row = [
        scored("Text over a background", page, truth, cut),
        scored("After a filter trained elsewhere", result, truth, cut),
        changed("Changes", cut(page), cut(result)),
    ]
    return montage(row, width=240, key=CHANGES)


def coplanar(thin, thick):
    def row(name, noisy, cut):
        noisy = crop(noisy, 0, 0, 110, 70)
        once, thrice = (FAST.coplanar_filter(noisy, passes=passes) for passes in (1, 3))
        results = {"One pass": once, "Three passes": thrice, "Median": smoothing.median(noisy)}
        pages = {label: cut(thresholds.fixed(image, 192)) for label, image in results.items()}
        return [plain(name, cut(noisy)), *(plain(f"{n}, thresholded", pages[n]) for n in pages)]

    rows = (
        row("Thin type", thin, part(2, 2, 90, 54)),
        row("Thick type", thick, part(10, 14, 90, 54)),
    )
    return montage(*rows, width=180)


def bits(scan):
    cut, counts = part(10, 8, 72, 42), at_page_speed(count_contexts)(scan, COMPRESSION_TEMPLATE)
    corner = crop(scan, 0, 0, 100, 60)
    rows = zip(pattern_rows(corner, COMPRESSION_TEMPLATE), corner.pixel_rows())
    costs = Graymap(
        [to_level(255 - 51 * code_length(counts, *event)) for event in zip(*row)] for row in rows
    )
    cost = plain("The cost of each pixel: white is 0 bits, black 5 or more", cut(costs))
    return montage([plain("A scan", cut(scan)), cost], width=360)


def sized(label, page, cut):
    return plain(f"{label}\nthe whole page: {len(FAST.encode(page))} bytes", cut(page))


def context(scan, filtered):
    cut = part(33, 10, 48, 36)
    results = {"Simple filter": at_page_speed(context_filter)(scan), "Gain-loss filter": filtered}
    pages = [sized(*item, cut) for item in ({"Scan": scan} | results).items()]
    changes = [changed(f"{name}: changes", cut(scan), cut(page)) for name, page in results.items()]
    original = crop(samples.clean_page("letter"), 50, 55, 100, 60)
    return montage(
        pages, [plain("Before scanning", cut(original)), *changes], width=240, key=CHANGES
    )


def criterion_9(scan):
    def as_printed(gain, loss, threshold):
        return gain and loss < inf and loss / gain < threshold

    cut = part(5, 8, 80, 42)
    with patch.object(gain_loss, "is_worth_flipping", as_printed):
        result = cut(gain_loss.gain_loss_filter(crop(scan, 0, 0, 400, 110)))
    row = [plain("Scan", cut(scan)), plain("Criterion (9) as printed", result)]
    return montage([*row, changed("Changes", cut(scan), result)], width=240, key=CHANGES)


def guard(scan, filtered):
    """Three flips that the gain-loss filter makes, and what the guard says to each."""
    kept = at_page_speed(guarded.guarded_gain_loss_filter)(scan)
    pages, columns = {"Gain-loss filter": filtered, "Guarded filter": kept}, []
    for name, x, y in [
        ("Scan: filling a notch", 26, 18),
        ("Scan: joining two marks", 750, 467),
        ("Scan: erasing a mark", 669, 45),
    ]:
        cut, ring = part(x - 10, y - 5, 20, 10), [(10, 5)]
        verdict = "allowed" if guarded.may_flip(scan, scan, x, y) else "forbidden"
        note = f"connectivity {guarded.connectivity_number(scan, x, y)}: {verdict}"
        results = [plain(label, cut(page), ring) for label, page in pages.items()]
        columns.append([plain(f"{name}\n{note}", cut(scan), ring), *results])
    return montage(*zip(*columns), width=240)


def difference():
    golden, given = (
        read_page(load_suite().folder / name).image
        for name in ("expected/glf/page.pbm", "inputs/page.pbm")
    )
    row = [plain("Expected: blocks, with fewer specks", golden), changed("Found", golden, given)]
    return montage(row, width=5 * golden.width, key=[(BLUE, "too dark"), (RED, "too light")])


def before_after(other, cleaned, thin, scan, filtered):
    def column(flaw, name, cut, before, after, rings=()):
        before, after = cut(before), cut(after)
        return [
            plain(flaw, before, rings),
            plain(f"After {name}", after),
            changed("What changed", thresholds.fixed(as_graymap(before), 192), after),
        ]

    binarized = thresholds.fixed(FAST.coplanar_filter(crop(thin, 0, 0, 124, 74)), 192)
    text, edges = part(0, 2, 120, 68), part(11, 12, 30, 17)
    rows = enumerate(edges(scan ^ filtered).pixel_rows())
    flips = [(x, y) for y, row in rows for x, flipped in enumerate(row) if flipped]
    columns = [
        column("Specks", "a Boolean filter", text, other, cleaned),
        column("Grey noise on thin type", "coplanar and a threshold", text, thin, binarized),
        column("Ragged edges", "the gain-loss filter", edges, scan, filtered, rings=flips),
    ]
    key = (BLUE, "made darker"), (RED, "made lighter"), (ORANGE, "ringed: about to flip")
    return montage(*zip(*columns), width=240, key=key)


def figures(inputs):
    clean, noisy, other, truth, grey, scan = (
        inputs[name] for name in ("clean", "noisy", "other", "other-clean", "grey", "scan")
    )
    cleaned, filtered = trained(noisy, clean)(other), FAST.gain_loss_filter(scan)
    return {
        "before-after": before_after(other, cleaned, inputs["thin"], scan, filtered),
        "pixels": pixels(clean, noisy),
        "patterns": patterns(noisy),
        "photo-levels": photo_levels(samples.still_life()),
        "boolean": boolean(other, cleaned, truth),
        "unseen": unseen(noisy, clean, other, truth),
        "background": background(),
        "coplanar": coplanar(inputs["thin"], grey),
        "bits": bits(scan),
        "context": context(scan, filtered),
        "criterion-9": criterion_9(scan),
        "guard": guard(scan, filtered),
        "difference": difference(),
    }
