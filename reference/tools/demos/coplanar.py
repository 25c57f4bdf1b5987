"""Fan, Tan and Fan's experiments: a 1-D signal, the size of type, and Table 1."""

from reference import noise
from reference.baselines import smoothing, thresholds
from reference.fast.engine import FAST
from reference.image import Bitmap, Graymap, Image, as_bitmap, as_graymap, crop
from reference.metrics import modified_hausdorff
from reference.tools.demos import samples
from reference.tools.demos.findings import SIDE, Chart, Finding, side_by_side
from reference.tools.demos.pixels import filter_page
from reference.tools.operations.grey import Coplanar
from reference.window import Window

SIGNAL, TABLE_1 = "A one-dimensional signal (Figure 1)", "Prefiltering for binarization (Table 1)"
TYPE_SIZE = "The size of type"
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


def binarized(image: Image) -> Bitmap:
    """The image under the `PRESCRIBED` threshold."""
    return thresholds.fixed(as_graymap(image), PRESCRIBED)


def type_at(dpi: int, width: int = SIDE, height: int = SIDE) -> Bitmap:
    """This many pixels of the bundled letter, whose strokes are about one pixel wide at 100 dpi."""
    part = crop(samples.clean_page("letter"), 48, 54, width * 300 // dpi, height * 300 // dpi)
    return samples.reduced(as_bitmap(part), dpi)


def prefiltered(noisy: Graymap) -> dict[str, Graymap]:
    """The image after each of the paper's prefilters, and after three coplanar passes."""
    once = FAST.coplanar_filter(noisy)
    return {
        "unfiltered": noisy,
        "Gaussian": smoothing.gaussian(noisy),
        "median": as_graymap(smoothing.median(noisy)),
        "coplanar": once,
        "three passes": FAST.coplanar_filter(once, passes=2),
    }


def type_sizes() -> Finding:
    """Black type at three sizes, after the median and after one and three coplanar passes."""
    rows = []
    for dpi in 300, 150, 100:
        images = prefiltered(spoiled(as_graymap(type_at(dpi, 128, 72))))
        del images["Gaussian"]
        pages = {f"{dpi} dpi: {name}": binarized(image) for name, image in images.items()}
        rows.append(side_by_side(pages))
    method = f"Black ink with the paper's noise, then a prefilter and a threshold of {PRESCRIBED}."
    return Finding(TYPE_SIZE, method, pictures=rows)


def synthetic_page(truth: Bitmap) -> Finding:
    """Table 1 on a page whose truth is known. `PRESCRIBED` lies midway between its two shades."""
    noisy = spoiled(noise.printed(truth, ink=128, paper=255))
    images = prefiltered(noisy)
    once, table, pictures = images["coplanar"], [["prefilter", *THRESHOLDS]], []
    for name, image in images.items():
        levels = PRESCRIBED, thresholds.entropy_threshold(image)
        pages = [*(thresholds.fixed(image, level) for level in levels), thresholds.niblack(image)]
        table.append([name, *(f"{modified_hausdorff(page, truth):.2f}" for page in pages)])
        captions = (f"{name}, then {threshold}" for threshold in THRESHOLDS)
        pictures.append(side_by_side({name: image, **dict(zip(captions, pages))}))
    return Finding(
        TABLE_1,
        "Thin type with ink of 128 on paper of 255, Gaussian noise of sigma 1 and 10% impulses. "
        f"The prescribed threshold is {PRESCRIBED}. The figures are modified Hausdorff distances "
        "to the truth, so less is better. The Gaussian has sigma 1, and the median is 3x3.",
        table,
        [side_by_side({"the truth": truth}), *pictures],
        caveat="With ink this pale, every prefilter breaks thin letters. The entropy threshold can "
        "fall below the ink's level, and then loses the text.",
        pixels=filter_page(Coplanar(), truth, noisy, once),
    )


def real_scan(name: str, scan: Graymap) -> Finding:
    """Section 3.2: pictures only, since a scan comes without its truth."""
    images = prefiltered(scan)
    pages = {f"{label}, then Sauvola": thresholds.sauvola(images[label]) for label in images}
    return Finding(
        f"Your scan: {name}",
        "Each filter, and below it Sauvola's threshold. There is no truth to measure against.",
        pictures=[side_by_side(images), side_by_side(pages)],
    )
