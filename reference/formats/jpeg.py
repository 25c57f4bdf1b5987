"""What a JPEG file's markers tell, and Pillow does not."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from reference.errors import require

_SCAN, _END, _LINE_COUNT = 0xDA, 0xD9, 0xDC
_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_HUFFMAN_FRAMES, _ARITHMETIC_FRAMES = (0xC0, 0xC1, 0xC2), (0xC9, 0xCA)
_APPLICATIONS = range(0xE0, 0xF0)
_USEFUL = re.compile(rb"JFIF\0.{9}|Adobe.{7}|http://ns\.adobe\.com/xap/", re.DOTALL)
"""These give the resolution, the colour space and, at times, the orientation."""
_MARKER = re.compile(rb"\xff[^\x00\x01\xd0-\xd8\xff]")  # Those left out have no segment.
NOISE = bytes(range(37, 255, 7)) * 4
_FILLER = NOISE + b"".join(bytes([0xFF, restart]) + NOISE for restart in range(0xD0, 0xD8))


class JpegFile(NamedTuple):
    """A JPEG file's untouched bytes, and what another format needs to know to embed them.

    `width` and `height` are as stored, before `orientation`, which is EXIF's number from 1 to 8.
    `components` is 1 for grey, 3 for colour and 4 for CMYK. With `inverted`, CMYK is stored in
    Adobe's way, where 0 is full ink. `profile` is the ICC profile, or empty.
    """

    data: bytes
    width: int
    height: int
    components: int
    inverted: bool
    orientation: int
    profile: bytes


def embeddable(data: bytes, orientation: int) -> JpegFile | None:
    """Describe a sound JPEG file, unless it is of a kind that not every PDF viewer decodes."""
    marker, frame = _frame(data)
    width, height = size(data)
    if marker not in _HUFFMAN_FRAMES or height == 0:
        return None
    components = data[frame + 9]
    inverted = components == 4 and bool(_bodies(data, 0xEE, b"Adobe"))
    return JpegFile(data, width, height, components, inverted, orientation, profile(data))


def size(data: bytes) -> tuple[int, int]:
    """The width and height that the frame's header states, or zeros if there is none."""
    marker, frame = _frame(data)
    height, width = (int.from_bytes(data[at : at + 2]) for at in (frame + 5, frame + 7))
    return (width, height) if marker else (0, 0)


def profile(data: bytes) -> bytes:
    """The file's ICC profile. It comes in numbered parts, and counts only if all are there."""
    parts = sorted(_bodies(data, 0xE2, b"ICC_PROFILE\0"))
    whole = all(list(part[:2]) == [number, len(parts)] for number, part in enumerate(parts, 1))
    return b"".join(part[2:] for part in parts) if whole else b""


def _bodies(data: bytes, marker: int, name: bytes) -> list[bytes]:
    """What follows the name, in each segment that has this marker and starts with this name."""
    return [
        data[at + 4 + len(name) : at + 2 + int.from_bytes(data[at + 2 : at + 4])]
        for found, at in _segments(data)
        if found == marker and data.startswith(name, at + 4)
    ]


def _segments(data: bytes) -> Iterator[tuple[int, int]]:
    """Each marker and its place, up to the end of the image."""
    position = 0
    while found := _MARKER.search(data, position):
        yield found[0][1], found.start()
        if found[0][1] == _END:
            return
        position = found.end() + int.from_bytes(data[found.end() : found.end() + 2])


def _frame(data: bytes) -> tuple[int, int]:
    return next(((marker, at) for marker, at in _segments(data) if marker in _FRAMES), (0, 0))


def without_metadata(data: bytes) -> tuple[bytes, bytes]:
    """Split a file into what Pillow needs to decode it, and its EXIF. Other metadata is dropped."""
    kept, exif, position = [], b"", 0
    for marker, at in _segments(data):
        end = at + 2 + int.from_bytes(data[at + 2 : at + 4])
        if marker in _APPLICATIONS and not _USEFUL.match(body := data[at + 4 : end]):
            kept.append(data[position:at])
            position = end
            if not exif and body.startswith(b"Exif\0"):
                exif = body[6:]
    return b"".join([*kept, data[position:]]), exif


def with_height(data: bytes) -> bytes:
    """The file with its height in the header, if a sheet-fed scanner put it after the pixels."""
    _, frame = _frame(data)
    if data[frame + 5 : frame + 7] == b"\0\0":
        for marker, at in _segments(data):
            if marker == _LINE_COUNT:
                return data[: frame + 5] + data[at + 4 : at + 6] + data[frame + 7 :]
    return data


def with_filler(data: bytes) -> bytes:
    """The file with noise after each scan's data. A decoder reads it only if the data is short.

    Arithmetic coding gets none, since its decoder reads on past the end by design.
    """
    if _frame(data)[0] not in _HUFFMAN_FRAMES:
        return data
    segments = [*_segments(data), (_END, len(data))]
    ends = [end for (marker, _), (_, end) in pairwise(segments) if marker == _SCAN]
    return _FILLER.join(data[start:end] for start, end in pairwise([0, *ends, len(data)]))


def refuse_rare_kinds(data: bytes) -> None:
    """Refuse a file that libjpeg failed on, if a rare feature explains that, and name it."""
    marker, frame = _frame(data)
    remedy = "JPEG is not read; save it as PNG where it was made"
    if marker:
        require(
            marker in _HUFFMAN_FRAMES + _ARITHMETIC_FRAMES, f"lossless or hierarchical {remedy}"
        )
        require(data[frame + 4 : frame + 5] != bytes([12]), f"12-bit {remedy}")
