"""Images from NumPy, Pillow and whatever else has the array interface. NumPy is not imported.

An array holds brightness, as in Pillow and scikit-image: 0 or False is black.
"""

import struct
from collections.abc import Iterator
from typing import Any

from reference.errors import InputError, require
from reference.formats import pillow
from reference.formats.geometry import ORIENTATIONS, transposed_dpi, woven
from reference.formats.metadata import described
from reference.formats.samples import Channels, Scan, Stored, by_channel, grey_page, scan_of
from reference.formats.tiff.directory import Tag
from reference.image import WHITE, Bitmap, Image, check_size

ZEROS_AND_ONES = (
    "the array holds only 0 and 1, which are both black; pass ink as 0 and paper as 255"
)
_STRUCT_CODES = dict(zip(["b1", "u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8"], "?BHIQbhiq"))


def is_array(value: Any) -> bool:
    """Whether the value offers its numbers as NumPy's arrays and Pillow's images do."""
    return _has_interface(value) or hasattr(value, "__array__")


def from_array(value: Any) -> Image:
    """The image in an array or a Pillow image.

    An array is rows by columns, with a third axis for grey and alpha, RGB, or RGB and alpha.
    """
    image, dpi = grey_page(_stored(value))
    image.dpi = dpi
    return image


def scan_of_array(value: Any) -> Scan:
    """An array or a Pillow image with its own samples, as `read_scans` gives a file's."""
    return scan_of(_stored(value)._replace(warning=ZEROS_AND_ONES * is_zeros_and_ones(value)))


def is_zeros_and_ones(value: Any) -> bool:
    """Whether an array of integers holds only 0 and 1, and some 1: a mask, which would be black."""
    if getattr(value, "mode", "") in ("1", "P"):
        return False
    stored, brightest = _stored(value), 0
    assert not isinstance(stored.pixels, Bitmap)
    for channels in stored.pixels if stored.maxval > 1 else ():
        brightest = max(brightest, *map(max, channels[: 3 if len(channels) > 2 else 1]))
        if brightest > 1:
            break
    return brightest == 1


def _has_interface(value: Any) -> bool:
    """Whether the value has the array interface.

    `hasattr` on the value itself would make a Pillow image copy its pixels.
    """
    name = "__array_interface__"
    return hasattr(type(value), name) or name in getattr(value, "__dict__", ())


def _stored(value: Any) -> Stored:
    if hasattr(value, "getbands"):
        return _stored_picture(value)
    try:
        array = value if _has_interface(value) else value.__array__()
    except (TypeError, RuntimeError) as error:
        raise InputError(f"the array cannot be read ({error}); pass a NumPy array") from error
    return _stored_array(array)


def _stored_picture(picture: Any) -> Stored:
    """A Pillow image, with the resolution and the orientation that its file would be read with."""
    check_size(*picture.size)
    tiff_orientation = getattr(picture, "tag", {}).get(Tag.ORIENTATION, (1,))[0]
    try:
        picture.load()
    except (OSError, SyntaxError, ValueError) as error:
        remedy = "pass the path of its file"
        raise InputError(f"Pillow cannot load the image ({error}); {remedy}") from error
    samples = (
        _stored_array(picture) if picture.mode in ("I", "F") else pillow.stored_samples(picture)
    )
    stored = described(samples, picture.info)
    # Pillow turns a TIFF's pixels as it loads them, but not its resolution.
    if ORIENTATIONS.get(tiff_orientation, ORIENTATIONS[1])[0]:
        return stored._replace(dpi=transposed_dpi(stored.dpi))
    return stored


def _stored_array(array: Any) -> Stored:
    """Read an array's samples. White is 65535 in uint16, and 255 in any other type of integer."""
    interface = array.__array_interface__
    shape, typestr = tuple(interface["shape"]), interface["typestr"]
    height, width, channels = (*shape, 1)[:3] if len(shape) in (2, 3) else (0, 0, 0)
    require(
        1 <= channels <= 4,
        f"the array's shape is {shape}; pass rows by columns, with up to 4 channels last",
    )
    check_size(width, height)
    require(
        typestr[1:] in _STRUCT_CODES,
        f"an array of {typestr} has no set white; pass uint8, from 0 (black) to 255 (white)",
    )
    code, order = _STRUCT_CODES[typestr[1:]], ">" if typestr[0] == ">" else "<"

    def channel_rows() -> Iterator[Channels]:
        for data in _packed_rows(array, interface, (height, width, channels), int(typestr[2:])):
            row = data if code == "B" else struct.unpack(f"{order}{width * channels}{code}", data)
            in_range = code in "?BH" or 0 <= min(row) <= max(row) <= WHITE
            require(in_range, "the array has values outside 0 to 255; scale it, and pass uint8")
            yield by_channel(row if code == "H" else bytes(row), channels)

    return Stored(channel_rows(), maxval={"?": 1, "H": 65535}.get(code, WHITE))


def _packed_rows(
    array: Any, interface: dict[str, Any], shape: tuple[int, int, int], size: int
) -> Iterator[bytes]:
    """Each row's bytes without gaps, whatever the array's layout. A sample has `size` bytes."""
    height, width, channels = shape
    packed = width * channels * size, channels * size, size
    down, across, deep = (*(interface.get("strides") or packed), size)[:3]
    reaches = [stride * (count - 1) for stride, count in zip((down, across, deep), shape)]
    before, after = -sum(min(0, n) for n in reaches), sum(max(0, n) for n in reaches) + size
    data, first = interface.get("data"), interface.get("offset", 0)
    if isinstance(data, tuple):  # The address of the first number.
        import ctypes

        data, first = (ctypes.c_char * (before + after)).from_address(data[0] - before), before
    buffer = memoryview(array if data is None else data)
    memory = (buffer if buffer.c_contiguous else memoryview(buffer.tobytes("A"))).cast("B")
    fits = before <= first <= len(memory) - after
    require(fits, "the array's shape, strides and offset reach outside its data; correct them")

    def line(start: int) -> bytes:
        """The same byte of every pixel in a row."""
        return bytes(memory[start::across][:width]) if across else bytes([memory[start]]) * width

    places = [channel * deep + byte for channel in range(channels) for byte in range(size)]
    for start in (first + y * down for y in range(height)):
        if (across, deep) == packed[1:]:
            yield bytes(memory[start : start + packed[0]])
        else:
            yield woven([line(start + place) for place in places])
