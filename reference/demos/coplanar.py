"""Fan, Tan and Fan's experiments: a 1-D signal, and Table 1."""

from collections.abc import Iterator
from operator import itemgetter

from reference import noise
from reference.baselines import smoothing, thresholds
from reference.demos.findings import Chart, Finding, side_by_side
from reference.demos.pixels import filter_page
from reference.fast.engine import FAST
from reference.image import Bitmap, Graymap, as_graymap
from reference.metrics import modified_hausdorff
from reference.operations.grey import Coplanar
from reference.window import Window

SIGNAL, TABLE_1 = "A one-dimensional signal (Figure 1)", "Prefiltering for binarization (Table 1)"
PRESCRIBED = 192
THRESHOLDS = "prescribed", "entropy", "Niblack"
LEVELS = [60] * 100 + [160] * 100 + [*range(60, 160, 2), *range(160, 60, -2)] + [60] * 100
"""Two steps and a roof."""


def noisy_signal(impulses: float, seed: int) -> tuple[bytes, bytes]:
    """Section 2.2: the `LEVELS` with Gaussian noise and this share of impulses, then filtered."""
    noisy = noise.impulses(noise.grain(Graymap([LEVELS]), 1.0, seed), impulses, seed + 1)
    return noisy.rows[0], FAST.coplanar_filter(noisy, Window.rectangle(7, 1)).rows[0]


def signal() -> Finding:
    """Chart the noisy signal before and after the filter."""
    noisy, result = noisy_signal(0.02, seed=1)
    return Finding(
        SIGNAL,
        "Steps and a roof, with Gaussian noise of sigma 1 and 2% impulses. One pass, 7 wide.",
        chart=Chart(
            "sample",
            "level",
            {"noisy": list(enumerate(noisy)), "filtered": list(enumerate(result))},
        ),
    )


def spoiled(image: Graymap) -> Graymap:
    """The paper's noise: Gaussian with sigma 1, then 10% impulses."""
    return noise.impulses(noise.grain(image, 1.0, seed=1), 0.1, seed=2)


def noisy_print(truth: Bitmap) -> Graymap:
    """The page `spoiled`, with ink of 128 and paper of 255, so that `PRESCRIBED` lies midway."""
    return spoiled(noise.printed(truth, ink=128, paper=255))


def prefiltered(image: Graymap) -> Iterator[tuple[str, Graymap]]:
    """The paper's four filters, the rivals in several settings each."""
    yield "none", image
    for sigma in (0.5, 1, 1.5, 2):
        yield "Gaussian", smoothing.gaussian(image, sigma)
    for side in (3, 5):
        yield "median", as_graymap(smoothing.median(image, Window.rectangle(side, side)))
    yield "coplanar", FAST.coplanar_filter(image)


def binarized(image: Graymap, truth: Bitmap, prescribed: int) -> list[tuple[float, Bitmap]]:
    """Under each of the `THRESHOLDS`: the modified Hausdorff distance, and the page."""
    pages = (
        thresholds.fixed(image, prescribed),
        thresholds.fixed(image, thresholds.entropy_threshold(image)),
        thresholds.niblack(image),
    )
    return [(modified_hausdorff(page, truth), page) for page in pages]


def best_results(
    noisy: Graymap, truth: Bitmap, prescribed: int
) -> dict[str, list[tuple[float, Bitmap]]]:
    """Section 3.1: for each filter and each threshold, the best of its settings `binarized`."""
    tried: dict[str, list[list[tuple[float, Bitmap]]]] = {}
    for name, image in prefiltered(noisy):
        tried.setdefault(name, []).append(binarized(image, truth, prescribed))
    return {
        name: [min(column, key=itemgetter(0)) for column in zip(*settings)]
        for name, settings in tried.items()
    }


def synthetic_page(truth: Bitmap) -> Finding:
    """Table 1 on a page whose truth is known, with the paper's own threshold."""
    noisy = noisy_print(truth)
    results = best_results(noisy, truth, PRESCRIBED)
    pictures = [
        side_by_side({f"{name}, then {threshold}": row[i][1] for name, row in results.items()})
        for i, threshold in enumerate(THRESHOLDS)
    ]
    once = FAST.coplanar_filter(noisy)
    thrice = FAST.coplanar_filter(once, passes=2)
    results["coplanar, 3 passes"] = binarized(thrice, truth, PRESCRIBED)
    stages = side_by_side(
        {"the truth": truth, "noisy": noisy, "coplanar": once, "coplanar, 3 passes": thrice}
    )
    distances = [[name, *(f"{d:.2f}" for d, _ in row)] for name, row in results.items()]
    return Finding(
        TABLE_1,
        "Ink of 128 on paper of 255, with Gaussian noise of sigma 1 and 10% impulses. The "
        f"prescribed threshold is {PRESCRIBED}. The figures are modified Hausdorff distances to "
        "the truth, so less is better. In each cell the Gaussian has its best sigma of 0.5 to 2, "
        "and the median the better of 3x3 and 5x5.",
        [["prefilter", *THRESHOLDS], *distances],
        [stages, *pictures],
        caveat="Text fills this page, so the distances are far smaller than on real pages, "
        "where specks in a wide margin lie far from any letter. Under Niblack's threshold "
        "the order of the filters differs too. The entropy threshold can fall below the ink's "
        "level on a page of two shades, and then loses the text.",
        pixels=filter_page(Coplanar(), truth, noisy, once),
    )


def real_scan(name: str, scan: Graymap) -> Finding:
    """Section 3.2: pictures only, since a scan comes without its truth."""
    images = {
        "unfiltered": scan,
        "Gaussian": smoothing.gaussian(scan),
        "median": as_graymap(smoothing.median(scan)),
        "coplanar": FAST.coplanar_filter(scan),
    }
    pages = {f"{label}, then Sauvola": thresholds.sauvola(images[label]) for label in images}
    return Finding(
        f"Your scan: {name}",
        "Each filter, and below it Sauvola's threshold. There is no truth to measure against.",
        pictures=[side_by_side(images), side_by_side(pages)],
    )
