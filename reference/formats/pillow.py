"""PNG, JPEG and BMP in, and TIFF's compressions in and out, through Pillow: the extra `images`.

Pillow only decodes. Its samples become grey levels by the same rule as Netpbm's.
"""

from __future__ import annotations

import io
import os
import sys
import warnings
from array import array
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from reference.errors import InputError, require
from reference.formats import jpeg
from reference.formats.geometry import CENTIMETRE, INCH, ORIENTATIONS, resolution
from reference.formats.page import AspectRatio, Page, Pages, packed_rows, unpacked_rows
from reference.formats.png import SIGNATURE
from reference.formats.samples import Channels, Stored, by_channel
from reference.formats.tiff_directory import CORRUPT, Directory, Tag
from reference.image import Bitmap, check_size

if TYPE_CHECKING:
    from PIL.Image import Image as Picture
    from PIL.ImageFile import ImageFile

_SIGNATURES = {"PNG": SIGNATURE, "JPEG": b"\xff\xd8\xff", "BMP": b"BM"}
_SHORT_JPEG = "the JPEG data is cut short, and would be padded with grey; get a complete copy"
_MOST_METADATA = 1 << 28


def sniff(data: bytes) -> str | None:
    """The name of the format, if it is one of the three."""
    return next((kind for kind, start in _SIGNATURES.items() if data.startswith(start)), None)


def require_pillow(kind: str) -> None:
    require(
        find_spec("PIL") is not None,
        f"{kind} needs the extra `images`; run `pip install pillow`, or use Netpbm",
    )


def find_pages(data: bytes, kind: str) -> Pages:
    """Of these formats, only an animated PNG has several."""
    frames = 1
    if kind == "PNG":
        with _strictly(kind):
            frames = getattr(_open(data, kind), "n_frames", 1)
    return [partial(_read, data, kind, frame) for frame in range(frames)]


def _read(data: bytes, kind: str, frame: int) -> Stored:
    with _strictly(kind):
        if kind == "PNG":
            picture = _load_png(data, frame)
        else:
            picture = _load_jpeg(data) if kind == "JPEG" else _load_bmp(data)
        exif = _exif(picture)
        orientation, dpi = _orientation(picture, exif), _resolution(picture.info, exif)
        stored = _stored(picture)._replace(dpi=dpi, orientation=orientation)
    if kind == "JPEG":
        return stored._replace(profile=jpeg.profile(data), jpeg=jpeg.embeddable(data, orientation))
    return stored._replace(profile=picture.info.get("icc_profile") or b"")


def tiff_rows(mode: str, data: bytes, with_filler: bytes | None = None) -> Iterator[bytes]:
    """The rows of a plain TIFF file, with a byte for each sample. Filler must not change them."""
    with _strictly("TIFF"):
        expected = _open(with_filler, "TIFF").tobytes() if with_filler else None
        picture = _open(data, "TIFF")
        if (mode, picture.mode) == ("L", "RGB"):  # Pillow takes all old-style JPEG for colour.
            tile: Any = picture.tile[0]
            picture.tile = [tile._replace(args=("R", *tile.args[1:]))]
            return _rows(picture.getchannel("R"), mode)
        picture.load()
        require(expected is None or picture.tobytes() == expected, CORRUPT)
        if picture.mode == "LAB":  # Each conversion sets up its colour profiles anew.
            return _rows(picture.convert(mode), mode)
    return _rows(picture, mode)


def check_jpeg(data: bytes) -> None:
    """Refuse a JPEG stream inside another file if it ends early. Its decoder judges the rest."""
    short = False
    with suppress(InputError), _strictly("JPEG"):
        ended, _ = jpeg.without_metadata(data + b"\xff\xd9")
        short = _ends_early(ended, _open(ended, "JPEG"))
    require(not short, _SHORT_JPEG)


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
    stated: dict[str, Any] = {"dpi": page.dpi} if page.dpi else {}
    if isinstance(page.dpi, AspectRatio):
        stated = {"x_resolution": page.dpi[0], "y_resolution": page.dpi[1], "resolution_unit": 1}
    picture.save(file, "TIFF", compression=compression, **stated)
    return file.getvalue()


def _open(data: bytes, kind: str) -> ImageFile:
    import PIL.Image

    picture = PIL.Image.open(io.BytesIO(data), formats=[kind])
    if kind != "TIFF":  # That one is checked already, and its width here may count bytes.
        check_size(*picture.size)
    return picture


def _load_png(data: bytes, frame: int) -> Picture:
    _open(data, "PNG").verify()
    picture = _open(data, "PNG")
    picture.seek(frame)
    picture.load()
    depth, colour_type, key = data[24], data[25], picture.info.get("transparency")
    # Pillow brings samples to 8 bits, but not the one that stands for transparent.
    if key and depth == 16 and colour_type != 0:
        picture.info["transparency"] = tuple(sample >> 8 for sample in key)
    elif key and picture.mode == "L" and key < 2**depth:
        picture.info["transparency"] *= 255 // (2**depth - 1)
    return picture


