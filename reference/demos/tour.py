"""The quick tour: each of the four algorithms once."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import NamedTuple

from reference import noise
from reference.baselines import smoothing, thresholds
from reference.coding import counting, jbig
from reference.coding.decisions import encode_decisions
from reference.context.simple import context_filter
from reference.demos import coplanar, pixels, samples
from reference.demos.boolean_pages import training
from reference.demos.findings import Picture, side_by_side
from reference.demos.papers import Scan
from reference.fast.engine import FAST
from reference.fast.twins import at_page_speed
from reference.formats.page import Page
from reference.formats.pictures.difference import difference_png
from reference.formats.png import write_png
from reference.image import Bitmap, Graymap, Image, as_bitmap, as_graymap, crop
from reference.metrics import mean_absolute_error, wrong_pixels
from reference.operations.context import Glf
from reference.operations.grey import Coplanar
from reference.progress import Meter, reporting
from reference.window import pattern_rows


class Stop(NamedTuple):
    """What an algorithm does (`about`), what it achieved (`lines`), and what shows it."""

    title: str
    about: str
    lines: list[str]
    pictures: list[Picture]
    files: dict[str, bytes]


def tour(scan: Scan | None, bar: Callable[[str], AbstractContextManager[Meter]]) -> Iterator[Stop]:
    """Run the algorithms in turn. `bar` shows the progress of one, under the label it is given."""
    yield _boolean(scan)
    with bar("2 of 4: the coplanar filter") as meter:
        if scan and isinstance(scan.image, Graymap):
            stop = _coplanar_on_a_grey_scan(scan, meter)
        else:
            stop = _coplanar_against_noise(scan, meter)
    yield stop
    page = scan.page if scan else samples.scanned_page()
    with bar("3 of 4: the context filters") as meter:
        stop, filtered = _context(page, meter)
    yield stop
    with bar("4 of 4: the coders") as meter:
        stop = _coding(filtered, meter)
    yield stop


def _files(name: str, before: Image, after: Image, pixel_page: str) -> dict[str, bytes]:
    return {
        f"{name}-pixels.html": pixel_page.encode(),
        f"{name}-before.png": write_png(Page(before)),
        f"{name}-after.png": write_png(Page(after)),
    }


def _errors(truth: Bitmap, *images: Image) -> str:
    before, after, median = (mean_absolute_error(image, truth) for image in images)
    return f"wrong pixels {before:.1%} -> {after:.1%} (the median leaves {median:.1%})"


def _boolean(scan: Scan | None) -> Stop:
    clean, other = scan.halves() if scan else map(samples.clean_page, ("small-1", "small-2"))
    noisy = noise.add_ink(clean, 0.1, seed=1)
    chosen, counts = training(noise.add_ink(other, 0.1, seed=2), other)
    result, median = FAST.apply(chosen, noisy), smoothing.median(noisy)
    return Stop(
        "Boolean filter: 3x3, trained on other text, against 10% added ink",
        "The filter is a table with an answer, ink or paper, for each pattern of 3x3 pixels. "
        "Training compares a noisy page with the clean one, and gives each pattern the answer "
        "that was right more often. The median, its rival, just takes the commoner colour.",
        [_errors(clean, noisy, result, median)],
        side_by_side({"clean": clean, "noisy": noisy, "Boolean filter": result, "median": median}),
        _files("boolean", noisy, result, pixels.boolean_page(chosen, counts, clean, noisy, result)),
    )


_ABOUT_COPLANAR = (
    "Each neighbour of a pixel fits a plane to the grey levels around it, and predicts the pixel "
    "from that plane. Neighbours whose planes fit well count most, so noise goes and edges stay."
)


def _coplanar_on_a_grey_scan(scan: Scan, meter: Meter) -> Stop:
    part = as_graymap(scan.part(scan.image, 768, 512))
    result = FAST.coplanar_filter(part, progress=meter(part.height))
    binarize = at_page_speed(thresholds.binarize_locally)
    text, new_text = binarize("sauvola", part), binarize("sauvola", result)
    images: dict[str, Image] = {"scan": part, "filtered": result, "scan, binarized": text}
    return Stop(
        f"Coplanar filter: one pass over {part.width}x{part.height} pixels of the scan",
        _ABOUT_COPLANAR,
        [
            f"pixels moved by {mean_absolute_error(result, part):.1f} levels on average",
            f"{wrong_pixels(text, new_text)} pixels binarize differently",
        ],
        side_by_side({**images, "filtered, binarized": new_text}),
        _files("coplanar", part, result, pixels.filter_page(Coplanar(), text, part, result)),
    )


def _coplanar_against_noise(scan: Scan | None, meter: Meter) -> Stop:
    headline = as_bitmap(crop(samples.clean_page("headline"), 4, 10, 128, 144))
    truth = scan.halves()[0] if scan else headline
    noisy = coplanar.noisy_print(truth)
    result = FAST.coplanar_filter(noisy, passes=3, progress=meter(3 * noisy.height))
    before, after, median = (
        thresholds.fixed(as_graymap(image), coplanar.PRESCRIBED)
        for image in (noisy, result, smoothing.median(noisy))
    )
    images: dict[str, Image] = {"noisy": noisy, "filtered": result, "noisy, binarized": before}
    return Stop(
        "Coplanar filter: three passes against 10% added impulses, then a threshold",
        f"{_ABOUT_COPLANAR} An impulse is a pixel that has been given a random grey level.",
        [_errors(truth, before, after, median)],
        side_by_side({**images, "filtered, binarized": after}),
        _files(
            "coplanar", noisy, result, pixels.filter_page(Coplanar(passes=3), truth, noisy, result)
        ),
    )


def _context(page: Bitmap, meter: Meter) -> tuple[Stop, Bitmap]:
    """The stop, and the page after the gain-loss filter."""
    progress = meter(6 * page.height)  # The simple filter reads the rows twice.
    simple = at_page_speed(context_filter)(page, progress=progress)
    filtered = FAST.gain_loss_filter(page, progress=progress)
    size = len(FAST.encode(page, progress=progress))

    def line(name: str, result: Bitmap) -> str:
        smaller, changed = len(FAST.encode(result, progress=progress)), (page ^ result).ink()
        sizes = f"{size} -> {smaller} bytes ({smaller / size - 1:+.1%})"
        return f"{name} JBIG {sizes}, {changed} pixels changed"

    box = *samples.busiest_corner(page, 128, 96), 128, 96
    start, end = crop(page, *box), crop(filtered, *box)
    stop = Stop(
        f"Context filters: a scanned page of {page.width}x{page.height} pixels",
        "A scanner leaves ragged edges, which take many bits to store as JBIG. The simple filter "
        "flips each pixel whose colour is rare among pixels with the same surroundings. The "
        "gain-loss filter flips a pixel if that saves enough bits for the information it loses.",
        [line("simple:   ", simple), line("gain-loss:", filtered)],
        [
            Picture("a part of the scan", start),
            Picture("simple filter", crop(simple, *box)),
            Picture("gain-loss filter", end),
            Picture("changes", end, changed_from=start),
        ],
        {
            **_files("context", page, filtered, pixels.filter_page(Glf(), page, page, filtered)),
            "context-changes.png": difference_png(page, filtered),
        },
    )
    return stop, filtered


def _coding(page: Bitmap, meter: Meter) -> Stop:
    progress = meter(3 * page.height)
    data = FAST.encode(page, progress=progress)
    contexts = reporting(pattern_rows(page, jbig.THREE_LINE_TEMPLATE), progress)
    counted = encode_decisions(counting.Encoder(), contexts, page)
    wrong = wrong_pixels(FAST.decode(data, progress), page)
    return Stop(
        f"Arithmetic coding: the filtered page, {page.width * page.height // 8} bytes uncoded",
        "A coder predicts each pixel from ten that came before it. A pixel that it expected costs "
        "a small fraction of a bit, and a surprise costs several bits. The counting coder predicts "
        "from exact counts. The QM coder, which JBIG uses, has a small table of states instead.",
        [
            f"counting coder: {len(counted)} bytes",
            f"QM coder:       {len(data)} bytes as a JBIG file, decoded with {wrong} wrong pixels",
        ],
        [],
        {"coding-pixels.html": pixels.coder_page(page).encode(), "page.jbg": data},
    )
