"""A coder alone, with no template and no file around it.

The decisions are the pixels of a bitmap in raster order. Rows of numbers beside it give the
context of each. This is how a coder is checked apart from everything else.
"""

from collections.abc import Iterable, Sequence

from reference.coding import counting, qm
from reference.image import Bitmap

Encoder = counting.Encoder | qm.Encoder
Decoder = counting.Decoder | qm.Decoder


def encode_decisions(encoder: Encoder, contexts: Iterable[Sequence[int]], bits: Bitmap) -> bytes:
    """Code each pixel in its context. `contexts` has a row for each row of `bits`.

    >>> encode_decisions(counting.Encoder(), [[0, 0, 1, 1]], Bitmap.from_picture("..##")).hex()
    '3d'
    """
    for row_contexts, row in zip(contexts, bits.pixel_rows(), strict=True):
        for context, bit in zip(row_contexts, row, strict=True):
            encoder.encode(context, bit)
    return encoder.finish()


def decode_decisions(decoder: Decoder, contexts: Iterable[Sequence[int]]) -> Bitmap:
    """The reverse of `encode_decisions`."""
    return Bitmap.from_pixels(map(decoder.decode, row) for row in contexts)
