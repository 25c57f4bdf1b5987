"""The coplanar paper's Table 1 over the size of type, and the verdicts at the size most like its.

The rule for that size was fixed before this experiment was first run, and sees only the rivals.
The distances themselves depend on how much bare paper an image has. So it takes the share of the
unfiltered distance that the Gaussian and the median leave, under each of the three thresholds, and
chooses the size at which those six shares are nearest to the paper's. The ink is grey, and the
rivals have their best setting on each page, as for thick strokes.
"""

from math import exp, log
from statistics import mean

from reference import noise
from reference.tools.demos.coplanar import PRESCRIBED, THRESHOLDS, spoiled
from tests.scripts.results import binarization, pages
from tests.scripts.results.binarization import PAPER, PREFILTERS, THRICE, best, comparisons
from tests.scripts.results.cache import remembered
from tests.scripts.results.verdicts import claims_table, in_brief

SIZES = 300, 200, 150, 100, 75
GREY, BLACK = 128, 0
CURVES = {**{name: name for name in PAPER}, "three passes": THRICE}


@remembered
def noisy_print(truth, ink):
    return spoiled(noise.printed(truth, ink=ink, paper=255))


@remembered
def prefilter_scores(name, truth, ink):
    return binarization.scores(PREFILTERS[name](noisy_print(truth, ink)), truth, PRESCRIBED)


def distances(data, dpi, ink):
    """For each prefilter, the three distances on each page."""
    texts = [pages.busiest(scan.at(dpi).page, 256) for scan in pages.load(data, "more/books")]
    return {name: [prefilter_scores(name, text, ink) for text in texts] for name in PREFILTERS}


def means(distance):
    """For each of the `CURVES`, the mean distance under each threshold."""
    return {
        label: [mean(best(distance, name, i)) for i in range(len(THRESHOLDS))]
        for label, name in CURVES.items()
    }


def misfit(ours):
    """The typical factor between the rivals' six shares and the paper's: 1 if all are equal."""
    gaps = [
        log(ours[rival][i] / ours["none"][i]) - log(PAPER[rival][i] / PAPER["none"][i])
        for rival in ("Gaussian", "median")
        for i in range(len(THRESHOLDS))
    ]
    return exp(mean(map(abs, gaps)))


def curves(data):
    sizes = [[means(distances(data, dpi, ink)) for ink in (GREY, BLACK)] for dpi in SIZES]

    def row(label, figure):
        return [*label, *("/".join(f"{figure(ink):.2f}" for ink in size) for size in sizes)]

    table = [["threshold", "prefilter", *(f"{dpi} dpi" for dpi in SIZES)]]
    for i, threshold in enumerate(THRESHOLDS):
        table += [row([threshold, name], lambda m, name=name, i=i: m[name][i]) for name in CURVES]
    return [[*table, row(["all", "the rivals' misfit"], misfit)]]


def table_1(data):
    """The verdicts at the chosen size, and beside them those with black ink and thick strokes."""
    dpi = min(SIZES, key=lambda dpi: misfit(means(distances(data, dpi, GREY))))
    assert dpi != min(SIZES), "a smaller size may be nearer still: add one"
    heading, *claims = claims_table(comparisons(distances(data, dpi, GREY)))
    black, thick = map(comparisons, (distances(data, dpi, BLACK), binarization.on_thick(data)))
    rows = [[*claim, *map(in_brief, others)] for claim, *others in zip(claims, black, thick)]
    return [[[*heading, "black ink", "thick strokes"], *rows]]
