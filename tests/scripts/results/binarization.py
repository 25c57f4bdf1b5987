"""The coplanar paper's experiments: its signal, and binarization on the DIBCO pages."""

from itertools import islice
from statistics import mean

import numpy as np

from reference import noise
from reference.baselines import thresholds
from reference.formats.images import read_page
from reference.image import crop
from reference.metrics import f_measure
from reference.tools.demos import coplanar
from reference.tools.demos.samples import busiest_corner
from tests.helpers.arrays import array
from tests.helpers.coplanar_numpy import coplanar_numpy, rounded
from tests.scripts.results import pages, quick
from tests.scripts.results.cache import remembered
from tests.scripts.results.verdicts import (
    HARDLY_MORE,
    LESS,
    MORE,
    claims_table,
    columns,
    compare,
    further,
    further_table,
    in_brief,
)

SEEDS = range(1, 1001, 2)
CORNERS = 99, 100, 199, 200, 250
"""The samples on both sides of each step, and the top of the roof."""

PAPER = {
    "none": [4.0003, 3.5006, 4.4354],
    "Gaussian": [1.6822, 2.0635, 4.2741],
    "median": [2.2808, 1.7258, 3.4688],
    "coplanar": [0.7852, 1.4648, 2.1024],
}
RIVALS = {"none": "helps", "Gaussian": "beats the Gaussian", "median": "beats the median"}
MEDIAN, THRICE = "median 3x3", "coplanar, `--passes 3`"
PREFILTERS = {
    "none": lambda image: image,
    **{f"Gaussian {s}": lambda image, s=s: quick.gaussian(image, s) for s in (0.5, 1, 1.5, 2)},
    MEDIAN: lambda image: quick.grey_median(image, 3),
    "median 5x5": lambda image: quick.grey_median(image, 5),
    "coplanar": lambda image: quick.coplanar(image, 5, 1),
    THRICE: lambda image: quick.coplanar(image, 5, 3),
}
USUAL = "none", "Gaussian 1", MEDIAN, "coplanar", THRICE
READINGS = {
    "as specified": ("fixed", 5, 1),
    "20 iterations": ("fixed", 20, 1),
    "neighbours updated in (3)": ("hat", 5, 1),
    "neighbours updated in (3) and (4)": ("hat-and-weights", 5, 1),
    "matrices updated too": ("refit", 5, 1),
    "`--iterations 1 --passes 5`": ("fixed", 1, 5),
    "`--passes 3`": ("fixed", 5, 3),
}


otsu = remembered(thresholds.otsu_threshold)


def read_as(image, reading, iterations, passes):
    if reading == "fixed":
        return quick.coplanar(image, iterations, passes)
    pixels = coplanar_numpy(array(image), iterations=iterations, reading=reading)
    return quick.graymap(rounded(pixels))


def contest_pages(data):
    """Each DIBCO page with its ground truth."""
    folders = "dibco2009", "more/dibco"
    paths = [path for folder in folders for path in sorted((data / folder).glob("*[0-9].png"))]
    return [(read_page(p).image, read_page(p.with_stem(f"{p.stem}_gt")).image) for p in paths]


def signal_errors(seed):
    def error(row, places):
        return mean(abs(row[x] - coplanar.LEVELS[x]) for x in places)

    grainy, smoothed = coplanar.noisy_signal(0, seed)
    noisy, result = coplanar.noisy_signal(0.02, seed)
    everywhere = range(len(noisy))
    hits = [x for x in everywhere if noisy[x] != grainy[x]]
    return {
        "impulses": error(noisy, hits),
        "impulses after": error(result, hits),
        "grain": error(grainy, everywhere),
        "grain after": error(smoothed, everywhere),
        "edges": error(grainy, CORNERS),
        "edges after": error(smoothed, CORNERS),
    }


def signal(_data):
    error = columns(map(signal_errors, SEEDS))
    claims = [
        ("Impulses are completely removed", error["impulses after"], HARDLY_MORE, error["grain"]),
        ("Small variations are smoothed", error["grain after"], LESS, error["grain"]),
        ("Step and roof edges are preserved", error["edges after"], HARDLY_MORE, error["edges"]),
    ]
    return [claims_table([compare(*claim, ".2f") for claim in claims])]


def scores(image, truth, prescribed):
    """The modified Hausdorff distance under each of the paper's three thresholds."""
    binarized = (
        thresholds.fixed(image, prescribed),
        thresholds.fixed(image, quick.entropy_threshold(image)),
        quick.niblack(image),
    )
    return [quick.modified_hausdorff(page, truth) for page in binarized]


