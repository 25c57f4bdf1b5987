"""The context paper's experiments on real scans: Table 3, Figure 4 and the fax."""

from typing import NamedTuple

from reference.demos import context
from reference.demos.results import Result
from tests.scripts.results import copies, pages
from tests.scripts.results.verdicts import ABOUT, KEEPS_OCR, LESS, MORE, NO_FIGURE, compare, share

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
    books = [scan for scan in trial.scans if scan.is_book]
    tesseract, unpaper = pages.version("tesseract", "-v"), pages.version("unpaper", "-V")
    return Result(
        context.TABLE_3,
        f"Totals over the {len(trial.scans)} bilevel pages. Sizes are those of JBIG files with "
        "one stripe. A filter's name is followed by its threshold. Our rank operator flips a "
        f"pixel if at least 6 of its 8 neighbours differ from it. unpaper {unpaper} runs its "
        "default clean-up filters, without moving the page.\n\n"
        f"OCR errors are the edit distance between the true text and what Tesseract {tesseract} "
        f"reads. The verdicts use the {len(books)} book pages, which have "
        f"{sum(len(scan.text) for scan in books)} characters. One magazine page has a text too. "
        "It is shown apart, because most of its errors come from curly quotes and a caption read "
        "out of order. Some of the books' errors are not misread letters either, but small "
        "capitals, quotes and running heads. No filter mends those, so they pull every OCR ratio "
        "towards 1.\n\n"
        "The verdicts compare the median and the rank operator with the gain-loss filter at 0.5. "
        "We take the paper's figures for that filter from the six 300 dpi copies in its Table 1. "
        "In the table of verdicts, the paper's OCR errors are those of an average page, while "
        "ours are totals.",
        trial.table("simple 0.1", usual, bold, f"{usual}, 4 passes", "median", rank, "unpaper"),
        [
            trial.saves("The simple filter at 0.1 saves about", "simple 0.1", 0.088),
            trial.saves("The gain-loss filter at 0.3 saves about", usual, 0.164),
            trial.reads("It keeps the OCR accuracy", usual, KEEPS_OCR, "none", "28.4 against 27.7"),
            trial.saves_less("The median saves less", "median", bold, "10% against 20.6%"),
            trial.saves_less("The rank operator saves less", rank, bold, "11% against 20.6%"),
            trial.reads("The median causes more OCR errors", "median", MORE, bold, "19 against 16"),
            trial.reads("So does the rank operator", rank, MORE, bold, "28 against 16"),
        ],
        "The gain-loss filter saves about what the paper says. It saves more than the median "
        "does, and changes fewer pixels. The simple filter saves two thirds of the paper's "
        "figure.\n\n"
        "All three OCR ratios point the paper's way, but none is decided. Any filter makes "
        "Tesseract read a few letters better and a few worse, and that scatter is as large as "
        "the effect. For the gain-loss filter at 0.3, the data allow anything from 6% fewer "
        "errors to 11% more.",
    )


def figure_4(trial):
    bold = "gain-loss 0.5"
    best = min((name for name in CURVES if "simple" in name), key=lambda n: sum(trial.sizes(n)))
    return Result(
        context.FIGURE_4,
        f"The {len(trial.scans)} pages that have a text, at 300 dpi. The paper's figures are "
        "totals over the six 300 dpi copies in its Table 1.",
        trial.table(*CURVES),
        [
            trial.saves("The gain-loss filter at 0.5 saves about", bold, 0.206),
            trial.reads("It keeps the OCR accuracy", bold, KEEPS_OCR, "none", "95 against 94"),
            trial.saves_less("The simple filter at its best saves less", best, bold, NO_FIGURE),
            trial.reads("The simple filter at 0.25 harms OCR", "simple 0.25", MORE, "none"),
        ],
        "The gain-loss filter's saving levels off near a threshold of 0.5. The simple filter's "
        "best saving is half as large, and at 0.5 it makes the file grow. The paper finds that "
        "the simple filter harms OCR sooner than the gain-loss filter. At 0.25 we see no such "
        "harm, and can rule out a rise in errors of more than 2%.",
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
        "The paper warns that higher thresholds harm OCR on a fax, and it is right: at 0.5 "
        "there are 16% more errors. The median does far more harm, and triples them. Do not "
        "filter a fax, or keep to a threshold of 0.1.",
    )


def results(data):
    scans = pages.load(data, "books", "scans", "more/books")
    texts = pages.with_text(scans)
    faxes = [scan.at(200) for scan in texts]
    return [table_3(Trial(scans)), figure_4(Trial(texts)), fax(Trial(faxes)), copies.table_1()]
