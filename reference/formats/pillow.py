"""PNG, TIFF, JPEG and BMP in, and TIFF out, through Pillow: the extra `images`.

Pillow only decodes. Its samples become grey levels by the same rule as Netpbm's.
"""

from __future__ import annotations

import io
import os
import struct
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from reference.errors import InputError, require
from reference.formats.page import Page, Pages, grey_row, packed_rows, simplest, unpacked_rows
from reference.formats.png import SIGNATURE
from reference.image import Bitmap, Image, check_size

if TYPE_CHECKING:
    from PIL.Image import Image as Picture

_SIGNATURES = {
    "PNG": (SIGNATURE,),
    "TIFF": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    "JPEG": (b"\xff\xd8\xff",),
    "BMP": (b"BM",),
}
_SUBFILE_TYPE, _BITS_PER_SAMPLE, _COMPRESSION, _PHOTOMETRIC = 254, 258, 259, 262
_STRIP_OFFSETS, _ORIENTATION, _STRIP_SIZES, _X_RESOLUTION = 273, 274, 279, 282
_PLANAR, _SAMPLE_FORMAT = 284, 339


def sniff(data: bytes) -> str | None:
    """The name of the format, if it is one of Pillow's four."""
    return next((kind for kind, starts in _SIGNATURES.items() if data.startswith(starts)), None)


def require_pillow(kind: str) -> None:
    require(
        find_spec("PIL") is not None,
        f"{kind} needs the extra `images`; run `pip install pillow`, or use Netpbm",
    )


def find_pages(data: bytes, kind: str) -> Pages:
    require_pillow(kind)
    with _strictly(kind):
        return [partial(_read, data, kind, frame) for frame in _page_frames(_open(data, kind))]


def _read(data: bytes, kind: str, frame: int) -> Page:
    from PIL import ImageOps

    with _strictly(kind):
        picture = _open(data, kind)
        picture.seek(frame)
        check_size(*picture.size)
        if kind == "PNG":
            _open(data, kind).verify()
        dpi, tags = _resolution(picture), dict(getattr(picture, "tag_v2", {}))
        _check_tiff(data, tags)
        if kind == "PNG" and data[24] == 16 and data[25] != 0:
            _keep_high_bytes_of_colour_key(picture)
        elif kind == "PNG" and picture.mode == "L":
            _scale_grey_key(picture, depth=data[24])
        ImageOps.exif_transpose(picture, in_place=True)
        return Page(_to_image(picture, tags), dpi)


def write_tiff(page: Page) -> bytes:
    """Group 4 for a bitmap, LZW for a graymap."""
    require_pillow("TIFF")
    from PIL.Image import frombytes

    image, file = page.image, io.BytesIO()
    size = image.width, image.height
    if isinstance(image, Bitmap):
        picture = frombytes("1", size, b"".join(packed_rows(image.rows, image.width)), "raw", "1;I")
    else:
        picture = frombytes("L", size, b"".join(image.rows))
    compression = "group4" if picture.mode == "1" else "tiff_lzw"
    picture.save(file, "TIFF", compression=compression, **({"dpi": page.dpi} if page.dpi else {}))
    return file.getvalue()


def _open(data: bytes, kind: str) -> Picture:
    import PIL.Image

    limit, PIL.Image.MAX_IMAGE_PIXELS = PIL.Image.MAX_IMAGE_PIXELS, None  # check_size is ours.
    try:
        return PIL.Image.open(io.BytesIO(data), formats=[kind])
    finally:
        PIL.Image.MAX_IMAGE_PIXELS = limit


def _page_frames(picture: Picture) -> list[int]:
    """The frames that are pages: not a TIFF's thumbnails, nor a camera's previews in a JPEG."""
    frames = []
    for frame in range(1 if picture.format == "MPO" else getattr(picture, "n_frames", 1)):
        if picture.format == "TIFF":
            picture.seek(frame)
        if not getattr(picture, "tag_v2", {}).get(_SUBFILE_TYPE, 0) & 1:
            frames.append(frame)
    return frames or [0]


