"""Giving the images of a PDF new data, and leaving all else as it is. pikepdf does the work."""

import io
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pikepdf
from pikepdf import Dictionary, Name, Object, Pdf

from reference.errors import InputError, require
from reference.formats import pdfium
from reference.formats.pdf_contents import Contents, contents_of
from reference.formats.pdf_images import has_faults, has_one_bit, is_masked, is_stencil, masks_of

Key = tuple[int, int]
"""An object's number and generation."""

_LARGE_INLINE = 1024
"""In bytes. JBIG2 is not allowed inline, so an inline image of this size becomes an object."""

_SIGNED = (
    "the PDF is signed, and any change would break the signature; keep it as it is, "
    "or shrink an unsigned copy"
)


class ImageOnPage(NamedTuple):
    """An image, on the first page that shows it.

    `stands_alone` says that on every page the image's marks are the only ones, and none is masked.
    `is_scan` says that every page that shows it is this one image.
    """

    image: Object
    stands_alone: bool
    is_scan: bool


class PageImages(NamedTuple):
    """A page's images and masks that no earlier page has, and the first page that has any other."""

    images: list[ImageOnPage]
    shares_with: int | None


@contextmanager
def refusing_faults() -> Iterator[None]:
    """Turn pikepdf's exceptions into a refusal."""
    try:
        yield
    except pikepdf.PasswordError:
        raise InputError(pdfium.ENCRYPTED) from None
    except (pikepdf.PikepdfError, UnicodeDecodeError) as error:
        raise InputError(pdfium.CORRUPT) from error


def open_pdf(path: Path) -> Pdf:
    """Open a PDF in a way that depends on none of pikepdf's global settings."""
    return pikepdf.open(path, access_mode=pikepdf.AccessMode.stream, conversion_mode="explicit")


@contextmanager
def open_for_editing(path: Path) -> Iterator[Pdf]:
    """Open a PDF, and refuse it if rewriting it would lose a page, a password or a signature."""
    with path.open("rb") as file:
        count = len(pdfium.find_pages(file))
    with refusing_faults(), open_pdf(path) as pdf:
        require(len(pdf.pages) == count > 0, pdfium.CORRUPT)
        require(not pdf.is_encrypted, pdfium.ENCRYPTED)
        require(not _is_signed(pdf), _SIGNED)
        yield pdf


def _is_signed(pdf: Pdf) -> bool:
    """A signature is the value of a field, which need not be on a page, or grants permissions."""
    form = pdf.Root.get("/AcroForm")
    fields = list(form.get_list("/Fields", [])) if isinstance(form, Dictionary) else []
    fields += (note for page in pdf.pages for note in page.obj.get_list("/Annots", []))
    values: list[Object | None] = list(pdf.Root.get_dict("/Perms", {}).values())
    seen = set[Key]()
    while fields:
        field = fields.pop()
        if isinstance(field, Dictionary) and not (field.is_indirect and field.objgen in seen):
            seen.add(field.objgen)
            values.append(field.get("/V"))
            fields += field.get_list("/Kids", [])
    return any(isinstance(value, Dictionary) and "/ByteRange" in value for value in values)


def write_aside(data: bytes, folder: Path) -> Path:
    """Put a stream's data into a new file of a temporary folder."""
    path = folder / os.urandom(8).hex()
    path.write_bytes(data)
    return path


def read_from(pdf: Pdf, stream: Object, path: Path) -> None:
    """Let a stream's data be that of a file, which is read only when it is needed.

    `stream.write` would hold the data in memory. Only qpdf's JSON has a way to name a file.
    """
    entries = {key: value for key, value in stream.items() if key != "/Length"}
    source = {"datafile": str(path), "dict": {"/Length": path.stat().st_size}}
    change = {"obj:{} {} R".format(*stream.objgen): {"stream": source}}
    text = json.dumps({"qpdf": [{"jsonversion": 2}, change]}, ensure_ascii=False)
    pdf.update_from_qpdf_json(io.BytesIO(os.fsencode(text)))
    for key, value in entries.items():
        stream[key] = value


