"""Ageenko and Fränti's experiments: JBIG sizes and OCR errors after filtering."""

from reference.baselines import smoothing
from reference.context.simple import context_filter
from reference.fast.engine import FAST
from reference.fast.twins import at_page_speed
from reference.image import Bitmap, as_bitmap, crop
from reference.metrics import edit_distance
from reference.tools.demos.findings import Chart, Finding, Picture, Table
from reference.tools.demos.ocr import read_text
from reference.tools.demos.pixels import filter_page
from reference.tools.demos.samples import busiest_corner, reduced
from reference.tools.operations.context import Glf

TABLE_3, FIGURE_4 = "Scans at 300 dpi (Table 3)", "The threshold (Figure 4)"
FAX = "A fax at 200 dpi"
SIMPLE_THRESHOLDS, GAIN_LOSS_THRESHOLDS = (0.1, 0.25, 0.5), (0.1, 0.3, 0.5, 1)

_CLOSE_UP = 128, 96
_simple = at_page_speed(context_filter)

_CAVEAT = (
    "The synthetic scanner's noise is all random, and the letters under it are all alike, so "
    "every filter saves more than on real scans."
)
_OCR_CAVEAT = " A few OCR errors more or fewer on one page are chance."


def _scores(pages: dict[str, Bitmap], words: str | None, dpi: int) -> Table:
    """The OCR errors need Tesseract and the page's true words."""
    original, sizes = pages["none"], {name: len(FAST.encode(pages[name])) for name in pages}
    table = [["filter", "JBIG bytes", "saved", "pixels changed", "OCR errors"]]
    for name, page in pages.items():
        reading = read_text(page, dpi) if words else None
        errors = edit_distance(reading, words) if words and reading is not None else "not measured"
        saved, changed = 1 - sizes[name] / sizes["none"], (original ^ page).ink()
        table.append([name, str(sizes[name]), f"{saved:.1%}", str(changed), str(errors)])
    return table


def _close_ups(
    pages: dict[str, Bitmap], corner: tuple[int, int], *names: str
) -> list[list[Picture]]:
    """Figure 3: the part at this corner after these filters, and under each what it changed."""
    start = Picture("unfiltered", crop(pages["none"], *corner, *_CLOSE_UP))
    parts = [Picture(name, crop(pages[name], *corner, *_CLOSE_UP)) for name in names]
    return [[start, *parts], [start, *(part._replace(changed_from=start.image) for part in parts)]]


def table_3(name: str, page: Bitmap, text: Bitmap, words: str | None) -> Finding:
    """Show the JBIG size and the OCR errors after each filter (sections 3.3 and 3.4).

    `text` is the page without its pictures, and says where to look closely.
    """
    corner = busiest_corner(text, *_CLOSE_UP, flush=True)
    pages = {
        "none": page,
        "simple 0.1": _simple(page, 0.1),
        "gain-loss 0.3": (once := FAST.gain_loss_filter(page, 0.3)),
        "gain-loss 0.3, 4 passes": FAST.gain_loss_filter(once, 0.3, passes=3),
        "median": as_bitmap(smoothing.median(page)),
        "rank operator": smoothing.rank_operator(page, threshold=5),
    }
    return Finding(
        TABLE_3,
        f"The page: {name}. Sizes are real JBIG files of one stripe. OCR is Tesseract's.",
        _scores(pages, words, 300),
        _close_ups(pages, corner, "simple 0.1", "gain-loss 0.3", "median"),
        caveat=_CAVEAT + _OCR_CAVEAT,
        pixels=filter_page(Glf(), text, page, once),
    )


def threshold_curve(page: Bitmap) -> Finding:
    """Chart the bytes saved against the threshold: the half of Figure 4 that one page can show."""
    size = len(FAST.encode(page))

    def saving(filtered: Bitmap) -> float:
        return 100 * (1 - len(FAST.encode(filtered)) / size)

    simple = [(t, saving(_simple(page, t))) for t in SIMPLE_THRESHOLDS]
    ours = [(t, saving(FAST.gain_loss_filter(page, t))) for t in GAIN_LOSS_THRESHOLDS]
    lines = {"simple": [(0, 0), *simple], "gain-loss": [(0, 0), *ours]}
    return Finding(
        FIGURE_4,
        "The share of the JBIG file that each filter saves.",
        chart=Chart("threshold", "saved, %", lines),
        caveat=_CAVEAT,
    )


def fax(page: Bitmap, text: Bitmap, words: str | None) -> Finding:
    """Show the filters at 200 dpi, where section 3.3 warns against them."""
    small = reduced(page, 200)
    left, top = busiest_corner(text, *_CLOSE_UP, flush=True)
    pages = {
        "none": small,
        **{f"gain-loss {t}": FAST.gain_loss_filter(small, t) for t in (0.1, 0.5)},
        "median": as_bitmap(smoothing.median(small)),
    }
    return Finding(
        FAX,
        "The same page, reduced to two thirds of its width and height.",
        _scores(pages, words, 200),
        _close_ups(pages, (left * 2 // 3, top * 2 // 3), *list(pages)[1:]),
        caveat=_CAVEAT + _OCR_CAVEAT,
    )
