"""Scanned PDFs in, through PDFium: the extra `pdf`. A page must be one image and nothing else.

The page is drawn at the scale where each of the image's pixels falls on one of the result's. So
PDFium does all that decides how it is shown: its codec, colours and inversion, and every turn.
"""

from __future__ import annotations

import io
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import cache, partial
from typing import TYPE_CHECKING, BinaryIO

from reference.errors import InputError, require
from reference.formats.extras import require_pdf_libraries
from reference.formats.geometry import INCH, resolution
from reference.formats.page import Pages, grey_of_channels
from reference.formats.pdf.refusals import DRAW_IT, ENCRYPTED, CorruptError, require_sound
from reference.formats.samples import Channels, Stored
from reference.image import WHITE

if TYPE_CHECKING:
    from pikepdf import Pdf
    from pypdfium2 import PdfDocument, PdfImage, PdfMatrix, PdfObject, PdfPage

LOCK = threading.RLock()
"""Held around every use of PDFium, which is not safe from threads even on separate documents."""

_POINTS_PER_INCH = 72
_OVERHANG = 1
"""The points by which an image may pass the page's edge: writers round a page's size."""
_CLIP_SLACK = 1.004
"""They round clipping paths too. Those grow by this factor, about a point on each side of A4."""
_INSET = 0.25
"""PDFium stretches an image over every pixel that it touches. Aiming this many pixels inside the
result keeps a rounding error from touching one more."""

_TAKE_IT = "use `inkspec shrink`, or take the scans out with `pdfimages -png IN NAME`"


def looks_like_pdf(start: bytes) -> bool:
    """Whether a file that starts with these bytes is a PDF. Other bytes may come first."""
    return b"%PDF-" in start[:1024]


def _check_end(file: BinaryIO) -> None:
    """Refuse a PDF that is cut short. A library would make what it can of its first part."""
    file.seek(max(0, file.seek(0, io.SEEK_END) - 65536))
    require_sound(b"%%EOF" in file.read().rstrip(b"\0")[-1024:])


def find_pages(file: BinaryIO) -> Pages[Stored]:
    """The pages of an open PDF file. None is decoded yet."""
    require_pdf_libraries()
    from reference.formats.pdf.checking import open_document

    _check_end(file)
    objects = cache(partial(open_document, file))
    with _document(file) as document:
        return [partial(_read, file, index, objects) for index in range(len(document))]


@contextmanager
def _document(file: BinaryIO) -> Iterator[PdfDocument]:
    """Open the PDF. That is done for each page, since PDFium keeps every image that it has read."""
    from pypdfium2 import PdfDocument, PdfiumError, raw

    try:
        with LOCK, closing(PdfDocument(file)) as document:
            require(raw.FPDF_GetSecurityHandlerRevision(document) == -1, ENCRYPTED)
            yield document
    except PdfiumError as error:
        locked = error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
        raise (InputError(ENCRYPTED) if locked else CorruptError()) from error


def _read(file: BinaryIO, index: int, objects: Callable[[], Pdf]) -> Stored:
    from reference.formats.pdf.checking import checked

    try:
        facts = checked(objects().pages[index])
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Any object can have the wrong type.
        raise CorruptError from error
    with _document(io.BytesIO(facts.mended) if facts.mended else file) as document:
        page = document[0 if facts.mended else index]
        image = _only_image(page)
        width, height = image.get_px_size()
        require_sound(facts.size == (width, height))
        if not facts.has_colour_key:  # PDFium cannot hand over such an image, but only draw it.
            image.get_bitmap()  # Unlike drawing, this fails on a faulty image.
        shown = _placement(page, image)
        if abs(shown.b) > abs(shown.a):  # It lies on its side.
            width, height = height, width
        _check_placement(page, shown, width)
        left, top, right, bottom = shown.on_rect(0, 0, 1, 1)
        unit = facts.unit
        across, down = _dpi(width, unit * (right - left)), _dpi(height, unit * (bottom - top))
        dpi = resolution(across, down, INCH)
        rows = _checked_rows(page, image, shown, width, height)
        return Stored(rows, dpi=dpi, warning=facts.warning)


def _dpi(pixels: int, points: float) -> float:
    """The dpi of so many pixels over this length: a whole number, if that fits to 0.01 points."""
    exact = pixels * _POINTS_PER_INCH / points
    return round(exact) if abs(round(exact) / exact - 1) * points < 0.01 else round(exact, 3)