class PdfEditor:
    """An open PDF whose images are being replaced. The new data waits in `folder` until `save`."""

    def __init__(self, pdf: Pdf, folder: Path) -> None:
        self.pdf, self.folder = pdf, folder
        # Streams keep their coding. Only those that qpdf itself writes anew need compressing.
        self.compress = pdf.trailer.get("/Type") == Name.XRef

    def pages(self) -> Iterator[PageImages]:
        """The images of each page, in order."""
        contents = [self._contents(page) for page in self.pdf.pages]
        crowded = {image.objgen for page in contents for image in _crowded(page)}
        scans = {image.objgen for page in contents for image in page.images}
        scans -= {i.objgen for page in contents if not page.is_one_scan for i in page.images}
        first_pages: dict[Key, int] = {}
        for number, page in enumerate(contents, start=1):
            images = _all_images(page)
            earlier = [first_pages[key] for key in images if key in first_pages]
            new = [key for key in images if key not in first_pages]
            first_pages |= dict.fromkeys(new, number)
            found = [ImageOnPage(images[key], key not in crowded, key in scans) for key in new]
            yield PageImages(found, min(earlier, default=None))

    def _contents(self, page: pikepdf.Page) -> Contents:
        before = contents_of(page)
        if max(before.inline_sizes, default=0) < _LARGE_INLINE:
            return before
        page.externalize_inline_images(_LARGE_INLINE)
        after, self.compress = contents_of(page), True
        for key in _all_images(after).keys() - _all_images(before).keys():
            self.keep_on_disk(self.pdf.get_object(key))
        return after

    def keep_on_disk(self, image: Object) -> None:
        """Free the memory that an image's data has come to take."""
        read_from(self.pdf, image, write_aside(image.read_raw_bytes(), self.folder))

    def replace(self, key: Key, jbig2: bytes) -> None:
        """Give an image JBIG2 data. If it had shades or colours, it becomes black and white."""
        image = self.pdf.get_object(key)
        outdated = ["/DecodeParms", "/DL"]
        if not has_one_bit(image):
            outdated += "/Decode", "/Mask", "/SMask", "/SMaskInData"
            image.ColorSpace, image.BitsPerComponent = Name.DeviceGray, 1
        for entry in outdated:
            if entry in image:
                del image[entry]
        image.Filter = Name.JBIG2Decode
        read_from(self.pdf, image, write_aside(jbig2, self.folder))

    def save(self, path: Path) -> bool:
        """Write the edited PDF, and return whether qpdf found faults in the input, and mended them.

        It keeps its metadata, its object streams and its linearization.
        """
        with path.open("wb") as file:
            self.pdf.save(
                file,
                min_version="1.4",
                fix_metadata_version=False,
                compress_streams=self.compress,
                linearize=self.pdf.is_linearized,
                deterministic_id=True,
            )
        return has_faults(self.pdf)


def _all_images(page: Contents) -> dict[Key, Object]:
    shown = page.images + page.elsewhere
    return {each.objgen: each for image in shown for each in (image, *masks_of(image))}


def _crowded(page: Contents) -> list[Object]:
    """The images of a page whose marks may be cut by another image's edge, or meet its marks.

    An image stands alone if it is the only one, or the only stencil over plain pictures.
    """
    images = page.images
    pictures = [image for image in images if not has_one_bit(image) and not is_masked(image)]
    stencils = [image for image in images if is_stencil(image)]
    alone = []
    if len(images) == 1 and not is_masked(images[0]):
        alone = images
    elif len(stencils) == 1 and len(pictures) == len(images) - 1:
        alone = stencils
    keys = set() if page.inline_sizes else {image.objgen for image in alone}
    return [image for key, image in _all_images(page).items() if key not in keys]
