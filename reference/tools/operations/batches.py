"""Working through many files, where a bad one does not stop the others."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from reference.errors import InputError
from reference.tools.operations.workers import WorkerKilledError, in_parallel

Result = TypeVar("Result")


class Task(NamedTuple):
    """The files that one result is made from, and the file that it goes to."""

    sources: list[Path]
    target: Path


def names_a_folder(name: str) -> bool:
    """Whether an output's name is that of a folder, which need not exist yet."""
    return os.path.isdir(name) or name.endswith(("/", os.sep))


def attempt_each(
    work: Callable[[Task], Result], tasks: Sequence[Task], jobs: int
) -> Iterator[Result | InputError]:
    """Do the tasks on up to `jobs` processes. Yield each one's result or its refusal, in order."""
    done = 0
    try:
        for outcome in in_parallel(partial(_attempt, work), tasks, jobs):
            done += 1
            yield outcome
    except WorkerKilledError as error:
        yield from (InputError(f"{task.sources[0]}: {error}") for task in tasks[done:])


def _attempt(work: Callable[[Task], Result], task: Task) -> Result | InputError:
    try:
        return work(task)
    except InputError as error:
        return InputError(str(error))  # Its traceback would keep the page in memory.
