"""The coplanar paper's experiments: its signal, and binarization on the DIBCO pages."""

from statistics import mean

import numpy as np

from reference import noise
from reference.baselines import thresholds
from reference.demos import coplanar
from reference.demos.results import Result
from reference.demos.samples import busiest_corner
from reference.formats.images import read_page
from reference.image import crop
from reference.metrics import f_measure
from tests.arrays import array
from tests.coplanar_numpy import coplanar_numpy, rounded
from tests.scripts.results import pages, quick
from tests.scripts.results.cache import remembered
from tests.scripts.results.verdicts import HARDLY_MORE, LESS, MORE, columns, compare, further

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


def load(path):
    return read_page(path).image, read_page(path.with_stem(f"{path.stem}_gt")).image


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


def signal():
    error = columns(map(signal_errors, SEEDS))
    claims = [
        ("Impulses are completely removed", error["impulses after"], HARDLY_MORE, error["grain"]),
        ("Small variations are smoothed", error["grain after"], LESS, error["grain"]),
        ("Step and roof edges are preserved", error["edges after"], HARDLY_MORE, error["edges"]),
    ]
    return Result(
        coplanar.SIGNAL,
        "This experiment is synthetic in the paper too. The signal has two steps and a roof, plus "
        "Gaussian noise of sigma 1. The filter is 7 samples wide and makes one pass, on each of "
        f"{len(SEEDS)} seeds. Each row compares two mean errors, in grey levels: that of the "
        "filtered signal, and that of the unfiltered signal with Gaussian noise alone. The first "
        "row adds 2% impulses, and measures the error where they fell. The last measures it "
        "beside the steps and at the top of the roof.",
        [],
        [compare(*claim, ".2f") for claim in claims],
        f"An impulse is {mean(error['impulses']):.0f} levels off on average. One pass shrinks "
        "it but does not remove it, because the neighbours' matrices hold the impulse too. "
        "The Gaussian noise is halved, and a step of 100 levels stays sharp to about one "
        "level.",
    )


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


def table_1(trials):
    """The mean distances, and the paper's nine comparisons. A rival has its best setting."""
    distance = columns(distances(*trial) for trial in trials)
    table = [["prefilter", *coplanar.THRESHOLDS]]
    table += [[name, *(f"{mean(d):.2f}" for d in zip(*distance[name]))] for name in distance]

    def best(family, threshold):
        settings = (distance[name] for name in distance if name.startswith(family))
        return [min(row[threshold] for row in page) for page in zip(*settings)]

    claims = [
        compare(
            f"The filter {words} ({threshold})",
            [row[i] for row in distance["coplanar"]],
            LESS,
            best(rival, i),
            ".2f",
            f"{PAPER['coplanar'][i]:.2f} against {PAPER[rival][i]:.2f}",
        )
        for rival, words in RIVALS.items()
        for i, threshold in enumerate(coplanar.THRESHOLDS)
    ]
    return table, claims


def synthetic(truth):
    """The busiest part of the truth, printed in two shades; that part; and the threshold."""
    part = pages.busiest(truth, 256)
    return noise.printed(part, ink=128, paper=255), part, coplanar.PRESCRIBED


def synthetic_pages(scans):
    return Result(
        coplanar.TABLE_1,
        "The paper has one synthetic image, and does not give its grey levels. We make "
        f"{len(scans)}, from the busiest 256x256 pixels of each DIBCO page's ground truth. The "
        "ink is 128 and the paper 255. The noise, the thresholds and the measure are the paper's. "
        "The noise is Gaussian with sigma 1, plus 10% impulses. The thresholds are a prescribed "
        "one of 192, the entropy method and Niblack's. The measure is the modified Hausdorff "
        "distance to the truth, so less is better.\n\n"
        "The paper does not say how it set its rivals. For the verdicts, we give the Gaussian its "
        "best sigma on each page, and the median the better of its two sizes. That favours the "
        "rivals, so the first table shows each setting on its own. In the second table, each "
        "claim names its threshold in brackets. The filter helps if it does better than no "
        "prefilter.",
        *table_1(synthetic(truth) for _, truth in scans),
        "Under the prescribed threshold the filter does about as well as in the paper. It is the "
        "rivals that do far better here, and a plain 5x5 median beats the filter under all three "
        "thresholds. The paper's image may have finer detail than ours, which the rivals would "
        "damage more.\n\n"
        "The entropy threshold can fall below the ink's level on a page of two shades, and lose "
        "the text. That explains its large figures after the 3x3 median and after three passes.",
    )


