"""The coplanar paper's experiments: its signal, and binarization on DIBCO 2009."""

from statistics import mean

import numpy as np

from reference.baselines import smoothing, thresholds
from reference.demos import coplanar, noise
from reference.demos.results import Result
from reference.formats.images import read_page
from reference.image import Graymap
from reference.metrics import f_measure
from tests.arrays import array
from tests.coplanar_numpy import coplanar_numpy, rounded
from tests.results.cache import remembered
from tests.results.verdicts import HARDLY_MORE, LESS, MORE, columns, compare

SEEDS = range(1, 41, 2)
CORNERS = 99, 100, 199, 200, 250
"""The samples on both sides of each step, and the top of the roof."""

PAPER = {
    "none": [4.0003, 3.5006, 4.4354],
    "Gaussian": [1.6822, 2.0635, 4.2741],
    "median": [2.2808, 1.7258, 3.4688],
    "coplanar": [0.7852, 1.4648, 2.1024],
}
RIVALS = {"none": "no filter", "Gaussian": "the Gaussian", "median": "the median"}
READINGS = {
    "as specified": ("fixed", 5, 1),
    "20 iterations": ("fixed", 20, 1),
    "neighbours updated in (3)": ("hat", 5, 1),
    "neighbours updated in (3) and (4)": ("hat-and-weights", 5, 1),
    "matrices updated too": ("refit", 5, 1),
    "`--iterations 1 --passes 5`": ("fixed", 1, 5),
    "`--passes 3`": ("fixed", 5, 3),
}


def read_as(pixels, reading, iterations, passes):
    for _ in range(passes):
        pixels = rounded(coplanar_numpy(pixels, iterations=iterations, reading=reading))
    return pixels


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
        f"This experiment is synthetic in the paper too. Two steps and a roof, with {len(SEEDS)} "
        "seeds; one pass, 7 wide. The figures are mean errors in grey levels, after filtering "
        "against those of Gaussian noise of sigma 1 alone. The first row adds 2% impulses, and "
        "measures where they fell: if completely removed, they leave no more than that noise.",
        [],
        [compare(*claim, ".2f") for claim in claims],
        f"An impulse is {mean(error['impulses']):.0f} levels off on average. One pass shrinks it, "
        "but does not remove it: the neighbours' matrices hold the impulse too. Noise is halved, "
        "and a step of 100 levels stays sharp to about one level.",
    )


@remembered
def distances(scan, truth):
    best = coplanar.best_results(coplanar.spoiled(scan), truth, thresholds.otsu_threshold(scan))
    return {(name, i): distance for name in best for i, (distance, _) in enumerate(best[name])}


def table_1(pages):
    distance = columns(distances(*page) for page in pages)
    return Result(
        coplanar.TABLE_1,
        f"The {len(pages)} pages of DIBCO 2009, with Gaussian noise of sigma 1 and 10% impulses "
        "added; the paper has one synthetic image. The figures are modified Hausdorff distances "
        "to the truth, under the threshold in brackets. A page's prescribed threshold is Otsu's "
        "before the noise. On each page the "
        "Gaussian has its best sigma of 0.5 to 2, and the median the better of 3x3 and 5x5.",
        [],
        [
            compare(
                f"Coplanar beats {words} ({threshold})",
                distance["coplanar", i],
                LESS,
                distance[rival, i],
                ".1f",
                f"{PAPER['coplanar'][i]:.2f} against {PAPER[rival][i]:.2f}",
            )
            for rival, words in RIVALS.items()
            for i, threshold in enumerate(coplanar.THRESHOLDS)
        ],
        "The paper has the coplanar filter first under all three thresholds. Here it is never "
        "first. But one speck in a wide margin moves this distance a long way, so ten pages "
        "settle little. The F-measure is steadier.",
    )


@remembered
def f_measures(image, truth):
    filtered = {
        "none": image,
        "Gaussian": smoothing.gaussian(image),
        "median": smoothing.median(image),
        **{name: Graymap(read_as(array(image), *how)) for name, how in READINGS.items()},
    }
    return {name: f_measure(thresholds.sauvola(filtered[name]), truth) for name in filtered}


def readings(pages):
    plain = columns(f_measures(*page) for page in pages)
    noisy = columns(f_measures(noise.impulses(scan, 0.1, seed=1), truth) for scan, truth in pages)
    impulse = np.full((11, 11), 200)
    impulse[5, 5] = 0
    table = [["prefilter", "as scanned", "10% impulses added", "a 0 on a field of 200 becomes"]]
    for name in plain:
        label = f"coplanar, {name}" if name in READINGS else name
        left = str(read_as(impulse, *READINGS[name])[5, 5]) if name in READINGS else ""
        table.append([label, f"{mean(plain[name]):.1f}", f"{mean(noisy[name]):.1f}", left])
    ours = noisy["as specified"]
    return Result(
        "F-measure, and other readings of the paper",
        "The mean F-measure on the same pages under Sauvola's threshold (75x75, k = 0.2); 100 is "
        "perfect. The Gaussian has sigma 1, and the median is 3x3. The hat in equation (3) hints "
        "that the neighbours' intensities change between iterations, so that and other readings "
        "are measured too, with the NumPy version in tests/coplanar_numpy.py.",
        table,
        [
            compare(f"On noisy pages it beats {words}", ours, MORE, noisy[rival], ".1f")
            for rival, words in RIVALS.items()
        ],
        "The filter helps a noisy page, but under no reading does it reach a plain median. On "
        "pages as scanned no prefilter matters much. Updating the matrices too is `--iterations 1 "
        "--passes 5` without the rounding between passes, so it needs no option of its own.",
    )


def results(data):
    pages = [load(path) for path in sorted(data.glob("dibco2009/*[0-9].png"))]
    return [signal(), table_1(pages), readings(pages)]
