"""The coplanar paper's experiments on DIBCO 2009."""

from statistics import mean

import numpy as np

from reference.baselines import smoothing, thresholds
from reference.demos import coplanar, noise
from reference.demos.findings import Claim, Finding, listed
from reference.formats.images import read_page
from reference.image import Graymap
from reference.metrics import f_measure
from tests.arrays import array
from tests.coplanar_numpy import coplanar_numpy, rounded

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


def distances(path):
    scan, truth = load(path)
    results = coplanar.best_results(coplanar.spoiled(scan), truth, thresholds.otsu_threshold(scan))
    return {name: [distance for distance, _ in row] for name, row in results.items()}


def f_measures(path):
    scan, truth = load(path)
    scores = {}
    for image in scan, noise.impulses(scan, 0.1, seed=1):
        filtered = {
            "none": image,
            "Gaussian, sigma 1": smoothing.gaussian(image),
            "median 3x3": smoothing.median(image),
            **{name: Graymap(read_as(array(image), *how)) for name, how in READINGS.items()},
        }
        for name, result in filtered.items():
            scores.setdefault(name, []).append(f_measure(thresholds.sauvola(result), truth))
    return scores


def means(pages):
    return {name: list(map(mean, zip(*(page[name] for page in pages)))) for name in pages[0]}


def readings(scores):
    impulse = np.full((11, 11), 200)
    impulse[5, 5] = 0
    table = [["prefilter", "as scanned", "10% impulses added", "a 0 on a field of 200 becomes"]]
    for name, row in scores.items():
        left = read_as(impulse, *READINGS[name])[5, 5] if name in READINGS else ""
        table.append(
            [f"coplanar, {name}" if name in READINGS else name, *(f"{f:.1f}" for f in row), left]
        )
    ours = scores["as specified"]
    return Finding(
        "F-measure, and other readings of the paper",
        "Mean F-measure on the ten pages with Sauvola's threshold (75x75, k = 0.2). The hat in "
        "equation (3) hints that the neighbours' intensities change between iterations, so that "
        "and other readings are measured too, with the NumPy version in tests/coplanar_numpy.py. "
        "Updating the matrices too is `--iterations 1 --passes 5` without the rounding between "
        "passes, so that reading needs no option of its own.",
        table,
        [
            Claim(
                f"Binarization is better with the coplanar filter than with {rival}",
                f"F-measure as scanned and with impulses {listed(ours, '.1f')}, "
                f"against {listed(scores[name], '.1f')}",
                [a > b for a, b in zip(ours, scores[name])],
            )
            for rival, name in [("none", "none"), ("the median", "median 3x3")]
        ],
    )


def findings(data, parallel_map):
    paths = sorted(data.glob("dibco2009/*[0-9].png"))
    method = (
        f"Means over the {len(paths)} pages of DIBCO 2009, with Gaussian noise of sigma 1 and 10% "
        "impulses added. A page's prescribed threshold is Otsu's before the noise."
    )
    return [
        coplanar.table_1(means(list(parallel_map(distances, paths))), method),
        readings(means(list(parallel_map(f_measures, paths)))),
    ]
