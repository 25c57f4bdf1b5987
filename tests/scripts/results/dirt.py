"""Boolean filters on real dirt: the DIBCO pages, with some of their ground truth to learn from."""

import re
from functools import cache
from itertools import chain, product
from statistics import mean
from typing import NamedTuple

import numpy as np

from reference.fast.engine import FAST
from reference.tools.operations.job import Job
from reference.tools.operations.training import Train
from tests.helpers.arrays import array
from tests.scripts.results import cleaning, quick
from tests.scripts.results.binarization import contest_pages
from tests.scripts.results.cache import remembered
from tests.scripts.results.verdicts import LESS, columns, further, further_table

WIDE = "x..x..x/......./..xxx../x.xxx.x/..xxx../......./x..x..x"
PAGES_OF_2009 = 10
REACH = 2
"""How many pixels an outline may be off, and still be the same stroke."""

USUAL = {"k": [0.2], "side": [1], "size": [0]}
TRIED = {
    "k": [0.02, 0.05, 0.08, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6],
    "side": [1, 3, 5],
    "size": [0, 2, 5, 10, 20, 50, 100, 200, 500],
}
"""The settings of `binarize`, then of the median, and then of `isolated`."""

BEFORE, K, RIVALS = "Sauvola's default", "`--k`", "`--k`, median and `isolated`"
FILTER, ERASED = "wide filter", "wide filter, dirt erased only"
SPECKS = "`--k` and `isolated`"
TUNED = {
    BEFORE: [],
    "median": ["side"],
    "`isolated`": ["size"],
    K: ["k"],
    SPECKS: ["k", "size"],
    RIVALS: ["k", "side", "size"],
}
"""Each rival, and the settings that it chooses on the corrected part."""


class Score(NamedTuple):
    """The F-measure, and the share of pixels that are wrong. The last three add up to `wrong`."""

    f: float
    wrong: float
    weight: float
    dirt: float
    lost: float


def score(result, truth, left=0):
    """The score of what lies to the right of the column `left`."""
    wrong = result != truth
    at_outline = cleaning.near(result & truth, REACH) & cleaning.near(~result & ~truth, REACH)
    elsewhere = wrong & ~at_outline
    parts = result, truth, wrong, wrong & at_outline, elsewhere & result, elsewhere & truth
    ink, true_ink, *shares = (float(part[:, left:].mean()) for part in parts)
    return Score(100 * (1 - shares[0] / (ink + true_ink)), *shares)


class Trial:
    """A page whose left part is corrected. All that is chosen or learnt sees only that part."""

    def __init__(self, scan, truth, share):
        self.binarized, self.truth = cleaning.sauvola(array(scan)), array(truth) == 1
        self.left = int(scan.width * share)
        self.errors_by_size = cache(self._errors_by_size)

    def _errors_by_size(self, k, side):
        sizes = cleaning.mark_sizes(cleaning.median(self.binarized(k), side))[:, : self.left]
        truth = self.truth[:, : self.left]
        return {size: np.count_nonzero((sizes > size) != truth) for size in TRIED["size"]}

    def tuned(self, names):
        """The page under the best of the settings with these names. The others stay as usual."""
        settings = product(*(USUAL | {name: TRIED[name] for name in names}).values())
        k, side, size = min(settings, key=lambda s: self.errors_by_size(*s[:2])[s[2]])
        return cleaning.mark_sizes(cleaning.median(self.binarized(k), side)) > size

    def filtered(self, page, window=WIDE, erased_only=False):
        desired = page & cleaning.near(self.truth, REACH) if erased_only else self.truth
        counts = cleaning.counts(page[:, : self.left], desired[:, : self.left], window)
        return cleaning.trained([counts], window, blend=True)(page)

    def scores(self, results):
        return {name: score(page, self.truth, self.left) for name, page in results.items()}


@remembered
def on_its_own_part(scan, truth, share, start):
    trial = Trial(scan, truth, share)
    page = trial.tuned(TUNED[start])
    return trial.scores({"before": page} | {w: trial.filtered(page, w) for w in ("3x3", WIDE)})


@remembered
def on_other_pages(pairs, first_tested, learns_from_all):
    """The scores of the pages from `first_tested` on. Their teachers are those before, or all."""
    pages = [(cleaning.sauvola(array(scan))(0.2), array(truth) == 1) for scan, truth in pairs]
    tables = {w: [cleaning.counts(*pair, w) for pair in pages] for w in ("3x3", WIDE)}
    scores = []
    for number, (page, truth) in list(enumerate(pages))[first_tested:]:
        scores.append({"before": score(page, truth)})
        for window, counts in tables.items():
            others = counts[:number] + counts[number + 1 :]
            teachers = others if learns_from_all else counts[:first_tested]
            scores[-1][window] = score(cleaning.trained(teachers, window, False)(page), truth)
    return scores


def wrong(scores):
    return [s.wrong for s in scores]


def mean_f(scores):
    return f"{mean(s.f for s in scores):.1f}"


def page_by_page(ours, theirs):
    """On how many pages ours has fewer wrong pixels, and its highest ratio to theirs."""
    ratios = [a.wrong / b.wrong for a, b in zip(ours, theirs, strict=True)]
    return [f"{sum(ratio < 1 for ratio in ratios)} of {len(ratios)}", f"{max(ratios):.2f}"]


