"""What a JPEG file's markers tell, and Pillow does not."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from reference.errors import require

_SCAN, _END, _LINE_COUNT, _RESTART_INTERVAL = 0xDA, 0xD9, 0xDC, 0xDD
_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_PROGRESSIVE = 0xC2
_HUFFMAN_FRAMES, _ARITHMETIC_FRAMES = (0xC0, 0xC1, _PROGRESSIVE), (0xC9, 0xCA)
_APPLICATIONS = range(0xE0, 0xF0)
_JFIF, _ADOBE = (0xE0, b"JFIF\0"), (0xEE, b"Adobe")
_USEFUL = re.compile(rb"JFIF\0.{9}|Adobe.{7}|http://ns\.adobe\.com/xap/", re.DOTALL)
"""These give the resolution, the colour space and, at times, the orientation."""
_MARKER = re.compile(rb"\xff[^\x00\x01\xd0-\xd8\xff]")  # Those left out have no segment.
LONGEST_SIDE = 65500
"""libjpeg's limit."""
NOISE = bytes(range(37, 255, 7)) * 4
_FILLER = NOISE + b"".join(bytes([0xFF, restart]) + NOISE for restart in range(0xD0, 0xD8))


class JpegFile(NamedTuple):
    """A JPEG file's bytes, and what another format needs to know to embed them.

    `width` and `height` are as stored, before `orientation`, which is EXIF's number from 1 to 8.
    `components` is 1 for grey, 3 for colour and 4 for CMYK. With `inverted`, CMYK is stored in
    Adobe's way, where 0 is full ink. `profile` is the ICC profile, or empty. With
    `is_rgb`, three components are RGB, and not the usual YCbCr.
    """

    data: bytes
    width: int
    height: int
    components: int
    inverted: bool
    orientation: int
    profile: bytes
    is_rgb: bool


def embeddable(data: bytes, orientation: int, profile: bytes) -> JpegFile | None:
    """Describe a sound JPEG file, unless it is of a kind that not every PDF viewer decodes.

    Its bytes stay as they are, except that a late height is copied into the header.
    """
    data = with_height(data)
    (marker, frame), (width, height) = _frame(data), size(data)
    if marker not in _HUFFMAN_FRAMES or height == 0:
        return None
    components, adobe = data[frame + 9], _bodies(data, *_ADOBE)
    is_rgb = adobe[-1][6:7] == b"\0" if adobe else data[frame + 10 : frame + 19 : 3] == b"RGB"
    is_rgb &= components == 3
    if is_rgb and _bodies(data, *_JFIF):  # That means YCbCr, and viewers differ on which counts.
        return None
    inverted = components == 4 and bool(adobe)
    return JpegFile(data, width, height, components, inverted, orientation, profile, is_rgb)


def joined(tables: bytes, strips: list[bytes], rows: int, height: int, ycbcr: bool) -> bytes | None:
    """One JPEG file from TIFF's strips of so many rows, without recoding. None if that cannot be.

    A strip starts afresh, just as the data after a restart marker does. So strips of one scan each,
    with the same tables, become the restart intervals of a single scan.
    """
    heads, scans = zip(*(_split(strip, height) for strip in strips))
    head, _ = _split(tables, height)
    adobe = b"\xff\xee\0\x0eAdobe\0\x64\0\0\0\0" + bytes([ycbcr])
    if len(strips) > 1:
        marker, frame = _frame(first := strips[0])
        sampling = first[frame + 11 : frame + 10 + 3 * first[frame + 9] : 3]
        across, down = (8 * max(n) for n in zip(*(divmod(both, 16) for both in sampling)))
        across, down = (across, down) if len(sampling) > 1 else (8, 8)
        blocks = -(-size(first)[0] // across) * (rows // down)
        markers = [marker for marker, _, _ in _segments(first)]
        is_plain = marker != _PROGRESSIVE and _RESTART_INTERVAL not in markers
        is_alike = len(set(heads)) == 1 == markers.count(_SCAN)
        is_whole = rows % down == 0 and all(size(strip)[1] == rows for strip in strips[:-1])
        if not (is_plain and is_alike and is_whole and blocks < 2**16):
            return None
        head += bytes([0xFF, _RESTART_INTERVAL, 0, 4]) + blocks.to_bytes(2)
    body = b"".join(bytes([0xFF, 0xD0 + n % 8]) + scan for n, scan in enumerate(scans[1:]))
    return b"".join([b"\xff\xd8", adobe, head, heads[0], scans[0], body, b"\xff\xd9"])


def _split(data: bytes, height: int) -> tuple[bytes, bytes]:
    """A file's header with this height and no metadata, and what follows up to its end marker."""
    head, segments = b"", list(_segments(data))
    for marker, at, end in segments:
        if marker in _FRAMES:
            head += data[at : at + 5] + height.to_bytes(2) + data[at + 7 : end]
        elif marker not in (*_APPLICATIONS, _END):
            head += data[at:end]
        if marker == _SCAN:
            return head, data[end : segments[-1][1] if segments[-1][0] == _END else None]
    return head, b""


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
        data[at + 4 + len(name) : end]
        for found, at, end in _segments(data)
        if found == marker and data.startswith(name, at + 4)
    ]


def _segments(data: bytes) -> Iterator[tuple[int, int, int]]:
    """Each marker, and where its segment starts and ends, up to the end of the image."""
    end = 0
    while found := _MARKER.search(data, end):
        end = found.end() + int.from_bytes(data[found.end() : found.end() + 2])
        yield found[0][1], found.start(), end
        if found[0][1] == _END:
            return


def _frame(data: bytes) -> tuple[int, int]:
    return next(((marker, at) for marker, at, _ in _segments(data) if marker in _FRAMES), (0, 0))


def without_metadata(data: bytes) -> tuple[bytes, bytes]:
    """Split a file into what Pillow needs to decode it, and its EXIF. Other metadata is dropped."""
    kept, exif, position = [], b"", 0
    for marker, at, end in _segments(data):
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
        for marker, at, _ in _segments(data):
            if marker == _LINE_COUNT:
                return data[: frame + 5] + data[at + 4 : at + 6] + data[frame + 7 :]
    return data


def with_filler(data: bytes) -> bytes:
    """The file with noise after each scan's data. A decoder reads it only if the data is short.

    Arithmetic coding gets none, since its decoder reads on past the end by design.
    """
    if _frame(data)[0] not in _HUFFMAN_FRAMES:
        return data
    starts = [*((marker, at) for marker, at, _ in _segments(data)), (_END, len(data))]
    ends = [end for (marker, _), (_, end) in pairwise(starts) if marker == _SCAN]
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
