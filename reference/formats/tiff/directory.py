"""The directories of a TIFF or BigTIFF file: one list of tags for each image. EXIF is one too."""

import io
import struct
from collections.abc import Mapping, Sequence
from contextlib import suppress
from enum import IntEnum
from itertools import accumulate
from typing import Any, BinaryIO

from reference.errors import InputError, require
from reference.formats.geometry import CENTIMETRE, INCH, ORIENTATIONS, resolution

CORRUPT = "the TIFF file is corrupt or cut short; get a sound copy"

# The struct code of each type of value. Types 5 and 10 are fractions, of two such numbers.
_TYPES = dict(zip([*range(1, 14), 16, 17, 18], "BcHIIbBhiifdIQqQ"))
_TEXT, _FRACTIONS = 2, (5, 10)


class Tag(IntEnum):
    """The numbers of the TIFF tags that are read here."""

    SUBFILE_TYPE = 254
    OLD_SUBFILE_TYPE = 255
    WIDTH = 256
    HEIGHT = 257
    BITS = 258
    COMPRESSION = 259
    PHOTOMETRIC = 262
    FILL_ORDER = 266
    STRIP_OFFSETS = 273
    ORIENTATION = 274
    SAMPLES = 277
    ROWS_PER_STRIP = 278
    STRIP_SIZES = 279
    X_RESOLUTION = 282
    Y_RESOLUTION = 283
    PLANAR = 284
    GROUP_3_OPTIONS = 292
    GROUP_4_OPTIONS = 293
    RESOLUTION_UNIT = 296
    PREDICTOR = 317
    COLOUR_MAP = 320
    TILE_WIDTH = 322
    TILE_HEIGHT = 323
    TILE_OFFSETS = 324
    TILE_SIZES = 325
    SUBDIRECTORIES = 330
    INK_SET = 332
    EXTRA_SAMPLES = 338
    SAMPLE_FORMAT = 339
    JPEG_TABLES = 347
    SUBSAMPLING = 530
    ICC_PROFILE = 34675


def looks_like_tiff(data: bytes) -> bool:
    """Whether a file that starts with these bytes is a TIFF or a BigTIFF.

    The last two signatures are the wrong way round, but some programs write them so.
    """
    return data.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+", b"II\0*", b"MM*\0"))


