"""Work spread over several processes."""

import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from reference.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_ON_WINDOWS = 61


class WorkerKilledError(InputError):
    """The system ended a worker, as it does when memory runs out."""


def worker_count(jobs: int, platform: str = sys.platform) -> int:
    """A process pool on Windows takes no more than 61 workers."""
    return min(jobs, _MOST_ON_WINDOWS) if platform == "win32" else jobs


def in_parallel(
    function: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Iterator[Result]:
    """`map`, on up to `jobs` processes. Only a few items are taken ahead, so memory stays flat."""
    remaining, jobs = iter(items), worker_count(jobs)
    first = list(islice(remaining, 4 * jobs)) if jobs > 1 else []
    if len(first) < 2:
        yield from map(function, first or remaining)
        return
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import active_children

    others = set(active_children())
    with ProcessPoolExecutor(min(jobs, len(first)), initializer=_leave_signals) as pool:
        try:
            pending = deque(pool.submit(_in_worker, function, item) for item in first)
            del first
            while pending:
                result = pending.popleft().result()
                pending += (pool.submit(_in_worker, function, i) for i in islice(remaining, 1))
                yield result
        except BrokenExecutor:
            message = "not done, as a worker was killed; try again with fewer --jobs"
            raise WorkerKilledError(message) from None
        except BaseException:
            for worker in set(active_children()) - others:
                worker.terminate()
            raise


def _leave_signals() -> None:
    """Ctrl-C is the parent's to handle. It ends the workers with SIGTERM."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _in_worker(function: Callable[[Item], Result], item: Item) -> Result:
    """While a task runs, SIGTERM first unwinds it, so that no half-written file stays behind."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return function(item)
    except KeyboardInterrupt:
        _leave_signals()
        signal.raise_signal(signal.SIGTERM)
        raise
    finally:
        _leave_signals()
