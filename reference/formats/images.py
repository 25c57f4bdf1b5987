"""Image files of any format. An input's format is sniffed; an output's follows its extension."""

from collections.abc import Callable
from pathlib import Path

from reference.coding.jbig_stream import looks_like_jbig
from reference.errors import InputError, require
from reference.fast.engine import FAST
from reference.formats import netpbm, pillow, png
from reference.formats.files import STANDARD_STREAM, about, read_bytes, write_bytes
from reference.formats.page import Page, page_index
from reference.image import Bitmap, as_bitmap, as_graymap, is_bilevel

JBIG_SUFFIXES = ".jbg", ".jbig"
_NO_GREY = "this format holds no grey; name a .png or .pgm, and `binarize` that"


def read_page(path: Path, page: int | None = None) -> Page:
    """Read an image. `page` counts from 1, and is needed if the file has several."""
    with about(path):
        return parse_page(read_bytes(path), page)


def parse_page(data: bytes, page: int | None = None) -> Page:
    require(len(data) > 0, "the file is empty; get a complete copy")
    if netpbm.looks_like_netpbm(data):
        return Page(netpbm.read_netpbm(data, page))
    if kind := pillow.sniff(data):
        return pillow.read_with_pillow(data, kind, page)
    if looks_like_jbig(data):
        page_index(page, pages=1)
        return Page(FAST.decode(data))
    raise InputError("this is not Netpbm, JBIG, PNG, TIFF, JPEG or BMP; convert it to one of them")


def write_page(path: Path, page: Page) -> None:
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
