"""The context paper's experiments on real scans: Table 3, Figure 4 and the fax."""

from typing import NamedTuple

from reference.tools.demos import context
from tests.scripts.results import pages
from tests.scripts.results.verdicts import (
    ABOUT,
    KEEPS_OCR,
    LESS,
    MORE,
    claims_table,
    compare,
    share,
)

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

    def best_simple(self):
        simple = (name for name in CURVES if name.startswith("simple"))
        return min(simple, key=lambda name: sum(self.sizes(name)))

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


def table_3(data):
    usual, bold, rank = "gain-loss 0.3", "gain-loss 0.5", "rank operator"
    trial = Trial(pages.bilevel(data))
    claims = [
        trial.saves("The simple filter at 0.1 saves about", "simple 0.1", 0.088),
        trial.saves("The gain-loss filter at 0.3 saves about", usual, 0.164),
        trial.reads("It keeps the OCR accuracy", usual, KEEPS_OCR, "none", "28.4 against 27.7"),
        trial.saves_less("The median saves less", "median", bold, "10% against 20.6%"),
        trial.saves_less("The rank operator saves less", rank, bold, "11% against 20.6%"),
        trial.reads("The median causes more OCR errors", "median", MORE, bold, "19 against 16"),
        trial.reads("So does the rank operator", rank, MORE, bold, "28 against 16"),
    ]
    shown = "simple 0.1", usual, bold, f"{usual}, 4 passes", "median", rank, "unpaper"
    return [trial.table(*shown), claims_table(claims)]


def figure_4(data):
    trial = Trial(pages.with_text(pages.bilevel(data)))
    bold, best = "gain-loss 0.5", trial.best_simple()
    claims = [
        trial.saves("The gain-loss filter at 0.5 saves about", bold, 0.206),
        trial.reads("It keeps the OCR accuracy", bold, KEEPS_OCR, "none", "95 against 94"),
        trial.saves("The simple filter at its best saves about", best, 0.1),
        trial.saves_less("That is less", best, bold, "10% against 20.6%"),
        trial.reads("It harms OCR sooner (0.25)", "simple 0.25", MORE, "none"),
    ]
    return [trial.table(*CURVES), claims_table(claims)]


def fax(data):
    trial = Trial([scan.at(200) for scan in pages.with_text(pages.bilevel(data))])
    gentle, best = "gain-loss 0.1", trial.best_simple()
    claims = [
        trial.saves("The gain-loss filter at 0.1 saves about", gentle, 0.1),
        trial.reads("It keeps the OCR accuracy", gentle, KEEPS_OCR, "none", "8 against 9"),
        trial.reads("Higher thresholds harm OCR (0.5)", "gain-loss 0.5", MORE, "none"),
        trial.saves("The simple filter at its best saves under", best, 0.07, LESS),
        trial.reads("It always harms OCR (0.1)", "simple 0.1", MORE, "none"),
        trial.saves("The median saves about", "median", 0.088),
        trial.reads("The median harms OCR", "median", MORE, "none", "25 against 9"),
    ]
    return [trial.table(*CURVES, "median"), claims_table(claims)]
