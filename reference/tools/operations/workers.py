"""Work spread over several processes, which end when their parent does."""

from __future__ import annotations

import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from reference.errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Future, ProcessPoolExecutor
    from multiprocessing.connection import Connection

Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_UNASKED = 8
"""The most processes that a command starts without `--jobs`. Each holds a page in memory."""

_CPU_QUOTA = Path("/sys/fs/cgroup/cpu.max")
_MOST_ON_WINDOWS = 61
_WITHOUT_PROCESSES = "emscripten", "wasi", "ios", "android"
_SECONDS_BETWEEN_LOOKS = 0.5

_KILLED = "not done, as a worker was killed; try again with fewer --jobs"
_NO_GUARD = (
    "not done, as no worker could start: each one first imports your script; "
    'put the script\'s work under `if __name__ == "__main__":`, or use jobs=1'
)


class WorkerKilledError(InputError):
    """A worker could not start, or the system ended it, as it does when memory runs out."""


def default_jobs() -> int:
    """How many processes a slow command uses without `--jobs`: one for each core that it may use.

    On Linux, `taskset` can take cores away, and a container can allow less time than they have.
    """
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    with suppress(OSError, ValueError):  # There is no such file, or its quota is "max".
        quota, period = map(int, _CPU_QUOTA.read_bytes().split())
        cores = min(cores, ceil(quota / period))
    return min(cores, MOST_UNASKED)


def worker_count(jobs: int, platform: str = sys.platform) -> int:
    """How many processes do the work: on Windows at most 61, and in a browser only this one."""
    if platform in _WITHOUT_PROCESSES:
        return 1
    return min(jobs, _MOST_ON_WINDOWS) if platform == "win32" else jobs


def in_parallel(
    function: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Generator[Result, None, None]:
    """`map`, on up to `jobs` processes. Only a few items are taken ahead, so memory stays flat.

    Several threads may call this at once: each call has workers of its own, and ends only those.
    Where no workers can be had, this process does the work alone.
    """
    remaining, jobs = iter(items), worker_count(jobs)
    first = list(islice(remaining, 2 * jobs)) if jobs > 1 else []
    workers = _new_pool(min(jobs, len(first))) if len(first) > 1 else None
    if workers is None:
        yield from map(function, chain(first, remaining))
        return
    from concurrent.futures import BrokenExecutor

    pool, method, ours, theirs = workers
    with ours, theirs, pool:

        def submit(item: Item) -> Future[Result]:
            try:
                return pool.submit(_in_worker, function, item)
            except (ConnectionError, EOFError):  # The fork server died, as it imported the script.
                raise BrokenExecutor from None

        try:
            pending = deque(map(submit, first))
            del first
            while pending:
                result = pending.popleft().result()
                pending += map(submit, islice(remaining, 1))
                yield result
        except BrokenExecutor:
            has_started = method == "fork" or ours.poll()
            raise WorkerKilledError(_KILLED if has_started else _NO_GUARD) from None
        except BaseException:
            ours.send_bytes(b"stop")
            raise


def _new_pool(count: int) -> tuple[ProcessPoolExecutor, str, Connection, Connection] | None:
    """A pool, its start method, and the two ends of a pipe to its workers; or None if none can run.

    Through the pipe, workers say that they have started, and are told to stop.
    """
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    if multiprocessing.current_process().daemon:  # Another pool's worker may have no children.
        return None
    # Asking for the default context would make its start method final, and the calling program's
    # `set_start_method` would then fail.
    chosen = multiprocessing.get_start_method(allow_none=True)
    method = chosen or multiprocessing.get_all_start_methods()[0]
    context = multiprocessing.get_context(method)
    ours, theirs = context.Pipe()
    try:
        with _hangup_held_back():
            pool = ProcessPoolExecutor(count, context, _start_worker, (theirs,))
    except (OSError, NotImplementedError):  # Some sandboxes have no locks between processes.
        ours.close()
        theirs.close()
        return None
    return pool, method, ours, theirs


@contextmanager
def _hangup_held_back() -> Iterator[None]:
    """Keep a closed terminal from killing a process that starts in this block.

    Unless it forks, a pool starts one to track its locks, which must outlive the clean-up.
    """
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(parent: Connection) -> None:
    from threading import Thread

    _leave_signals()
    Thread(target=_end_with, args=(parent, os.getppid()), daemon=True).start()
    parent.send_bytes(b"started")


def _end_with(parent: Connection, parent_id: int) -> None:
    """End this worker once the parent says so, or is gone.

    The parent's end shows as a closed pipe, unless another of its children holds that pipe open.
    So the worker also looks whether the system has given it a new parent.
    """
    from multiprocessing import connection, parent_process

    process = parent_process()
    assert process is not None
    while os.getppid() == parent_id:
        if connection.wait([parent, process.sentinel], _SECONDS_BETWEEN_LOOKS):
            break
    os.kill(os.getpid(), signal.SIGTERM)


def _leave_signals() -> None:
    """Leave Ctrl-C and a closed terminal to the parent. A worker ends on SIGTERM."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _in_worker(function: Callable[[Item], Result], item: Item) -> Result:
    """Run one task. On SIGTERM it first cleans up, so that no half-written file stays behind."""
    signal.signal(signal.SIGTERM, _unwind)
    try:
        return function(item)
    except KeyboardInterrupt:
        _leave_signals()
        signal.raise_signal(signal.SIGTERM)
        raise
    finally:
        _leave_signals()


def _unwind(*_: object) -> None:
    """Handle SIGTERM by raising KeyboardInterrupt in the task, and ignore any further SIGTERM.

    The pool sends a second one when another worker ends, which must not interrupt the clean-up.
    """
    signal.signal(signal.SIGTERM, lambda *_: None)
    raise KeyboardInterrupt