def _load_jpeg(data: bytes) -> Picture:
    data, exif = jpeg.without_metadata(jpeg.with_height(data))
    try:
        picture = _open(data, "JPEG")
        picture.load()
    except OSError:
        jpeg.refuse_rare_kinds(data)
        raise
    require(not _ends_early(data, picture), _SHORT_JPEG)
    picture.info["exif"] = exif
    return picture


def _ends_early(data: bytes, picture: Picture) -> bool:
    """libjpeg's warning does not get through Pillow. But only then can filler change a pixel."""
    return picture.tobytes() != _open(jpeg.with_filler(data), "JPEG").tobytes()


def _load_bmp(data: bytes) -> Picture:
    from PIL.Image import Dither

    try:
        picture = _open(data, "BMP")
    except OSError as error:
        feature = str(error).removeprefix("Unsupported BMP ")
        remedy = "convert it with `convert IN OUT.png`"
        require(feature == str(error), f"BMP with this {feature} is not read; {remedy}")
        raise
    if picture.mode in ("1", "L"):
        # Pillow takes the depth from a palette of greys, whatever the header says. So black, the
        # first entry, gets one level of blue: no longer grey, but with the same luma.
        blue = 14 + int.from_bytes(data[14:18], "little")
        tinted = _open(data[:blue] + b"\1" + data[blue + 1 :], "BMP")
        tinted.load()
        return tinted.convert(picture.mode, dither=Dither.NONE)
    picture.load()
    return picture


@contextmanager
def _settings() -> Iterator[None]:
    """Our limits in place of Pillow's, and libtiff for uncompressed TIFF too."""
    from PIL import Image, PngImagePlugin, TiffImagePlugin

    ours = {
        (Image, "MAX_IMAGE_PIXELS"): None,
        (PngImagePlugin, "MAX_TEXT_CHUNK"): _MOST_METADATA,
        (PngImagePlugin, "MAX_TEXT_MEMORY"): _MOST_METADATA,
        (TiffImagePlugin, "READ_LIBTIFF"): True,
    }
    before = {setting: getattr(*setting) for setting in ours}
    try:
        for setting, value in ours.items():
            setattr(*setting, value)
        yield
    finally:
        for setting, value in before.items():
            setattr(*setting, value)


@contextmanager
def _strictly(kind: str) -> Iterator[None]:
    """Turn every sign of damage into one refusal.

    Pillow raises exceptions of many types. libtiff only prints to standard error, and goes on with
    made-up rows, so that stream is listened to as well.
    """
    import tempfile

    require_pillow(kind)
    refusal = f"the {kind} file is corrupt or cut short; get a sound copy"
    sys.stderr.flush()
    with tempfile.TemporaryFile() as complaints, _settings(), warnings.catch_warnings():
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


def _exif(picture: Picture) -> Directory | None:
    """Read as a TIFF directory, since Pillow gives up at the first faulty tag."""
    data = picture.info.get("exif")
    with suppress(InputError):
        if isinstance(data, bytes):
            return Directory(io.BytesIO(data.removeprefix(b"Exif\0\0")))
    return None


def _orientation(picture: Picture, exif: Directory | None) -> int:
    """Where EXIF has none, Pillow also looks in XMP and in a PNG's text."""
    if exif and exif.orientation():
        return exif.orientation()
    with suppress(Exception):
        if (stated := picture.getexif().get(Tag.ORIENTATION)) in ORIENTATIONS:
            return int(stated)
    return 1


def _resolution(info: dict[Any, Any], exif: Directory | None) -> tuple[float, float] | None:
    """The format's own field comes before EXIF, and a resolution before a mere ratio."""
    if "jfif_density" in info:
        across, down = info["jfif_density"]
        own = resolution(across, down, {1: INCH, 2: CENTIMETRE}.get(info["jfif_unit"]))
    elif "aspect" in info:
        across, down = info["aspect"]
        own = resolution(across, down, None)
    else:
        across, down = info.get("dpi", (0, 0))
        own = resolution(across, down, INCH)
    stated = [dpi for dpi in (own, exif.dpi() if exif else None) if dpi]
    return min(stated, key=lambda dpi: isinstance(dpi, AspectRatio), default=None)


def _stored(picture: Picture) -> Stored:
    if picture.mode.startswith("I"):
        return Stored(_deep_grey_rows(picture), 65535)
    if picture.mode == "1" and not picture.has_transparency_data:
        rows = unpacked_rows(picture.tobytes("raw", "1;I"), picture.width)
        return Stored(Bitmap(picture.width, rows))
    mode = "RGBA" if picture.has_transparency_data else "L" if picture.mode == "L" else "RGB"
    return Stored(by_channel(row, len(mode)) for row in _rows(picture, mode))


def _deep_grey_rows(picture: Picture) -> Iterator[Channels]:
    key = picture.info.get("transparency")
    for row in _rows(picture, "I"):
        yield [[65535 if sample == key else sample for sample in array("i", row)]]


def _rows(picture: Picture, mode: str) -> Iterator[bytes]:
    """Converted a row at a time, so that a large page is in memory only once."""
    for y in range(picture.height):
        yield picture.crop((0, y, picture.width, y + 1)).convert(mode).tobytes()
