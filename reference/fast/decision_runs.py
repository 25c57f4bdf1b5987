"""Twins of `encode_decisions` and `decode_decisions`: a run in one context is one multiplication.

While the likely decision goes on, each takes the same step off the interval's size. In the QM and
MQ coders that holds until the size must double. In the counting coder it holds until the step,
which only falls, reaches its next whole number.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from reference.coding import counting, mq, qm
from reference.coding.decisions import Decoder, Encoder
from reference.image import Bitmap

_UNCHANGED = re.compile(rb"\0{32,}")
_BY_HAND = 8
"""The decisions left to the coder itself between two tries at a multiplication."""


class _Steady(NamedTuple):
    """The likely bit, whether it owns the upper part, its step, and for how many decisions."""

    bit: int
    is_upper: bool
    step: int
    most: int


def encode_decisions(encoder: Encoder, contexts: Iterable[Sequence[int]], bits: Bitmap) -> bytes:
    """Code each bit in its context, and return the finished code."""
    for row_contexts, row in zip(contexts, bits.pixel_rows(), strict=True):
        x = 0
        for stop, is_run in _stretches(row_contexts, row):
            while x < stop:
                if is_run and (steady := _steady(encoder, row_contexts[x])).bit == row[x]:
                    count = min(steady.most, stop - x)
                    encoder.low += _take(encoder, row_contexts[x], steady, count)
                    x += count
                end = min(x + _BY_HAND, stop) if is_run else stop
                for context, bit in zip(row_contexts[x:end], row[x:end], strict=True):
                    encoder.encode(context, bit)
                x = end
    return encoder.finish()


def decode_decisions(decoder: Decoder, contexts: Iterable[Sequence[int]]) -> Bitmap:
    """Decode a bit for each context, and return them as an image."""
    return Bitmap.from_pixels(_decode_row(decoder, row) for row in contexts)


def _decode_row(decoder: Decoder, contexts: Sequence[int]) -> bytes:
    row = bytearray()
    for stop, is_run in _stretches(contexts):
        while (x := len(row)) < stop:
            if is_run and decoder.offset < decoder.size:  # Else the code has a false carry.
                steady = _steady(decoder, contexts[x])
                room = decoder.offset if steady.is_upper else decoder.size - decoder.offset - 1
                count = min(steady.most, stop - x, room // steady.step)
                decoder.offset -= _take(decoder, contexts[x], steady, count)
                row += bytes([steady.bit]) * count
                x += count
            row.extend(
                map(decoder.decode, contexts[x : min(x + _BY_HAND, stop) if is_run else stop])
            )
    return bytes(row)


def _stretches(*rows: Sequence[int]) -> Iterator[tuple[int, bool]]:
    """Where each stretch ends, and whether it is a long run in which no row changes.

    Runs are looked for only in rows of bytes. Other rows may hold contexts above 255.
    """
    if all(isinstance(row, bytes) and len(row) == len(rows[0]) for row in rows):
        changes = 0
        for row in map(int.from_bytes, rows):
            changes |= row ^ row >> 8
        for run in _UNCHANGED.finditer(changes.to_bytes(len(rows[0]))):
            yield run.start(), False
            yield run.end(), True
    yield max(map(len, rows)), False


def _steady(coder: Encoder | Decoder, context: int) -> _Steady:
    size = coder.size
    if isinstance(coder, qm.Encoder | qm.Decoder):
        model = coder.model
        step = model.table[model.state[context]].lps_size
        most = (size - qm.HALF) // step
        return _Steady(model.mps[context], isinstance(model, mq.Model), step, most)
    zeros, ones = coder.counts[0][context], coder.counts[1][context]
    lower, total = counting.size_for_zero(size, coder.counts, context), 20 * (zeros + ones) + 18
    if ones > zeros:  # The step is size * share / total, rounded down, but at least 1.
        step, share = lower, 20 * zeros + 9
        most = size if step == 1 else (size * share - step * total) // (step * (share + 20)) + 1
    else:  # The step is size * share / total, rounded up.
        step, share = size - lower, 20 * ones + 9
        most = (size * share - (step - 1) * total - 1) // (step * share + 20 * (step - 1)) + 1
    return _Steady(
        int(ones > zeros), ones > zeros, step, min(most, (size - counting.SMALL - 1) // step)
    )


def _take(coder: Encoder | Decoder, context: int, steady: _Steady, count: int) -> int:
    """Make so many likely decisions. Returns how far the interval's lower end moves up."""
    coder.size -= count * steady.step
    if isinstance(coder, counting.Encoder | counting.Decoder):
        coder.counts[steady.bit][context] += count
    return count * steady.step * steady.is_upper
