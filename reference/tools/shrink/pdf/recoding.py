"""`shrink` on a PDF: which of its images are recoded, and what is written.

Importing this needs the extra `pdf`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from reference.errors import InputError, require
from reference.formats.files import about
from reference.formats.pdf.objects import is_stencil, size_of
from reference.progress import reporting
from reference.tools.shrink.pages import (
    HOW_TO_SHRINK,
    DamageWarning,
    EditedPage,
    Listener,
    PageReport,
    PageShrinker,
    StoredImage,
    left_as_it_is,
)
from reference.tools.shrink.pdf import images as pdf_images
from reference.tools.shrink.pdf.editing import (
    MENDED,
    ImageOnPage,
    PdfEditor,
    has_earlier_revisions,
    open_for_editing,
    refusing_faults,
)
from reference.tools.shrink.pdf.writing import MAX_PIXELS_A_SIDE


class PdfInput:
    """A PDF to shrink, which the user calls `name` and whose bytes are at `path`.

    It is checked at once, but is kept open only from `tasks` to `write`.
    """

    def __init__(self, name: Path, path: Path, folder: Path, shrinker: PageShrinker) -> None:
        self.name, self.path, self.folder, self.shrinker = name, path, folder, shrinker
        self.opened = ExitStack()
        with about(name), open_for_editing(path) as pdf:
            self.count, self.has_revisions = len(pdf.pages), has_earlier_revisions(pdf)

    def tasks(self) -> Iterator[Callable[[], EditedPage]]:
        """For each page, the work that another process can do."""
        with about(self.name), refusing_faults():
            pdf = self.opened.enter_context(open_for_editing(self.path))
            self.editor = editor = PdfEditor(pdf, self.path.stat().st_size, self.folder)
            for number, page in enumerate(editor.pages(), start=1):
                is_alone = self.count == 1 and self.name == self.path
                name = str(self.name) if is_alone else f"{self.name} page {number}"
                yield self._task(name, page.images, page.shares_with)

    def _task(
        self, name: str, images: list[ImageOnPage], shares_with: int | None
    ) -> Callable[[], EditedPage]:
        work, pixels = [], 0
        notes = [f"it shares an image with page {shares_with}"] if shares_with else []
        if not (images or shares_with):
            notes.append("it has no image that can be recoded, so it is left as it is")
        for each in images:
            width, height = size_of(each.image)
            label = "its image" if len(images) == 1 else f"its image of {width}x{height}"
            pixels += width * height
            try:
                work.append(self._stored(each, label))
            except InputError as reason:
                notes.append(left_as_it_is(label, reason))
        return partial(self.shrinker.edited_page, name, pixels, work, notes)

    def _stored(self, each: ImageOnPage, label: str) -> StoredImage:
        """Prepare an image for recoding, or raise an InputError with the reason to leave it."""
        image = each.image
        is_small = max(size_of(image)) <= MAX_PIXELS_A_SIDE
        require(is_small, f"some viewers show no JBIG2 with a side over {MAX_PIXELS_A_SIDE} pixels")
        self.editor.claims.check_recoding(pdf_images.has_one_bit(image))
        stored = partial(StoredImage, image.objgen, label, len(image.read_raw_bytes()))
        if reader := pdf_images.bilevel_reader(image):
            ink = pdf_images.ink_sample(image)
            if not each.stands_alone:
                reason = "the guarantee does not cover images that may be put together"
                return stored(reader, no_filter=reason)
            if ink is None:
                return stored(reader, no_filter="its colours do not say which one is ink")
            return stored(reader, ink, is_stencil(image))
        require(each.is_scan, "it is grey or colour, and the page is not just one scan")
        require(self.shrinker.is_told_to_binarize, f"it is grey or colour; {HOW_TO_SHRINK}")
        try:
            return stored(pdf_images.read_as_scan(image), is_drawn_on=each.is_drawn_on)
        finally:
            self.editor.keep_on_disk(image)

    def write(self, pages: Iterable[EditedPage], draft: Path, listener: Listener) -> Path:
        """Write the edited PDF to `draft`. Return that path, or the input's if it is no smaller.

        The pages are reported last, since their new data is discarded in the second case.
        """
        reports, is_edited = [], False
        with listener.progress(self.name.name) as meter:
            for report, data in reporting(pages, meter(self.count)):
                reports.append(report)
                for key, jbig2 in data.items():
                    self.editor.replace(key, jbig2)
                    is_edited = True
        with about(self.name), refusing_faults():
            was_mended = is_edited and self.editor.save(draft)
        is_smaller = is_edited and draft.stat().st_size < self.path.stat().st_size
        for report in reports:
            listener.page(report if is_smaller or not report.written_bytes else _undone(report))
        if is_smaller and was_mended:
            listener.warn(f"{self.name}: {MENDED}")
        if is_smaller and self.has_revisions:
            listener.note(f"{self.name}: only its latest revision is kept")
        if self.shrinker.dpi:
            listener.warn(f"{self.name}: the pages of a PDF keep their size, whatever --dpi says")
        self.opened.close()
        del self.editor
        return draft if is_smaller else self.path


def _undone(report: PageReport) -> PageReport:
    """The report of a page whose new data was discarded. A warning of damage still holds."""
    notes: list[str] = [note for note in report.notes if isinstance(note, DamageWarning)]
    notes.append("it is left as it is, since the file as a whole would not become smaller")
    return PageReport(report.name, 0, 0, report.pixels, 0, 0, 0, notes)
