"""One operation on one file, or on many with a folder for the results."""

import os
import signal
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

import typer

from reference.cli.options import refuse_image_name
from reference.cli.terminal import Meter, complain, no_meter, progress_bar, say
from reference.errors import InputError, require
from reference.formats.files import STANDARD_STREAM, about, check_place, make_folder, write_bytes
from reference.formats.images import JBIG_SUFFIXES, read_page, write_page, writer_for
from reference.formats.page import Page
from reference.image import Bitmap, Image


class Result(NamedTuple):
    """An image or a finished file, and a line for the user."""

    output: Image | bytes
    report: str = ""


Work = Callable[[Image, Meter], Result]


@dataclass(frozen=True)
class Batch:
    """The files of a command, and how to go through them."""

    names: list[str]
    page: int | None
    jobs: int
    suffix: str | None
    makes: Literal["image", "grey", "jbig"] = "image"

    def run(self, work: Work) -> None:
        """A bad argument stops everything at once; a bad file does not stop the others."""
        work(Bitmap(1, [0]), no_meter)
        tasks = [_Task(work, source, target, self.page) for source, target in self._pairs()]
        failed = False
        for task, outcome in zip(tasks, _outcomes(tasks, self.jobs)):
            if isinstance(outcome, InputError):
                complain(str(outcome))
                failed = True
            elif outcome:
                say(f"{task.source}: {outcome}", beside=task.target)
        if failed:
            raise typer.Exit(2)

    def _pairs(self) -> list[tuple[Path, Path]]:
        *sources, last = map(Path, self.names)
        require(len(sources) > 0, "the output is missing; give the input, then the output")
        with about(last):
            if last.is_dir() or self.names[-1].endswith(("/", os.sep)):
                return self._into_folder(sources, last)
            one_file = len(sources) == 1 and self.suffix is None
            require(one_file, "several inputs, or --format, need a folder; give one last: out/")
            loses_pages = self.page is not None and _same_file(sources[0], last)
            require(not loses_pages, "one page would replace the whole file; name another output")
        self._check_name(last)
        check_place(last)
        return [(sources[0], last)]

    def _into_folder(self, sources: list[Path], folder: Path) -> list[tuple[Path, Path]]:
        require(STANDARD_STREAM not in sources, "- has no name to use here; name the output")
        page = "" if self.page is None else f"-{self.page}"
        suffix = "jbg" if self.makes == "jbig" else (self.suffix or "png").lstrip(".")
        pairs = [(source, folder / f"{source.stem}{page}.{suffix}") for source in sources]
        taken: dict[str, Path] = {}
        inputs = {os.path.realpath(source) for source in sources}
        for source, target in pairs:
            first = taken.setdefault(target.name.casefold(), source)
            require(first is source, f"{first} and {source} would get the same name; rename one")
            is_input = os.path.realpath(target) in inputs
            require(not is_input, f"the input {target.name} would be replaced; use another folder")
        self._check_name(pairs[0][1])
        make_folder(folder)
        return pairs

    def _check_name(self, target: Path) -> None:
        if self.makes == "jbig":
            refuse_image_name(target, allowed=JBIG_SUFFIXES)
        else:
            writer_for(target, grey=self.makes == "grey")


def _same_file(source: Path, target: Path) -> bool:
    return source != STANDARD_STREAM and os.path.realpath(source) == os.path.realpath(target)


@dataclass(frozen=True)
class _Task:
    work: Work
    source: Path
    target: Path
    page: int | None

    def attempt(self, meter: Meter = no_meter) -> str | InputError:
        try:
            with about(self.source):
                image, dpi = read_page(self.source, self.page)
                output, report = self.work(image, meter)
            if isinstance(output, bytes):
                write_bytes(self.target, output)
            else:
                write_page(self.target, Page(output, dpi))
        except InputError as error:
            return error
        return report


def _outcomes(tasks: list[_Task], jobs: int) -> Iterator[str | InputError]:
    if jobs > 1 and len(tasks) > 1:
        yield from _in_parallel(tasks, min(jobs, len(tasks)))
        return
    for task in tasks:
        with progress_bar(task.source.name) as meter:
            outcome = task.attempt(meter)
        yield outcome


def _in_parallel(tasks: list[_Task], jobs: int) -> list[str | InputError]:
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import active_children

    outcomes = []
    with (
        ProcessPoolExecutor(jobs, initializer=_prepare_worker) as pool,
        progress_bar(f"{len(tasks)} files") as meter,
    ):
        step = meter(len(tasks))
        try:
            for outcome in pool.map(_attempt_in_worker, tasks):
                outcomes.append(outcome)
                step()
        except BrokenExecutor:
            message = "not done, as a worker was killed; try again with fewer --jobs"
            outcomes += [InputError(f"{task.source}: {message}") for task in tasks[len(outcomes) :]]
        except KeyboardInterrupt:
            for worker in active_children():
                worker.terminate()
            raise
    return outcomes


def _prepare_worker() -> None:
    """Ctrl-C is the parent's to handle. It ends the workers with SIGTERM."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _attempt_in_worker(task: _Task) -> str | InputError:
    """While a task runs, SIGTERM first unwinds it, so that no half-written file stays behind."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return task.attempt()
    except KeyboardInterrupt:
        _prepare_worker()
        signal.raise_signal(signal.SIGTERM)
        raise
    finally:
        _prepare_worker()
