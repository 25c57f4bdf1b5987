"""The context paper's experiments on real scans: Table 3, Figure 4 and the fax."""

from typing import NamedTuple

from reference.demos import context
from reference.demos.results import Result
from tests.results import copies, pages
from tests.results.verdicts import ABOUT, KEEPS_OCR, LESS, MORE, NO_FIGURE, compare, share

FILTERS = {
    "none": [lambda page: page],
    **{f"simple {t}": [pages.simple, t] for t in context.SIMPLE_THRESHOLDS},
    **{f"gain-loss {t}": [pages.gain_loss, t] for t in context.GAIN_LOSS_THRESHOLDS},
    "gain-loss 0.3, 4 passes": [pages.four_passes],
    "median": [pages.median],
    "rank operator": [pages.rank, 5],
    "unpaper": [pages.unpapered],
}
CURVES = [name for name in FILTERS if name.startswith(("simple", "gain-loss")) and "," not in name]


class Trial(NamedTuple):
    """Each method gives one figure for each page, after the filter named."""

    scans: list[pages.Scan]

    def after(self, name):
        return [scan.after(*FILTERS[name]) for scan in self.scans]

    def sizes(self, name="none"):
        return [scan.size for scan in self.after(name)]

    def saved(self, name):
        return [before - after for before, after in zip(self.sizes(), self.sizes(name))]

    def changed(self, name):
        return [(a.page ^ b.page).ink() for a, b in zip(self.scans, self.after(name))]

    def errors(self, name):
        return [scan.errors for scan in self.after(name) if scan.is_book]

    def table(self, *names):
        rows = [["filter", "JBIG bytes", "saved", "pixels changed", "errors, books", "magazine"]]
        for name in ("none", *names):
            size, changed = sum(self.sizes(name)), sum(self.changed(name))
            saved = f"{1 - size / sum(self.sizes()):.1%}"
            errors = pages.ocr_errors(self.after(name))
            rows.append([name, str(size), saved, str(changed), *map(str, errors)])
        return rows

    def saves(self, says, name, paper, rule=ABOUT):
        return share(f"{says} {100 * paper:g}%", self.saved(name), self.sizes(), paper, rule)

    def saves_less(self, says, name, rival, paper):
        """Each page's saving is weighted by its size, so that the means are the table's shares."""
        usual = sum(self.sizes()) / len(self.scans)
        first, second = ([saved / usual for saved in self.saved(n)] for n in (name, rival))
        return compare(says, first, LESS, second, ".1%", paper)

    def reads(self, says, name, rule, rival, *paper):
        return compare(says, self.errors(name), rule, self.errors(rival), "d", *paper)


def table_3(trial):
    usual, bold, rank = "gain-loss 0.3", "gain-loss 0.5", "rank operator"
    return Result(
        context.TABLE_3,
        f"Totals over the {len(trial.scans)} pages. Sizes are JBIG files of one stripe. Errors "
        f"are the edit distance from the reading of Tesseract {pages.version('tesseract', '-v')} "
        "to the text, which the five book pages and the magazine page 8087_054.3B have. Most of "
        "the magazine's come from a caption read out of order and from curly quotes, so verdicts "
        "on OCR rest on the books. The paper's errors are those of an average page. The median "
        "and the rank operator are set against the gain-loss filter at 0.5, whose figures in the "
        "paper we take from the six 300 dpi copies of its Table 1. Our rank operator "
        f"flips a pixel if 6 of its 8 neighbours differ. unpaper {pages.version('unpaper', '-V')} "
        "runs its default clean-up filters, without moving the page.",
        trial.table("simple 0.1", usual, bold, f"{usual}, 4 passes", "median", rank, "unpaper"),
        [
            trial.saves("The simple filter at 0.1 saves about", "simple 0.1", 0.088),
            trial.saves("The gain-loss filter at 0.3 saves about", usual, 0.164),
            trial.reads("It keeps the OCR accuracy", usual, KEEPS_OCR, "none", "28.4 against 27.7"),
            trial.saves_less("The median saves less", "median", bold, "10% against 20.6%"),
            trial.saves_less("The rank operator saves less", rank, bold, "11% against 20.6%"),
            trial.reads("The median causes more errors", "median", MORE, bold, "19 against 16"),
            trial.reads("The rank operator causes more errors", rank, MORE, bold, "28 against 16"),
        ],
        "The gain-loss filter saves what the paper says, more than its rivals, and changes fewer "
        "pixels than the median to do so. At 300 dpi Tesseract hardly notices any of these "
        "filters, so these pages do not show the harm that the paper found in the median and the "
        "rank operator.",
    )


def figure_4(trial):
    bold = "gain-loss 0.5"
    best = min((name for name in CURVES if "simple" in name), key=lambda n: sum(trial.sizes(n)))
    return Result(
        context.FIGURE_4,
        f"The {len(trial.scans)} pages that have a text, at 300 dpi. The paper's figures are "
        "totals over the six 300 dpi copies of its Table 1.",
        trial.table(*CURVES),
        [
            trial.saves("The gain-loss filter at 0.5 saves about", bold, 0.206),
            trial.reads("It keeps the OCR accuracy", bold, KEEPS_OCR, "none", "95 against 94"),
            trial.saves_less("The simple filter at its best saves less", best, bold, NO_FIGURE),
            trial.reads("It harms OCR sooner (0.25)", "simple 0.25", MORE, "none"),
        ],
        "The gain-loss filter's saving levels off near 0.5. The simple filter's peaks at half of "
        "that, and then the file grows. The OCR half of the paper's figure does not appear: no "
        "threshold adds errors on the books.",
    )


def fax(trial):
    gentle, simple = "gain-loss 0.1", "simple 0.1"
    return Result(
        context.FAX,
        f"The same {len(trial.scans)} pages, reduced to 200 dpi; none went through a fax machine.",
        trial.table(*CURVES, "median"),
        [
            trial.saves("The gain-loss filter at 0.1 saves about", gentle, 0.1),
            trial.reads("It keeps the OCR accuracy", gentle, KEEPS_OCR, "none", "8 against 9"),
            trial.reads("Higher thresholds harm OCR (0.5)", "gain-loss 0.5", MORE, "none"),
            trial.saves("The simple filter at 0.1 saves under", simple, 0.07, LESS),
            trial.reads("The simple filter harms OCR", simple, MORE, "none"),
            trial.saves("The median saves about", "median", 0.088),
            trial.reads("The median harms OCR", "median", MORE, "none", "25 against 9"),
        ],
        "This is the paper's one warning, and the figures point its way. Thresholds that are "
        "harmless at 300 dpi add up to a third more errors here, though on five pages that could "
        "be chance. The median's harm is clear. Do not filter a fax, or keep to 0.1.",
    )


def results(data):
    scans = pages.load(data, "books", "scans", "more/books")
    texts = pages.with_text(scans)
    faxes = [scan.at(200) for scan in texts]
    return [table_3(Trial(scans)), figure_4(Trial(texts)), fax(Trial(faxes)), copies.table_1()]
