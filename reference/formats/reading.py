"""Finding the pages of an image file, whose format is told from its first bytes."""

import io
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO, TypeVar

from reference.coding import jbig2
from reference.coding.jbig2_segments import Segment, looks_like_jbig2
from reference.coding.jbig_stream import looks_like_jbig
from reference.errors import InputError, require
from reference.fast.engine import FAST
from reference.fast.twins import at_page_speed
from reference.formats import extracted_jbig2, netpbm, pillow, png_reading
from reference.formats.files import STANDARD_STREAM, about, read_bytes
from reference.formats.geometry import METRE
from reference.formats.page import Pages
from reference.formats.pdf import pdfium
from reference.formats.samples import Scan, Stored, scan_of
from reference.formats.tiff import pages as tiff
from reference.formats.tiff.directory import looks_like_tiff

Form = TypeVar("Form")

_JPEG_2000 = b"\0\0\0\x0cjP  ", b"\xff\x4f\xff\x51"  # With its container, and without.


def read_scans(source: Path | str | BinaryIO) -> Iterator[Scan]:
    """Every page of a file with its own samples. Each is decoded when it is asked for."""
    return each_page(source, lambda stored, _: scan_of(stored))


def each_page(source: Path | str | BinaryIO, form: Callable[[Stored, str], Form]) -> Iterator[Form]:
    """Every page of a file, converted by `form`, which also gets the page's `label`."""
    with opened(source) as pages:
        for index, read in enumerate(pages):
            try:
                yield form(read(), label(index, pages))
            except InputError as error:
                raise InputError(f"{label(index, pages)}{error}") from None


def label(index: int, pages: Pages[Stored]) -> str:
    """What starts a message about a page: its number, if the file has several."""
    return f"page {index + 1}: " if len(pages) > 1 else ""


@contextmanager
def opened(source: Path | str | BinaryIO) -> Iterator[Pages[Stored]]:
    """Open a file and find its pages. It stays on the disk meanwhile, unless it is a pipe."""
    if not isinstance(source, str | os.PathLike):
        yield find_pages(source)
        return
    path = Path(source)
    with about(path):
        on_disk = path != STANDARD_STREAM and path.is_file()
        with path.open("rb") if on_disk else io.BytesIO(read_bytes(path)) as file:
            yield find_pages(file)


def find_pages(file: BinaryIO) -> Pages[Stored]:
    """The pages of an open file of any format. None is decoded yet."""
    return _finder(file)(file)


def is_pdf(file: BinaryIO) -> bool:
    """Whether an open file is a PDF. One of no known format is refused."""
    return _finder(file) is pdfium.find_pages


def _finder(file: BinaryIO) -> Callable[[BinaryIO], Pages[Stored]]:
    """The function that finds the pages of this file's format."""
    file.seek(0)
    start = file.read(1024)
    file.seek(0)
    require(len(start) > 0, "the file is empty; get a complete copy")
    if netpbm.looks_like_netpbm(start):
        return netpbm.find_pages
    if looks_like_tiff(start):
        return tiff.find_pages
    if png_reading.looks_like_png(start):
        return lambda file: png_reading.find_pages(file.read())
    if start.startswith(b"\xff\xd8\xff"):
        return lambda file: [partial(pillow.read_jpeg, file.read())]
    if start.startswith(b"BM"):
        return lambda file: [partial(pillow.read_bmp, file.read())]
    if looks_like_jbig2(start) or extracted_jbig2.looks_headless(start):
        return _find_jbig2_pages
    if looks_like_jbig(start):
        return lambda file: [lambda: Stored(FAST.decode(file.read()))]
    if pdfium.looks_like_pdf(start):
        return pdfium.find_pages
    remedy = "convert it with `convert IN OUT.png`"
    require(not start.startswith(_JPEG_2000), f"JPEG 2000 is not read; {remedy}")
    known = "Netpbm, JBIG, JBIG2, PNG, TIFF, JPEG, BMP or PDF"
    raise InputError(f"this is not {known}; convert it to one of them")


def _find_jbig2_pages(file: BinaryIO) -> Pages[Stored]:
    return [partial(_read_jbig2, page) for page in extracted_jbig2.read_pages(file.read())]


def _read_jbig2(page: list[Segment]) -> Stored:
    layout = jbig2.page_layout(page)
    image = at_page_speed(jbig2.decode_layout)(layout)
    return Stored(image, dpi=layout.dpi, meant_dpi=_meant_per_inch(layout.dpi))


def _meant_per_inch(dpi: tuple[float, float] | None) -> tuple[int, int] | None:
    """The numbers in a JBIG2 page's fields for dots per metre, if they are surely dots per inch.

    jbig2enc writes them so. They are taken so if they are usual for a scanner, and if as dots per
    metre they would not give a whole number of dpi.
    """
    if dpi is None or all(dots % 1 == 0 for dots in dpi):
        return None
    across, down = (round(dots / METRE) for dots in dpi)
    return (across, down) if all(50 <= n <= 800 or n == 1200 for n in (across, down)) else None
