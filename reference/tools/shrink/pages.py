"""What `shrink` does to one page of an image file or a PDF. It may run in a worker process."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import NamedTuple

from reference.errors import InputError, require
from reference.formats.page import AspectRatio
from reference.formats.samples import Samples, Scan
from reference.image import Bitmap, as_bitmap, as_graymap, is_bilevel
from reference.internal.inverting import negative
from reference.progress import Meter, no_meter
from reference.tools.operations.grey import Binarize
from reference.tools.operations.job import Job, ignore
from reference.tools.shrink.losses import coloured_place, what_binarizing_loses
from reference.tools.shrink.pdf.writing import (
    MAX_INCHES,
    PageImage,
    flate_image,
    jpeg_image,
)
from reference.tools.shrink.pixels import CodedPixels, shrink_pixels

USUAL_DPI = 300

HOW_TO_SHRINK = "--binarize-text shrinks a scan of plain text, and --binarize any scan"

_MOST_DPI = 100_000

Dpi = tuple[float, float]


class _KeptError(InputError):
    """The reason not to binarize a scan."""


class DamagedError(InputError):
    """The reason to leave an image of a PDF whose data does not decode cleanly."""

    def __init__(self, message: str = "its data is damaged") -> None:
        super().__init__(message)


class DamageWarning(str):
    """The note on such an image. It holds whatever becomes of the page."""


class PageReport(NamedTuple):
    """What became of one page.

    The bytes are the page's new JBIG2 data: as it would be unfiltered, and as it was written.
    `changed` counts the pixels that differ from the input's, be it by binarizing or by filtering.
    If nothing of the page was recoded, all numbers but `pixels` are 0, and `notes` says why.
    """

    name: str
    lossless_bytes: int
    written_bytes: int
    pixels: int
    changed: int
    marks: int
    holes: int
    notes: list[str]


class BinarizedPageReport(PageReport):
    """The report of a page that was grey or colour. Nearly all its pixels count as changed."""


class Listener(NamedTuple):
    """The functions through which `shrink` reports on its work.

    page      takes each page's report
    warn      takes a remark on a whole file that the user must not miss
    note      takes any other remark on a whole file
    progress  shows a meter with this label while a PDF is worked on
    """

    page: Callable[[PageReport], None]
    warn: Callable[[str], None]
    note: Callable[[str], None] = ignore
    progress: Callable[[str], AbstractContextManager[Meter]] = lambda _: nullcontext(no_meter)


class NewPage(NamedTuple):
    """A page of an image file, ready to be written."""

    report: PageReport
    image: PageImage
    dpi: Dpi


class StoredImage(NamedTuple):
    """An image of a PDF, to be recoded.

    key           the number and generation of its object
    label         what a note calls it
    stored_bytes  the size of its data now
    pixels        a scan to binarize, or a function that gives a bitmap with ink for sample 0
    ink           the sample that is ink
    is_stencil    whether its ink is paint, of any colour
    no_filter     the reason why it may not be filtered, if there is one
    is_drawn_on   whether a page shows text or drawings with it
    """

    key: tuple[int, int]
    label: str
    stored_bytes: int
    pixels: Scan | Callable[[], Bitmap]
    ink: int = 0
    is_stencil: bool = False
    no_filter: str = ""
    is_drawn_on: bool = False


class EditedPage(NamedTuple):
    """A page of a PDF, with the JBIG2 data for those of its images that became smaller."""

    report: PageReport
    data: dict[tuple[int, int], bytes]


@dataclass(frozen=True)
class PageShrinker:
    """The options that decide what becomes of a page.

    method         how to binarize; without `binarize_text`, any option of it implies `binarize`
    binarize       binarize every grey or colour scan
    binarize_text  binarize the scans that lose nothing by it, even in a PDF or under `lossless`
    lossless       do not filter, and binarize only if told to
    dpi            the true resolution of image files: one number, or two for across and down
    """

    method: Binarize
    binarize: bool
    binarize_text: bool
    lossless: bool
    dpi: Sequence[float] | None
    definitions: bool = False

    def __post_init__(self) -> None:
        if self.dpi is not None:
            fits = all(type(dots) in (int, float) and 1 <= dots <= _MOST_DPI for dots in self.dpi)
            remedy = f"give one number from 1 to {_MOST_DPI}, or two for across and down"
            require(fits and len(self.dpi) in (1, 2), f"that dpi cannot be used; {remedy}")
        is_both = self.binarize and self.binarize_text
        require(not is_both, "give --binarize or --binarize-text, not both")

    @property
    def is_told_to_binarize(self) -> bool:
        """Whether any option asks for it. If none does, only image files are binarized."""
        return self.binarize or self.binarize_text or self.method != Binarize()

    def new_page(self, name: str, scan: Scan) -> NewPage:
        """Code a page of an image file as JBIG2, or keep it as the picture that it is."""
        notes, image = list[str](), scan.page.image
        dpi = (self.dpi[0], self.dpi[-1]) if self.dpi else _resolution(scan, notes)
        pixels = image.width * image.height
        notes += () if scan.jpeg else scan.changes
        try:
            coded = self._code_scan(scan, notes)
        except _KeptError as reason:
            assert scan.samples is not None
            notes.append(f"it is kept as it is, because {reason}")
            kept = jpeg_image(scan.jpeg) if scan.jpeg else flate_image(scan.samples)
            return NewPage(_report(name, pixels, [], notes), kept, dpi)
        report = _report(name, pixels, [coded], notes)
        return NewPage(report, PageImage(coded.data, image.width, image.height), dpi)

    def edited_page(
        self, name: str, pixels: int, images: list[StoredImage], notes: list[str]
    ) -> EditedPage:
        """Recode the images of a PDF's page. Remarks are added to `notes`, for the report."""
        recoded = {}
        for image in images:
            remarks: list[str] = []
            try:
                coded = self._code_stored(image, remarks)
            except InputError as reason:
                notes.append(left_as_it_is(image.label, reason))
                continue
            if len(coded.data) < image.stored_bytes:
                recoded[image.key] = coded
                notes += remarks
            else:
                notes.append(left_as_it_is(image.label, "recoding does not make it smaller"))
        report = _report(name, pixels, list(recoded.values()), notes)
        return EditedPage(report, {key: coded.data for key, coded in recoded.items()})

    def _code_stored(self, image: StoredImage, notes: list[str]) -> CodedPixels:
        if isinstance(image.pixels, Scan):
            coded = self._code_scan(image.pixels, notes)
            is_ground = image.is_drawn_on and not coded.marks
            require(not is_ground, "it is the blank ground of a drawn page, and no scan")
            return coded
        marks = negative(image.pixels()) if image.ink else image.pixels()
        reason = image.no_filter
        if image.is_stencil and 2 * marks.ink() > marks.width * marks.height:
            reason = "it paints most of its area, so its marks may be the gaps"
        if reason and not self.lossless:
            notes.append(f"{image.label} is recoded but not filtered: {reason}")
        unfiltered = self.lossless or bool(reason)
        coded = shrink_pixels(Job(self.definitions), marks, unfiltered, inverted=image.ink == 1)
        notes += coded.notes
        return coded

    def _code_scan(self, scan: Scan, notes: list[str]) -> CodedPixels:
        """The scan as JBIG2. A _KeptError says why its shades or colours must be kept."""
        job = Job(self.definitions)
        page = as_bitmap(scan.page.image) if scan.samples is None else self._binarized(scan, notes)
        coded = shrink_pixels(job, page, self.lossless)
        notes += coded.notes
        if scan.samples is None:
            return coded
        return coded._replace(
            changed=_differing_pixels(scan.samples, coded.image), was_binarized=True
        )

    def _binarized(self, scan: Scan, notes: list[str]) -> Bitmap:
        if self.lossless and not self.is_told_to_binarize:
            raise _KeptError(f"it is grey or colour; {HOW_TO_SHRINK}")
        is_forced, warnings = self.is_told_to_binarize and not self.binarize_text, list[str]()
        job = Job(self.definitions, warn=warnings.append if is_forced else ignore)
        grey, colour = as_graymap(scan.page.image), _colour(scan)
        if is_bilevel(scan.page.image):
            page = as_bitmap(scan.page.image)
        else:
            page = self.method.run(job, grey)
        if not is_forced and (loss := what_binarizing_loses(grey, page, colour)):
            raise _KeptError(f"binarizing would lose {loss}; --binarize shrinks it all the same")
        if is_forced and colour and (place := coloured_place(colour)):
            warnings.append("colour near {},{} turns black or white".format(*place))
        note = f"it is grey or colour, so it was binarized by {self.method.chosen}"
        notes.append(f"{note}, as asked; it is not filtered" if self.lossless else note)
        notes += (f"warning: {warning}" for warning in warnings)
        return page


