"""All that is asked of Pillow, the extra `images`: JPEG, BMP, and PNG's and TIFF's compressions.

Pillow only decodes. Its samples become grey levels by the same rule as Netpbm's.

`Image.open`, `load` and `crop` obey settings that are global to the program, such as
MAX_IMAGE_PIXELS and LOAD_TRUNCATED_IMAGES, and they issue warnings. So a file's header is read by
the class for its format, and its pixels by `frombytes`, which do neither.
"""

from __future__ import annotations

import io
import struct
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from reference.errors import InputError, require
from reference.formats import jpeg
from reference.formats.extras import require_pillow, version_of
from reference.formats.geometry import woven
from reference.formats.metadata import described
from reference.formats.page import AspectRatio, Page, packed_rows, unpacked_rows
from reference.formats.samples import TO_RGB, Channels, Stored, by_channel
from reference.formats.tiff.directory import CORRUPT
from reference.image import Bitmap, check_size

if TYPE_CHECKING:
    from PIL.Image import Image as Picture

_SHORT_JPEG = "the JPEG data is cut short, and would be padded with grey; get a complete copy"
_RLE_4 = 2
_PNG_MODES = {
    **{(1, depth): ("P", f"P;{depth}") for depth in (1, 2, 4)},
    (1, 8): ("L", "L"),
    (2, 8): ("LA", "LA"),
    (3, 8): ("RGB", "RGB"),
    (4, 8): ("RGBA", "RGBA"),
    (1, 16): ("LA", "LA"),
    (2, 16): ("RGBA", "RGBA"),
    (3, 16): ("RGB", "RGB;16B", "RGB;16L"),
    (4, 16): ("RGBA", "RGBA;16B", "RGBA;16L"),
}
"""By channels and depth, a mode and a raw mode in which Pillow hands over the stored bytes. No mode
holds deep colour, so its high bytes and its low bytes are fetched in turn."""


def read_jpeg(data: bytes) -> Stored:
    """Decode a JPEG file. One whose data ends early is refused."""
    with _refusing_damage("JPEG"):
        plain, exif = jpeg.without_metadata(jpeg.with_height(data))
        try:
            picture = _decoded_jpeg(plain)
        except (OSError, SyntaxError, ValueError):
            jpeg.refuse_rare_kinds(plain)
            raise
        require(not _ends_early(plain, picture), _SHORT_JPEG)
    info = picture.info | {"exif": exif, "icc_profile": jpeg.profile(data)}
    stored = described(stored_samples(picture), info)
    return stored._replace(jpeg=jpeg.embeddable(data, stored.orientation, stored.profile))


def check_jpeg(data: bytes) -> None:
    """Refuse a JPEG stream inside another file if it ends early. Its decoder judges the rest."""
    short = False
    with suppress(InputError), _refusing_damage("JPEG"):
        ended, _ = jpeg.without_metadata(data + b"\xff\xd9")
        short = _ends_early(ended, _decoded_jpeg(ended))
    require(not short, _SHORT_JPEG)


def read_bmp(data: bytes) -> Stored:
    """Decode a BMP file."""
    with _refusing_damage("BMP"):
        picture = _decoded_bmp(data)
    return described(stored_samples(picture), picture.info)


def png_rows(
    data: bytes, size: tuple[int, int], channels: int, depth: int, interlace: int
) -> Iterator[Sequence[int]]:
    """The rows of samples in the compressed data of a PNG file."""
    with _refusing_damage("PNG"):
        from PIL.Image import frombytes

        mode, *raw_modes = _PNG_MODES[channels, depth]
        parts = [_rows(frombytes(mode, size, data, "zip", raw, interlace)) for raw in raw_modes]
    if depth < 16:
        return parts[0]
    return (struct.unpack(f">{size[0] * channels}H", woven(row)) for row in zip(*parts))


def tiff_rows(mode: str, data: bytes, with_filler: bytes | None = None) -> Iterator[bytes]:
    """Decode a plain TIFF file into rows with a byte for each sample.

    `with_filler` is the same file with noise after its data. If that changes a pixel, the data
    ends early, and is refused.
    """
    with _refusing_damage("TIFF"):
        expected = _decoded_tiff(with_filler, mode).tobytes() if with_filler else None
        picture = _decoded_tiff(data, mode)
        require(expected is None or picture.tobytes() == expected, CORRUPT)
        if picture.mode == "LAB":  # Each conversion sets up its colour profiles anew.
            picture = picture.convert(mode)
    return _rows(picture, mode)


def write_tiff(page: Page) -> bytes:
    """The bytes of a TIFF file: in Group 4 for a bitmap, and in LZW for a graymap."""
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
    picture.save(file, "TIFF", compression=compression, strip_size=1 << 16, **stated)
    return file.getvalue()


