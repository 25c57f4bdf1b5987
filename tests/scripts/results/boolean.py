"""The Boolean papers' experiments on real pages and photographs."""

from itertools import product
from statistics import mean

from reference import noise
from reference.baselines.periodic import extract_text, find_periods
from reference.boolean import design, edges
from reference.fast.twins import at_page_speed
from reference.formats.images import read_page
from reference.metrics import mean_absolute_error, wrong_pixels
from reference.tools.demos import boolean_pages, boolean_photos
from reference.window import patterns_seen
from tests.scripts.results import pages
from tests.scripts.results.cache import remembered
from tests.scripts.results.verdicts import (
    EQUAL,
    HARDLY_LESS,
    HARDLY_MORE,
    LESS,
    MORE,
    REMOVES,
    claims_table,
    columns,
    compare,
    further,
    further_table,
    share,
)

OPTIMAL, TRAINED = "optimal", "trained on another page"
BORROWED, TUNED = "morphology, set on another page", "morphology, tuned to the page"
SETTINGS = list(product((2, 3, 4, 6, 8, 12, 16), range(1, 7), range(1, 5)))
"""The morphological method's `repeats`, `mend` and `speck`."""

SEEDS = 1, 2, 3

denoised = remembered(boolean_pages.denoised)
edge_function = remembered(boolean_photos.edge_function)


def photographs(data):
    paths = sorted(data.glob("grey/*.pgm")) + sorted(data.glob("more/grey/*.pgm"))
    return {path.stem: read_page(path).image for path in paths}


def trials(data, dpi):
    """Of each page: the busiest part in the paper's size, that of the next page, and a seed."""
    parts = [pages.busiest(scan.at(dpi).page, 256) for scan in pages.bilevel(data)]
    return list(zip(parts, parts[1:] + parts[:1], range(1, 2 * len(parts), 2)))


def errors(images, clean):
    return {name: mean_absolute_error(image, clean) for name, image in images.items()}


def text_erased(images, clean):
    def erased(page):
        return sum((ink & ~kept).bit_count() for ink, kept in zip(clean.rows, page.rows))

    return {name: erased(page) / clean.ink() for name, page in images.items()}


def on_sets(noisy, clean):
    """With white as 1 the patterns are complemented, and each cost changes its sign."""
    counts = at_page_speed(design.count_pairs)([(noisy, clean)], boolean_pages.SQUARE)
    costs = [design.cost(counts, pattern) for pattern in patterns_seen(counts)]
    return {"ink": sum(cost < 0 for cost in costs), "white": sum(cost > 0 for cost in costs)}


def document_noise(data):
    runs = [(denoised(*trial), trial[0]) for trial in trials(data, 100)]
    wrong, erased = (columns(measure(*run) for run in runs) for measure in (errors, text_erased))
    worst_turn = list(map(max, *(wrong[name] for name in boolean_pages.TURNS)))
    isolated = wrong["isolated points removed"]
    claims = [
        ("The optimal filter beats the median", wrong[OPTIMAL], LESS, wrong["median"]),
        ("It beats removing isolated points", wrong[OPTIMAL], LESS, isolated),
        ("The median erases more of the text", erased["median"], MORE, erased[OPTIMAL]),
        ("Turning the page hardly matters (worst turn)", worst_turn, HARDLY_MORE, wrong[OPTIMAL]),
    ]
    rank = wrong["rank operator, best threshold"]
    ours = [
        ("A trained filter beats removing isolated points", wrong[TRAINED], LESS, isolated),
        ("It beats the best rank operator", wrong[TRAINED], LESS, rank),
    ]
    shown = [name for name in wrong if name not in boolean_pages.TURNS]
    return [
        [["filter", "wrong pixels", "text erased"]]
        + [[name, f"{mean(wrong[name]):.2%}", f"{mean(erased[name]):.1%}"] for name in shown],
        claims_table([compare(*claim, ".2%") for claim in claims]),
        further_table([further(*test, ".2%") for test in ours]),
    ]


def on_set_sizes(data):
    on = columns(on_sets(denoised(*trial)["unfiltered"], trial[0]) for trial in trials(data, 100))
    heading = ["on-set", "the paper's", "our mean, if white is 1", "if ink is 1"]
    return [[heading, ["patterns", 312, f"{mean(on['white']):.0f}", f"{mean(on['ink']):.0f}"]]]


@remembered
def morphology_errors(observed, clean):
    """The wrong pixels under each of the `SETTINGS`."""
    periods = find_periods(observed)
    return [wrong_pixels(extract_text(observed, periods, *how), clean) for how in SETTINGS]


