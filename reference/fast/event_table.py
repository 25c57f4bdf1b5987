"""Twin of `gain_loss.filter_once`: every pixel's event in one table, kept up to date.

An event is `context << 1 | colour`. A flip toggles one known bit in each of eleven events, so the
gain is 22 look-ups in a table of code lengths.
"""

from array import array
from collections import Counter
from functools import reduce
from math import inf
from operator import or_

from reference.context import gain_loss
from reference.context.statistics import (
    COMPRESSION_TEMPLATE,
    FILTERING_TEMPLATE,
    code_length,
    count_contexts,
)
from reference.image import Bitmap, pack_row, unpack_row
from reference.progress import Progress, reporting, silent
from reference.window import Counts, Window, pattern_rows

_EVENT = Window((*COMPRESSION_TEMPLATE, (0, 0)))
_OUTSIDE = 2 ** len(_EVENT)
"""The events from here up belong to the margin, and cost nothing."""
_MARGIN = 2
_REACH = 4
"""How far to the left or the right a pixel can lie and still enter the gain."""


def filter_once(original: Bitmap, threshold: float, progress: Progress = silent) -> Bitmap:
    page, stride, losses = original.copy(), original.width + _MARGIN, _finite_losses(original)
    events = _event_table(original)
    coder = _Coder(Counter(events))
    links = [(-dy * stride - dx, 1 << bit) for bit, (dx, dy) in enumerate(_EVENT.offsets[::-1])]
    bits = coder.bits

    def blank_paper_stays() -> bool:
        """Far from ink all eleven events are 0, and a flip can gain no more than they cost."""
        return not gain_loss.is_worth_flipping(len(links) * bits[0], losses.get(0, inf), threshold)

    rows = pattern_rows(original, Window((*FILTERING_TEMPLATE, (0, 0))))
    for y, row in enumerate(reporting(rows, progress)):
        finite = bytes(map(losses.__contains__, row))
        wanted = _near_ink(original, page, y) if blank_paper_stays() else -1
        to_try, x = bytearray(unpack_row(pack_row(finite) & wanted, page.width)), -1
        while (x := to_try.find(1, x + 1)) >= 0:
            here, gain = y * stride + x, 0.0
            for step, bit in links:
                event = events[here + step]
                gain += bits[event] - bits[event ^ bit]
            if gain_loss.is_worth_flipping(gain, losses[row[x]], threshold):
                page.flip(x, y)
                for step, bit in links:
                    coder.move(events[here + step], bit)
                    events[here + step] ^= bit
                end = x + _REACH + 1 if blank_paper_stays() else page.width
                to_try[x:end] = finite[x:end]
    return page


def _near_ink(original: Bitmap, page: Bitmap, y: int) -> int:
    """A mask of the pixels of row y whose gain or loss may involve ink."""
    band = slice(max(0, y - _MARGIN), y + _MARGIN + 1)
    mask = reduce(or_, original.rows[band] + page.rows[band])
    for _ in range(_REACH):
        mask |= mask << 1 | mask >> 1
    return mask


def _finite_losses(page: Bitmap) -> dict[int, float]:
    counts = count_contexts(page, FILTERING_TEMPLATE)
    return {
        context << 1 | colour: gain_loss.loss(counts, context, colour)
        for context in counts[0].keys() & counts[1].keys()
        for colour in (0, 1)
    }


def _event_table(page: Bitmap) -> "array[int]":
    """Row after row, with a margin after each row and below the last."""
    events = array("H")
    for row in pattern_rows(page, _EVENT):
        events.extend(array("H", [*row, *[_OUTSIDE] * _MARGIN]))
    events.extend([_OUTSIDE] * (page.width + _MARGIN) * _MARGIN)
    return events


class _Coder:
    """The compression counts, and the code length of each event under them."""

    def __init__(self, tally: Counter[int]) -> None:
        self.counts: Counts = Counter(), Counter()
        self.bits = [0.0] * (2 * _OUTSIDE)
        for event in range(_OUTSIDE):
            self._add(event, tally[event])

    def move(self, event: int, bit: int) -> None:
        if event < _OUTSIDE:
            self._add(event, -1)
            self._add(event ^ bit, +1)

    def _add(self, event: int, amount: int) -> None:
        context = event >> 1
        self.counts[event & 1][context] += amount
        self.bits[2 * context] = code_length(self.counts, context, 0)
        self.bits[2 * context + 1] = code_length(self.counts, context, 1)
