"""`shrink`: from image files and PDFs to one PDF, or to one PDF for each.

Each PDF, and each run of images, first becomes a PDF of its own in a temporary folder. If there are
several, they are then joined. The output is touched only once all is done.
"""

from __future__ import annotations

import re
import shutil
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, pairwise
from operator import call
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple

from reference.errors import InputError, require
from reference.formats import files
from reference.formats.backups import Keeper
from reference.formats.extras import require_pdf_libraries
from reference.formats.files import STANDARD_STREAM, about
from reference.formats.reading import find_pages, is_pdf, read_scans
from reference.formats.samples import Scan
from reference.tools.operations.batches import Task, attempt_each
from reference.tools.operations.workers import in_parallel
from reference.tools.shrink.pages import Listener, NewPage, PageReport, PageShrinker
from reference.tools.shrink.pdf.writing import MAX_PIXELS_A_SIDE, PdfWriter

if TYPE_CHECKING:
    from reference.tools.shrink.pdf.recoding import PdfInput


class InMemory(NamedTuple):
    """An input that is not a file: its name in reports, and a function that gives its page."""

    name: str
    read: Callable[[], Scan]


class Outcome(NamedTuple):
    """One PDF of `Shrinker.write_each`, and all that a `Listener` would have been told of it."""

    task: Task
    size: int
    reports: list[PageReport]
    warnings: list[str]
    notes: list[str]


@dataclass(frozen=True)
class Shrinker:
    """Writes PDFs, on up to `jobs` processes. Unless `force`, a replaced file gets a backup."""

    pages: PageShrinker
    jobs: int = 1
    force: bool = False

    def write(self, sources: Sequence[Path | InMemory], target: Path, listener: Listener) -> int:
        """Write one PDF of all the sources, and return its size."""
        paths = [source for source in sources if isinstance(source, Path)]
        _check_target(target, paths)
        if pair := _out_of_order(paths):
            listener.warn("warning: {} comes before {}; check the order".format(*pair))
        keeper = Keeper(target, force=self.force, always=True)
        with about(target), TemporaryDirectory(prefix="inkspec-") as name, ExitStack() as stack:
            copies = {path: _on_disk(path, Path(name)) for path in paths}
            parts = self._parts(sources, copies, Path(name), stack)
            drafts = self._drafts(parts, Path(name), listener)
            result = drafts[0] if len(parts) == 1 else _joined(parts, drafts, Path(name), listener)
            with result.open("rb") as done, files.writing(target, keeper) as file:
                shutil.copyfileobj(done, file)
                size = done.tell()
            before = sum(copies[path].stat().st_size for path in paths)
        if len(paths) == len(sources) and size > 1.1 * before:
            listener.warn(f"{target}: warning: it has {size} bytes, and its inputs only {before}")
        for remark in keeper.remarks():
            (listener.warn if keeper.backup else listener.note)(remark)
        return size

    def write_each(self, sources: Sequence[Path], folder: Path) -> Iterator[Outcome | InputError]:
        """Write one PDF for each source into a folder. A bad file does not stop the others."""
        targets = files.names_in_folder(sources, folder, ".pdf")
        files.make_folder(folder)
        for target in targets:
            files.check_place(target)
        tasks = [Task([source], target) for source, target in zip(sources, targets)]
        # A worker that is forked while another thread is inside PDFium could not use PDFium.
        if len(tasks) < self.jobs or threading.active_count() > 1:
            return attempt_each(self._write_quietly, tasks, 1)
        return attempt_each(replace(self, jobs=1)._write_quietly, tasks, self.jobs)

    def _write_quietly(self, task: Task) -> Outcome:
        reports, warnings, notes = list[PageReport](), list[str](), list[str]()
        size = self.write(*task, Listener(reports.append, warnings.append, notes.append))
        return Outcome(task, size, reports, warnings, notes)

    def _parts(
        self,
        sources: Sequence[Path | InMemory],
        copies: dict[Path, Path],
        folder: Path,
        stack: ExitStack,
    ) -> list[_Images | PdfInput]:
        """Group the sources into PDFs and runs of images. Refuse a file that does not open."""
        parts: list[_Images | PdfInput] = []
        for source in sources:
            if isinstance(source, InMemory):
                scans = _in_memory(source)
            else:
                path = copies[source]
                with about(source), path.open("rb") as file:
                    if is_pdf(file):
                        parts.append(pdf := _pdf_input(source, path, folder, self.pages))
                        stack.enter_context(pdf.opened)
                        continue
                    scans = _in_file(source, path, len(find_pages(file)))
            last = parts[-1] if parts else None
            if isinstance(last, _Images):
                last.inputs.append(scans)
            else:
                parts.append(_Images([scans], self.pages))
        return parts

    def _drafts(
        self, parts: list[_Images | PdfInput], folder: Path, listener: Listener
    ) -> list[Path]:
        """Write a PDF for each part. The pages of all parts go through one set of workers."""
        owners = deque[int]()

        def tasks() -> Iterator[Callable[[], Any]]:
            for number, part in enumerate(parts):
                for task in part.tasks():
                    owners.append(number)
                    yield task

        with closing(in_parallel(call, tasks(), self.jobs)) as done:
            return [
                parts[number].write(pages, folder / f"part-{number}", listener)
                for number, pages in groupby(done, lambda _: owners.popleft())
            ]


