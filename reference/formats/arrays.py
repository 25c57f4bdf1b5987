"""Images from NumPy, Pillow and whatever else has the array interface. Neither is imported.

An array holds brightness, as in Pillow and scikit-image: 0 or False is black.
"""

import struct
from collections.abc import Iterator
from typing import Any

from reference.errors import InputError, require
from reference.formats.samples import Channels, Scan, Stored, by_channel, grey_page, scan_of
from reference.image import WHITE, Image, check_size

_PLAIN_MODES = "1", "L", "LA", "RGB", "RGBA", "I", "F", "I;16", "I;16L", "I;16B"
_INTEGERS = {"1": "b", "2": "h", "4": "i", "8": "q"}


def is_array(value: Any) -> bool:
    return hasattr(type(value), "__array_interface__") or hasattr(value, "__array__")


def from_array(value: Any) -> Image:
    """Rows by columns, with a third axis for grey and alpha, RGB, or RGB and alpha."""
    image, dpi = grey_page(_stored(value))
    image.dpi = dpi
    return image


def scan_of_array(value: Any) -> Scan:
    """An array or a Pillow image with its own samples, as `read_scan` gives a file's."""
    return scan_of(_stored(value))


def _stored(value: Any) -> Stored:
    is_picture = hasattr(value, "getbands")
    array = _plain_picture(value) if is_picture else _in_memory(value)
    interface = array.__array_interface__
    shape = interface["shape"]
    channels = 1 if len(shape) == 2 else shape[-1] if len(shape) == 3 else 0
    require(
        1 <= channels <= 4,
        f"the array's shape is {shape}; pass rows by columns, with up to 4 channels last",
    )
    check_size(shape[1], shape[0])
    data = interface["data"] if isinstance(interface["data"], bytes) else array.tobytes()
    typestr = interface["typestr"]
    maxval = {"b1": 1, "u2": 65535}.get(typestr[1:], WHITE)
    stored = Stored(_channel_rows(data, typestr, shape[1] * channels, channels), maxval)
    if is_picture and min(dpi := value.info.get("dpi", (0, 0))) > 1:  # Pillow's 1 is "unknown".
        return stored._replace(dpi=(round(float(dpi[0]), 2), round(float(dpi[1]), 2)))
    return stored


def _plain_picture(picture: Any) -> Any:
    """A palette's indices, and CMYK or HSV, would pass for brightness."""
    is_plain = picture.mode in _PLAIN_MODES and "transparency" not in picture.info
    return picture if is_plain or picture.mode.startswith("I") else picture.convert("RGBA")


def _in_memory(value: Any) -> Any:
    if hasattr(type(value), "__array_interface__"):
        return value
    try:
        return value.__array__()
    except (TypeError, RuntimeError) as error:
        raise InputError(f"the array cannot be read ({error}); pass a NumPy array") from error


def _channel_rows(data: bytes, typestr: str, samples: int, channels: int) -> Iterator[Channels]:
    """uint16 runs to 65535. Other integers run to 255, whatever their size."""
    order, kind, size = typestr[0], typestr[1], typestr[2:]
    require(
        kind in "biu",
        f"an array of {typestr} has no set white; pass uint8, from 0 (black) to 255 (white)",
    )
    code = "?" if kind == "b" else _INTEGERS[size].upper() if kind == "u" else _INTEGERS[size]
    for row in struct.iter_unpack(f"{'>' if order == '>' else '<'}{samples}{code}", data):
        in_range = code in "?BH" or 0 <= min(row) <= max(row) <= WHITE
        require(in_range, "the array has values outside 0 to 255; scale it, and pass uint8")
        yield by_channel(row if code == "H" else bytes(row), channels)
