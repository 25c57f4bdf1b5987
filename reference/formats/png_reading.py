"""Reading PNG and animated PNG. Pillow is asked only to undo the compression and the row filters.

Pillow's own reader of the chunks obeys settings that are global to the program, leaves missing rows
black, and drops the low byte of deep colour.
"""

import struct
import zlib
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import repeat
from typing import NamedTuple

from reference.errors import require
from reference.formats import pillow
from reference.formats.extras import require_pillow
from reference.formats.flate import inflated_parts
from reference.formats.geometry import METRE
from reference.formats.metadata import EXIF_AS_TEXT, Info, described
from reference.formats.page import Pages, looked_up, stretched
from reference.formats.samples import Channels, Stored, by_channel
from reference.image import Bitmap, check_size, pack_row
from reference.internal.png_chunks import GREY, PALETTE, SIGNATURE

_CORRUPT = "the PNG file is corrupt or cut short; get a sound copy"
_CHANNELS = {GREY: 1, 2: 3, PALETTE: 1, 4: 2, 6: 4}
"""The samples in a pixel, by colour type."""
_DEPTHS = {GREY: (1, 2, 4, 8, 16), PALETTE: (1, 2, 4, 8), **dict.fromkeys((2, 4, 6), (8, 16))}
_ADAM7 = (0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2)
_PASSES = [[(0, 0, 1, 1)], [*_ADAM7, (0, 1, 1, 2)]]
"""Without and with interlacing, each pass's first x and y, and its steps across and down."""
_DISPOSE_TO_CLEAR, _DISPOSE_TO_PREVIOUS = 1, 2
_TEXTS = {b"exif": "exif", EXIF_AS_TEXT.encode(): EXIF_AS_TEXT, b"XML:com.adobe.xmp": "xmp"}
"""The keywords of the texts that matter, and their names in the metadata."""
_MOST_METADATA = 1 << 26
_MOST_ANIMATED_PIXELS = 1 << 26

_Chunks = list[tuple[bytes, memoryview]]
_Canvas = list[list["array[int]"]]
"""Rows of 16-bit channels. No row is ever changed, so canvases share those that are alike."""


class _Frame(NamedTuple):
    """A rectangle of pixels. A PNG that is not animated has one, which fills it."""

    data: list[memoryview]
    width: int
    height: int
    left: int = 0
    top: int = 0
    disposal: int = _DISPOSE_TO_CLEAR
    blends: bool = False


def looks_like_png(start: bytes) -> bool:
    """Whether a file that starts with these bytes is a PNG."""
    return start.startswith(SIGNATURE)


def find_pages(data: bytes) -> Pages[Stored]:
    """A page for each frame of an animation, and for a still picture beside it."""
    require_pillow("PNG")
    file = _Png(data)
    return [partial(file.page, index) for index in range(len(file.frames))]


