"""Checking a scanned page before PDFium sees it.

PDFium makes up what is missing from damaged data, and sets no limit to its own work.
"""

import io
from contextlib import suppress
from typing import BinaryIO, NamedTuple

import pikepdf
from pikepdf import Array, Name, Object, Page, Stream

from reference.errors import InputError, require
from reference.formats import fax, jpeg, pillow
from reference.formats.page import packed_rows
from reference.formats.pdf import streams
from reference.formats.pdf.contents import RawImage, drawn_by
from reference.formats.pdf.objects import components, is_stencil, listed, masks_of, size_of
from reference.formats.pdf.refusals import DRAW_IT, require_sound
from reference.image import check_size


class Facts(NamedTuple):
    """What PDFium has no call for. `unit` is the page's unit of length, in points.

    `mended` is empty, unless PDFium cannot read the page as it is. It is then a PDF of that page.
    `warning` says which lines of a fax were made up.
    """

    unit: float
    size: tuple[int, int]
    has_colour_key: bool
    mended: bytes
    warning: str


class _Mending(NamedTuple):
    """New data for an image, the codec that it needs, if any, and what the user must know."""

    data: bytes
    codec: Name | None = None
    warning: str = ""


def open_document(file: BinaryIO) -> pikepdf.Pdf:
    """Open a PDF in a way that depends on none of pikepdf's global settings."""
    file.seek(0)
    return pikepdf.open(file, access_mode=pikepdf.AccessMode.stream, conversion_mode="explicit")


def checked(page: Page) -> Facts:
    """The facts of a page. It is refused unless it draws just one image, whose data is sound."""
    contents = drawn_by(page)
    count = len(contents.images) + len(contents.inline)
    require(count > 0, f"the page holds no image, so it is not a scan; {DRAW_IT}")
    require(count == 1, f"the page is made of {count} images; {DRAW_IT}")
    stored = contents.inline[0] if contents.inline else RawImage.of(contents.images[0])
    for mask in masks_of(image := stored.image):
        require_sound(_check_data(RawImage.of(mask), can_mend=False) is None)
    unit = pikepdf.as_float(page.obj.get("/UserUnit"), 1)
    mending = _check_data(stored, can_mend=not contents.inline)
    require_sound(not (mending and contents.inline))
    return Facts(
        unit=unit if unit > 0 else 1,
        size=size_of(image),
        has_colour_key=isinstance(image.get("/Mask"), Array),
        mended=_mended(page, image, mending) if mending else b"",
        warning=mending.warning if mending else "",
    )


def _check_data(stored: RawImage, can_mend: bool) -> _Mending | None:
    """Refuse an image whose data is damaged, gives out, or would take far too long to decode.

    A JPEG with a late height, and a fax with a few bad lines, get new data instead.
    """
    image, raw, space = stored
    width, height = size_of(image)
    check_size(width, height)
    depth = image.get_int("/BitsPerComponent", 1, coerce=True)
    bits = 1 if is_stencil(image) else depth * (components(space) or 1)
    size = (width * bits + 7) // 8 * height
    limit = streams.limit_for(width, height, size)
    try:
        data, is_sound, codec, options = streams.decoded(image, limit, raw)
    except streams.TooLongError:
        # PDFium inflates plain Flate only up to the image's end, unless the image is inline.
        is_plain = [name for name, _ in streams.filters_of(image)] == [streams.FLATE]
        require_sound(is_plain and isinstance(image, Stream))
        return None
    require_sound(is_sound)
    if not codec:
        require_sound(len(data) >= size)
    elif codec == streams.JPEG:
        across, down = jpeg.size(whole := jpeg.with_height(data))
        require_sound(across >= width and (down or height) >= height)
        check_size(across, down or height)
        pillow.check_jpeg(whole)
        return None if whole == data else _Mending(whole, Name.DCTDecode)
    elif codec == streams.FAX:
        return _check_fax(data, width, height, options, can_mend)
    elif codec == streams.JBIG2:
        require_sound(streams.has_fitting_regions(data, width, height))
    return None


def _check_fax(
    data: bytes, width: int, height: int, options: streams.Options, can_mend: bool
) -> _Mending | None:
    columns, k = options.get("/Columns", 1728), options.get("/K", 0)
    is_aligned = bool(options.get("/EncodedByteAlign"))
    with suppress(InputError):
        fax.decode(data, columns, height, k, is_aligned)
        may_shift = is_aligned and k >= 0  # PDFium can read such Group 3 a row too low.
        if not (may_shift and can_mend and columns == width):
            return None
    require_sound(columns == width)
    black, warning = fax.receive([(data, height)], width, k, [8 if is_aligned else 1])
    inversion = 0 if options.get("/BlackIs1") else (1 << width) - 1
    rows = packed_rows((row ^ inversion for row in black.rows), width)
    return _Mending(b"".join(rows), warning=warning)


def _mended(page: Page, image: Object, mending: _Mending) -> bytes:
    """A PDF of this page alone, with new data for its image."""
    with pikepdf.new() as alone, io.BytesIO() as file:
        alone.pages.append(page)
        copy = alone.copy_foreign(image)
        options = listed(copy.get("/DecodeParms"))[-1:]
        copy.write(mending.data)
        if mending.codec:
            copy.Filter, copy.DecodeParms = Array([mending.codec]), Array(options)
        alone.save(file, compress_streams=False)
        return file.getvalue()