@dataclass
class _Images:
    """A run of image inputs, which become one PDF. Each input is an iterator of named pages."""

    inputs: list[Iterator[tuple[str, Scan]]]
    shrinker: PageShrinker
    name = "the images"

    def tasks(self) -> Iterator[Callable[[], NewPage]]:
        """For each page, the work that another process can do."""
        for pages in self.inputs:
            for name, scan in pages:
                with about(name):
                    require(
                        max(scan.page.image.width, scan.page.image.height) <= MAX_PIXELS_A_SIDE,
                        f"a side is over {MAX_PIXELS_A_SIDE} pixels, and some viewers would show "
                        "a blank page; cut the image into parts",
                    )
                yield partial(self.shrinker.new_page, name, scan)

    def write(self, pages: Iterable[NewPage], draft: Path, listener: Listener) -> Path:
        """Write the finished pages to `draft`, and return it."""
        with files.writing_temporary(draft) as file:
            pdf = PdfWriter(file)
            for report, image, dpi in pages:
                pdf.add_page(image, dpi)
                listener.page(report)
            pdf.finish()
        return draft


def _in_memory(source: InMemory) -> Iterator[tuple[str, Scan]]:
    with about(source.name):
        yield source.name, source.read()


def _in_file(name: Path, path: Path, count: int) -> Iterator[tuple[str, Scan]]:
    with about(name), path.open("rb") as file:
        for number, scan in enumerate(read_scans(file), start=1):
            yield str(name) if count == 1 and name == path else f"{name} page {number}", scan


def _on_disk(source: Path, folder: Path) -> Path:
    """The file itself; or a copy, if it is a pipe and so can be read only once."""
    if source != STANDARD_STREAM and source.is_file():
        return source
    return files.write_temporary(files.read_bytes(source), folder)


def _pdf_input(name: Path, path: Path, folder: Path, shrinker: PageShrinker) -> PdfInput:
    require_pdf_libraries()
    from reference.tools.shrink.pdf.recoding import PdfInput

    return PdfInput(name, path, folder, shrinker)


def _joined(
    parts: list[_Images | PdfInput], drafts: list[Path], folder: Path, listener: Listener
) -> Path:
    from reference.tools.shrink.pdf.joining import PdfJoiner

    joiner = PdfJoiner(folder)
    for part, draft in zip(parts, drafts):
        with about(part.name):
            for remark in joiner.add(draft):
                listener.warn(f"{part.name}: {remark}")
    joiner.save(folder / "joined")
    return folder / "joined"


def _check_target(target: Path, sources: list[Path]) -> None:
    with about(target):
        is_named_so = target.suffix.lower() == ".pdf" or target == STANDARD_STREAM
        require(is_named_so, "the output is a PDF; give a name that ends in .pdf last")
        replaces = any(files.is_same_file(source, target) for source in sources)
        require(not replaces, "this input would be replaced; name another output")
    files.check_place(target)


def _out_of_order(paths: list[Path]) -> tuple[Path, Path] | None:
    """The first two neighbours that are in alphabetical order, but not in numerical order.

    >>> [str(path) for path in _out_of_order([Path(f"p{n}.tif") for n in (1, 10, 11, 2)])]
    ['p11.tif', 'p2.tif']
    """
    for first, second in pairwise(paths):
        a, b = (re.split(r"([0-9]+)", str(path)) for path in (first, second))
        if a[::2] == b[::2] and a != b:
            x, y = next((x, y) for x, y in zip(a, b) if x != y)
            if x < y and int(x) > int(y):
                return first, second
    return None
