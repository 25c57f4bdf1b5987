"""The twin of `progressive.decode_layer_row`.

The parents are widened to their children's width. Then both layers give their part of every context
and table index for a whole row at once, and the loop visits only what typical prediction leaves.
As in `mq_rows`, `room` is how far the MPS can go before the coder itself has work to do.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import cycle

from reference.coding.progressive import TABLE_STARTS, Row, known_siblings, phase, table_entry
from reference.coding.qm import HALF, Decoder
from reference.coding.qm_states import STATES
from reference.fast.row_contexts import View, stacked
from reference.image import pack_row, unpack_row
from reference.window import Offset

_LPS_SIZE = [state.lps_size for state in STATES]
_ENTRIES = TABLE_STARTS[-1] + (1 << 12)
_ADAPTIVE_BIT = 4
_RUN_OF_ONES = re.compile("1+")


def decode_layer_row(decoder: Decoder, row: Row) -> None:
    """Decode one row of a differential layer of a progressive JBIG file."""
    width, wide = row.layer.width, 2 * row.parents.width
    # Read in base 4, a row's bits have a gap after each. Times 3, each fills its gap.
    parents = [3 * int(f"{bits:b}", 4) for bits in row.parents.rows]
    black, unsettled = _typical(parents, wide) if row.typical else (0, (1 << wide) - 1)
    pixels = bytearray(unpack_row(black, wide)[:width])
    if unsettled:
        spans = [run.span() for run in _RUN_OF_ONES.finditer(f"{unsettled:0{wide}b}", 0, width)]
        _decode_spans(decoder, row, parents, spans, pixels)
    row.layer.rows[row.y] = pack_row(pixels)


def _decode_spans(
    decoder: Decoder, row: Row, parents: list[int], spans: list[tuple[int, int]], pixels: bytearray
) -> None:
    """Each span starts at an even x. `recent` holds the last two pixels, the latest lowest."""
    states, mps, entries = decoder.model.state, decoder.model.mps, _entries(row.table)
    contexts, indices = _contexts(row, parents), _indices(row, parents)
    rests = _rest_of_index(0, row.y % 2), _rest_of_index(1, row.y % 2)
    dx, dy = row.window.offsets[-1 - _ADAPTIVE_BIT]
    back = -dx if dy == 0 else len(pixels)
    room = granted = decoder.size - max(HALF, decoder.offset + 1)
    for start, stop in spans:
        recent = 2 * pixels[start - 2] + pixels[start - 1] if start else 0
        for x, rest in zip(range(start, stop), cycle(rests)):
            bit = entries[indices[x] + rest[recent]]
            if bit is None:
                context = contexts[x] | recent
                if x >= back:
                    context |= pixels[x - back] << _ADAPTIVE_BIT
                step = _LPS_SIZE[states[context]]
                if step <= room:
                    room, bit = room - step, mps[context]
                else:
                    decoder.size -= granted - room
                    bit = decoder.decode(context)
                    room = granted = decoder.size - max(HALF, decoder.offset + 1)
            pixels[x] = bit
            recent = (2 * recent + bit) & 3
    decoder.size -= granted - room


def _typical(parents: list[int], wide: int) -> tuple[int, int]:
    """The pixels that typical prediction makes black, and those that it leaves unsettled."""
    above, own, below = parents
    every, some = above & own & below, above | own | below
    black, near_ink = every & every << 2 & every >> 2, some | some << 2 | some >> 2
    return black, near_ink & ~black & ((1 << wide) - 1)


def _view(row: Row, offset: Offset) -> View:
    """What an offset sees of the rows above, made as wide as the widened parents."""
    dx, dy = offset
    seen = row.layer.rows[row.y + dy] if 0 <= row.y + dy < row.y else 0
    return seen << (row.layer.width % 2), dx


def _contexts(row: Row, parents: list[int]) -> Sequence[int]:
    wide, (_, own, below) = 2 * row.parents.width, parents
    ones = (1 << wide) - 1
    phases = [(ones * (row.y % 2), 0), (ones // 3, 0)]  # A third of 1111 is 0101.
    views = [*phases, (below, -1), (below, 1), (own, -1), (own, 1)]
    return stacked(views + [_view(row, offset) for offset in row.window], wide)


def _indices(row: Row, parents: list[int]) -> Sequence[int]:
    """Each pixel's table index, but for its phase's start and the pixels of the row itself."""
    wide, (above, own, _) = 2 * row.parents.width, parents
    below = [(above, -2), (above, 0), (own, -2), (own, 0)]
    beside = ([_view(row, offset) for offset in known_siblings(x, row.y)] for x in (0, 1))
    even, odd = (stacked((below + views)[::-1], wide) for views in beside)
    even[1::2] = odd[1::2]
    return even


@lru_cache(maxsize=4)
def _rest_of_index(x: int, y: int) -> list[int]:
    """What `_indices` leaves out, for each value of `recent`."""
    in_row = [(bit, -dx - 1) for bit, (dx, dy) in enumerate(known_siblings(x, y), 4) if dy == 0]
    start = TABLE_STARTS[phase(x, y)]
    return [start + sum((recent >> age & 1) << bit for bit, age in in_row) for recent in range(4)]


@lru_cache(maxsize=1)
def _entries(table: bytes | None) -> list[int | None]:
    return [table_entry(table, index) if table else None for index in range(_ENTRIES)]
