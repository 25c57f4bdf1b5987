"""One operation on one file, or on many with a folder for the results."""

from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from reference.errors import InputError, require
from reference.formats.backups import Keeper
from reference.formats.files import (
    about,
    check_place,
    is_same_file,
    make_folder,
    names_in_folder,
    writing,
)
from reference.progress import no_meter, reporting
from reference.tools.cli.terminal import complain, progress_bar, say, warnings_to
from reference.tools.operations.batches import Task, attempt_each, names_a_folder
from reference.tools.operations.job import Job
from reference.tools.operations.operation import Operation
from reference.tools.operations.workers import default_jobs


class _Outcome(NamedTuple):
    """The lines for standard output, and those for standard error."""

    reports: list[str]
    remarks: list[str]


@dataclass
class Batch:
    """An operation, and the options that say how to go through the files of its command line."""

    operation: Operation[Any]
    definitions: bool = False
    force: bool = False
    page: int | None = None
    into: Path | None = None
    jobs: int = 1
    suffix: str | None = None

    def __post_init__(self) -> None:
        """Take `page` and `jobs` from the operation, if it has options of those names."""
        self.page = getattr(self.operation, "page", self.page)
        self.jobs = getattr(self.operation, "jobs", None) or self.jobs

    def run(self, names: list[str]) -> int:
        """Work through the files, and return the exit status.

        A bad argument stops everything. A bad file does not stop the others. The inputs before the
        last, such as the filter of `apply`, are read once and serve every file.
        """
        operation = self.operation
        fixed = len(operation.inputs) - 1 if operation.takes_several_files() else 0
        leading, folder = [Path(name) for name in names[:fixed]], self._folder(names[fixed:])
        tasks = self._tasks(names[fixed:], folder)
        values = [i.kind.read(path, self.page) for i, path in zip(operation.inputs, leading)]
        if folder:
            make_folder(folder)
        failed = False
        for task, outcome in zip(tasks, self._outcomes(leading, values, tasks)):
            if isinstance(outcome, InputError):
                outcome, failed = _Outcome([], [str(outcome)]), True
            for report in outcome.reports:
                say(report, beside=task.target)
            for remark in outcome.remarks:
                complain(remark)
        return 2 if failed else 0

    def _folder(self, names: list[str]) -> Path | None:
        """The folder for the results, if there is one."""
        if self.into or not (names and self.operation.takes_several_files()):
            return self.into
        return Path(names[-1]) if names_a_folder(names[-1]) else None

    def _tasks(self, names: list[str], folder: Path | None) -> list[Task]:
        """Sort the names into inputs and outputs, and refuse any that cannot work."""
        operation = self.operation
        sources = [Path(name) for name in (names if self.into else names[:-1])]
        if not operation.takes_several_files():
            in_rounds = not operation.takes_more or (sources and len(sources) % 2 == 0)
            require(bool(in_rounds), "a file is missing; give pairs of images, then the output")
            operation.kinds(len(sources))
        elif self.into:
            require(bool(sources), "an input is missing; give the files to work on")
        else:
            require(bool(sources), "the output is missing; give the input, then the output")
        if folder:
            return self._into_folder(sources, folder)
        target = Path(names[-1])
        with about(target):
            is_single = len(sources) == 1 and self.suffix is None
            one_file = is_single or not operation.takes_several_files()
            require(one_file, "several inputs, or --format, need a folder; add --into DIR")
            loses_pages = self.page is not None and any(is_same_file(s, target) for s in sources)
            require(not loses_pages, "one page would replace the whole file; name another output")
        operation.output.check_name(target)
        return [Task(sources, target)]

    def _into_folder(self, sources: list[Path], folder: Path) -> list[Task]:
        page = "" if self.page is None else f"-{self.page}"
        suffix = (self.suffix or self.operation.output.suffixes[0]).lstrip(".")
        targets = names_in_folder(sources, folder, f"{page}.{suffix}")
        self.operation.output.check_name(targets[0])
        return [Task([source], target) for source, target in zip(sources, targets)]

    def _outcomes(
        self, leading: list[Path], values: list[Any], tasks: list[Task]
    ) -> Iterable[_Outcome | InputError]:
        """Attempt each task, here or in worker processes, and give the outcomes in order."""
        if self.jobs == 1 or len(tasks) == 1:
            return attempt_each(partial(self._make, leading, values, is_shown=True), tasks, 1)
        work = partial(self._with_one_job()._make, leading, values, is_shown=False)
        with progress_bar(f"{len(tasks)} files") as meter:
            return list(reporting(attempt_each(work, tasks, self.jobs), meter(len(tasks))))

    def _with_one_job(self) -> "Batch":
        """A copy of this batch for a worker process, which must start no workers of its own."""
        changes = {"jobs": 1} if hasattr(self.operation, "jobs") else {}
        return replace(self, operation=replace(self.operation, **changes))

    def _subject(self, task: Task) -> Path:
        """The file whose name stands before the task's messages."""
        return task.sources[0] if self.operation.takes_several_files() else task.target

    def _make(self, leading: list[Path], values: list[Any], task: Task, is_shown: bool) -> _Outcome:
        """Read, compute and write one result. If `is_shown`, it has a progress bar of its own."""
        operation, paths, subject = self.operation, leading + task.sources, self._subject(task)
        check_place(task.target)
        reports: list[str] = []
        remarks: list[str] = []
        with progress_bar(subject.name) if is_shown else nullcontext(no_meter) as meter:
            job = Job(
                self.definitions,
                meter,
                report=lambda line: reports.append(f"{subject}: {line}"),
                note=lambda line: remarks.append(f"{subject}: {line}"),
                warn=lambda line: remarks.append(f"{subject}: warning: {line}"),
                cores=1 if self.definitions else default_jobs(),
            )
            with warnings_to(remarks.append):
                inputs = operation.read(paths, self.page, already=values)
            with about(*operation.blamed(paths) or [subject]):
                data = operation.output.encode(operation(job, *inputs), task.target)
        return _Outcome(reports, remarks + _write(task.target, data, paths, self.force))


def deliver(target: Path, data: bytes, inputs: Sequence[Path] = ()) -> None:
    """Write a result, and say what became of a file that it replaced."""
    for remark in _write(target, data, inputs, force=False):
        complain(remark)


def _write(target: Path, data: bytes, inputs: Sequence[Path], force: bool) -> list[str]:
    keeper = Keeper(target, inputs, force)
    with writing(target, keeper) as file:
        file.write(data)
    return keeper.remarks()
