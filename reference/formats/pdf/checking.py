"""Checking a scanned page before PDFium sees it.

PDFium makes up what is missing from damaged data, and sets no limit to its own work.
"""

import io
from typing import BinaryIO, NamedTuple

import pikepdf
from pikepdf import Array, Name, Object, Page, Stream

from reference.errors import InputError, require
from reference.formats import fax, jpeg, pillow
from reference.formats.pdf import streams
from reference.formats.pdf.contents import RawImage, drawn_by
from reference.formats.pdf.objects import components, is_stencil, masks_of, size_of
from reference.formats.pdf.refusals import CORRUPT, DRAW_IT
from reference.image import check_size


class Facts(NamedTuple):
    """What PDFium has no call for. `unit` is the page's unit of length, in points.

    `mended` is empty, unless PDFium cannot read the page as it is. It is then a PDF of that page.
    """

    unit: float
    size: tuple[int, int]
    has_colour_key: bool
    mended: bytes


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
    for mask in masks_of(stored.image):
        _check_data(RawImage.of(mask))
    unit, image = pikepdf.as_float(page.obj.get("/UserUnit"), 1), stored.image
    data = _check_data(stored)
    has_late_height = data.codec == streams.JPEG and jpeg.size(data.data)[1] == 0
    return Facts(
        unit=unit if unit > 0 else 1,
        size=size_of(image),
        has_colour_key=isinstance(image.get("/Mask"), Array),
        mended=_with_height(page, image, data) if has_late_height else b"",
    )


def _check_data(stored: RawImage) -> streams.Decoded:
    """Refuse an image whose data is damaged, gives out, or would take far too long to decode."""
    image, raw, space = stored
    width, height = size_of(image)
    check_size(width, height)
    depth = image.get_int("/BitsPerComponent", 1, coerce=True)
    bits = 1 if is_stencil(image) else depth * (components(space) or 1)
    size = (width * bits + 7) // 8 * height
    try:
        result = streams.decoded(image, streams.limit_for(width, height, size), raw)
    except streams.TooLongError:
        # PDFium inflates plain Flate row by row, and stops at the image's end.
        require([name for name, _ in streams.filters_of(image)] == [streams.FLATE], CORRUPT)
        return streams.Decoded(b"", True, "", {})
    data, is_sound, codec, options = result
    require(is_sound, CORRUPT)
    if not codec:
        require(len(data) >= size, CORRUPT)
    elif codec == streams.JPEG:
        across, down = jpeg.size(data := jpeg.with_height(data))
        require(across >= width and (down or height) >= height, CORRUPT)
        check_size(across, down or height)
        pillow.check_jpeg(data)
    elif codec == streams.FAX:
        columns, aligned = options.get("/Columns", 1728), options.get("/EncodedByteAlign", 0)
        fax.decode(data, columns, height, options.get("/K", 0), bool(aligned))
    elif codec == streams.JBIG2:
        require(streams.has_fitting_regions(data, width, height), CORRUPT)
    return result


def _with_height(page: Page, image: Object, decoded: streams.Decoded) -> bytes:
    """A PDF of this page alone, in which the header of its JPEG states the height."""
    if not isinstance(image, Stream):
        raise InputError(f"its inline JPEG states no height; {DRAW_IT}")
    with pikepdf.new() as alone, io.BytesIO() as file:
        alone.pages.append(page)
        copy = alone.copy_foreign(image)
        options = pikepdf.Dictionary(decoded.options)
        copy.write(jpeg.with_height(decoded.data), filter=Name.DCTDecode, decode_parms=options)
        alone.save(file, compress_streams=False)
        return file.getvalue()
