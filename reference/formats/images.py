"""Image files of any format. An input's format is sniffed; an output's follows its extension."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO

from reference.coding import jbig2
from reference.coding.jbig2_segments import looks_like_jbig2
from reference.coding.jbig_stream import looks_like_jbig
from reference.errors import InputError, require
from reference.fast import mq_rows
from reference.fast.engine import FAST
from reference.formats import netpbm, pdfium, pillow, png, tiff
from reference.formats.files import STANDARD_STREAM, about, read_bytes, write_bytes
from reference.formats.page import AspectRatio, Page, Pages, page_index
from reference.formats.tiff_directory import looks_like_tiff
from reference.image import Bitmap, as_bitmap, as_graymap, is_bilevel

JBIG_SUFFIXES = ".jbg", ".jbig"
JBIG2_SUFFIXES = ".jb2", ".jbig2"
_BILEVEL_SUFFIXES = ".pbm", *JBIG_SUFFIXES, *JBIG2_SUFFIXES
_NO_GREY = "this format holds no grey; name a .png or .pgm, and `binarize` that"


def read_page(path: Path | str, page: int | None = None) -> Page:
    """Read an image. `page` counts from 1, and is needed if the file has several."""
    with _opened(Path(path)) as pages:
        return pages[page_index(page, len(pages))]()


def read_pages(path: Path | str) -> Iterator[Page]:
    """Every page of a file, in order. Each is decoded when it is asked for."""
    with _opened(Path(path)) as pages:
        for number, read in enumerate(pages, 1):
            try:
                yield read()
            except InputError as error:
                raise InputError(f"page {number}: {error}") if len(pages) > 1 else error from None


def count_pages(path: Path | str) -> int:
    """How many pages a file has. None of them is decoded."""
    with _opened(Path(path)) as pages:
        return len(pages)


def parse_page(data: bytes, page: int | None = None) -> Page:
    pages = _find_pages(io.BytesIO(data))
    return pages[page_index(page, len(pages))]()


@contextmanager
def _opened(path: Path) -> Iterator[Pages]:
    """A file stays on the disk until a page is read. A pipe cannot, since it has no way back."""
    with about(path):
        on_disk = path != STANDARD_STREAM and path.is_file()
        with path.open("rb") if on_disk else io.BytesIO(read_bytes(path)) as file:
            yield _find_pages(file)


def _find_pages(file: BinaryIO) -> Pages:
    start = file.read(1024)
    file.seek(0)
    require(len(start) > 0, "the file is empty; get a complete copy")
    if netpbm.looks_like_netpbm(start):
        return netpbm.find_pages(file)
    if looks_like_tiff(start):
        return tiff.find_pages(file)
    if kind := pillow.sniff(start):
        return pillow.find_pages(file.read(), kind)
    if looks_like_jbig(start):
        return [lambda: Page(FAST.decode(file.read()))]
    if looks_like_jbig2(start):
        data = file.read()
        return [partial(_read_jbig2, data, index) for index in range(jbig2.count_pages(data))]
    if pdfium.looks_like_pdf(start):
        return pdfium.find_pages(file)
    known = "Netpbm, JBIG, JBIG2, PNG, TIFF, JPEG, BMP or PDF"
    raise InputError(f"this is not {known}; convert it to one of them")


def _read_jbig2(data: bytes, index: int) -> Page:
    image = jbig2.decode(data, index, decode_row=mq_rows.decode_row)
    return Page(image, jbig2.read_layout(data, index).dpi)


def write_page(path: Path | str, page: Page) -> None:
    path = Path(path)
    with about(path):
        write_bytes(path, writer_for(path)(page))


def _bilevel(page: Page) -> Bitmap:
    require(is_bilevel(page.image), _NO_GREY)
    return as_bitmap(page.image)


def _write_pnm(page: Page) -> bytes:
    image = page.image
    return netpbm.write_pbm(image) if isinstance(image, Bitmap) else netpbm.write_pgm(image)


def _write_jbig2(page: Page) -> bytes:
    dpi = None if isinstance(page.dpi, AspectRatio) else page.dpi  # JBIG2 always counts per metre.
    return jbig2.encode(_bilevel(page), dpi=dpi, encode_row=mq_rows.encode_row)


WRITERS: dict[str, Callable[[Page], bytes]] = {
    ".pbm": lambda page: netpbm.write_pbm(_bilevel(page)),
    ".pgm": lambda page: netpbm.write_pgm(as_graymap(page.image)),
    ".ppm": lambda page: netpbm.write_ppm(as_graymap(page.image)),
    ".pnm": _write_pnm,
    ".png": png.write_png,
    ".tif": pillow.write_tiff,
    ".tiff": pillow.write_tiff,
    **dict.fromkeys(JBIG_SUFFIXES, lambda page: FAST.encode(_bilevel(page))),
    **dict.fromkeys(JBIG2_SUFFIXES, _write_jbig2),
}


def writer_for(path: Path, *, grey: bool = False) -> Callable[[Page], bytes]:
    """How to write this file. Ask before a long job, so that a wrong name fails at once.

    With `grey`, a format that holds only bilevel images is a wrong name too.
    """
    suffix = ".pnm" if path == STANDARD_STREAM else path.suffix.lower()
    with about(path):
        known = f"use one of {' '.join(WRITERS)}"
        require(suffix in WRITERS, f"inkspec writes no format with this extension; {known}")
        require(not (grey and suffix in _BILEVEL_SUFFIXES), _NO_GREY)
        if WRITERS[suffix] is pillow.write_tiff:
            pillow.require_pillow("TIFF")
    return WRITERS[suffix]
