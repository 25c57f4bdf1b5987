"""How a paper's claim gets its verdict. docs/results.md says it in words."""

from math import exp, inf, log, nextafter, sqrt
from statistics import mean, pvariance
from typing import NamedTuple

from scipy.stats import t as student

from reference.tools.demos.results import CLAIM_HEADING, NO_FIGURE

VERDICTS = "holds", "does not hold", "too close to call", "too few to tell"

CLOSE = 1.05
"""An interval within this factor of a limit lies at that limit. It is our smallest tolerance."""


class Rule(NamedTuple):
    """Where the ratio must be."""

    words: str
    low: float = 0
    high: float = inf


LESS = Rule("under 1", high=nextafter(1, 0))
MORE = Rule("over 1", low=nextafter(1, 2))
EQUAL = Rule("1", 1, 1)
ABOUT = Rule("0.75 to 1.25", 0.75, 1.25)
HARDLY_MORE = Rule("up to 1.25", high=1.25)
HARDLY_LESS = Rule("from 0.75", low=0.75)
REMOVES = Rule("up to 0.1", high=0.1)
KEEPS_OCR = Rule("up to 1.05", high=1.05)


def interval(tops, bottoms, are_counts=False):
    """The 95% confidence interval of sum(tops) / sum(bottoms). Each trial gives one of each.

    A few small counts can agree by luck. So for counts the variance is at least what it would be
    if each error more or fewer were the toss of a coin, as in McNemar's test.
    """
    trials = len(tops)
    others = [(sum(tops) - a, sum(bottoms) - b) for a, b in zip(tops, bottoms, strict=True)]
    if trials < 3 or min(map(min, others)) <= 0:
        return 0, inf
    variance = (trials - 1) * pvariance([log(a / b) for a, b in others])
    if are_counts:
        differences = sum(abs(a - b) for a, b in zip(tops, bottoms))
        variance = max(variance, differences / (sum(tops) * sum(bottoms)))
    ratio, factor = sum(tops) / sum(bottoms), exp(student.ppf(0.975, trials - 1) * sqrt(variance))
    return ratio / factor, ratio * factor


def verdict(low, high, rule):
    if rule.low <= low and high <= rule.high:
        return "holds"
    if high < rule.low or low > rule.high:
        return "does not hold"
    if any(limit / CLOSE <= low and high <= limit * CLOSE for limit in (rule.low, rule.high)):
        return "too close to call"
    return "too few to tell"


def _row(says, paper, ours, tops, bottoms, rule, are_counts=False):
    low, high = interval(tops, bottoms, are_counts)
    ratio = f"{sum(tops) / sum(bottoms):.2f} ({low:.2f}-{high:.2f})"
    return [says, paper, ours, ratio, rule.words, verdict(low, high, rule)]


def compare(says, first, rule, second, form, paper=NO_FIGURE):
    """A claim about two of our figures. Counts ("d") are shown as totals, all else as means."""
    are_counts = form == "d"
    a, b = (format((sum if are_counts else mean)(trials), form) for trials in (first, second))
    return _row(says, paper, f"{a} against {b}", first, second, rule, are_counts)


def further(says, first, rule, second, form):
    """A test of ours, which the paper did not make. So its row has no figure from the paper."""
    says, _, *rest = compare(says, first, rule, second, form)
    return [says, *rest]


def share(says, parts, wholes, paper, rule=ABOUT):
    """A claim that the parts are the paper's share of the wholes."""
    expected = [paper * whole for whole in wholes]
    return _row(says, f"{paper:.1%}", f"{sum(parts) / sum(wholes):.1%}", parts, expected, rule)


def claims_table(rows):
    """The paper's claims under their heading. A column of no figures is left out."""
    if any(row[1] != NO_FIGURE for row in rows):
        return [CLAIM_HEADING, *rows]
    return [[says, *rest] for says, _, *rest in (CLAIM_HEADING, *rows)]


def further_table(rows):
    """Our `further` tests, without their two figures, which the experiment's own table has."""
    body = ([says, _bounded(ratio, limit), found] for says, _, ratio, limit, found in rows)
    return [["our further test", "ratio", "verdict"], *body]


def in_brief(row):
    """A row's verdict and ratio as one cell."""
    *_, ratio, limit, found = row
    return f"{found}: {_bounded(ratio, limit)}"


def _bounded(ratio, limit):
    """The ratio, and where it must be, unless the claim is only that one figure beats another."""
    return ratio if limit in (LESS.words, MORE.words) else f"{ratio}, must be {limit}"


def columns(trials):
    """From a dictionary of figures for each trial, the list of trials for each figure."""
    trials = list(trials)
    return {name: [trial[name] for trial in trials] for name in trials[0]}
