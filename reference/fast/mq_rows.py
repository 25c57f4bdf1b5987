"""Twins of `jbig.encode_row` and `jbig.decode_row` for the MQ coder.

Nearly every decision is an MPS that needs no doubling. It only moves the interval's lower end up by
Qe. `room` is how far that can go on, and a blank run is one multiplication. The decoder leaves
any other decision to the coder itself, once its registers have caught up. The encoder does so only
when a byte goes out.
"""

from reference.coding.mq_states import STATES
from reference.coding.qm import HALF, Decoder, Encoder
from reference.fast.row_contexts import LONG_RUN, masks_in_row, patterns
from reference.image import Bitmap, pack_row, unpack_row
from reference.window import Window

_QE = [state.lps_size for state in STATES]


def encode_row(encoder: Encoder, page: Bitmap, window: Window, y: int) -> None:
    """Code row y of the page, each pixel in its context under the window."""
    width, states, mps = page.width, encoder.model.state, encoder.model.mps
    contexts, busy = patterns(page, window.offsets, y, last_row=y)
    bits = unpack_row(page.rows[y], width)
    x, room = 0, encoder.size - HALF
    top = encoder.low + encoder.size  # An MPS without doubling leaves the upper end where it is.
    while x < width:
        if busy[x] == "0" and not mps[0]:
            # Ink in a blank context is the last pixel of its run: the next has it as a neighbour.
            run, step = busy.index("1", x) - x - 1, _QE[states[0]]
            free = min(run, room // step)
            x, room = x + free, room - free * step
            stop = x + 1 if free < run else busy.index(LONG_RUN, x + 1)
        else:
            stop = busy.index(LONG_RUN, x + 1)
        for context, bit in zip(contexts[x:stop], bits[x:stop]):
            step = _QE[states[context]]
            if step <= room and bit == mps[context]:
                room -= step
                continue
            state, size, is_mps = STATES[states[context]], HALF + room - step, bit == mps[context]
            if is_mps == (size < step):  # The symbol has the lower part.
                top, size = top - size, step
            if is_mps:
                states[context] = state.after_mps
            else:
                states[context], mps[context] = state.after_lps, mps[context] ^ state.switch
            doublings = 16 - size.bit_length()
            if doublings < encoder.countdown:
                top, room = top << doublings, (size << doublings) - HALF
                encoder.countdown -= doublings
            else:  # A byte goes out.
                encoder.low, encoder.size = top - size, size
                while encoder.size < HALF:
                    encoder._double()
                top, room = encoder.low + encoder.size, encoder.size - HALF
        x = stop
    encoder.low, encoder.size = top - HALF - room, HALF + room


def decode_row(decoder: Decoder, page: Bitmap, window: Window, y: int) -> None:
    """Decode row y into the page, whose rows above it are known."""
    width, states, mps = page.width, decoder.model.state, decoder.model.mps
    above, busy = patterns(page, window.offsets, y, last_row=y - 1)
    near, moved, keep = masks_in_row(window)
    row, x, recent = bytearray(width), 0, 0
    room = granted = min(decoder.size - HALF, decoder.offset)
    while x < width:
        context = above[x]
        if recent:
            context |= recent & near
            if moved:
                context |= sum(bit for mask, bit in moved if recent & mask)
        elif not context and not mps[0]:
            step = _QE[states[0]]
            free = min(busy.index("1", x) - x - 1, room // step)
            x, room = x + free, room - free * step
        step = _QE[states[context]]
        if step <= room:
            room, bit = room - step, mps[context]
        else:
            _catch_up(decoder, granted - room)
            bit = decoder.decode(context)
            room = granted = min(decoder.size - HALF, decoder.offset)
        row[x] = bit
        recent = (2 * recent + bit) & keep
        x += 1
    _catch_up(decoder, granted - room)
    page.rows[y] = pack_row(row)


def _catch_up(decoder: Decoder, used: int) -> None:
    decoder.offset, decoder.size = decoder.offset - used, decoder.size - used
