"""`denoise`, which has no original, beside the median and the filters that were trained on one."""

from functools import partial
from statistics import mean, median
from warnings import catch_warnings

import inkspec

from reference.metrics import f_measure, mean_absolute_error
from tests.scripts.results import pages, quick
from tests.scripts.results.binarization import contest_pages
from tests.scripts.results.cache import remembered
from tests.scripts.results.verdicts import columns

NOISES = {
    "none": {"added": 0},
    "10% added": {"added": 0.1},
    "10% flipped": {"flips": 0.1},
    "2% flipped": {"flips": 0.02},
}
TRAINED = {"trained 3x3": {"window": "3x3"}, "blended 5x5": {"window": "5x5", "blend": True}}
OURS = "`denoise`"


@remembered
def one_book(book, example, noise, seed):
    """Each filter's share of wrong pixels on each page. The trained ones learn from `example`."""
    spoilt_example, *spoilt = (
        inkspec.noise(page, seed=seed + number, **NOISES[noise])
        for number, page in enumerate([example, *book])
    )
    filters = {"unfiltered": lambda page: page, "median": pages.median}
    with catch_warnings(action="ignore", category=inkspec.InkspecWarning):
        for name, options in TRAINED.items():
            filters[name] = partial(
                inkspec.apply, inkspec.train(spoilt_example, example, **options)
            )
    filters[OURS] = inkspec.denoise
    return [
        {name: mean_absolute_error(run(noisy), clean) for name, run in filters.items()}
        for noisy, clean in zip(spoilt, book)
    ]


def all_books(parts, noise):
    """A book has three pages, and its example is the first page of the next book."""
    return columns(
        errors
        for first in range(0, len(parts), 3)
        for errors in one_book(parts[first:][:3], parts[(first + 3) % len(parts)], noise, 2 * first)
    )


def without_an_original(data):
    scans = pages.load(data, "more/books")
    sizes = {
        300: [pages.busiest(scan.page, 800) for scan in scans],
        100: [scan.at(100).page for scan in scans],
    }
    table = [["dpi", "noise", "unfiltered", "median", *TRAINED, OURS, "worst page"]]
    for dpi, parts in sizes.items():
        for noise in NOISES:
            errors = all_books(parts, noise)
            ratios = [ours / its for ours, its in zip(errors[OURS], errors["trained 3x3"]) if its]
            worst = "" if noise == "none" else f"{max(ratios):.2f}"
            table.append([dpi, noise, *(f"{mean(e):.2%}" for e in errors.values()), worst])
    return [table]


@remembered
def denoised(page):
    with catch_warnings(action="ignore", category=inkspec.InkspecWarning):
        return inkspec.denoise(page)


def real_scans(data):
    """How little `denoise` finds where no noise was added."""
    scans, truths = zip(*contest_pages(data))
    contest = [quick.sauvola(scan) for scan in scans]
    sets = {
        "`scans`": [scan.page for scan in pages.load(data, "scans")],
        "`books`": [scan.page for scan in pages.load(data, "books")],
        "DIBCO": contest,
    }
    table = [
        ["pages", "in all", "unchanged", "pixels changed: median", "most", "F before", "F after"]
    ]
    for name, given in sets.items():
        changed = [(page ^ denoised(page)).ink() for page in given]
        scores = ["no ground truth"] * 2
        if given is contest:
            both = given, map(denoised, given)
            scores = [f"{mean(map(f_measure, results, truths)):.1f}" for results in both]
        counts = len(given), changed.count(0), round(median(changed)), max(changed)
        table.append([name, *counts, *scores])
    return [table]
