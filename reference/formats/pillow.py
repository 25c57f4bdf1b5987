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
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from reference.errors import InputError, require
from reference.formats.page import Page, grey_row, packed_rows, page_index, simplest, unpacked_rows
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
_ORIENTATION, _BITS_PER_SAMPLE, _PHOTOMETRIC, _X_RESOLUTION, _SAMPLE_FORMAT = (
    274,
    258,
    262,
    282,
    339,
)


def sniff(data: bytes) -> str | None:
    """The name of the format, if it is one of Pillow's four."""
    return next((kind for kind, starts in _SIGNATURES.items() if data.startswith(starts)), None)


def require_pillow(kind: str) -> None:
    require(
        find_spec("PIL") is not None,
        f"{kind} needs the extra `images`; run `pip install pillow`, or use Netpbm",
    )


def read_with_pillow(data: bytes, kind: str, page: int | None) -> Page:
    require_pillow(kind)
    from PIL import ImageOps

    with _strictly(kind):
        picture = _open(data, kind)
        # The further frames of a JPEG are a camera's previews and depth maps, not pages.
        picture.seek(page_index(page, 1 if kind == "JPEG" else getattr(picture, "n_frames", 1)))
        check_size(*picture.size)
        if kind == "PNG":
            _open(data, kind).verify()
        dpi, tags = _resolution(picture), dict(getattr(picture, "tag_v2", {}))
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


@contextmanager
def _strictly(kind: str) -> Iterator[None]:
    """Turn every sign of damage into one refusal.

    Pillow raises exceptions of many types. libtiff only prints to standard error, and goes on with
    made-up rows, so that stream is listened to as well.
    """
    import tempfile

    refusal = f"the {kind} file is corrupt, cut short or of a rare kind; get a sound copy"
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
