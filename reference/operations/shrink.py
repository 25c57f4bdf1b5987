"""From scans to one PDF: binarize, filter under the guard, check the guarantee, code as JBIG2."""

import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

from reference.errors import require
from reference.formats.backups import Keeper
from reference.formats.files import STANDARD_STREAM, about, check_place, is_same_file, writing
from reference.formats.images import count_pages, read_pages
from reference.formats.page import AspectRatio, Page
from reference.formats.pdf import MAX_INCHES, PdfWriter
from reference.image import Image, as_bitmap, as_graymap, is_bilevel
from reference.operations.grey import Binarize
from reference.operations.job import Job
from reference.operations.shrink_pixels import shrink_pixels
from reference.operations.workers import in_parallel

USUAL_DPI = 300

NamedPage = tuple[str, Page]


class PageReport(NamedTuple):
    """What became of one page. The bytes are its JBIG2 data, without loss and as written."""

    name: str
    lossless_bytes: int
    written_bytes: int
    pixels: int
    changed: int
    marks: int
    holes: int
    notes: list[str]


class _Coded(NamedTuple):
    data: bytes
    width: int
    height: int
    dpi: tuple[float, float]
    report: PageReport


@dataclass(frozen=True)
class Shrinker:
    binarize: Binarize
    lossless: bool = False
    jobs: int = 1
    definitions: bool = False

    def write(
        self,
        pages: Iterable[NamedPage],
        keeper: Keeper,
        tell: Callable[[PageReport], None],
    ) -> int:
        """Write the keeper's target, and return its size. It is touched only once all is done."""
        with about(keeper.target), TemporaryFile() as spool:
            pdf = PdfWriter(spool)
            for data, width, height, dpi, report in in_parallel(self._code, pages, self.jobs):
                pdf.add_page(data, width, height, dpi)
                tell(report)
            pdf.finish()
            spool.seek(0)
            with writing(keeper.target, keeper) as file:
                shutil.copyfileobj(spool, file)
        return pdf.size

    def _code(self, named: NamedPage) -> _Coded:
        name, (image, stated) = named
        job, notes = Job(self.definitions), list[str]()
        dpi = _resolution(image, stated, notes)
        if is_bilevel(image):
            original = as_bitmap(image)
        else:
            original = self.binarize.run(job, as_graymap(image))
            notes.append(f"it is grey or colour, so it was binarized by {self.binarize.chosen}")
        coded = shrink_pixels(job, original, self.lossless)
        report = PageReport(
            name,
            coded.lossless_bytes,
            len(coded.data),
            original.width * original.height,
            coded.changed,
            coded.marks,
            coded.holes,
            notes + coded.notes,
        )
        return _Coded(coded.data, original.width, original.height, dpi, report)


def _resolution(
    image: Image, stated: tuple[float, float] | None, notes: list[str]
) -> tuple[float, float]:
    if stated is None:
        notes.append(f"it states no resolution, so {USUAL_DPI} dpi is assumed")
        return USUAL_DPI, USUAL_DPI
    if isinstance(stated, AspectRatio):
        down = USUAL_DPI * stated.down / stated.across
        notes.append(f"it states only its pixels' shape, so {USUAL_DPI}x{down:.0f} dpi is assumed")
        return USUAL_DPI, down
    if (
        max(image.width / stated[0], image.height / stated[1]) > MAX_INCHES
        and min(stated) < USUAL_DPI
    ):
        notes.append(f"at {min(stated):.3g} dpi it would fit no PDF, so {USUAL_DPI} dpi is assumed")
        return USUAL_DPI, USUAL_DPI
    return stated


def check_files(sources: Sequence[Path], target: Path) -> None:
    """Refuse what can be seen to fail before any page is worked on."""
    with about(target):
        is_pdf = target.suffix.lower() == ".pdf" or target == STANDARD_STREAM
        require(is_pdf, "the output is a PDF; give a name that ends in .pdf last")
        replaces = any(is_same_file(source, target) for source in sources)
        require(not replaces, "this input would be replaced; name another output")
    check_place(target)
    for source in sources:
        if source.is_file() or not (source.exists() or source == STANDARD_STREAM):
            count_pages(source)  # A pipe is left alone, since it can be read only once.


def pages_of(path: Path) -> Iterator[NamedPage]:
    """Each page of a file, with a name for the report."""
    is_alone = path.is_file() and count_pages(path) == 1
    for number, page in enumerate(read_pages(path), start=1):
        yield str(path) if is_alone else f"{path} page {number}", page
