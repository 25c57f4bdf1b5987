"""Giving the images of a PDF new data, and leaving all else as it is. pikepdf does the work."""

import io
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import pikepdf
from pikepdf import Dictionary, Name, Object, Pdf, Stream

from reference.errors import InputError, require
from reference.formats.files import write_temporary, writing_temporary
from reference.formats.pdf import pdfium
from reference.formats.pdf.checking import open_document
from reference.formats.pdf.contents import LARGE_INLINE, Contents, FileWalk
from reference.formats.pdf.objects import has_faults, is_stencil, masks_of
from reference.formats.pdf.refusals import ENCRYPTED, CorruptError, require_sound
from reference.tools.shrink.pdf import images as pdf_images
from reference.tools.shrink.pdf.images import has_one_bit, is_masked
from reference.tools.shrink.pdf.standards import Claims

Key = tuple[int, int]
"""An object's number and generation."""

MENDED = "warning: its structure has faults, which were mended where possible; check the result"

_SIGNED = (
    "the PDF is signed, and any change would break the signature; keep it as it is, "
    "or shrink an unsigned copy"
)
_USAGE_RIGHTS = (
    "the PDF is signed to grant usage rights in Adobe Reader, and any change would end them; "
    "to give them up, run `qpdf --remove-restrictions IN OUT`"
)


class ImageOnPage(NamedTuple):
    """An image, on the first page that shows it.

    stands_alone  whether it has no mask, and no page shows other bilevel images with it
    is_scan       whether each page that shows it consists of this one image
    is_drawn_on   whether a page shows text or drawings with it
    """

    image: Object
    stands_alone: bool
    is_scan: bool
    is_drawn_on: bool


class PageImages(NamedTuple):
    """The images and masks that appear on this page for the first time.

    `shares_with` is the number of the first earlier page with which it has an image in common.
    """

    images: list[ImageOnPage]
    shares_with: int | None


@contextmanager
def refusing_faults() -> Iterator[None]:
    """Turn pikepdf's exceptions into a refusal."""
    try:
        yield
    except pikepdf.PasswordError:
        raise InputError(ENCRYPTED) from None
    except (pikepdf.PikepdfError, UnicodeDecodeError) as error:
        raise CorruptError from error


@contextmanager
def open_pdf(path: Path) -> Iterator[Pdf]:
    """Open a PDF. pikepdf gets the open file, since it fails on a name that is not UTF-8."""
    with path.open("rb") as file, open_document(file) as pdf:
        yield pdf


@contextmanager
def open_for_editing(path: Path) -> Iterator[Pdf]:
    """Open a PDF, and refuse it if rewriting it would lose a page, a password or a signature."""
    with path.open("rb") as file:
        count = len(pdfium.find_pages(file))
    with refusing_faults(), open_pdf(path) as pdf:
        require_sound(len(pdf.pages) == count > 0)
        require(not pdf.is_encrypted, ENCRYPTED)
        grants = dict(pdf.Root.get_dict("/Perms", {}).items())
        rights = [grants.get(key) for key in ("/UR", "/UR3")]
        require(not any(map(_is_signature, [grants.get("/DocMDP"), *_field_values(pdf)])), _SIGNED)
        require(not any(map(_is_signature, rights)), _USAGE_RIGHTS)
        yield pdf


def _is_signature(value: Object | None) -> bool:
    return isinstance(value, Dictionary) and "/ByteRange" in value


def _field_values(pdf: Pdf) -> Iterator[Object | None]:
    """The value of each form field, whether or not it is on a page."""
    form = pdf.Root.get("/AcroForm")
    fields = list(form.get_list("/Fields", [])) if isinstance(form, Dictionary) else []
    fields += (note for page in pdf.pages for note in page.obj.get_list("/Annots", []))
    seen = set[Key]()
    while fields:
        field = fields.pop()
        if isinstance(field, Dictionary) and not (field.is_indirect and field.objgen in seen):
            seen.add(field.objgen)
            yield field.get("/V")
            fields += field.get_list("/Kids", [])


def has_earlier_revisions(pdf: Pdf) -> bool:
    """Whether changes were appended to the file, so that it still holds what they replaced.

    A linearized file, and one with both kinds of object table, has two tables from the start.
    """
    return "/Prev" in pdf.trailer and not pdf.is_linearized and "/XRefStm" not in pdf.trailer


def has_object_streams(pdf: Pdf) -> bool:
    """Whether the file packs its small objects into streams, where they can be compressed."""
    return any(isinstance(o, Stream) and o.get("/Type") == Name.ObjStm for o in pdf.objects)


def save_pdf(pdf: Pdf, path: Path, compress: bool, **options: Any) -> None:
    """Write a PDF into a temporary folder, with these options of pikepdf's.

    When qpdf compresses, it also recodes LZW and the like, and keeps only what it could decode. So
    nothing is compressed if such a stream is damaged.
    """
    compress = compress and not any(map(pdf_images.is_unsafe_to_compress, pdf.objects))
    with writing_temporary(path) as file:
        output: Any = _Output(file)
        pdf.save(output, compress_streams=compress, deterministic_id=True, **options)


