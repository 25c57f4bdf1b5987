"""Twins of `jbig.encode_row` and `jbig.decode_row`: the QM coder inlined, and blank runs skipped.

A white pixel in the all-white context only takes LSZ off the interval's size. Until the size would
fall below HALF, a run of such pixels is one multiplication.
"""

from collections.abc import Sequence
from functools import lru_cache

from reference.coding.counting import carry
from reference.coding.qm import HALF, Decoder, Encoder
from reference.coding.qm_states import STATES
from reference.fast.lanes import gather, spread
from reference.image import Bitmap, unpack_row
from reference.window import Offset, Window

_LPS_SIZE, _AFTER_LPS, _AFTER_MPS, _SWITCH = map(list, zip(*STATES))
_LONG_RUN = "0" * 12


def encode_row(encoder: Encoder, page: Bitmap, window: Window, y: int) -> None:
    width, states, mps, code = page.width, encoder.model.state, encoder.model.mps, encoder.code
    low, size, countdown = encoder.low, encoder.size, encoder.countdown
    events, busy = _patterns(page, [*window, (0, 0)], y, last_row=y)
    x = 0
    while x < width:
        if busy[x] == "0" and not mps[0]:
            run, step = busy.index("1", x) - x, _LPS_SIZE[states[0]]
            free = min(run, (size - HALF) // step)
            x, size = x + free, size - free * step
            stop = x + 1 if free < run else busy.index(_LONG_RUN, x)
        else:
            stop = busy.index(_LONG_RUN, x + 1)
        for event in events[x:stop]:
            context = event >> 1
            state = states[context]
            upper = _LPS_SIZE[state]
            size -= upper
            if event & 1 == mps[context]:
                if size >= HALF:
                    continue
                if size < upper:
                    low, size = low + size, upper
                states[context] = _AFTER_MPS[state]
            else:
                if size >= upper:
                    low, size = low + size, upper
                states[context] = _AFTER_LPS[state]
                mps[context] ^= _SWITCH[state]
            doublings = 16 - size.bit_length()
            low, size, countdown = low << doublings, size << doublings, countdown - doublings
            while countdown <= 0:
                byte, low = divmod(low, 1 << 19 - countdown)
                if byte > 0xFF:
                    carry(code)
                code.append(byte & 0xFF)
                countdown += 8
        x = stop
    encoder.low, encoder.size, encoder.countdown = low, size, countdown


def decode_row(decoder: Decoder, page: Bitmap, window: Window, y: int) -> None:
    width, states, mps, bits = page.width, decoder.model.state, decoder.model.mps, decoder.bits
    offset, size = decoder.offset, decoder.size
    above, busy = _patterns(page, window.offsets, y, last_row=y - 1)
    near, far, far_bit = _masks_in_row(window)
    keep = near | 2 * far - 1 if far else near
    row, x, recent = bytearray(b"0" * width), 0, 0  # `recent` has the latest pixel lowest.
    while x < width:
        context = above[x]
        if recent:
            context |= recent & near | (far_bit if recent & far else 0)
        elif not context and not mps[0]:
            step, floor = _LPS_SIZE[states[0]], max(HALF, offset + 1)
            free = min(busy.index("1", x) - x - 1, (size - floor) // step)
            x, size = x + free, size - free * step
        state, bit = states[context], mps[context]
        upper = _LPS_SIZE[state]
        size -= upper
        if size < HALF or offset >= size:
            is_mps = (offset < size) == (size >= upper)
            if offset >= size:
                offset, size = offset - size, upper
            if is_mps:
                states[context] = _AFTER_MPS[state]
            else:
                states[context], mps[context], bit = (
                    _AFTER_LPS[state],
                    bit ^ _SWITCH[state],
                    1 - bit,
                )
            while size < HALF:
                offset, size = 2 * offset + next(bits, 0), 2 * size
        if bit:
            row[x] = 49  # The digit 1.
        recent = (2 * recent + bit) & keep
        x += 1
    page.rows[y] = int(row, 2)
    decoder.offset, decoder.size = offset, size


def _masks_in_row(window: Window) -> tuple[int, int, int]:
    """The pixels of the row itself that are the context's low bits, as a mask over `recent`.

    Then the mask of a moved adaptive pixel in that row, and its bit in the context; or two zeros.
    """
    near = far = far_bit = 0
    for bit, (dx, dy) in enumerate(window.offsets[::-1]):
        if dy == 0 and -dx - 1 == bit:
            near |= 1 << bit
        elif dy == 0:
            far, far_bit = 1 << (-dx - 1), 1 << bit
    return near, far, far_bit


def _patterns(
    page: Bitmap, offsets: Sequence[Offset], y: int, last_row: int
) -> tuple[Sequence[int], str]:
    """The patterns of row y, with nothing seen below `last_row`; and which are not 0, as digits.

    After the row's digits comes a 1 and a long run, so that a search for either always succeeds.
    """
    width, lanes, busy = page.width, 0, 0
    for bit, (dx, dy) in enumerate(offsets[::-1]):
        if 0 <= y + dy <= last_row and (row := page.rows[y + dy]):
            shift = bit - 16 * dx
            lanes |= _lanes(row, width) << shift if shift > 0 else _lanes(row, width) >> -shift
            busy |= row << dx if dx > 0 else row >> -dx
    digits = f"{busy & (1 << width) - 1:0{width}b}1{_LONG_RUN}"
    return gather(lanes & (1 << 16 * width) - 1, width), digits


@lru_cache(maxsize=4)
def _lanes(row: int, width: int) -> int:
    return spread(unpack_row(row, width))