def _check_tiff(data: bytes, tags: dict[int, Any]) -> None:
    """Refuse two kinds of file that Pillow reads wrongly, without a word."""
    uncompressed, group_4 = (tags.get(_COMPRESSION, 1) == code for code in (1, 4))
    require(
        not (uncompressed and tags.get(_PLANAR) == 2 and tags[_BITS_PER_SAMPLE][1:2] == (16,)),
        "16-bit colour in separate planes is not read; convert it with `tiffcp -c lzw IN OUT`",
    )
    for start, size in zip(tags.get(_STRIP_OFFSETS, ()), tags.get(_STRIP_SIZES, ())):
        has_gap = group_4 and bytes(4) in data[start : start + size].rstrip(b"\0")
        require(not has_gap, "the TIFF file is corrupt (zeros in Group 4 data); get a sound copy")


@contextmanager
def _strictly(kind: str) -> Iterator[None]:
    """Turn every sign of damage into one refusal.

    Pillow raises exceptions of many types. libtiff only prints to standard error, and goes on with
    made-up rows, so that stream is listened to as well.
    """
    import tempfile

    refusal = f"the {kind} file is corrupt, cut short or unusual; get a sound copy, or convert it"
    sys.stderr.flush()
    with tempfile.TemporaryFile() as complaints, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        standard_error = os.dup(2)
        os.dup2(complaints.fileno(), 2)
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise InputError(refusal) from error
        finally:
            os.dup2(standard_error, 2)
            os.close(standard_error)
        complaints.seek(0)
        require(b"Decode" not in complaints.read(), refusal)


def _resolution(picture: Picture) -> tuple[float, float] | None:
    """Pillow makes up a resolution for a TIFF or a JPEG that states none; that one is dropped."""
    exif = picture.getexif() if picture.format != "PNG" else {}
    stated = picture.format in ("PNG", "BMP") or picture.info.get("jfif_unit") in (1, 2)
    if "dpi" not in picture.info or not (stated or _X_RESOLUTION in exif):
        return None
    across, down = map(float, picture.info["dpi"])
    if not (0 < across < 1e7 and 0 < down < 1e7):
        return None
    # PNG and BMP count whole dots per metre, which turns 300 dpi into 299.9994.
    across, down = (round(d) if abs(d - round(d)) < 0.013 < d else d for d in (across, down))
    turned = picture.getexif().get(_ORIENTATION, 1) in (5, 6, 7, 8)
    return (down, across) if turned else (across, down)


def _keep_high_bytes_of_colour_key(picture: Picture) -> None:
    """Pillow keeps the high byte of a 16-bit colour sample, but not of the transparent one."""
    if key := picture.info.get("transparency"):
        picture.info["transparency"] = tuple(sample >> 8 for sample in key)


def _scale_grey_key(picture: Picture, depth: int) -> None:
    """Pillow scales 2-bit and 4-bit samples to 255, but not the transparent one."""
    if "transparency" in picture.info and picture.info["transparency"] < 2**depth:
        picture.info["transparency"] *= 255 // (2**depth - 1)


def _to_image(picture: Picture, tiff_tags: dict[int, Any]) -> Image:
    if picture.mode.startswith("I;16") or (picture.mode == "I" and not tiff_tags):
        return simplest(_deep_grey_rows(picture, tiff_tags))
    require(
        picture.mode not in ("I", "F") and set(tiff_tags.get(_SAMPLE_FORMAT, [1])) == {1},
        "signed, 32-bit and floating-point samples have no set white; save it with 8 or 16 bits",
    )
    if picture.mode == "1" and not picture.has_transparency_data:
        return Bitmap(picture.width, unpacked_rows(picture.tobytes("raw", "1;I"), picture.width))
    mode = "RGBA" if picture.has_transparency_data else "L" if picture.mode == "L" else "RGB"
    return simplest(grey_row(row, len(mode), 255) for row in _rows(picture, mode))


def _deep_grey_rows(picture: Picture, tiff_tags: dict[int, Any]) -> Iterator[bytes]:
    maxval = 2 ** tiff_tags.get(_BITS_PER_SAMPLE, [16])[0] - 1
    key = picture.info.get("transparency")
    for row in _rows(picture, "I"):
        samples: Sequence[int] = struct.unpack(f"={picture.width}i", row)
        if tiff_tags.get(_PHOTOMETRIC) == 0:  # White is zero, and Pillow leaves deep samples so.
            samples = [maxval - sample for sample in samples]
        yield grey_row([maxval if sample == key else sample for sample in samples], 1, maxval)


def _rows(picture: Picture, mode: str) -> Iterator[bytes]:
    """Converted a row at a time, so that a large page is in memory only once."""
    for y in range(picture.height):
        yield picture.crop((0, y, picture.width, y + 1)).convert(mode).tobytes()
