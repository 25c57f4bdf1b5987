"""Each paper's experiments, on the bundled images or on the user's scan."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from reference import noise
from reference.image import Bitmap, Graymap
from reference.tools.demos import boolean_pages, boolean_photos, context, coplanar, samples
from reference.tools.demos.findings import SIDE, Finding
from reference.tools.demos.scan import Scan


class Experiment(NamedTuple):
    """An experiment, ready to run. `bundled` names any input that a user's scan cannot replace."""

    run: Callable[[], Finding]
    bundled: str = ""

    def finding(self, has_scan: bool) -> Finding:
        """Run it. The caveats are about the bundled images, so they go where a scan is used."""
        found = self.run()
        if not has_scan:
            return found
        note = f"{self.bundled} here is synthetic, and not from your scan. {found.caveat}"
        return replace(found, caveat=note.strip() if self.bundled else "")


def text_pair(scan: Scan | None) -> tuple[Bitmap, Bitmap]:
    """Two clean pages that share no text: one to test on, and one to train on."""
    if scan:
        test, train = scan.two_parts
        return test, samples.mixed_type() if train is None else train
    return samples.clean_page("small-1"), samples.clean_page("small-2")


def clean_text(scan: Scan | None) -> Bitmap:
    """A page that counts as clean, and as one of 300 dpi."""
    return scan.text if scan else samples.clean_page("letter")


def scanned_text(scan: Scan | None) -> tuple[Bitmap, Bitmap]:
    """A page with a scanner's own noise, and its text alone."""
    return (scan.page, scan.text) if scan else (samples.scanned_page(),) * 2


def boolean_experiments(scan: Scan | None) -> list[Experiment]:
    """The experiments of the two papers on Boolean filters, ready to run."""
    texts = {
        f"{size} text": (samples.clean_page(f"{size}-1"), samples.clean_page(f"{size}-2"))
        for size in ("small", "bold")
    }
    name, photo, bundled = "still life", samples.still_life(), "The picture"
    if scan:
        texts = {scan.name: text_pair(scan)}
        if isinstance(scan.image, Graymap):
            name, photo, bundled = scan.name, scan.grey_part(SIDE, SIDE), ""
    return [
        Experiment(lambda: boolean_pages.document_noise(*next(iter(texts.values())))),
        Experiment(lambda: boolean_pages.backgrounds(texts)),
        Experiment(lambda: boolean_photos.impulse_noise(name, photo), bundled),
        Experiment(
            lambda: boolean_photos.edge_detection(photo, samples.landscape()),
            "Each picture" if bundled else "The other scene",
        ),
        Experiment(lambda: boolean_photos.decomposition(photo), bundled),
    ]


def coplanar_experiments(scan: Scan | None) -> list[Experiment]:
    """The experiments of the paper on the coplanar filter, ready to run."""
    experiments = [
        Experiment(coplanar.signal, "The signal"),
        Experiment(coplanar.type_sizes, "The type"),
        Experiment(lambda: coplanar.synthetic_page(coplanar.type_at(100)), "The page"),
    ]
    if scan:
        part = scan.grey_part(SIDE, SIDE)
        experiments.append(Experiment(lambda: coplanar.real_scan(scan.name, part)))
    return experiments


def context_experiments(scan: Scan | None) -> list[Experiment]:
    """The experiments of the paper on context filters, ready to run."""
    if scan:
        name, page, text, words = scan.name, scan.page, scan.text, None
    else:
        name, words = "a synthetic scan", samples.letter_text()
        page = text = noise.scanned(samples.clean_page("letter"), seed=1)
    return [
        Experiment(lambda: context.table_3(name, page, text, words)),
        Experiment(lambda: context.threshold_curve(page)),
        Experiment(lambda: context.fax(page, text, words)),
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