class Directory:
    """One image's tags. A value is fetched when it is needed, so a faulty one spoils no other."""

    def __init__(self, file: BinaryIO, offset: int | None = None) -> None:
        """The directory at `offset`, or else the file's first."""
        self.file, self.file_size = file, file.seek(0, io.SEEK_END)
        signature = self.read(0, 4)
        require(looks_like_tiff(signature), CORRUPT)
        self.order = "<" if signature.startswith(b"II") else ">"
        self.word, counter, size = ("Q", "Q", 8) if b"+" in signature else ("I", "H", 4)
        self.offset: int = self._unpack(size, self.word)[0] if offset is None else offset
        start = self.offset + struct.calcsize(counter)
        length = self._unpack(self.offset, counter)[0] * (4 + 2 * size)
        entries = struct.iter_unpack(f"{self.order}HH{self.word}{size}s", self.read(start, length))
        self.entries = {tag: entry for tag, *entry in entries}
        at_the_end = start + length == self.file_size
        self.next: int = 0 if at_the_end else self._unpack(start + length, self.word)[0]

    def __contains__(self, tag: int) -> bool:
        return tag in self.entries

    def read(self, offset: int, size: int) -> bytes:
        """These bytes of the file. It is refused if it ends before them."""
        require(offset + size <= self.file_size, CORRUPT)
        self.file.seek(offset)
        return self.file.read(size)

    def field(self, tag: int) -> bytes:
        """A tag's bytes, or none if it is missing. A few fit in the entry; more lie elsewhere."""
        kind, count, field = self.entries.get(tag, (1, 0, b""))
        require(kind in _TYPES, CORRUPT)
        size = count * struct.calcsize(_TYPES[kind]) * (2 if kind in _FRACTIONS else 1)
        if size <= len(field):
            return bytes(field[:size])
        return self.read(struct.unpack(self.order + self.word, field)[0], size)

    def values(self, tag: int) -> list[float]:
        """A tag's numbers, or none if it is missing."""
        if not (field := self.field(tag)):
            return []
        kind = self.entries[tag][0]
        require(kind != _TEXT, CORRUPT)
        values = [value for (value,) in struct.iter_unpack(self.order + _TYPES[kind], field)]
        if kind in _FRACTIONS:
            return [top / bottom if bottom else 0 for top, bottom in zip(values[::2], values[1::2])]
        return values

    def numbers(self, tag: int) -> list[int]:
        """The values of a tag that counts something."""
        values = self.values(tag)
        require(all(value >= 0 and value % 1 == 0 for value in values), CORRUPT)
        return [int(value) for value in values]

    def number(self, tag: int, default: int = 0) -> int:
        """The first value of a tag that counts something."""
        return (self.numbers(tag) or [default])[0]

    def hint(self, tag: int, default: float = 0) -> float:
        """The value of a tag that the pixels can do without: a faulty one counts as missing."""
        with suppress(InputError, IndexError):
            return self.values(tag)[0]
        return default

    def dpi(self) -> tuple[float, float] | None:
        """The image's resolution, if it is stated."""
        across = self.hint(Tag.X_RESOLUTION)
        unit = {2.0: INCH, 3.0: CENTIMETRE}.get(self.hint(Tag.RESOLUTION_UNIT, default=2))
        return resolution(across, self.hint(Tag.Y_RESOLUTION, default=across), unit)

    def orientation(self) -> int:
        """The image's orientation from 1 to 8, or 0 if none is stated."""
        stated = self.hint(Tag.ORIENTATION)
        return int(stated) if stated in ORIENTATIONS else 0

    def profile(self) -> bytes:
        """The ICC profile. A faulty one counts as missing."""
        with suppress(InputError):
            return self.field(Tag.ICC_PROFILE)
        return b""

    def _unpack(self, offset: int, code: str) -> tuple[Any, ...]:
        return struct.unpack(self.order + code, self.read(offset, struct.calcsize(code)))


def read_directories(file: BinaryIO) -> list[Directory]:
    """All of a file's directories. Each names the next, and a chain that loops is cut there."""
    directory = Directory(file)
    found = {directory.offset: directory}
    while directory.next and directory.next not in found:
        directory = Directory(file, directory.next)
        require(Tag.WIDTH in directory, CORRUPT)
        found[directory.offset] = directory
    return list(found.values())


def tiff_file(tags: Mapping[int, Sequence[float]], chunks: list[bytes], first: bytes) -> bytes:
    """A file of one image with these strips or tiles. `first` goes before them, at byte 8."""
    sizes = [len(chunk) for chunk in chunks]
    *offsets, end = accumulate(sizes, initial=8 + len(first))
    if Tag.TILE_WIDTH in tags:
        tags = {**tags, Tag.TILE_OFFSETS: offsets, Tag.TILE_SIZES: sizes}
    else:
        tags = {**tags, Tag.STRIP_OFFSETS: offsets, Tag.STRIP_SIZES: sizes}
    require(end < 2**31, "the TIFF page takes over 2 GB; split it")
    entries, values = b"", b""
    for tag, numbers in sorted(tags.items()):
        whole = all(isinstance(number, int) and 0 <= number < 2**32 for number in numbers)
        kind = 7 if isinstance(numbers, bytes) else 4 if whole else 12  # Bytes, integers or floats.
        field = struct.pack(f"<{len(numbers)}{_TYPES[kind]}", *numbers)
        if len(field) > 4:
            field, values = struct.pack("<I", end + len(values)), values + field
        entries += struct.pack("<HHI4s", tag, kind, len(numbers), field)
    header = b"II*\0" + struct.pack("<I", end + len(values))
    directory = struct.pack("<H", len(tags)) + entries + bytes(4)
    return b"".join([header, first, *chunks, values, directory])
