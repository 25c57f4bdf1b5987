"""Twin of `gain_loss.filter_once`: the events of three rows in one table, kept up to date.

A flip toggles one known bit in the event of each affected pixel, so a term of the gain is two
look-ups in a table of code lengths. `Coder` serves the guarded filter too.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain, compress, repeat
from math import inf, log2
from operator import or_

from reference.context.gain_loss import is_worth_flipping
from reference.context.statistics import (
    COMPRESSION_TEMPLATE,
    DELTA,
    FILTERING_TEMPLATE,
    information,
)
from reference.fast.event_rows import all_events, busy_events, count_events, event_bits
from reference.image import Bitmap, unpack_row
from reference.progress import Progress, reporting, silent
from reference.window import Window

_ROWS = 2
"""How far up or down a pixel can lie and still enter the gain or the loss."""
_REACH = 4
"""How far to the left or the right, under the compression template."""
_CLEAR = 1.0
"""A pixel that misses criterion (9) by this many bits is passed over, with no decision."""

Decide = Callable[[int, int, float, float], bool]
"""(x, y, gain, loss): whether to flip. The suite passes its own, to find and settle near ties."""


def criterion(threshold: float) -> Decide:
    return lambda x, y, gain, loss: is_worth_flipping(gain, loss, threshold)


def filter_once(
    original: Bitmap, threshold: float, progress: Progress = silent, decide: Decide | None = None
) -> Bitmap:
    page, losses, width = original.copy(), finite_losses(original), original.width
    coder, decide = Coder(original, COMPRESSION_TEMPLATE), decide or criterion(threshold)

    def blank_paper_stays() -> bool:
        """Far from ink all eleven events are 0, and a flip can gain no more than they cost."""
        return losses.get(0, inf) >= threshold * (11 * coder.bits[0]) + _CLEAR

    for y, row in enumerate(reporting(all_events(original, FILTERING_TEMPLATE), progress)):
        to_try = _near_ink(original, page, y) if blank_paper_stays() else bytearray(b"\1" * width)
        for x, gain, loss in coder.contenders(to_try, row, losses, threshold):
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


def finite_losses(page: Bitmap) -> dict[int, float]:
    """The loss of each event under the filtering template, where it is finite."""
    tally = count_events(page, busy_events(page, FILTERING_TEMPLATE))
    return {
        event: information(other / (own + other))
        for event, own in tally.items()
        if (other := tally.get(event ^ 1))
    }


class Coder:
    """What the coder knows as a pass goes down the page.

    events   of the row in hand and the two below, each with a margin whose events cost nothing
    links    for each affected pixel, the step to its event, and the bit that a flip toggles there
    bits     the code length of each event, under the counts
    """

    def __init__(self, page: Bitmap, template: Window) -> None:
        toggled = event_bits(template)
        self.outside = 2 * max(toggled.values())
        margin = [self.outside] * max(abs(dx) for dx, _ in template)
        self.stride = page.width + len(margin)
        self.columns = list(range(page.width))
        self.links = [(-dy * self.stride - dx, bit) for (dx, dy), bit in toggled.items()]
        rows = (row.tolist() + margin for row in all_events(page, template))
        self.rows_to_come = chain(rows, repeat([self.outside] * self.stride))
        self.events = [event for _ in range(_ROWS + 1) for event in next(self.rows_to_come)]
        self.counts = [0] * self.outside
        self.bits = [1.0] * self.outside + [0.0] * self.outside
        tally = count_events(page, busy_events(page, template))
        for event, count in tally.items():
            self.counts[event] = count
        self._price(tally)

    def next_row(self) -> None:
        del self.events[: self.stride]
        self.events += next(self.rows_to_come)

    def contenders(
        self, to_try: bytearray, row: Sequence[int], losses: dict[int, float], threshold: float
    ) -> Iterator[tuple[int, float, float]]:
        """(x, gain, loss) of each pixel of the row in hand that meets criterion (9), or nearly.

        `row` has the events of the losses. `to_try` may grow while this runs.
        """
        events, bits, links = self.events, self.bits, self.links
        steps = [step for step, _ in links]
        for x in compress(self.columns, to_try):
            if (loss := losses.get(row[x])) is None:
                continue
            most = -bits[events[x] ^ 1]  # The gain if the other new events cost nothing.
            for step in steps:
                most += bits[events[x + step]]
            if loss < threshold * most + _CLEAR:
                gain = 0.0
                for step, bit in links:
                    event = events[x + step]
                    gain += bits[event] - bits[event ^ bit]
                if loss < threshold * gain + _CLEAR:
                    yield x, gain, loss

    def flip(self, x: int) -> None:
        """Flip a pixel of the row in hand, and move the counts."""
        events, counts = self.events, self.counts
        moved: list[int] = []
        for step, bit in self.links:
            if (old := events[x + step]) < self.outside:
                new = events[x + step] = old ^ bit
                counts[old] -= 1
                counts[new] += 1
                moved += old, new
        self._price(moved)

    def _price(self, events: Iterable[int]) -> None:
        """`code_length` of both colours, in the context of each of these events."""
        counts, bits = self.counts, self.bits
        for event in events:
            own, other = counts[event], counts[event ^ 1]
            total = own + other + 2 * DELTA
            bits[event] = -log2((own + DELTA) / total)
            bits[event ^ 1] = -log2((other + DELTA) / total)