def beats(says, ours, theirs):
    return further(says, wrong(ours), LESS, wrong(theirs), ".2%")


def teachers(data):
    pairs = contest_pages(data)
    rows = {
        "the ten pages of 2009": on_other_pages(pairs, PAGES_OF_2009, False),
        "all the other pages": on_other_pages(pairs, 0, True),
        "the page's left quarter": [on_its_own_part(*p, 1 / 4, BEFORE) for p in pairs],
        "the page's left half": [on_its_own_part(*p, 1 / 2, BEFORE) for p in pairs],
        "the left half, after choosing `--k` on it": [on_its_own_part(*p, 1 / 2, K) for p in pairs],
    }
    table = [["trained on", "F before", "F, 3x3", "F, wide", "wide helps on", "worst page"]]
    tests = []
    for name, trials in rows.items():
        before, small, wide = columns(trials).values()
        table.append([name, *map(mean_f, (before, small, wide)), *page_by_page(wide, before)])
        tests.append(beats(f"The wide filter helps, trained on {name}", wide, before))
    return [table, further_table(tests)]


def cleaned(trial):
    """The page after each way of cleaning it."""
    results = {name: trial.tuned(settings) for name, settings in TUNED.items()}
    for start, words in (BEFORE, ""), (K, f"{K}, then "), (SPECKS, f"{SPECKS}, then "):
        results[words + FILTER] = trial.filtered(results[start])
        results[words + ERASED] = trial.filtered(results[start], erased_only=True)
    return results


@remembered
def rivals_on_a_page(scan, truth):
    trial = Trial(scan, truth, 1 / 4)
    return trial.scores(cleaned(trial))


def gain_from_weight(ours, theirs):
    """The share of the fall in wrong pixels that lies at the outlines."""
    pairs = list(zip(theirs, ours, strict=True))
    return sum(a.weight - b.weight for a, b in pairs) / sum(a.wrong - b.wrong for a, b in pairs)


def rivals(data):
    found = columns(rivals_on_a_page(*pair) for pair in contest_pages(data))
    table = [["cleaned by", "F", "wrong pixels", "weight", "dirt", "lost ink"]]
    for name, scores in found.items():
        _, *shares = map(mean, zip(*scores))
        table.append([name, mean_f(scores), *(f"{share:.2%}" for share in shares)])
    recipe = f"{SPECKS}, then "
    steps = {
        "the wide filter, over Sauvola's default": (FILTER, BEFORE),
        "`--k`, over Sauvola's default": (K, BEFORE),
        "`isolated`, over `--k` alone": (SPECKS, K),
        "the wide filter, over `--k` and `isolated`": (recipe + FILTER, SPECKS),
    }
    gains = [["the gain of", "share that is weight", "helps on", "worst page"]]
    for name, names in steps.items():
        pair = [found[name] for name in names]
        gains.append([name, f"{gain_from_weight(*pair):.0%}", *page_by_page(*pair)])
    claims = [
        ("The wide filter beats the median", FILTER, "median"),
        ("It beats `isolated`", FILTER, "`isolated`"),
        ("It beats `--k`", FILTER, K),
        ("It beats the three rivals together", FILTER, RIVALS),
        ("After `--k` and `isolated`, it beats the three together", recipe + FILTER, RIVALS),
        ("If only dirt is erased, the wide filter helps", ERASED, BEFORE),
        ("If only dirt is erased, it helps after `--k` and `isolated`", recipe + ERASED, SPECKS),
    ]
    tests = [beats(says, found[ours], found[theirs]) for says, ours, theirs in claims]
    return [table, gains, further_table(tests)]


def error_of(chosen, pairs):
    wrong = sum(
        ((FAST.apply(chosen, page) if chosen else page) ^ truth).ink() for page, truth in pairs
    )
    return wrong / sum(page.width * page.height for page, _ in pairs)


@remembered
def promised_and_found(pairs, first, window, blend):
    """What `train` says of four pages, and what the others get; each also over the unfiltered."""
    taught, told = pairs[first::10][:4], []
    others = [pair for pair in pairs if pair not in taught]
    chosen = Train(window=window, blend=blend)(
        Job(note=told.append, warn=told.append), *chain(*taught)
    )
    promised, found = float(re.search(r"about (\S+)", told[0])[1]), error_of(chosen, others)
    return promised, found, promised / error_of(None, taught), found / error_of(None, others)


def promises(data):
    pairs = [(quick.sauvola(scan), truth) for scan, truth in contest_pages(data)]
    table = [
        ["filter", "expected", "found", "within a tenth", "as a share of the unfiltered error"]
    ]
    for name, options in {"3x3": ("3x3", False), "wide, blended": (WIDE, True)}.items():
        promised, found, *shares = zip(*(promised_and_found(pairs, n, *options) for n in range(10)))
        near = [
            sum(abs(a / b - 1) <= 0.1 for a, b in zip(*two)) for two in ((promised, found), shares)
        ]
        table.append(
            [name, f"{mean(promised):.2%}", f"{mean(found):.2%}", *(f"{n} of 10" for n in near)]
        )
    return [table]
