"""What a picture's metadata says of its resolution, orientation and colour profile.

The metadata comes as a dictionary like Pillow's `info`, so a file and the Pillow image of that file
are read by the same rules.
"""

import io
import re
from contextlib import suppress
from typing import Any

from reference.errors import InputError
from reference.formats.geometry import CENTIMETRE, INCH, resolution
from reference.formats.page import AspectRatio
from reference.formats.samples import Stored
from reference.formats.tiff.directory import Directory, Tag

Info = dict[Any, Any]

EXIF_AS_TEXT = "Raw profile type exif"
"""The keyword of the PNG text in which ImageMagick writes EXIF, in hexadecimal."""
_PILLOWS_UNKNOWN = INCH, CENTIMETRE
"""For a resolution that a TIFF does not state, Pillow gives one dot in the unit of length."""
_XMP_ORIENTATION = re.compile(rb'tiff:Orientation(?:="|>)([1-8])')


def described(stored: Stored, info: Info) -> Stored:
    """The page with the resolution, orientation and colour profile that its metadata states."""
    exif = _exif(info)
    return stored._replace(
        dpi=_resolution(info, exif),
        orientation=(exif.orientation() if exif else 0) or _xmp_orientation(info),
        profile=info.get("icc_profile") or b"",
    )


def _exif(info: Info) -> Directory | None:
    """Read the EXIF, if any, as a TIFF directory. Pillow would give up at the first faulty tag."""
    with suppress(InputError, ValueError):
        data = info.get("exif") or bytes.fromhex("".join(info.get(EXIF_AS_TEXT, "").split()[2:]))
        if isinstance(data, bytes):
            return Directory(io.BytesIO(data.removeprefix(b"Exif\0\0")))
    return None


def _xmp_orientation(info: Info) -> int:
    xmp = info.get("xmp") or info.get("XML:com.adobe.xmp") or b""
    found = _XMP_ORIENTATION.search(xmp if isinstance(xmp, bytes) else ascii(xmp).encode())
    return int(found[1]) if found else 1


def _resolution(info: Info, exif: Directory | None) -> tuple[float, float] | None:
    """The stated resolution. Prefer the format's own field to EXIF, and dpi to a mere ratio."""
    across, down = map(float, info.get("dpi") or (0, 0))
    down = across if down in _PILLOWS_UNKNOWN else down
    own = None if _is_made_up(across, down, info, exif) else resolution(across, down, INCH)
    across, down = info.get("aspect") or info.get("jfif_density") or info.get("resolution", (0, 0))
    ratio = resolution(float(across), float(down), None)
    stated = [dpi for dpi in (own, ratio, exif.dpi() if exif else None) if dpi]
    return min(stated, key=lambda dpi: isinstance(dpi, AspectRatio), default=None)


def _is_made_up(across: float, down: float, info: Info, exif: Directory | None) -> bool:
    """Whether Pillow's `dpi` is its own guess, and not the format's field.

    For a JPEG with EXIF it gives EXIF's resolution across for both directions, or else 72.
    """
    if "exif" not in info or info.get("jfif_unit") in (1, 2):
        return across in _PILLOWS_UNKNOWN
    in_exif = exif.hint(Tag.X_RESOLUTION) if exif else 0
    return across == down and across in (72, in_exif, in_exif * CENTIMETRE)
