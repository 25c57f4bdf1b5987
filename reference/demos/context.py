"""Ageenko and Fränti's experiments: JBIG sizes and OCR errors after filtering."""

from collections.abc import Iterator
from typing import NamedTuple

from reference.baselines import smoothing
from reference.context.simple import context_filter
from reference.demos.findings import Chart, Claim, Finding, Picture, listed
from reference.demos.ocr import ocr_errors
from reference.demos.samples import busiest_corner
from reference.fast.engine import FAST
from reference.image import Bitmap, as_bitmap, crop

_RIVALS = "median", "rank operator 5", "rank operator 6"


class Score(NamedTuple):
    """The bytes of JBIG, the pixels changed, and the OCR errors if they could be measured."""

    size: int
    changed: int
    errors: int | None


def filtered_pages(page: Bitmap) -> Iterator[tuple[str, Bitmap]]:
    yield "none", page
    yield "simple 0.1", context_filter(page, 0.1)
    yield "gain-loss 0.3", (once := FAST.gain_loss_filter(page, 0.3))
    yield "gain-loss 0.5", FAST.gain_loss_filter(page, 0.5)
    yield "gain-loss 0.3, 4 passes", FAST.gain_loss_filter(once, 0.3, passes=3)
    yield "median", as_bitmap(smoothing.median(page))
    for threshold in (5, 6):
        yield f"rank operator {threshold}", smoothing.rank_operator(page, threshold=threshold)


def score(page: Bitmap, filtered: Bitmap, text: str | None) -> Score:
    return Score(len(FAST.encode(filtered)), (page ^ filtered).ink(), ocr_errors(filtered, text))


def table_3(scores: dict[str, Score], title: str, method: str) -> Finding:
    """Sections 3.3 and 3.4."""
    saved = {name: 1 - s.size / scores["none"].size for name, s in scores.items()}
    table = [["filter", "JBIG bytes", "saved", "pixels changed", "OCR errors"]]
    for name, (size, changed, errors) in scores.items():
        ocr = "-" if errors is None else str(errors)
        table.append([name, str(size), f"{saved[name]:.1%}", str(changed), ocr])
    simple, ours, rivals = saved["simple 0.1"], saved["gain-loss 0.3"], [saved[r] for r in _RIVALS]
    claims = [
        Claim(
            "The simple filter at 0.1 saves 8.8%",
            f"{simple:.1%} (holds from four fifths of that)",
            [simple >= 0.8 * 0.088],
        ),
        Claim(
            "The gain-loss filter at 0.3 saves 16.4%",
            f"{ours:.1%} (holds from four fifths of that)",
            [ours >= 0.8 * 0.164],
        ),
        Claim(
            "The median and the rank operator save less than the gain-loss filter",
            f"{listed(rivals, '.1%')}, against {ours:.1%}",
            [rival < ours for rival in rivals],
        ),
    ]
    return Finding(title, method, table, claims + _ocr_claims(scores))


def _ocr_claims(scores: dict[str, Score]) -> list[Claim]:
    kept = "The gain-loss filter keeps the OCR accuracy, at 0.3 and at 0.5"
    worse = "The median and the rank operator cause more OCR errors"
    errors = {name: s.errors for name, s in scores.items() if s.errors is not None}
    if len(errors) < len(scores):
        return [Claim(says, "needs Tesseract and the page's text", []) for says in (kept, worse)]
    ours = [errors["gain-loss 0.3"], errors["gain-loss 0.5"]]
    rivals = [errors[name] for name in _RIVALS]
    return [
        Claim(
            kept,
            f"errors {listed(ours, 'd')}, against {errors['none']} unfiltered (holds within 3%)",
            [count <= 1.03 * errors["none"] for count in ours],
        ),
        Claim(
            worse,
            f"errors {listed(rivals, 'd')}, against {ours[0]}",
            [count > ours[0] for count in rivals],
        ),
    ]


def one_page(name: str, page: Bitmap, text: str | None) -> Finding:
    """Table 3 for one page, with the pictures of Figure 3."""
    pages = dict(filtered_pages(page))
    finding = table_3(
        {label: score(page, filtered, text) for label, filtered in pages.items()},
        "Compression and recognition (Table 3)",
        f"The page: {name}. Sizes are real JBIG files of one stripe. OCR is Tesseract's.",
    )
    box = *busiest_corner(page, 180, 110), 180, 110
    shown = {label: crop(pages[label], *box) for label in ("simple 0.1", "gain-loss 0.3", "median")}
    start = crop(page, *box)
    finding.pictures = [
        [Picture(name, start), *(Picture(*item) for item in shown.items())],
        [Picture(name, start), *(Picture(label, part, start) for label, part in shown.items())],
    ]
    return finding


def threshold_curve(page: Bitmap, noiseless: Bitmap | None) -> Finding:
    """Figure 4, and the limit that the noiseless original sets."""
    size = len(FAST.encode(page))

    def saving(filtered: Bitmap) -> float:
        return 100 * (1 - len(FAST.encode(filtered)) / size)

    simple = {t: saving(context_filter(page, t)) for t in (0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5)}
    ours = {t: saving(FAST.gain_loss_filter(page, t)) for t in (0, 0.1, 0.2, 0.3, 0.5, 0.7, 1)}
    lines = {"simple": list(simple.items()), "gain-loss": list(ours.items())}
    claims = [
        Claim(
            "No threshold lets the simple filter save as much as the gain-loss filter at 0.5",
            f"at most {max(simple.values()):.1f}%, against {ours[0.5]:.1f}%",
            [max(simple.values()) < ours[0.5]],
        )
    ]
    if noiseless:
        limit = saving(noiseless)
        lines["noiseless original"] = [(0, limit), (1, limit)]
        says = "At 0.5 the gain-loss filter about reaches the size of the noiseless original"
        measured = f"it saves {ours[0.5]:.1f}%, the original {limit:.1f}% (holds from four fifths)"
        claims.append(Claim(says, measured, [ours[0.5] >= 0.8 * limit]))
    return Finding(
        "Saving against threshold (Figure 4)",
        "The share of the JBIG file that each filter saves.",
        claims=claims,
        chart=Chart("threshold", "saved, %", lines),
    )
