"""Every pixel's event, a row at a time, and how often each occurs.

Here an event is one integer: the pixel's colour in the lowest bit, and its context above that, with
seven bits to a byte. So `event ^ 1` is the other colour in the same context, and 0 is blank paper.

A row is an integer with a byte for each pixel. Multiplied by a sum of powers of two, it is shifted
to every offset that the template has on that row, and to that offset's bit, all at once. The eighth
bit of each byte is left free to mark the places that are not blank; `translate` drops the rest.
"""

import sys
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import chain
from operator import or_

from reference.errors import require
from reference.image import Bitmap, as_bitmap, unpack_row
from reference.internal.sliding import count_patterns, pattern_rows
from reference.progress import Progress, reporting, silent
from reference.window import Counts, Offset, Window

_WITHOUT_MARK = bytes(range(128)) * 2

OTHER_TEMPLATE = "the twin was not written for this template; put --definitions before the command"

BusyRow = tuple[bytes, Sequence[int]]
"""A byte for each pixel, which is 0 where its event is 0; and the other events, in order."""


def _fits(template: Window) -> bool:
    """Whether an event can hold the template: up to 20 neighbours, each once."""
    return len({(0, 0), *template}) - 1 == len(template) <= 20


def event_bits(template: Window) -> dict[Offset, int]:
    """The bit of the event that holds the pixel itself, and each offset of the template."""
    dense = {(0, 0): 1} | {offset: bit << 1 for offset, bit in template.bits.items()}
    return {offset: bit << (bit.bit_length() - 1) // 7 for offset, bit in dense.items()}


def all_events(page: Bitmap, template: Window) -> Iterator["array[int]"]:
    """For each row, the events of all its pixels."""
    for planes in _planes(page, template):
        yield _joined([plane.to_bytes(page.width) for plane in planes])


def busy_events(page: Bitmap, template: Window) -> Iterator[BusyRow]:
    """For each row, the events that are not blank paper."""
    marks = int.from_bytes(b"\x80" * page.width)
    sevens = marks - (marks >> 7)
    for planes in _planes(page, template):
        busy = (reduce(or_, planes) + sevens) & marks
        marked = [(plane | busy).to_bytes(page.width) for plane in planes]
        yield marked[0], _joined([plane.translate(_WITHOUT_MARK, b"\0") for plane in marked])


def count_events(page: Bitmap, rows: Iterable[BusyRow]) -> Counter[int]:
    """How often each event occurs in the page, from its `busy_events`."""
    tally = Counter(chain.from_iterable(events for _, events in rows))
    if blank := page.width * page.height - tally.total():
        tally[0] = blank
    return tally


def count_contexts(page: Bitmap, template: Window, progress: Progress = silent) -> Counts:
    """Twin of `statistics.count_contexts`."""
    page = as_bitmap(page)
    if not _fits(template):
        return count_patterns(reporting(pattern_rows(page, template), progress), page)
    counts: Counts = Counter(), Counter()
    rows = reporting(busy_events(page, template), progress)
    for event, count in count_events(page, rows).items():
        closed_up = event & 0x7F | (event & 0x7F00) >> 1 | (event & 0x7F0000) >> 2
        counts[event & 1][closed_up >> 1] = count
    return counts


def _planes(page: Bitmap, template: Window) -> Iterator[list[int]]:
    """For each row, the lowest byte of all its events, then the next byte, and so on."""
    require(_fits(template), OTHER_TEMPLATE)
    reach = max(abs(dx) for dx, _ in template)
    inside = (1 << 8 * page.width) - 1
    factors = [Counter[int]() for _ in range(len(template) // 7 + 1)]
    for (dx, dy), bit in event_bits(template).items():
        byte, place = divmod(bit.bit_length() - 1, 8)
        factors[byte][dy] += 1 << 8 * (reach + dx) + place

    def lanes(y: int) -> int:
        return _lanes(page.rows[y], page.width) if 0 <= y < page.height else 0

    for y in range(page.height):
        sums = (sum(lanes(y + dy) * factor for dy, factor in byte.items()) for byte in factors)
        yield [total >> 8 * reach & inside for total in sums]


@lru_cache(maxsize=16)  # A pass asks for the same few rows under two templates.
def _lanes(row: int, width: int) -> int:
    """The row with a byte for each pixel."""
    return int.from_bytes(unpack_row(row, width))


def _joined(planes: list[bytes]) -> "array[int]":
    words = bytearray(4 * len(planes[0]))
    for number, plane in enumerate(planes):
        words[number if sys.byteorder == "little" else 3 - number :: 4] = plane
    return array("I", words)