class _Output(io.RawIOBase):
    """A file that qpdf can write to, but not flush. If a flush fails, qpdf aborts the process."""

    def __init__(self, file: BinaryIO) -> None:
        self.write = file.write  # type: ignore[method-assign]


def read_from(pdf: Pdf, stream: Object, path: Path) -> None:
    """Let a stream's data be that of a file, which is read only when it is needed.

    `stream.write` would hold the data in memory. Only qpdf's JSON has a way to name a file.
    """
    entries = {
        key: value for key, value in stream.items() if key != "/Length" and value is not None
    }
    source = {"datafile": str(path), "dict": {"/Length": path.stat().st_size}}
    change = {"obj:{} {} R".format(*stream.objgen): {"stream": source}}
    text = json.dumps({"qpdf": [{"jsonversion": 2}, change]}, ensure_ascii=False)
    pdf.update_from_qpdf_json(io.BytesIO(os.fsencode(text)))
    for key, value in entries.items():
        stream[key] = value


class PdfEditor:
    """An open PDF of `size` bytes. Its images' new data waits in `folder` until `save`."""

    def __init__(self, pdf: Pdf, size: int, folder: Path) -> None:
        self.pdf, self.folder, self.walk = pdf, folder, FileWalk(size)
        self.had_faults, self.claims = False, Claims(pdf)
        # Only the streams that qpdf itself writes anew need compressing.
        self.compress = pdf.trailer.get("/Type") == Name.XRef or has_object_streams(pdf)

    def pages(self) -> Iterator[PageImages]:
        """The images of each page, in order."""
        contents = [self._contents(page) for page in self.pdf.pages]
        crowded = {image.objgen for page in contents for image in _crowded(page)}
        scans = {image.objgen for page in contents for image in page.images}
        scans -= {i.objgen for page in contents if not page.is_one_scan for i in page.images}
        drawn = (page for page in contents if page.has_text or page.has_drawings)
        drawn_on = {image.objgen for page in drawn for image in page.images}
        first_pages: dict[Key, int] = {}
        for number, page in enumerate(contents, start=1):
            images = _all_images(page)
            earlier = [first_pages[key] for key in images if key in first_pages]
            new = [key for key in images if key not in first_pages]
            first_pages |= dict.fromkeys(new, number)
            found = [
                ImageOnPage(images[key], key not in crowded, key in scans, key in drawn_on)
                for key in new
            ]
            yield PageImages(found, min(earlier, default=None))

    def _contents(self, page: pikepdf.Page) -> Contents:
        """What a page draws, once its large inline images are objects. JBIG2 cannot be inline.

        Those in forms stay: qpdf loses them if the form has no resources of its own.
        """
        before = self.walk.contents_of(page)
        if not (before.movable and all(before.movable)):
            return before
        self.had_faults |= has_faults(self.pdf)
        page.externalize_inline_images(LARGE_INLINE, shallow=True)
        has_faults(self.pdf)  # This clears qpdf's false warning that /DeviceGray is unknown.
        after, self.compress = self.walk.contents_of(page), True
        for key in _all_images(after).keys() - _all_images(before).keys():
            self.keep_on_disk(self.pdf.get_object(key))
        return after

    def keep_on_disk(self, image: Object) -> None:
        """Move an image's data from memory into a temporary file."""
        read_from(self.pdf, image, write_temporary(image.read_raw_bytes(), self.folder))

    def replace(self, key: Key, jbig2: bytes) -> None:
        """Give an image JBIG2 data. If it had shades or colours, it becomes black and white."""
        image = self.pdf.get_object(key)
        outdated = ["/DecodeParms", "/DL"]
        if not has_one_bit(image):
            outdated += "/Decode", "/Mask", "/SMask", "/SMaskInData"
            image.ColorSpace = self.claims.grey_space(image.get("/ColorSpace"))
            image.BitsPerComponent = 1
        for entry in outdated:
            if entry in image:
                del image[entry]
        image.Filter = Name.JBIG2Decode
        read_from(self.pdf, image, write_temporary(jbig2, self.folder))

    def save(self, path: Path) -> bool:
        """Write the edited PDF, and return whether qpdf found faults in the input, and mended them.

        It keeps its metadata, its object streams and its linearization.
        """
        options = {"fix_metadata_version": False, "linearize": self.pdf.is_linearized}
        save_pdf(self.pdf, path, self.compress, min_version="1.4", **options)
        return self.had_faults or has_faults(self.pdf)


def _all_images(page: Contents) -> dict[Key, Object]:
    shown = page.images + page.elsewhere
    return {each.objgen: each for image in shown for each in (image, *masks_of(image))}


def _crowded(page: Contents) -> list[Object]:
    """The images of a page that do not stand alone, and so must not be filtered.

    An image stands alone if it is the only one, or the only stencil over plain pictures. Otherwise
    its marks may continue in another image, or touch that image's marks.
    """
    images = page.images
    pictures = [image for image in images if not has_one_bit(image) and not is_masked(image)]
    stencils = [image for image in images if is_stencil(image)]
    alone = []
    if len(images) == 1 and not is_masked(images[0]):
        alone = images
    elif len(stencils) == 1 and len(pictures) == len(images) - 1:
        alone = stencils
    keys = set() if page.inline else {image.objgen for image in alone}
    return [image for key, image in _all_images(page).items() if key not in keys]
