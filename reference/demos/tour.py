"""The quick tour: each of the four algorithms once."""

from collections.abc import Iterator
from typing import NamedTuple

from reference.baselines import smoothing, thresholds
from reference.coding import counting, jbig
from reference.coding.decisions import encode_decisions
from reference.context.simple import context_filter
from reference.demos import coplanar, noise, samples
from reference.demos.boolean_pages import optimal_filter
from reference.demos.papers import Scan, scanned_letter
from reference.demos.pixels import explained
from reference.fast.engine import FAST
from reference.formats.difference import difference_png
from reference.formats.page import Page
from reference.formats.png import write_png
from reference.image import Bitmap, Graymap, Image, as_graymap
from reference.metrics import mean_absolute_error, wrong_pixels
from reference.operations.boolean import Apply
from reference.operations.coding import Encode
from reference.operations.context import Glf
from reference.operations.grey import Coplanar
from reference.window import pattern_rows


class Stop(NamedTuple):
    """What an algorithm achieved, and the files that show it."""

    title: str
    lines: list[str]
    files: dict[str, bytes]


def tour(scan: Scan | None) -> Iterator[Stop]:
    yield _boolean(scan)
    yield _coplanar(scan)
    page = scan.page if scan else scanned_letter()
    filtered = FAST.gain_loss_filter(page)
    yield _context(page, filtered)
    yield _coding(filtered)


def _pictures(name: str, before: Image, after: Image, pixels: str) -> dict[str, bytes]:
    return {
        f"{name}-pixels.html": pixels.encode(),
        f"{name}-before.png": write_png(Page(before)),
        f"{name}-after.png": write_png(Page(after)),
    }


def _boolean(scan: Scan | None) -> Stop:
    clean, other = scan.halves() if scan else map(samples.clean_page, ("small-1", "small-2"))
    noisy = noise.add_ink(clean, 0.1, seed=1)
    chosen = optimal_filter(noise.add_ink(other, 0.1, seed=2), other)
    result = FAST.apply(chosen, noisy)
    before, after, median = (
        mean_absolute_error(image, clean) for image in (noisy, result, smoothing.median(noisy))
    )
    return Stop(
        "Boolean filter: 3x3, trained on other text, against 10% added ink",
        [f"wrong pixels {before:.1%} -> {after:.1%} (the median leaves {median:.1%})"],
        _pictures("boolean", noisy, result, explained(Apply(), clean, chosen, noisy)),
    )


def _coplanar(scan: Scan | None) -> Stop:
    if scan and isinstance(scan.image, Graymap):
        part = as_graymap(scan.part(scan.image, 768, 512))
        result = FAST.coplanar_filter(part)
        text = thresholds.sauvola(part)
        changed = wrong_pixels(text, thresholds.sauvola(result))
        return Stop(
            f"Coplanar filter: one pass over {part.width}x{part.height} pixels of the scan",
            [
                f"pixels moved by {mean_absolute_error(result, part):.1f} levels on average",
                f"{changed} pixels binarize differently",
            ],
            _pictures("coplanar", part, result, explained(Coplanar(), text, part)),
        )
    truth = scan.halves()[0] if scan else samples.clean_page("headline")
    noisy = coplanar.noisy_print(truth)
    result = FAST.coplanar_filter(noisy, passes=3)
    before, after, median = (
        mean_absolute_error(thresholds.fixed(as_graymap(image), coplanar.PRESCRIBED), truth)
        for image in (noisy, result, smoothing.median(noisy))
    )
    return Stop(
        "Coplanar filter: three passes against 10% added impulses, then a threshold",
        [f"wrong pixels {before:.1%} -> {after:.1%} (the median leaves {median:.1%})"],
        _pictures("coplanar", noisy, result, explained(Coplanar(passes=3), truth, noisy)),
    )


def _context(page: Bitmap, filtered: Bitmap) -> Stop:
    size = len(FAST.encode(page))

    def line(name: str, result: Bitmap) -> str:
        smaller, changed = len(FAST.encode(result)), (page ^ result).ink()
        sizes = f"{size} -> {smaller} bytes ({smaller / size - 1:+.1%})"
        return f"{name} JBIG {sizes}, {changed} pixels changed"

    return Stop(
        f"Context filters: a scanned page of {page.width}x{page.height} pixels",
        [line("simple:   ", context_filter(page)), line("gain-loss:", filtered)],
        {
            **_pictures("context", page, filtered, explained(Glf(), page, page)),
            "context-changes.png": difference_png(page, filtered),
        },
    )


def _coding(page: Bitmap) -> Stop:
    data = FAST.encode(page)
    contexts = pattern_rows(page, jbig.THREE_LINE_TEMPLATE)
    counted = encode_decisions(counting.Encoder(), contexts, page)
    wrong = wrong_pixels(FAST.decode(data), page)
    return Stop(
        f"Arithmetic coding: the filtered page, {page.width * page.height // 8} bytes uncoded",
        [
            f"counting coder: {len(counted)} bytes",
            f"QM coder:       {len(data)} bytes as a JBIG file, decoded with {wrong} wrong pixels",
        ],
        {"page.jbg": data, "coding-pixels.html": explained(Encode(), page, page).encode()},
    )
