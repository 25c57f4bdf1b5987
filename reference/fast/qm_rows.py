"""Twins of `jbig.encode_row` and `jbig.decode_row`: the QM coder inlined, and blank runs skipped.

A white pixel in the all-white context only takes LSZ off the interval's size. Until the size would
fall below HALF, a run of such pixels is one multiplication.
"""

from reference.coding.counting import carry
from reference.coding.qm import HALF, Decoder, Encoder
from reference.coding.qm_states import STATES
from reference.fast.row_contexts import LONG_RUN, masks_in_row, patterns
from reference.image import Bitmap
from reference.window import Window

_LPS_SIZE, _AFTER_LPS, _AFTER_MPS, _SWITCH = map(list, zip(*STATES))


def encode_row(encoder: Encoder, page: Bitmap, window: Window, y: int) -> None:
    """Code one row of pixels, with the QM encoder's steps written out in the loop."""
    width, states, mps, code = page.width, encoder.model.state, encoder.model.mps, encoder.code
    low, size, countdown = encoder.low, encoder.size, encoder.countdown
    events, busy = patterns(page, [*window, (0, 0)], y, last_row=y)
    x = 0
    while x < width:
        if busy[x] == "0" and not mps[0]:
            run, step = busy.index("1", x) - x, _LPS_SIZE[states[0]]
            free = min(run, (size - HALF) // step)
            x, size = x + free, size - free * step
            stop = x + 1 if free < run else busy.index(LONG_RUN, x)
        else:
            stop = busy.index(LONG_RUN, x + 1)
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
    """Decode one row of pixels, with the QM decoder's steps written out in the loop."""
    width, states, mps, bits = page.width, decoder.model.state, decoder.model.mps, decoder.bits
    offset, size = decoder.offset, decoder.size
    above, busy = patterns(page, window.offsets, y, last_row=y - 1)
    near, moved, keep = masks_in_row(window)
    far, far_bit = moved[0] if moved else (0, 0)
    row, x, recent = bytearray(b"0" * width), 0, 0  # `recent` has the latest pixel lowest.
    while x < width:
        context = above[x]
        if recent:
            context |= (recent & near | (far_bit if recent & far else 0)) if far else recent
        elif not context and not mps[0]:
            step, floor = _LPS_SIZE[states[0]], HALF if offset < HALF else offset + 1
            run, room = busy.index("1", x) - x - 1, (size - floor) // step
            free = run if run < room else room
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
                states[context] = _AFTER_LPS[state]
                mps[context] ^= _SWITCH[state]
                bit = 1 - bit
            while size < HALF:
                offset, size = 2 * offset + next(bits, 0), 2 * size
        if bit:
            row[x] = 49  # The digit 1.
        recent = (2 * recent + bit) & keep
        x += 1
    page.rows[y] = int(row, 2)
    decoder.offset, decoder.size = offset, size
