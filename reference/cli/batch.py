"""One operation on one file, or on many with a folder for the results."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from reference.cli.terminal import complain, progress_bar, say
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
from reference.operations.job import Job
from reference.operations.operation import Operation
from reference.operations.workers import WorkerKilledError, in_parallel
from reference.progress import Meter, no_meter, reporting


class _Task(NamedTuple):
    """The files that one result is made from, and the file that it goes to."""

    sources: list[Path]
    target: Path


class _Outcome(NamedTuple):
    """The lines for standard output, and those for standard error."""

    reports: list[str]
    remarks: list[str]
    failed: bool = False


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
        self.jobs = getattr(self.operation, "jobs", self.jobs)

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
            for report in outcome.reports:
                say(report, beside=task.target)
            for remark in outcome.remarks:
                complain(remark)
            failed |= outcome.failed
        return 2 if failed else 0

    def _folder(self, names: list[str]) -> Path | None:
        """The folder for the results, if there is one."""
        if self.into or not (names and self.operation.takes_several_files()):
            return self.into
        is_folder = os.path.isdir(names[-1]) or names[-1].endswith(("/", os.sep))
        return Path(names[-1]) if is_folder else None

    def _tasks(self, names: list[str], folder: Path | None) -> list[_Task]:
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
        check_place(target)
        return [_Task(sources, target)]

    def _into_folder(self, sources: list[Path], folder: Path) -> list[_Task]:
        page = "" if self.page is None else f"-{self.page}"
        suffix = (self.suffix or self.operation.output.suffixes[0]).lstrip(".")
        targets = names_in_folder(sources, folder, f"{page}.{suffix}")
        self.operation.output.check_name(targets[0])
        return [_Task([source], target) for source, target in zip(sources, targets)]

    def _outcomes(
        self, leading: list[Path], values: list[Any], tasks: list[_Task]
    ) -> Iterator[_Outcome]:
        """Attempt each task, here or in worker processes, and yield the outcomes in order."""
        if self.jobs == 1 or len(tasks) == 1:
            for task in tasks:
                with progress_bar(self._subject(task).name) as meter:
                    outcome = self._attempt(leading, values, task, meter)
                yield outcome
            return
        attempt, outcomes = partial(self._with_one_job()._attempt, leading, values), []
        with progress_bar(f"{len(tasks)} files") as meter:
            try:
                for outcome in reporting(in_parallel(attempt, tasks, self.jobs), meter(len(tasks))):
                    outcomes.append(outcome)
            except WorkerKilledError as error:
                left = tasks[len(outcomes) :]
                outcomes += [_Outcome([], [f"{task.sources[0]}: {error}"], True) for task in left]
        yield from outcomes

    def _with_one_job(self) -> "Batch":
        """A copy of this batch for a worker process, which must start no workers of its own."""
        changes = {"jobs": 1} if hasattr(self.operation, "jobs") else {}
        return replace(self, operation=replace(self.operation, **changes))

    def _subject(self, task: _Task) -> Path:
        """The file whose name stands before the task's messages."""
        return task.sources[0] if self.operation.takes_several_files() else task.target

    def _attempt(
        self, leading: list[Path], values: list[Any], task: _Task, meter: Meter = no_meter
    ) -> _Outcome:
        """Read, compute and write one result. A refusal becomes a failed outcome."""
        operation, paths, subject = self.operation, leading + task.sources, self._subject(task)
        reports: list[str] = []
        remarks: list[str] = []
        job = Job(
            self.definitions,
            meter,
            report=lambda line: reports.append(f"{subject}: {line}"),
            note=lambda line: remarks.append(f"{subject}: {line}"),
            warn=lambda line: remarks.append(f"{subject}: warning: {line}"),
        )
        try:
            inputs = operation.read(paths, self.page, already=values)
            with about(*operation.blamed(paths) or [subject]):
                data = operation.output.encode(operation(job, *inputs), task.target)
            remarks += _write(task.target, data, paths, self.force)
        except InputError as error:
            return _Outcome([], [str(error)], failed=True)
        return _Outcome(reports, remarks)


def deliver(target: Path, data: bytes, inputs: Sequence[Path] = ()) -> None:
    """Write a result, and say what became of a file that it replaced."""
    for remark in _write(target, data, inputs, force=False):
        complain(remark)


def _write(target: Path, data: bytes, inputs: Sequence[Path], force: bool) -> list[str]:
    keeper = Keeper(target, inputs, force)
    with writing(target, keeper) as file:
        file.write(data)
    return keeper.remarks()