def _only_image(page: PdfPage) -> PdfImage:
    """The page's one image. Refuse a page that has anything else, except forms that group it."""
    from pypdfium2 import raw

    things = [each for each in page.get_objects(max_depth=64) if each.type != raw.FPDF_PAGEOBJ_FORM]
    images = [each for each in things if each.type == raw.FPDF_PAGEOBJ_IMAGE]
    texts = [each for each in things if each.type == raw.FPDF_PAGEOBJ_TEXT]
    require_sound(len(images) == 1)
    require(len(things) == 1 + len(texts), f"the page has drawings beside its image; {DRAW_IT}")
    require(raw.FPDFPage_GetAnnotCount(page) == 0, f"the page has annotations; {DRAW_IT}")
    modes = {raw.FPDFTextObj_GetTextRenderMode(text) for text in texts}
    visible = modes - {raw.FPDF_TEXTRENDERMODE_INVISIBLE}
    require(not visible, f"the page has text beside its image, which would be lost; {DRAW_IT}")
    require(not texts, f"the page has an OCR layer, which would be lost; {_TAKE_IT}")
    return images[0]


def _nesting(image: PdfImage) -> Iterator[tuple[PdfObject, PdfMatrix]]:
    """The image and the forms around it, each with where it puts the image's unit square."""
    thing, matrix = image, image.get_matrix()
    yield thing, matrix
    while thing := thing.container:
        matrix = matrix.multiply(thing.get_matrix())
        yield thing, matrix


def _loosen_clips(image: PdfImage) -> None:
    from pypdfium2 import PdfMatrix, raw

    for thing, matrix in _nesting(image):
        x, y = matrix.on_point(0.5, 0.5)
        wider = PdfMatrix().translate(-x, -y).scale(_CLIP_SLACK, _CLIP_SLACK).translate(x, y)
        raw.FPDFPageObj_TransformClipPath(thing, *wider.get())


def _placement(page: PdfPage, image: PdfImage) -> PdfMatrix:
    """From the image's unit square to the page as it is shown, in points from the top left."""
    *_, (_, matrix) = _nesting(image)
    left, bottom, right, top = page.get_bbox()
    centred = matrix.translate(-(left + right) / 2, -(bottom + top) / 2)
    upright = centred.rotate(page.get_rotation()).scale(1, -1)
    return upright.translate(page.get_width() / 2, page.get_height() / 2)


def _check_placement(page: PdfPage, shown: PdfMatrix, width: int) -> None:
    left, top, right, bottom = shown.on_rect(0, 0, 1, 1)
    slant = min(abs(shown.a) + abs(shown.d), abs(shown.b) + abs(shown.c))
    pixel = min(right - left, bottom - top) and (right - left) / width
    require(slant < pixel / 10, f"the image is set at a slant; {DRAW_IT}")
    overhang = max(-left, -top, right - page.get_width(), bottom - page.get_height())
    require(overhang <= _OVERHANG, f"the page is cropped, hiding part of its image; {DRAW_IT}")


def _checked_rows(
    page: PdfPage, image: PdfImage, shown: PdfMatrix, width: int, height: int
) -> Iterator[Channels]:
    """Draw the page and return its rows. Refuse it if a part of the image is hidden.

    An image is drawn on a transparent ground, and must cover all of it. A stencil is drawn on
    white, and must paint as many pixels as its own data says.
    """
    from pypdfium2 import raw

    facts = image.get_metadata()
    stencil = facts.bits_per_pixel == 1 and facts.colorspace == raw.FPDF_COLORSPACE_UNKNOWN
    expected = bytes(image.get_bitmap().buffer).count(WHITE) if stencil else width * height
    _loosen_clips(image)
    pixels = _draw(page, shown, width, height, on_white=stencil)
    drawn = sum(
        width - grey_of_channels(row[:3], 255).count(WHITE) if stencil else row[3].count(255)
        for row in _rgba_rows(pixels, width)
    )
    require(drawn == expected, f"a mask or a clipping path hides part of the image; {DRAW_IT}")
    return (row[:3] for row in _rgba_rows(pixels, width))


def _rgba_rows(pixels: memoryview, width: int) -> Iterator[Channels]:
    for start in range(0, len(pixels), 4 * width):
        row = bytes(pixels[start : start + 4 * width])
        yield [row[2::4], row[1::4], row[0::4], row[3::4]]


def _draw(page: PdfPage, shown: PdfMatrix, width: int, height: int, on_white: bool) -> memoryview:
    """The blue, green, red and alpha of each pixel, in memory that belongs to Python."""
    from pypdfium2 import PdfBitmap, PdfMatrix, raw

    left, top, right, bottom = shown.on_rect(0, 0, 1, 1)
    scale = (width - 2 * _INSET) / (right - left), (height - 2 * _INSET) / (bottom - top)
    to_pixels = PdfMatrix().translate(-left, -top).scale(*scale).translate(_INSET, _INSET)
    with closing(PdfBitmap.new_native(width, height, raw.FPDFBitmap_BGRA)) as bitmap:
        if on_white:
            bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        whole = raw.FS_RECTF(0, 0, width, height)
        raw.FPDF_RenderPageBitmapWithMatrix(bitmap, page, to_pixels.to_raw(), whole, 0)
        return memoryview(bitmap.buffer).cast("B")
