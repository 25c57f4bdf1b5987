"""The coplanar paper's Table 1 over the size of type, and the size that is most like the paper's.

The rule for that size was fixed before this experiment was first run, and sees only the rivals.
The distances themselves depend on how much bare paper an image has. So it takes the share of the
unfiltered distance that the Gaussian and the median leave, under each of the three thresholds, and
chooses the size at which those six shares are nearest to the paper's: see `misfit`. The ink is grey,
and the rivals have their best setting on each page, as for thick strokes. If the choice were the
smallest size, smaller ones would have to be added.
"""

from math import exp, log
from statistics import mean

from reference import noise
from reference.demos import coplanar
from tests.scripts.results import pages
from tests.scripts.results.binarization import PAPER, PREFILTERS, scores
from tests.scripts.results.cache import remembered

SIZES = 300, 200, 150, 100, 75
INKS = {"grey": 128, "black": 0}


def texts(data, dpi):
    return [pages.busiest(scan.at(dpi).page, 256) for scan in pages.load(data, "more/books")]


@remembered
def noisy_print(truth, ink):
    return coplanar.spoiled(noise.printed(truth, ink=ink, paper=255))


@remembered
def best_scores(family, truth, ink):
    """Under each threshold, the least distance among the prefilters whose names start so."""
    noisy = noisy_print(truth, ink)
    settings = [run for name, run in PREFILTERS.items() if name.startswith(family)]
    return list(map(min, zip(*(scores(run(noisy), truth, coplanar.PRESCRIBED) for run in settings))))


def misfit(ours):
    """The typical factor between our six shares and the paper's: 1 if they are all equal."""
    gaps = [
        log(ours[rival][i] / ours["none"][i]) - log(PAPER[rival][i] / PAPER["none"][i])
        for rival in ("Gaussian", "median")
        for i in range(3)
    ]
    return exp(mean(map(abs, gaps)))