class _Png:
    def __init__(self, data: bytes) -> None:
        self.chunks = _chunks(data)
        self.bodies = dict(reversed(self.chunks))  # Of two chunks with one name, the first counts.
        header = self.bodies.get(b"IHDR", b"")
        require(len(header) == 13, _CORRUPT)
        self.width, self.height, self.depth, self.colour_type, *methods, self.interlace = (
            struct.unpack(">2I5B", header)
        )
        check_size(self.width, self.height)
        require(self.depth in _DEPTHS.get(self.colour_type, ()), _CORRUPT)
        require(not any(methods) and self.interlace <= 1, _CORRUPT)
        self.channels = _CHANNELS[self.colour_type]
        self.maxval = 255 if self.colour_type == PALETTE else 2**self.depth - 1
        self.frames = self._frames()
        self.drawn = 0
        self.canvas: _Canvas = []  # What the first `drawn` frames leave behind.

    def _frames(self) -> list[_Frame]:
        """The file's frames. A still picture that is not part of the animation comes first."""
        frames = [_Frame([], self.width, self.height)]
        stated = int.from_bytes(self.bodies.get(b"acTL", b"")[:4])
        for name, body in self.chunks:
            if name == b"fcTL" and stated:
                require(len(body) == 26, _CORRUPT)
                frames.append(frame := _Frame([], *struct.unpack(">4x4I4xB?", body)))
                require(0 < frame.width <= self.width - frame.left, _CORRUPT)
                require(0 < frame.height <= self.height - frame.top, _CORRUPT)
            elif name == b"IDAT" or (name == b"fdAT" and stated):
                frames[-1].data.append(body if name == b"IDAT" else body[4:])
        require(len(frames) > stated, _CORRUPT)
        return frames[1:] if stated and not frames[0].data else frames

    def page(self, index: int) -> Stored:
        frame = self.frames[index]
        pixels: Bitmap | Iterator[Channels]
        maxval = self.maxval
        if index > 0 or (frame.width, frame.height) != (self.width, self.height):
            pixels, maxval = iter(self._animated(index)), 65535
        elif (self.colour_type, self.depth) == (GREY, 1) and b"tRNS" not in self.bodies:
            paper = (1 << self.width) - 1
            pixels = Bitmap(self.width, [pack_row(bytes(r)) ^ paper for r in self._samples(frame)])
        else:
            pixels = self._rows(frame)
        return described(Stored(pixels, maxval), _metadata(self.chunks))

    def _samples(self, frame: _Frame) -> Iterator[Sequence[int]]:
        """The stored rows, if the data holds them all."""
        data, needed = b"".join(frame.data), 0
        for x, y, across, down in _PASSES[self.interlace]:
            width, height = len(range(x, frame.width, across)), len(range(y, frame.height, down))
            needed += height * (1 + (width * self.channels * self.depth + 7) // 8) if width else 0
        require(_inflates_to(data, needed), _CORRUPT)
        size = frame.width, frame.height
        return pillow.png_rows(data, size, self.channels, self.depth, self.interlace)

    def _rows(self, frame: _Frame) -> Iterator[Channels]:
        """The rows with the palette looked up, and with the tRNS chunk turned into alpha."""
        transparency = bytes(self.bodies.get(b"tRNS", b""))
        if self.colour_type == PALETTE:
            palette = bytes(self.bodies.get(b"PLTE", b""))
            tables = [*by_channel(palette, 3), transparency.ljust(256, b"\xff")]
            known = bytes(range(min(256, len(palette) // 3)))
            for row in self._samples(frame):
                require(not bytes(row).translate(None, known), _CORRUPT)
                yield [looked_up(row, table) for table in tables]
            return
        has_key = self.channels in (1, 3) and len(transparency) >= 2 * self.channels
        key = struct.unpack_from(f">{self.channels}H", transparency) if has_key else ()
        key = tuple(sample & self.maxval for sample in key)
        for row in self._samples(frame):
            channels = by_channel(row, self.channels)
            alpha = [[0 if each == key else self.maxval for each in zip(*channels)]] if key else []
            yield [*channels, *alpha]

    def _animated(self, index: int) -> _Canvas:
        """What shows on white paper at this frame. Read in order, each frame is drawn only once."""
        require(
            self.width * self.height <= _MOST_ANIMATED_PIXELS,
            "the animation has over 2^26 pixels in a frame; save each page as a PNG of its own",
        )
        if not 0 < self.drawn <= index:
            paper = [array("H", [65535]) * self.width] * (1 if self.colour_type in (GREY, 4) else 3)
            self.drawn, self.canvas = 0, [paper] * self.height
        for frame in self.frames[self.drawn : index + 1]:
            shown = self._painted(frame, self._rows(frame), frame.blends)
            if frame.disposal == _DISPOSE_TO_CLEAR:
                white = [[self.maxval] * frame.width]
                self.canvas = self._painted(frame, [white] * frame.height, blends=False)
            elif frame.disposal != _DISPOSE_TO_PREVIOUS:
                self.canvas = shown
            self.drawn += 1
        return shown

    def _painted(self, frame: _Frame, rows: Iterable[Channels], blends: bool) -> _Canvas:
        """The canvas with these rows in the frame's place: over what is there, or over white."""
        canvas, maxval = self.canvas.copy(), self.maxval
        span, levels = slice(frame.left, frame.left + frame.width), stretched(maxval, 65535)
        for y, row in enumerate(rows, frame.top):
            alpha = row[-1] if len(row) % 2 == 0 else []
            canvas[y] = [line[:] for line in canvas[y]]
            for line, values in zip(canvas[y], row[:3] if len(row) > 2 else [row[0]] * 3):
                drawn = looked_up(values, levels)
                if alpha.count(maxval) < len(alpha):
                    below = line[span] if blends else repeat(65535)
                    drawn = [
                        (value * a + under * (maxval - a) + maxval // 2) // maxval
                        for value, a, under in zip(drawn, alpha, below)
                    ]
                line[span] = array("H", drawn)
        return canvas


def _chunks(data: bytes) -> _Chunks:
    """Each chunk's name and body, up to IEND. Their checksums must be right."""
    chunks, view, start = _Chunks(), memoryview(data), len(SIGNATURE)
    while (name := data[start + 4 : start + 8]) != b"IEND":
        end = start + 8 + int.from_bytes(data[start : start + 4])
        require(zlib.crc32(view[start + 4 : end]).to_bytes(4) == data[end : end + 4], _CORRUPT)
        chunks.append((name, view[start + 8 : end]))
        start = end + 4
    return chunks


def _inflates_to(data: bytes, size: int) -> bool:
    """Whether compressed data holds at least so many bytes. They are not kept."""
    with suppress(zlib.error):
        return sum(map(len, inflated_parts(data, size))) >= size
    return False


def _metadata(chunks: _Chunks) -> Info:
    """The resolution, EXIF, XMP and colour profile. A faulty chunk is passed over."""
    info: Info = {}
    for name, view in chunks:
        with suppress(struct.error, zlib.error, ValueError, IndexError):
            if name == b"pHYs":
                across, down, unit = struct.unpack_from(">2IB", view)
                info |= {"dpi": (across * METRE, down * METRE)} if unit == 1 else {}
                info |= {"aspect": (across, down)} if unit == 0 else {}
            elif name == b"eXIf":
                info["exif"] = bytes(view)
            elif name == b"iCCP" and "icc_profile" not in info:
                info["icc_profile"] = _inflated(bytes(view).partition(b"\0")[2][1:])
            elif name in (b"tEXt", b"zTXt", b"iTXt"):
                keyword, _, rest = bytes(view).partition(b"\0")
                key = _TEXTS.get(keyword)
                if key and key not in info:
                    text = _text(name, rest)
                    info[key] = text.decode() if key == EXIF_AS_TEXT else text
    return info


def _text(name: bytes, rest: bytes) -> bytes:
    """A text chunk's text, from what follows its keyword."""
    if name == b"iTXt":
        _language, _translated_keyword, text = rest[2:].split(b"\0", 2)
        return _inflated(text) if rest[0] else text
    return _inflated(rest[1:]) if name == b"zTXt" else rest


def _inflated(data: bytes) -> bytes:
    return zlib.decompressobj().decompress(data, _MOST_METADATA)