def stored_samples(picture: Picture) -> Stored:
    """The samples of a Pillow image, without its metadata. Any mode but I and F will do."""
    if not hasattr(picture, "has_transparency_data"):
        require_pillow("a Pillow image")
    if picture.mode.startswith("I;16"):
        return Stored(_deep_grey_rows(picture), 65535)
    if picture.mode == "1" and not picture.has_transparency_data:
        rows = unpacked_rows(picture.tobytes("raw", "1;I"), picture.width)
        return Stored(Bitmap(picture.width, rows))
    if picture.mode == "CMYK" and picture.format == "JPEG" and "adobe" not in picture.info:
        picture = picture.point(lambda ink: 255 - ink)  # Pillow inverts all, as if from Adobe.
    mode = "RGBA" if picture.has_transparency_data else "L" if picture.mode == "L" else "RGB"
    space = {"CMYK": "CMYK", "LAB": "Lab"}.get(picture.mode)
    pixels = (by_channel(row, len(mode)) for row in _rows(picture, mode))
    return Stored(pixels, changes=(TO_RGB.format(space),) if space else ())


def _decoded_jpeg(data: bytes) -> Picture:
    from PIL.Image import frombytes
    from PIL.JpegImagePlugin import JpegImageFile

    header = JpegImageFile(io.BytesIO(data))
    check_size(*header.size)
    picture = frombytes(header.mode, header.size, data, "jpeg", header.tile[0].args)
    picture.info, picture.format = header.info, header.format
    return picture


def _ends_early(data: bytes, picture: Picture) -> bool:
    """Whether a JPEG's data ends before its picture does.

    Pillow drops libjpeg's warning of that. So the file is decoded again with noise after its data,
    which can change a pixel only if the data ends early.
    """
    return picture.tobytes() != _decoded_jpeg(jpeg.with_filler(data)).tobytes()


def _decoded_bmp(data: bytes) -> Picture:
    from PIL.BmpImagePlugin import BmpImageFile
    from PIL.Image import Dither, frombytes

    try:
        header = BmpImageFile(io.BytesIO(data))
    except OSError as error:
        feature = str(error).removeprefix("Unsupported BMP ")
        remedy = "convert it with `convert IN OUT.png`"
        require(feature == str(error), f"BMP with this {feature} is not read; {remedy}")
        raise
    check_size(*header.size)
    if header.mode in ("1", "L"):
        # Pillow takes the depth from a palette of greys, whatever the header says. So black, the
        # first entry, gets one level of blue: no longer grey, but with the same luma.
        blue = 14 + int.from_bytes(data[14:18], "little")
        tinted = _decoded_bmp(data[:blue] + b"\1" + data[blue + 1 :])
        return tinted.convert(header.mode, dither=Dither.NONE)
    tile: Any = header.tile[0]
    picture: Picture = header
    if tile.codec_name != "raw":  # The decoder of run lengths raises an error under any setting.
        if header.info["compression"] == _RLE_4 and version_of("PIL") < [13]:
            _refuse_odd_runs(data, tile.offset)
        header.load()
    elif header.mode == "RGBA" and header.info["compression"] == 0:  # Undo USE_RAW_ALPHA.
        picture = frombytes("RGB", header.size, data[tile.offset :], "raw", "BGRX", *tile.args[1:])
    else:
        picture = frombytes(header.mode, header.size, data[tile.offset :], "raw", *tile.args)
    if header.palette and picture is not header:
        picture.putpalette(header.palette)
    if picture.mode == "P" and any(picture.histogram()[len(picture.getpalette() or ()) // 3 :]):
        raise ValueError("a pixel has no entry in the palette")
    picture.info = header.info
    return picture


def _refuse_odd_runs(data: bytes, at: int) -> None:
    """Refuse 4-bit run lengths with an odd number of plain pixels. Pillow before 13 loses one."""
    while at + 1 < len(data) and data[at : at + 2] != b"\0\1":
        plain = 0 if data[at] else data[at + 1]  # 0 ends a row, and 2 is a jump of two bytes.
        feature = "BMP with an odd run of plain 4-bit pixels is not read by Pillow before 13"
        require(plain % 2 == 0, f"{feature}; convert it with `convert IN OUT.png`")
        at += 2 + 2 * -(-plain // 4)


def _decoded_tiff(data: bytes, mode: str) -> Picture:
    from PIL.Image import frombytes
    from PIL.TiffImagePlugin import TiffImageFile

    header = TiffImageFile(io.BytesIO(data))
    tile: Any = header.tile[0]
    if (mode, header.mode) == ("L", "RGB"):  # Pillow takes all old-style JPEG for colour.
        return frombytes("RGB", header.size, data, "libtiff", "R", *tile.args[1:]).getchannel("R")
    return frombytes(header.mode, header.size, data, "libtiff", *tile.args)


@contextmanager
def _refusing_damage(kind: str) -> Iterator[None]:
    """Turn the many types of exception that Pillow raises for a damaged file into one refusal."""
    require_pillow(kind)
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"the {kind} file is corrupt or cut short; get a sound copy") from error


def _deep_grey_rows(picture: Picture) -> Iterator[Channels]:
    key = picture.info.get("transparency")
    for row in _rows(picture, "I"):
        yield [[65535 if sample == key else sample for sample in array("i", row)]]


def _rows(picture: Picture, mode: str | None = None) -> Iterator[bytes]:
    """The picture's rows in this mode, one at a time, so that a large page is not copied whole."""
    from PIL.Image import Resampling

    for y in range(picture.height):
        row = picture.resize((picture.width, 1), Resampling.NEAREST, (0, y, picture.width, y + 1))
        yield (row.convert(mode) if mode else row).tobytes()
