"""Finding the pages of an image file, whose format is told from its first bytes."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO, TypeVar

from reference.coding import jbig2
from reference.coding.jbig2_segments import looks_like_jbig2
from reference.coding.jbig_stream import looks_like_jbig
from reference.errors import InputError, require
from reference.fast import mq_rows
from reference.fast.engine import FAST
from reference.formats import netpbm, pdfium, pillow, tiff
from reference.formats.files import STANDARD_STREAM, about, read_bytes
from reference.formats.page import Pages, page_index
from reference.formats.samples import Scan, Stored, scan_of
from reference.formats.tiff_directory import looks_like_tiff

Form = TypeVar("Form")


def read_scan(path: Path | str, page: int | None = None) -> Scan:
    """Read a page with its own samples. `page` counts from 1, and is needed if there are more."""
    with opened(path) as pages:
        return scan_of(pages[page_index(page, len(pages))]())


def read_scans(path: Path | str) -> Iterator[Scan]:
    """Every page of a file with its own samples. Each is decoded when it is asked for."""
    return each_page(path, scan_of)


def each_page(path: Path | str, form: Callable[[Stored], Form]) -> Iterator[Form]:
    """Every page of a file, in that form. A refusal names the page, if there are several."""
    with opened(path) as pages:
        for number, read in enumerate(pages, 1):
            try:
                yield form(read())
            except InputError as error:
                raise InputError(f"page {number}: {error}") if len(pages) > 1 else error from None


@contextmanager
def opened(path: Path | str) -> Iterator[Pages]:
    """Open a file and find its pages. It stays on the disk meanwhile, unless it is a pipe."""
    path = Path(path)
    with about(path):
        on_disk = path != STANDARD_STREAM and path.is_file()
        with path.open("rb") if on_disk else io.BytesIO(read_bytes(path)) as file:
            yield find_pages(file)


def find_pages(file: BinaryIO) -> Pages:
    """The pages of an open file of any format. None is decoded yet."""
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
        return [lambda: Stored(FAST.decode(file.read()))]
    if looks_like_jbig2(start):
        data = file.read()
        return [partial(_read_jbig2, data, index) for index in range(jbig2.count_pages(data))]
    if pdfium.looks_like_pdf(start):
        return pdfium.find_pages(file)
    known = "Netpbm, JBIG, JBIG2, PNG, TIFF, JPEG, BMP or PDF"
    raise InputError(f"this is not {known}; convert it to one of them")


def _read_jbig2(data: bytes, index: int) -> Stored:
    image = jbig2.decode(data, index, decode_row=mq_rows.decode_row)
    return Stored(image, dpi=jbig2.read_layout(data, index).dpi)
