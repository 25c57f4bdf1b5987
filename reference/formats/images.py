"""Image files of any format. An input's format is sniffed; an output's follows its extension."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from reference.coding.jbig_stream import looks_like_jbig
from reference.errors import InputError, require
from reference.fast.engine import FAST
from reference.formats import netpbm, pillow, png
from reference.formats.files import STANDARD_STREAM, about, read_bytes, write_bytes
from reference.formats.page import Page, Pages, page_index
from reference.image import Bitmap, as_bitmap, as_graymap, is_bilevel

JBIG_SUFFIXES = ".jbg", ".jbig"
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
    if kind := pillow.sniff(start):
        return pillow.find_pages(file.read(), kind)
    if looks_like_jbig(start):
        return [lambda: Page(FAST.decode(file.read()))]
    raise InputError("this is not Netpbm, JBIG, PNG, TIFF, JPEG or BMP; convert it to one of them")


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


WRITERS: dict[str, Callable[[Page], bytes]] = {
    ".pbm": lambda page: netpbm.write_pbm(_bilevel(page)),
    ".pgm": lambda page: netpbm.write_pgm(as_graymap(page.image)),
    ".ppm": lambda page: netpbm.write_ppm(as_graymap(page.image)),
    ".pnm": _write_pnm,
    ".png": png.write_png,
    ".tif": pillow.write_tiff,
    ".tiff": pillow.write_tiff,
    **dict.fromkeys(JBIG_SUFFIXES, lambda page: FAST.encode(_bilevel(page))),
}


def writer_for(path: Path, *, grey: bool = False) -> Callable[[Page], bytes]:
    """How to write this file. Ask before a long job, so that a wrong name fails at once.

    With `grey`, a format that holds only bilevel images is a wrong name too.
    """
    suffix = ".pnm" if path == STANDARD_STREAM else path.suffix.lower()
    with about(path):
        known = f"use one of {' '.join(WRITERS)}"
        require(suffix in WRITERS, f"inkspec writes no format with this extension; {known}")
        require(not (grey and suffix in (".pbm", *JBIG_SUFFIXES)), _NO_GREY)
        if WRITERS[suffix] is pillow.write_tiff:
            pillow.require_pillow("TIFF")
    return WRITERS[suffix]
