"""Twin of `gain_loss.filter_once`: the events of three rows in one table, kept up to date.

A flip toggles one known bit in the event of each affected pixel, so a term of the gain is two
look-ups in a table of code lengths. `Coder` serves the guarded filter too.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import compress
from math import hypot, inf, log2
from operator import or_

from reference.coding.jbig import THREE_LINE_TEMPLATE
from reference.coding.jbig2_region import TEMPLATES
from reference.context.gain_loss import is_worth_flipping
from reference.context.statistics import (
    COMPRESSION_TEMPLATE,
    DELTA,
    FILTERING_TEMPLATE,
    information,
)
from reference.errors import require
from reference.fast.event_rows import (
    OTHER_TEMPLATE,
    all_events,
    busy_events,
    count_events,
    event_bits,
)
from reference.fast.repeats import reach_of
from reference.image import Bitmap, unpack_row
from reference.progress import Progress, reporting, silent
from reference.window import Window

_ROWS = 2
"""How far up or down a pixel can lie and still enter the gain or the loss."""
_REACH = 4
"""How far to the left or the right, under the compression template."""
_CLEAR = 1.0
"""A pixel that misses criterion (9) by this many bits is not shown to a caller's own `Decide`."""
_ROUNDING = 1e-6
"""More bits than a running sum of code lengths can lose to rounding."""
_TINY = 1e-300
"""Stands in for a threshold of 0, by which nothing can be divided."""

Decide = Callable[[int, int, float, float], bool]
"""(x, y, gain, loss): whether to flip. The suite passes its own, to find and settle near ties."""


def decision_rule(threshold: float, decide: Decide | None) -> tuple[Decide, float]:
    """The caller's `decide`, or else criterion (9); and the slack that `contenders` must allow."""
    if decide:
        return decide, _CLEAR
    return lambda x, y, gain, loss: is_worth_flipping(gain, loss, threshold), 0.0


def filter_once(
    original: Bitmap, threshold: float, progress: Progress = silent, decide: Decide | None = None
) -> Bitmap:
    """One pass of the gain-loss filter. It tries only the pixels near ink, while that is safe."""
    require(COMPRESSION_TEMPLATE == THREE_LINE_TEMPLATE, OTHER_TEMPLATE)  # Someone has edited it.
    page, losses, width = original.copy(), finite_losses(filtering_tally(original)), original.width
    coder = Coder(original, COMPRESSION_TEMPLATE)
    decide, slack = decision_rule(threshold, decide)
    coder.start_pass(original, losses, threshold, slack)
    columns = list(range(width))

    def blank_paper_stays() -> bool:
        """Far from ink all eleven events are 0, and a flip can gain no more than they cost."""
        return losses.get(0, inf) >= threshold * (11 * coder.bits[0]) + _CLEAR

    for y, row in enumerate(reporting(all_events(original, FILTERING_TEMPLATE), progress)):
        to_try = _near_ink(original, page, y) if blank_paper_stays() else bytearray(b"\1" * width)
        places = compress(columns, to_try)  # Lazy, so it sees what a flip adds to `to_try`.
        for x, gain, loss in coder.contenders(places, row):
            if decide(x, y, gain, loss):
                page.flip(x, y)
                coder.flip(x)
                end = min(x + _REACH + 1, width) if blank_paper_stays() else width
                to_try[x:end] = b"\1" * (end - x)
        coder.next_row()
    return page


def _near_ink(original: Bitmap, page: Bitmap, y: int) -> bytearray:
    """1 for each pixel of row y whose gain or loss may involve ink."""
    band = slice(max(0, y - _ROWS), y + _ROWS + 1)
    mask = reduce(or_, original.rows[band] + page.rows[band])
    for _ in range(_REACH):
        mask |= mask << 1 | mask >> 1
    return bytearray(unpack_row(mask & (1 << page.width) - 1, page.width))


def filtering_tally(page: Bitmap) -> defaultdict[int, int]:
    """How often each event under the filtering template occurs in the page."""
    require(max(reach_of(FILTERING_TEMPLATE)) <= _ROWS, OTHER_TEMPLATE)
    tally = count_events(page, busy_events(page, FILTERING_TEMPLATE))
    return defaultdict(int, tally)  # A Counter's items are slower to change.


def finite_losses(tally: dict[int, int]) -> dict[int, float]:
    """The loss of each event in a `filtering_tally`, where it is finite."""
    return {
        event: information(other / (own + other))
        for event, own in tally.items()
        if (other := tally.get(event ^ 1))
    }


