"""The quick tour: each of the four algorithms once."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import NamedTuple

from reference import noise
from reference.baselines import smoothing, thresholds
from reference.coding import counting, jbig
from reference.coding.decisions import encode_decisions
from reference.context.simple import context_filter
from reference.fast.engine import FAST
from reference.fast.twins import at_page_speed
from reference.formats.page import Page
from reference.formats.pictures.difference import difference_png
from reference.formats.png import write_png
from reference.image import Bitmap, Graymap, Image, as_graymap
from reference.internal.sliding import pattern_rows
from reference.metrics import mean_absolute_error, wrong_pixels
from reference.progress import Meter, reporting
from reference.tools.demos import coplanar, pixels, samples
from reference.tools.demos.boolean_pages import training
from reference.tools.demos.findings import SIDE, Picture
from reference.tools.demos.papers import clean_text, scanned_text, text_pair
from reference.tools.demos.scan import Scan
from reference.tools.operations.context import Glf
from reference.tools.operations.grey import Coplanar

_FIGURES = {"boolean": "noise", "coplanar": "type", "context": "threshold"}
"""The figure of the index to which each page of pixels links back."""


class Stop(NamedTuple):
    """What an algorithm achieved, as `lines` to print, and the files that show it."""

    title: str
    lines: list[str]
    files: dict[str, bytes]
    pictures: Sequence[Picture] = ()


def tour(scan: Scan | None, bar: Callable[[str], AbstractContextManager[Meter]]) -> Iterator[Stop]:
    """Run the algorithms in turn. `bar` shows the progress of one, under the label it is given."""
    yield _boolean(scan)
    with bar("2 of 4: the coplanar filter") as meter:
        if scan and isinstance(scan.image, Graymap):
            stop = _coplanar_on_a_grey_scan(scan, meter)
        else:
            stop = _coplanar_on_thin_type(clean_text(scan), meter)
    yield stop
    page, text = scanned_text(scan)
    with bar("3 of 4: the context filters") as meter:
        stop, filtered = _context(page, text, meter)
    yield stop
    with bar("4 of 4: the coders") as meter:
        stop = _coding(filtered, text, meter)
    yield stop


def _files(name: str, explained: pixels.PixelPage, after: Image) -> dict[str, bytes]:
    return {
        **explained.files(name, back=f"index.html#{_FIGURES[name]}"),
        f"{name}-after.png": write_png(Page(after)),
    }


def _errors(truth: Bitmap, *images: Image) -> str:
    before, after, median = (mean_absolute_error(image, truth) for image in images)
    return f"wrong pixels {before:.1%} -> {after:.1%} (the median leaves {median:.1%})"


def _boolean(scan: Scan | None) -> Stop:
    clean, other = text_pair(scan)
    noisy = noise.add_ink(clean, 0.1, seed=1)
    chosen, counts = training(noise.add_ink(other, 0.1, seed=2), other)
    result, median = FAST.apply(chosen, noisy), smoothing.median(noisy)
    return Stop(
        "Boolean filter: 3x3, trained on other text, against 10% added ink",
        [_errors(clean, noisy, result, median)],
        _files("boolean", pixels.boolean_page(chosen, counts, clean, noisy, result), result),
    )


def _coplanar_on_a_grey_scan(scan: Scan, meter: Meter) -> Stop:
    part = scan.grey_part(768, 512)
    result = FAST.coplanar_filter(part, progress=meter(part.height))
    binarize = at_page_speed(thresholds.binarize_locally)
    page, new_page = binarize("sauvola", part), binarize("sauvola", result)
    text = samples.busiest_text(scan.text, 768, 512)
    images: dict[str, Image] = {"scan": part, "filtered": result}
    images |= {"scan, binarized": page, "filtered, binarized": new_page}
    return Stop(
        f"Coplanar filter: one pass over {part.width}x{part.height} pixels of the scan",
        [
            f"pixels moved by {mean_absolute_error(result, part):.1f} levels on average",
            f"{wrong_pixels(page, new_page)} pixels binarize differently",
        ],
        _files("coplanar", pixels.filter_page(Coplanar(), text, part, result), result),
        [Picture(name, samples.busiest_part(images[name], text, SIDE, SIDE)) for name in images],
    )


def _coplanar_on_thin_type(page: Bitmap, meter: Meter) -> Stop:
    """What docs/results.md advises: black type of 100 dpi, one pass, and a light threshold."""
    truth = samples.reduced(samples.busiest_text(page, 768, 512), dpi=100)
    noisy = coplanar.spoiled(as_graymap(truth))
    result = FAST.coplanar_filter(noisy, progress=meter(noisy.height))
    before, after, median = map(coplanar.binarized, (noisy, result, smoothing.median(noisy)))
    return Stop(
        "Coplanar filter: one pass over thin type with 10% added impulses, then a threshold",
        [_errors(truth, before, after, median)],
        _files("coplanar", pixels.filter_page(Coplanar(), truth, noisy, result), result),
    )


def _context(page: Bitmap, text: Bitmap, meter: Meter) -> tuple[Stop, Bitmap]:
    """The stop, and the page after the gain-loss filter."""
    progress = meter(6 * page.height)  # The simple filter reads the rows twice.
    simple = at_page_speed(context_filter)(page, progress=progress)
    filtered = FAST.gain_loss_filter(page, progress=progress)
    size = len(FAST.encode(page, progress=progress))

    def line(name: str, result: Bitmap) -> str:
        smaller, changed = len(FAST.encode(result, progress=progress)), (page ^ result).ink()
        sizes = f"{size} -> {smaller} bytes ({smaller / size - 1:+.1%})"
        return f"{name} JBIG {sizes}, {changed} pixels changed"

    stop = Stop(
        f"Context filters: a scanned page of {page.width}x{page.height} pixels",
        [line("simple:   ", simple), line("gain-loss:", filtered)],
        {
            **_files("context", pixels.filter_page(Glf(), text, page, filtered), filtered),
            "context-changes.png": difference_png(page, filtered),
        },
    )
    return stop, filtered


def _coding(page: Bitmap, text: Bitmap, meter: Meter) -> Stop:
    progress = meter(3 * page.height)
    data = FAST.encode(page, progress=progress)
    contexts = reporting(pattern_rows(page, jbig.THREE_LINE_TEMPLATE), progress)
    counted = encode_decisions(counting.Encoder(), contexts, page)
    wrong = wrong_pixels(FAST.decode(data, progress), page)
    return Stop(
        f"Arithmetic coding: the filtered page, {page.width * page.height // 8} bytes uncoded",
        [
            f"counting coder: {len(counted)} bytes",
            f"QM coder:       {len(data)} bytes as a JBIG file, decoded with {wrong} wrong pixels",
        ],
        {
            "coding-pixels.html": pixels.coder_page(page, text, "context-after.png").to_bytes(),
            "page.jbg": data,
        },
    )