def left_as_it_is(label: str, reason: InputError | str) -> str:
    """The note on an image of a PDF that is not recoded."""
    note = f"{label} is left as it is: {reason}"
    return DamageWarning(f"warning: {note}") if isinstance(reason, DamagedError) else note


def _report(name: str, pixels: int, images: list[CodedPixels], notes: list[str]) -> PageReport:
    kind = BinarizedPageReport if any(image.was_binarized for image in images) else PageReport
    return kind(
        name,
        lossless_bytes=sum(image.lossless_bytes for image in images),
        written_bytes=sum(len(image.data) for image in images),
        pixels=pixels,
        changed=sum(image.changed for image in images),
        marks=sum(image.marks for image in images),
        holes=sum(image.holes for image in images),
        notes=notes,
    )


def _colour(scan: Scan) -> list[bytes] | None:
    """A colour page's rows, with 8 bits a sample. None for a grey page."""
    if scan.samples is None or scan.samples.channels == 1:
        return None
    return [row[:: scan.samples.bits // 8] for row in scan.samples.rows]


def _differing_pixels(samples: Samples, page: Bitmap) -> int:
    """How many pixels differ between a grey or colour picture and its binarized page."""
    size, count = samples.channels * samples.bits // 8, 0
    for row, levels in zip(samples.rows, map(int.from_bytes, as_graymap(page).rows)):
        differences = 0
        for byte in range(size):
            differences |= int.from_bytes(row[byte::size]) ^ levels
        count += page.width - differences.to_bytes(page.width).count(0)
    return count


def _resolution(scan: Scan, notes: list[str]) -> Dpi:
    image, stated = scan.page
    notes += scan.remarks
    if stated is None:
        notes.append(f"it states no resolution, so {USUAL_DPI} dpi is assumed")
        return USUAL_DPI, USUAL_DPI
    if isinstance(stated, AspectRatio):
        down = USUAL_DPI * stated.down / stated.across
        notes.append(f"it states only its pixels' shape, so {USUAL_DPI}x{down:.0f} dpi is assumed")
        return USUAL_DPI, down
    inches = max(image.width / stated[0], image.height / stated[1])
    if inches > MAX_INCHES and min(stated) < USUAL_DPI:
        notes.append(f"at {min(stated):.3g} dpi it would fit no PDF, so {USUAL_DPI} dpi is assumed")
        return USUAL_DPI, USUAL_DPI
    return stated
