"""Fan, Tan and Fan's experiments: a 1-D signal, and Table 1."""

from collections.abc import Iterator
from statistics import pstdev

from reference.baselines import smoothing, thresholds
from reference.demos import noise
from reference.demos.findings import Chart, Claim, Finding, Picture, at_its_best, listed
from reference.fast.engine import FAST
from reference.image import Bitmap, Graymap, as_graymap
from reference.metrics import modified_hausdorff
from reference.window import Window

PRESCRIBED = 192
THRESHOLDS = "prescribed", "entropy", "Niblack"
Distances = dict[str, list[float]]
"""For each prefilter, the modified Hausdorff distance under each of the `THRESHOLDS`."""

_PAPER = {
    "none": [4.0003, 3.5006, 4.4354],
    "Gaussian": [1.6822, 2.0635, 4.2741],
    "median": [2.2808, 1.7258, 3.4688],
    "coplanar": [0.7852, 1.4648, 2.1024],
}


def signal() -> Finding:
    """Section 2.2: steps and a roof, with Gaussian noise of sigma 1 and 2% impulses."""
    levels = [60] * 100 + [160] * 100 + [*range(60, 160, 2), *range(160, 60, -2)] + [60] * 100
    grainy = noise.grain(Graymap([levels]), 1.0, seed=1)
    noisy = noise.impulses(grainy, 0.02, seed=2)
    result, no_impulses = (
        FAST.coplanar_filter(image, Window.rectangle(7, 1)).rows[0] for image in (noisy, grainy)
    )
    hits = [x for x, value in enumerate(noisy.rows[0]) if abs(value - levels[x]) > 10]
    left = [abs(result[x] - levels[x]) for x in hits]
    calm = [x for x in range(len(levels)) if all(abs(x - hit) > 6 for hit in hits)]
    before, after = (pstdev(row[x] - levels[x] for x in calm) for row in (noisy.rows[0], result))
    edges = [abs(no_impulses[x] - levels[x]) for x in (99, 100, 199, 200, 250)]
    return Finding(
        "A one-dimensional signal",
        "Steps and a roof, with Gaussian noise of sigma 1 and 2% impulses. One pass, 7 wide.",
        claims=[
            Claim(
                "Impulses are completely removed",
                f"the {len(hits)} impulses are still off by {listed(left, 'd')} levels "
                "(holds up to 3)",
                [max(left) <= 3],
            ),
            Claim(
                "Small variations are smoothed",
                f"away from impulses the deviation goes from {before:.2f} to {after:.2f}",
                [after < before],
            ),
            Claim(
                "Step and roof edges are preserved",
                f"without impulses the edges are off by {listed(edges, 'd')} (holds up to 3)",
                [error <= 3 for error in edges],
            ),
        ],
        chart=Chart(
            "sample",
            "level",
            {"noisy": list(enumerate(noisy.rows[0])), "filtered": list(enumerate(result))},
        ),
    )


def spoiled(image: Graymap) -> Graymap:
    """The paper's noise: Gaussian with sigma 1, then 10% impulses."""
    return noise.impulses(noise.grain(image, 1.0, seed=1), 0.1, seed=2)


def noisy_print(truth: Bitmap) -> Graymap:
    """The page `spoiled`, with ink of 128 and paper of 255, so that `PRESCRIBED` lies midway."""
    return spoiled(noise.printed(truth, ink=128, paper=255))


def prefiltered(image: Graymap) -> Iterator[tuple[str, Graymap]]:
    """The paper's four filters, the rivals in several settings each; then more passes."""
    yield "none", image
    for sigma in (0.5, 1, 1.5, 2):
        yield "Gaussian", smoothing.gaussian(image, sigma)
    for side in (3, 5):
        yield "median", as_graymap(smoothing.median(image, Window.rectangle(side, side)))
    for name, passes in [("coplanar", 1), ("coplanar, 3 passes", 2), ("coplanar, 5 passes", 2)]:
        image = FAST.coplanar_filter(image, passes=passes)
        yield name, image


def binarized(image: Graymap, prescribed: int) -> list[Bitmap]:
    return [
        thresholds.fixed(image, prescribed),
        thresholds.fixed(image, thresholds.entropy_threshold(image)),
        thresholds.niblack(image),
    ]


def best_results(
    noisy: Graymap, truth: Bitmap, prescribed: int
) -> dict[str, list[tuple[float, Bitmap]]]:
    """For each filter and each threshold: the least distance of any setting, and its page."""
    tried: dict[str, list[list[tuple[float, Bitmap]]]] = {}
    for name, image in prefiltered(noisy):
        scored = [(modified_hausdorff(page, truth), page) for page in binarized(image, prescribed)]
        tried.setdefault(name, []).append(scored)
    return {
        name: [at_its_best(column, lambda scored: scored[0]) for column in zip(*settings)]
        for name, settings in tried.items()
    }


def table_1(distances: Distances, method: str) -> Finding:
    """Section 3.1."""
    table = [["prefilter", *THRESHOLDS, "in the paper"]]
    for name, row in distances.items():
        table.append([name, *(f"{d:.3f}" for d in row), listed(_PAPER.get(name, []), ".2f")])
    ours, none = distances["coplanar"], distances["none"]
    return Finding(
        "Prefiltering for binarization (Table 1)",
        f"{method} The figures are modified Hausdorff distances to the truth. In each cell the "
        "Gaussian has its best sigma of 0.5 to 2, and the median the better of 3x3 and 5x5.",
        table,
        [
            Claim(
                f"The coplanar filter beats {rival} under all three thresholds",
                f"distances {listed(ours, '.2f')}, against {listed(theirs, '.2f')}",
                [a < b for a, b in zip(ours, theirs)],
            )
            for rival, theirs in [
                ("no filter", none),
                ("the Gaussian", distances["Gaussian"]),
                ("the median", distances["median"]),
            ]
        ],
    )


def synthetic_page(truth: Bitmap) -> Finding:
    """Table 1 on a page whose truth is known, with the paper's own threshold."""
    noisy = noisy_print(truth)
    results = best_results(noisy, truth, PRESCRIBED)
    finding = table_1(
        {name: [distance for distance, _ in row] for name, row in results.items()},
        "Ink of 128 on paper of 255, with Gaussian noise of sigma 1 and 10% impulses. "
        f"The prescribed threshold is {PRESCRIBED}.",
    )
    smooth = FAST.coplanar_filter(noisy)
    finding.pictures = [
        [
            Picture("truth", truth),
            Picture("noisy", noisy),
            Picture("coplanar", smooth),
            Picture("changes of over 3 levels", smooth, noisy),
        ],
        *(
            [Picture(f"{name}; {threshold}", results[name][column][1]) for name in _PAPER]
            for column, threshold in enumerate(THRESHOLDS)
        ),
    ]
    return finding


def real_scan(name: str, scan: Graymap) -> Finding:
    """Section 3.2: pictures only, since a scan comes without its truth."""
    images = {
        name: scan,
        "Gaussian": smoothing.gaussian(scan),
        "median": as_graymap(smoothing.median(scan)),
        "coplanar": FAST.coplanar_filter(scan),
    }
    return Finding(
        f"Your scan: {name}",
        "Each filter, and below it Sauvola's threshold. There is no truth to measure against.",
        pictures=[
            [Picture(*item) for item in images.items()],
            [Picture("binarized", thresholds.sauvola(image)) for image in images.values()],
        ],
    )