@remembered
def extraction_errors(background, clean, other, seed):
    """The filter and the morphological method both learn from the same spoilt `other` page."""
    spoil = boolean_pages.BACKGROUNDS[background]
    observed, example = spoil(clean, seed), spoil(other, seed + 2)
    here, there = morphology_errors(observed, clean), morphology_errors(example, other)
    wrong = {
        "unfiltered": wrong_pixels(observed, clean),
        OPTIMAL: wrong_pixels(boolean_pages.trained(observed, clean)(observed), clean),
        TRAINED: wrong_pixels(boolean_pages.trained(example, other)(observed), clean),
        TUNED: min(here),
        BORROWED: here[there.index(min(there))],
    }
    return {name: count / (clean.width * clean.height) for name, count in wrong.items()}


def backgrounds(data):
    runs = trials(data, 300)
    wrong = {
        name: columns(extraction_errors(name, *trial) for trial in runs)
        for name in boolean_pages.BACKGROUNDS
    }
    dots, pattern, noisy, defects = wrong.values()
    claims = [
        ("The optimal filter removes dots", dots[OPTIMAL], REMOVES, dots["unfiltered"]),
        ("It removes a pattern", pattern[OPTIMAL], REMOVES, pattern["unfiltered"]),
        ("It removes a pattern with noise", noisy[OPTIMAL], REMOVES, noisy["unfiltered"]),
        ("A trained filter beats morphology on dots", dots[TRAINED], LESS, dots[BORROWED]),
        ("It does so on a pattern", pattern[TRAINED], LESS, pattern[BORROWED]),
        ("Defects hardly hurt the filter", defects[OPTIMAL], HARDLY_MORE, pattern[OPTIMAL]),
        ("Defects hurt morphology", defects[TUNED], MORE, pattern[TUNED]),
    ]
    ours = [
        ("The trained filter beats morphology in noise", noisy[TRAINED], LESS, noisy[BORROWED]),
        ("It does so on a pattern with defects", defects[TRAINED], LESS, defects[BORROWED]),
        ("It beats morphology tuned to the page, on dots", dots[TRAINED], LESS, dots[TUNED]),
        ("It does so on a pattern", pattern[TRAINED], LESS, pattern[TUNED]),
    ]
    return [
        [["background", *dots]]
        + [[name, *(f"{mean(e):.2%}" for e in row.values())] for name, row in wrong.items()],
        claims_table([compare(*claim, ".2%") for claim in claims]),
        further_table([further(*test, ".2%") for test in ours]),
    ]


def averaged(runs):
    return {name: mean(figures) for name, figures in columns(runs).items()}


@remembered
def impulse_errors(photo):
    return averaged(errors(boolean_photos.restored(photo, seed), photo) for seed in SEEDS)


def impulse_noise(data):
    photos = photographs(data)
    rows = {name: impulse_errors(photo) for name, photo in photos.items()}
    error = columns(rows.values())
    says = "The optimal filter leaves about a quarter of the error"
    paper = (7.061 + 6.362) / (27.435 + 25.668)
    return [
        [["picture", *error]]
        + [[name, *(f"{e:.2f}" for e in row.values())] for name, row in rows.items()],
        claims_table([share(says, error["optimal Boolean"], error["unfiltered"], paper)]),
    ]


@remembered
def edge_scores(photo, others):
    own, target = edge_function(photo), edges.sobel(photo)
    runs = [
        boolean_photos.detected(noise.salt_and_pepper(photo, 0.1, seed), own, edge_function(other))
        for seed, other in zip(SEEDS, others)
    ]
    calm = boolean_photos.filtered(edges.without_impulses(own), photo)
    scores = averaged({n: boolean_photos.likeness(run[n], target) for n in run} for run in runs)
    return {**scores, "reduced, without noise": boolean_photos.likeness(calm, target)}


def edge_detection(data):
    photos = photographs(data)
    cycle = [*photos.values()] * 2
    rows = {name: edge_scores(cycle[i], cycle[i + 1 : i + 3]) for i, name in enumerate(photos)}
    score = columns(rows.values())
    optimal, reduced, borrowed, _, calm = score.values()
    claims = [
        ("Deleting impulsive patterns helps", reduced, MORE, optimal),
        ("The reduced filter is robust to noise", reduced, HARDLY_LESS, calm),
        ("One from another scene does about as well", borrowed, HARDLY_LESS, reduced),
    ]
    return [
        [["picture", *score]]
        + [[name, *(f"{r:.2f}" for r in row.values())] for name, row in rows.items()],
        claims_table([compare(*claim, ".2f") for claim in claims]),
    ]


def decomposition(data):
    photos = photographs(data)
    _, wrong = zip(*map(remembered(boolean_photos.decomposition_errors), photos.values()))
    pixels = [photo.width * photo.height for photo in photos.values()]
    equal = [total - count for total, count in zip(pixels, wrong)]
    return [
        claims_table(
            [share("A Boolean filter is a signed sum of stack filters", equal, pixels, 1, EQUAL)]
        )
    ]
