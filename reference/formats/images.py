"""Image files of any format. Inputs are told by their first bytes, outputs by extension."""

import io
from collections.abc import Callable, Iterator
from pathlib import Path

from reference.coding import jbig2
from reference.errors import require
from reference.fast.engine import FAST
from reference.fast.twins import at_page_speed
from reference.formats import netpbm, pillow, png, reading
from reference.formats.extras import require_pillow
from reference.formats.files import STANDARD_STREAM, about, warn, write_bytes
from reference.formats.page import AspectRatio, Page, Pages, page_index
from reference.formats.samples import Stored, grey_page
from reference.image import Bitmap, as_bitmap, as_graymap, is_bilevel

JBIG_SUFFIXES = ".jbg", ".jbig"
JBIG2_SUFFIXES = ".jb2", ".jbig2"
_BILEVEL_SUFFIXES = ".pbm", *JBIG_SUFFIXES, *JBIG2_SUFFIXES
_NO_GREY = "this format holds no grey; name a .png or .pgm, and `binarize` that"


def read_page(path: Path | str, page: int | None = None) -> Page:
    """Read an image. `page` counts from 1, and is needed if the file has several.

    A fax with bad lines gives an InkspecWarning.
    """
    with reading.opened(path) as pages:
        return _chosen(pages, page, f"{path}: ")


def read_pages(path: Path | str) -> Iterator[Page]:
    """Every page of a file, in order. Each is decoded when it is asked for."""
    return reading.each_page(path, lambda stored, label: _page(stored, f"{path}: {label}"))


def count_pages(path: Path | str) -> int:
    """How many pages a file has. None of them is decoded."""
    with reading.opened(path) as pages:
        return len(pages)


def parse_page(data: bytes, page: int | None = None) -> Page:
    """Read an image from the bytes of a file, as `read_page` does from the disk."""
    return _chosen(reading.find_pages(io.BytesIO(data)), page, "")


def _chosen(pages: Pages[Stored], number: int | None, name: str) -> Page:
    index = page_index(number, len(pages))
    return _page(pages[index](), name + reading.label(index, pages))


def _page(stored: Stored, name: str) -> Page:
    page = grey_page(stored)
    if stored.warning:
        warn(name + stored.warning)
    return page


def write_page(path: Path | str, page: Page) -> None:
    """Write an image, whole or not at all, in the format that the name's extension stands for."""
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
    return at_page_speed(jbig2.encode)(_bilevel(page), dpi=dpi)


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
    """The function that encodes a file of this name. Call it early, so a bad name fails at once.

    With `grey`, a format that holds only bilevel images is refused too.
    """
    suffix = ".pnm" if path == STANDARD_STREAM else path.suffix.lower()
    with about(path):
        known = f"use one of {' '.join(WRITERS)}"
        require(suffix in WRITERS, f"inkspec writes no format with this extension; {known}")
        require(not (grey and suffix in _BILEVEL_SUFFIXES), _NO_GREY)
        if WRITERS[suffix] is pillow.write_tiff:
            require_pillow("TIFF")
    return WRITERS[suffix]