class Coder:
    """What the coder knows as a pass goes down the page.

    events   of the row in hand and the two below, each with a margin whose events cost nothing
    links    for each affected pixel, the step to its event, and the bit that a flip toggles there
    others   the links but the pixel's own, nearest first: a bad flip costs the most there
    spans    for each of the three rows, the steps to just before and to the last affected pixel
    bits     the code length of each event, under the counts
    """

    def __init__(self, page: Bitmap, template: Window) -> None:
        toggled = event_bits(template)
        self.template, self.outside = template, 2 * max(toggled.values())
        self.stride = page.width + max(abs(dx) for dx, _ in template)
        step = {(dx, dy): -dy * self.stride - dx for dx, dy in toggled}
        self.links = [(step[offset], bit) for offset, bit in toggled.items()]
        by_distance = sorted(template, key=lambda offset: hypot(*offset))
        self.others = [(step[offset], toggled[offset]) for offset in by_distance]
        rows = ([step[dx, dy] for dx, dy in step if dy == -row] for row in range(_ROWS + 1))
        self.spans = [(min(steps) - 1, max(steps)) for steps in rows]
        self.counts = [0.0] * self.outside  # Whole numbers, but floats add to floats faster.
        self.bits = [1.0] * self.outside
        self.bits += [0.0] * self.outside  # In place: a third list this long slows a tiny page.
        tally = count_events(page, busy_events(page, template))
        for event, count in tally.items():
            self.counts[event] = float(count)
        self._price(tally)

    def start_pass(
        self, page: Bitmap, losses: dict[int, float], threshold: float, slack: float
    ) -> None:
        """Go to the first row of the page that the counts describe: with every flip so far.

        The contenders of this pass meet criterion (9), or miss it by less than `slack` bits.
        """
        self.losses, self.slack = losses, slack
        self.least_gains = {
            event: (loss - slack) / max(threshold, _TINY) - _ROUNDING
            for event, loss in losses.items()
        }
        self.margin = [self.outside] * (self.stride - page.width)
        self.rows_to_come = all_events(page, self.template)
        self.events: list[int] = []
        for _ in range(_ROWS + 1):
            self._add_row()

    def next_row(self) -> None:
        """Move one row down."""
        del self.events[: self.stride]
        self._add_row()

    def _add_row(self) -> None:
        if row := next(self.rows_to_come, None):
            self.events += row.tolist()
            self.events += self.margin
        else:
            self.events += [self.outside] * self.stride

    def contenders(
        self, to_try: Iterable[int], row: Sequence[int]
    ) -> Iterator[tuple[int, float, float]]:
        """(x, gain, loss) of each contender in the row in hand.

        `to_try` gives the columns to try, from left to right. `row` has the events of the losses.

        A flip can gain no more than is now spent on the affected pixels. The new costs come off
        that sum one by one, and most pixels drop out after the first or second.
        """
        events, bits, least_gains, others = self.events, self.bits, self.least_gains, self.others
        steps, is_jbig2 = [step for step, _ in self.links], self.template == TEMPLATES[0].window
        (out_0, in_0), (out_1, in_1), (out_2, in_2) = self.spans
        first_1, end_1, first_2, end_2 = out_1 + 1, in_1 + 1, out_2 + 1, in_2 + 1
        spent, next_x = 0.0, -1
        for x in to_try:
            if (least := least_gains.get(row[x])) is None:
                continue
            if x == next_x:  # One step to the right: three pixels enter the sum, and three leave.
                spent += bits[events[x + in_0]] - bits[events[x + out_0]]
                spent += bits[events[x + in_1]] - bits[events[x + out_1]]
                spent += bits[events[x + in_2]] - bits[events[x + out_2]]
            elif is_jbig2:  # The loop below, written out for rows of 5, 7 and 5 pixels.
                a, b, c, d, e = events[x : x + 5]
                spent = bits[a] + bits[b] + bits[c] + bits[d] + bits[e]
                a, b, c, d, e, f, g = events[x + first_1 : x + end_1]
                spent += bits[a] + bits[b] + bits[c] + bits[d] + bits[e] + bits[f] + bits[g]
                a, b, c, d, e = events[x + first_2 : x + end_2]
                spent += bits[a] + bits[b] + bits[c] + bits[d] + bits[e]
            else:
                spent = 0.0
                for step in steps:
                    spent += bits[events[x + step]]
            next_x = x + 1
            if (most := spent - bits[events[x] ^ 1]) > least:
                for step, bit in others:
                    most -= bits[events[x + step] ^ bit]
                    if most <= least:
                        break
                else:
                    # Now `most` is the gain but for rounding, which matters only near a tie.
                    is_clear = not self.slack and most > least + 2 * _ROUNDING
                    yield x, most if is_clear else self._gain(x), self.losses[row[x]]
                    next_x = -1  # A flip changes the costs.

    def _gain(self, x: int) -> float:
        """Equation (6), added up in the definition's order so that it rounds in the same way."""
        events, bits, gain = self.events, self.bits, 0.0
        for step, bit in self.links:
            event = events[x + step]
            gain += bits[event] - bits[event ^ bit]
        return gain

    def flip(self, x: int) -> None:
        """Flip a pixel of the row in hand, and move the counts."""
        events, counts, outside = self.events, self.counts, self.outside
        moved: list[int] = []
        for step, bit in self.links:
            if (old := events[x + step]) < outside:
                new = events[x + step] = old ^ bit
                counts[old] -= 1.0
                counts[new] += 1.0
                moved += old, new
        self._price(moved)

    def _price(self, events: Iterable[int]) -> None:
        """`code_length` of both colours, in the context of each of these events."""
        counts, bits, both = self.counts, self.bits, 2 * DELTA
        for event in events:
            opposite = event ^ 1
            own, other = counts[event], counts[opposite]
            total = own + other + both
            bits[event] = -log2((own + DELTA) / total)
            bits[opposite] = -log2((other + DELTA) / total)
