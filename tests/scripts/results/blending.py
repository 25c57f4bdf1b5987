"""The blended 5x5 filter beside the plain filters and a decision tree, on pages that none saw."""

from pathlib import Path
from statistics import mean
from warnings import catch_warnings

import inkspec
import numpy as np

from reference.formats.images import read_page
from reference.metrics import mean_absolute_error
from tests.helpers.arrays import array
from tests.scripts.results import pages, quick
from tests.scripts.results.cache import remembered
from tests.scripts.results.verdicts import LESS, columns, further, further_table

PICTURES = Path(__file__).parents[3] / "docs/pictures"
BLENDED, TREE = "blended 5x5", "tree"
OPTIONS = {
    "3x3": {"window": "3x3"},
    "5x5": {"window": "5x5"},
    "5x5, `--unseen keep`": {"window": "5x5", "unseen": "keep"},
    BLENDED: {"window": "5x5", "blend": True},
}


def patterns(page):
    """Each pixel's 5x5 pattern, as a number."""
    ink = np.pad(array(page), 2)
    views = (ink[y:, x:][: page.height, : page.width] for y in range(5) for x in range(5))
    return sum(view << bit for bit, view in enumerate(views)).ravel()


def bits(numbers):
    return (numbers[:, None] >> np.arange(25) & 1).astype(np.float32)


def trained_tree(pairs):
    """Equal samples are given once, with a weight. So a leaf has ten distinct ones at least."""
    from sklearn.tree import DecisionTreeClassifier

    samples = [patterns(noisy) << 1 | array(clean).ravel() for noisy, clean in pairs]
    distinct, times = np.unique(np.concatenate(samples), return_counts=True)
    tree = DecisionTreeClassifier(min_samples_leaf=10, random_state=1)
    tree.fit(bits(distinct >> 1), distinct & 1, sample_weight=times)
    return lambda page: quick.bitmap(tree.predict(bits(patterns(page))).reshape(page.height, -1))


def trained(name, pairs):
    if name == TREE:
        return trained_tree(pairs)
    chosen = inkspec.train(*map(list, zip(*pairs)), **OPTIONS[name])
    return lambda page: inkspec.apply(chosen, page)


@remembered
def wrong_share(name, training, testing):
    """The mean share of wrong pixels in the `testing` pairs, after learning from `training`."""
    with catch_warnings(action="ignore", category=inkspec.InkspecWarning):
        run = (lambda page: page) if name == "unfiltered" else trained(name, training)
        return mean(mean_absolute_error(run(noisy), clean) for noisy, clean in testing)


def trial(training, testing):
    return {name: wrong_share(name, training, testing) for name in ("unfiltered", *OPTIONS, TREE)}


def spoilt(parts, combine):
    """Each part as a pair: combined with a tenth of its pixels, chosen at random; and clean."""
    rng = np.random.default_rng(1)
    inks = (array(part) == 1 for part in parts)
    noisy = (quick.bitmap(combine(ink, rng.random(ink.shape) < 0.1)) for ink in inks)
    return list(zip(noisy, parts))


def by_book(pairs, training_pages):
    """A trial for each book's three pages. The filters learn from the pages that follow them."""
    cycle = pairs * 2
    return columns(
        trial(cycle[first + 3 :][:training_pages], cycle[first : first + 3])
        for first in range(0, len(pairs), 3)
    )


def wide_window(data):
    names = "noisy", "clean", "other", "other-clean"
    drawn = [read_page(PICTURES / f"{name}.png").image for name in names]
    scans = pages.load(data, "more/books")
    small = spoilt([scan.at(100).page for scan in scans], np.logical_or)
    large = spoilt([pages.busiest(scan.page, 800) for scan in scans], np.logical_xor)
    books = {
        "100 dpi, one page": by_book(small, 1),
        "100 dpi, four pages": by_book(small, 4),
        "300 dpi, one part": by_book(large, 1),
    }
    rows = {"the walkthrough's page": columns([trial([drawn[:2]], [drawn[2:]])]), **books}
    table = [["trained on", "unfiltered", *OPTIONS, TREE]]
    table += [[name, *(f"{mean(e):.2%}" for e in row.values())] for name, row in rows.items()]
    tests = [
        further(f"Blending beats {words} ({name})", row[BLENDED], LESS, row[rival], ".2%")
        for rival, words in (("3x3", "3x3"), (TREE, "the tree"))
        for name, row in books.items()
    ]
    return [table, further_table(tests)]