@remembered
def distances(clean, truth, prescribed):
    """The `scores` of each of the `PREFILTERS`, after the paper's noise."""
    noisy = coplanar.spoiled(clean)
    return {name: scores(run(noisy), truth, prescribed) for name, run in PREFILTERS.items()}


def best(distance, family, threshold):
    """The distance on each page. The Gaussian and the median have their best setting for it."""
    names = [family] if family in distance else [n for n in distance if n.startswith(family)]
    return [min(row[threshold] for row in page) for page in zip(*map(distance.get, names))]


def comparisons(distance):
    """The paper's nine claims, from each prefilter's `scores` on each page."""
    return [
        compare(
            f"The filter {words} ({threshold})",
            best(distance, "coplanar", i),
            LESS,
            best(distance, rival, i),
            ".2f",
            f"{PAPER['coplanar'][i]:.2f} against {PAPER[rival][i]:.2f}",
        )
        for rival, words in RIVALS.items()
        for i, threshold in enumerate(coplanar.THRESHOLDS)
    ]


def mean_distances(title, distance):
    """A row for each prefilter, and one for each rival at its best."""
    names = {**{n: n for n in distance}, "best Gaussian": "Gaussian", "best median": "median"}
    rows = [
        [label, *(f"{mean(best(distance, name, i)):.2f}" for i in range(3))]
        for label, name in names.items()
    ]
    return [[title, *coplanar.THRESHOLDS], *rows]


def synthetic(truth):
    """The busiest part of the truth, printed in two shades; that part; and the threshold."""
    part = pages.busiest(truth, 256)
    return noise.printed(part, ink=128, paper=255), part, coplanar.PRESCRIBED


def on_thick(data):
    return columns(distances(*synthetic(truth)) for _, truth in contest_pages(data))


def thick_strokes(data):
    return [mean_distances("thick strokes", on_thick(data))]


def real_pages(data):
    distance = columns(distances(scan, truth, otsu(scan)) for scan, truth in contest_pages(data))
    cells = iter(map(in_brief, comparisons(distance)))
    rows = [[words, *islice(cells, 3)] for words in RIVALS.values()]
    return [mean_distances("whole pages", distance), [["the filter", *coplanar.THRESHOLDS], *rows]]


def sauvola_score(image, truth):
    return f_measure(quick.sauvola(image), truth)


@remembered
def f_measures(scan, truth, impulses):
    image = noise.impulses(scan, impulses, seed=1)
    return {name: sauvola_score(PREFILTERS[name](image), truth) for name in USUAL}


def f_measure_test(data):
    scans = contest_pages(data)
    plain, noisy = (columns(f_measures(*scan, share) for scan in scans) for share in (0, 0.1))
    table = [["prefilter", "as scanned", "10% impulses added"]]
    table += [[name, f"{mean(plain[name]):.1f}", f"{mean(noisy[name]):.1f}"] for name in USUAL]
    ours = [
        (f"On noisy pages the filter {words}", noisy["coplanar"], MORE, noisy[name])
        for name, words in zip(USUAL, RIVALS.values())
    ]
    ours.append(("With three passes it beats the median", noisy[THRICE], MORE, noisy[MEDIAN]))
    return [table, further_table([further(*test, ".1f") for test in ours])]


@remembered
def reading_scores(name, scan, truth):
    """The distance on the synthetic page, and the scan's F-measure without and with noise."""

    def run(image):
        return read_as(image, *READINGS[name]) if name in READINGS else PREFILTERS[name](image)

    printed, part, prescribed = synthetic(truth)
    page = thresholds.fixed(run(coplanar.spoiled(printed)), prescribed)
    box = *busiest_corner(truth, 512, 512), min(512, truth.width), min(512, truth.height)
    scan, truth = crop(scan, *box), crop(truth, *box)
    real = (sauvola_score(run(image), truth) for image in (scan, noise.impulses(scan, 0.1, seed=1)))
    return quick.modified_hausdorff(page, part), *real


def readings(data):
    scans = contest_pages(data)
    impulse = np.full((11, 11), 200)
    impulse[5, 5] = 0
    table = [["reading", "distance", "F, as scanned", "F, 10% impulses", "a 0 among 200s becomes"]]
    for name in *READINGS, MEDIAN:
        distance, *real = map(mean, zip(*(reading_scores(name, *scan) for scan in scans)))
        image = quick.graymap(impulse)
        left = read_as(image, *READINGS[name]) if name in READINGS else PREFILTERS[name](image)
        table.append([name, f"{distance:.2f}", *(f"{f:.1f}" for f in real), str(left.pixel(5, 5))])
    return [table]
