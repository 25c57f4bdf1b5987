"""A TIFF writer that shares nothing with the reader, and the right reading of its files."""

import struct
import zlib
from dataclasses import dataclass

import numpy as np

from tests.formats.pictures import luma_over_white

WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE, CMYK = 0, 1, 2, 3, 5
UNSPECIFIED, PREMULTIPLIED, ALPHA = 0, 1, 2
WIDTH, HEIGHT = 37, 21  # No multiple of a byte, a strip or a tile.


def tiff(pages, order="<", big=False):
    """Each page is (chunks, tags). A tag's value is a list, a (type, list) or None to omit it."""
    word, counter, size = ("Q", "Q", 8) if big else ("I", "H", 4)
    version = struct.pack(f"{order}3H", 43, 8, 0) if big else struct.pack(f"{order}H", 42)
    data = bytearray((b"II" if order == "<" else b"MM") + version + bytes(size))
    for chunks, tags in pages:
        link, offsets, entries = len(data) - size, [], b""
        for chunk in chunks:
            offsets.append(len(data))
            data += chunk + bytes(len(chunk) % 2)
        places = dict(zip((324, 325) if 322 in tags else (273, 279), (offsets, map(len, chunks))))
        tags = {tag: value for tag, value in (places | tags).items() if value is not None}
        for tag, value in sorted(tags.items()):
            kind, values = value if isinstance(value, tuple) else (0, list(value))
            kind = kind or (3 if max(values) < 65536 and tag not in (254, *places) else 4)
            code = {3: "H", 4: "I", 5: "I", 8: "h", 9: "i", 10: "i", 11: "f", 12: "d"}.get(
                kind, "B"
            )
            field = struct.pack(f"{order}{len(values)}{code}", *values)
            if len(field) > size:
                field, data = struct.pack(order + word, len(data)), data + field
            count = len(values) // (2 if kind in (5, 10) else 1)
            entries += struct.pack(f"{order}HH{word}{size}s", tag, kind, count, field)
        struct.pack_into(order + word, data, link, len(data))
        data += struct.pack(order + counter, len(tags)) + entries + bytes(size)
    return bytes(data)


@dataclass(frozen=True)
class Kind:
    """What a page's samples mean."""

    photometric: int
    bits: int
    extras: tuple = ()
    palette_scale: int = 257

    @property
    def colours(self):
        return {RGB: 3, CMYK: 4}.get(self.photometric, 1)

    @property
    def maxval(self):
        return 2**self.bits - 1

    def palette(self):
        return np.random.default_rng(1).integers(0, 256, (self.maxval + 1, 3))

    def samples(self):
        shape = HEIGHT, WIDTH, self.colours + len(self.extras)
        samples = np.random.default_rng(2).integers(0, self.maxval + 1, shape)
        if PREMULTIPLIED in self.extras:
            samples[..., : self.colours] = samples[..., : self.colours] * samples[..., -1:]
            samples[..., : self.colours] //= self.maxval
        return samples

    def levels(self):
        """The grey that the samples stand for, from TIFF 6.0 and clause 10.4."""
        samples = self.samples()
        colour, alpha = samples[..., : self.colours] / self.maxval, samples[..., -1:] / self.maxval
        if PREMULTIPLIED in self.extras:
            colour = colour / np.maximum(alpha, 1e-9)
        if self.photometric == PALETTE:
            colour = self.palette()[samples[..., 0]] / 255
        if self.photometric in (WHITE_IS_ZERO, CMYK):
            colour = 1 - colour
        if self.photometric == CMYK:  # libtiff rounds down.
            colour = np.floor(colour[..., :3] * colour[..., 3:] * self.maxval + 1e-9) / self.maxval
        return luma_over_white(colour, alpha if any(self.extras) else 1)

    def page(self, order="<", planar=False, tile=None, rows=HEIGHT, deflate=0, reverse=False):
        """`deflate` is 0 for no compression, or else the predictor to use with it."""
        samples, (width, height) = self.samples(), tile or (WIDTH, rows)
        count = samples.shape[2]
        tags = {256: [WIDTH], 257: [HEIGHT], 258: [self.bits] * count, 262: [self.photometric]}
        tags |= {259: [8 if deflate else 1], 266: [1 + reverse], 277: [count], 284: [1 + planar]}
        tags |= {317: [deflate]} if deflate else {}
        tags |= {322: [width], 323: [height]} if tile else {278: [rows]}
        tags |= {338: list(self.extras)} if self.extras else {}
        if self.photometric == PALETTE:
            tags[320] = (self.palette().T.ravel() * self.palette_scale).tolist()
        if tile:
            samples = np.pad(samples, [(0, -HEIGHT % height), (0, -WIDTH % width), (0, 0)])
        chunks = [
            self._chunk(plane[y : y + height, x : x + width], order, deflate, reverse)
            for plane in (np.split(samples, count, axis=2) if planar else [samples])
            for y in range(0, HEIGHT, height)
            for x in range(0, WIDTH, width)
        ]
        return chunks, tags

    def _chunk(self, samples, order, deflate, reverse):
        if deflate == 2:
            samples = np.diff(samples, axis=1, prepend=0) & self.maxval
        if self.bits == 16:
            data = samples.astype(order + "u2").tobytes()
        else:
            bits = samples[..., None] >> np.arange(self.bits)[::-1] & 1
            data = np.packbits(bits.reshape(len(samples), -1), axis=1).tobytes()
        data = zlib.compress(data) if deflate else data
        if reverse:
            bits = np.unpackbits(np.frombuffer(data, np.uint8))
            data = np.packbits(bits, bitorder="little").tobytes()
        return data

    def file(self, tags=None, order="<", big=False, **storage):
        chunks, usual = self.page(order, **storage)
        return tiff([(chunks, usual | (tags or {}))], order, big)


KINDS = [
    *(Kind(sense, bits) for sense in (0, 1) for bits in (1, 2, 4, 8, 10, 12, 16)),
    *(Kind(RGB, bits) for bits in (1, 2, 4, 8, 16)),
    *(Kind(PALETTE, bits, (), scale) for bits in (1, 2, 4, 8) for scale in (1, 256, 257)),
    Kind(PALETTE, 16),
    Kind(PALETTE, 8, (ALPHA,)),
    Kind(PALETTE, 4, (ALPHA,)),
    *(Kind(CMYK, bits) for bits in (8, 16)),
    *(
        Kind(photometric, bits, extras)
        for photometric in (WHITE_IS_ZERO, BLACK_IS_ZERO, RGB)
        for bits in (1, 8, 16)
        for extras in [(UNSPECIFIED,), (PREMULTIPLIED,), (ALPHA,), (UNSPECIFIED, ALPHA)]
    ),
]
