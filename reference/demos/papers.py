"""Each paper's experiments, on the bundled images or on the user's scan."""

from collections.abc import Callable
from typing import NamedTuple

from reference import noise
from reference.baselines.thresholds import binarize_locally
from reference.demos import boolean_pages, boolean_photos, context, coplanar, samples
from reference.demos.findings import SIDE, Finding
from reference.fast.twins import at_page_speed
from reference.image import Bitmap, Graymap, Image, as_bitmap, as_graymap, crop

Experiment = Callable[[], Finding]


class Scan(NamedTuple):
    """The user's scan: its name, the image, and the image as ink and paper."""

    name: str
    image: Image
    page: Bitmap

    @staticmethod
    def of(name: str, image: Image) -> "Scan":
        """The scan of this image, which is binarized by Sauvola's method if it is grey."""
        if isinstance(image, Bitmap):
            return Scan(name, image, image)
        return Scan(name, image, at_page_speed(binarize_locally)("sauvola", image))

    def part(self, image: Image, width: int, height: int) -> Image:
        """Of `image` or `page`, the part where the most text is."""
        return crop(image, *samples.busiest_corner(self.page, width, height), width, height)

    def halves(self) -> tuple[Bitmap, Bitmap]:
        """Two parts of the page that do not overlap: one to test on, and one to train on."""
        both = self.part(self.page, 384, 512)
        half = both.height // 2
        upper, lower = (crop(both, 0, top, 384, max(1, half)) for top in (0, half))
        return as_bitmap(upper), as_bitmap(lower)


def scanned_letter() -> Bitmap:
    """The whole bundled letter, as a scanner would give it."""
    return noise.scanned(samples.clean_page("letter"), seed=1)


def boolean_experiments(scan: Scan | None) -> list[Experiment]:
    """The experiments of the two papers on Boolean filters, ready to run."""
    texts = {
        f"{size} text": (samples.clean_page(f"{size}-1"), samples.clean_page(f"{size}-2"))
        for size in ("small", "bold")
    }
    name, photo = "still life", samples.still_life()
    if scan:
        texts = {scan.name: scan.halves()}
        if isinstance(scan.image, Graymap):
            name, photo = scan.name, as_graymap(scan.part(scan.image, 256, 256))
    return [
        lambda: boolean_pages.document_noise(*next(iter(texts.values()))),
        lambda: boolean_pages.backgrounds(texts),
        lambda: boolean_photos.impulse_noise(name, photo),
        lambda: boolean_photos.edge_detection(photo, samples.landscape()),
        lambda: boolean_photos.decomposition(photo),
    ]


def coplanar_experiments(scan: Scan | None) -> list[Experiment]:
    """The experiments of the paper on the coplanar filter, ready to run."""
    experiments = [coplanar.signal, lambda: coplanar.synthetic_page(samples.clean_page("headline"))]
    if scan:
        part = as_graymap(scan.part(scan.image, SIDE, SIDE))
        experiments.append(lambda: coplanar.real_scan(scan.name, part))
    return experiments


def context_experiments(scan: Scan | None) -> list[Experiment]:
    """The experiments of the paper on context filters, ready to run."""
    name, page = (scan.name, scan.page) if scan else ("a synthetic scan", scanned_letter())
    text = None if scan else samples.letter_text()
    return [
        lambda: context.table_3(name, page, text),
        lambda: context.threshold_curve(page),
        lambda: context.fax(page, text),
    ]


class Paper(NamedTuple):
    """A report's title, the papers that it follows, and its experiments."""

    title: str
    source: str
    experiments: Callable[[Scan | None], list[Experiment]]


PAPERS = {
    "boolean": Paper(
        "Optimal Boolean filters",
        'Lee and Fan, "Document image preprocessing based on optimal Boolean filters"; Fan and '
        'Lee, "Design of Optimal Boolean Filter and Its Applications to Image Processing"',
        boolean_experiments,
    ),
    "coplanar": Paper(
        "The coplanar filter",
        'Fan, Tan and Fan, "Edge-preserving prefiltering for document image binarization"',
        coplanar_experiments,
    ),
    "context": Paper(
        "Context filters",
        'Ageenko and Fränti, "Context-based filtering of document images"',
        context_experiments,
    ),
}