def real_pages(scans):
    return Result(
        "The same comparisons on real pages",
        "The paper shows two real scans without measuring them, and concludes that the filter "
        "beats its rivals in general. Here we apply its noise, thresholds and measure to the "
        f"{len(scans)} whole DIBCO pages. A page's prescribed threshold is the one that Otsu's "
        "method finds before the noise is added. The rivals are set as above, and the paper's "
        "figures are again those of its Table 1.",
        *table_1((scan, truth, otsu(scan)) for scan, truth in scans),
        "Under the two global thresholds the filter helps, but both rivals help more. That does "
        "not come from tuning them to the page: the median wins at either size, and the Gaussian "
        "at any sigma from 1 up. Under Niblack's threshold the filter beats the median, but there "
        "every prefilter gives a worse result than the unfiltered page.",
    )


def sauvola_score(image, truth):
    return f_measure(quick.sauvola(image), truth)


@remembered
def f_measures(scan, truth, impulses):
    image = noise.impulses(scan, impulses, seed=1)
    return {name: sauvola_score(PREFILTERS[name](image), truth) for name in USUAL}


def f_measure_test(scans):
    plain, noisy = (columns(f_measures(*scan, share) for scan in scans) for share in (0, 0.1))
    table = [["prefilter", "as scanned", "10% impulses added"]]
    table += [[name, f"{mean(plain[name]):.1f}", f"{mean(noisy[name]):.1f}"] for name in USUAL]
    ours = [
        (f"On noisy pages the filter {words}", noisy["coplanar"], MORE, noisy[name])
        for name, words in zip(USUAL, RIVALS.values())
    ]
    ours.append(("With three passes it beats the median", noisy[THRICE], MORE, noisy[MEDIAN]))
    return Result(
        "The F-measure under Sauvola's threshold",
        "This test is ours. The paper uses neither the F-measure nor Sauvola's threshold (75x75, "
        f"k = 0.2), but both are usual today. The figure is the mean over the {len(scans)} whole "
        "pages, and 100 is perfect. Each filter has one setting for all pages.",
        table,
        [],
        "The filter helps a noisy page, though less than a median. Three passes bring it "
        "close to the median. On the pages as scanned, no prefilter raises the mean.",
        [further(*test, ".1f") for test in ours],
    )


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


def readings(scans):
    impulse = np.full((11, 11), 200)
    impulse[5, 5] = 0
    table = [["reading", "distance", "F, as scanned", "F, 10% impulses", "a 0 among 200s becomes"]]
    for name in *READINGS, MEDIAN:
        distance, *real = map(mean, zip(*(reading_scores(name, *scan) for scan in scans)))
        image = quick.graymap(impulse)
        left = read_as(image, *READINGS[name]) if name in READINGS else PREFILTERS[name](image)
        table.append([name, f"{distance:.2f}", *(f"{f:.1f}" for f in real), str(left.pixel(5, 5))])
    return Result(
        "Other readings of the paper",
        "The hat in equation (3) hints that the neighbours' intensities change between iterations. "
        "So we also measure that reading and others, with tests/coplanar_numpy.py. The distance is "
        "the paper's, on the synthetic pages under the prescribed threshold. F is our F-measure, "
        "here on the busiest 512x512 pixels of each real page, to keep the run short.",
        table,
        [],
        "Changing the neighbours' intensities makes little difference. Fitting the matrices anew "
        "does: it removes impulses, and brings the filter close to the median, though not past "
        "it. That reading differs from `--iterations 1 --passes 5` only in that it does not round "
        "between passes, so it needs no option of its own.",
    )


def results(data):
    folders = "dibco2009", "more/dibco"
    scans = [load(path) for f in folders for path in sorted((data / f).glob("*[0-9].png"))]
    on_pages = synthetic_pages, real_pages, f_measure_test, readings
    return [signal(), *(run(scans) for run in on_pages)]
