"""Running a case as if no other had come before it.

A Python function can keep state from one case to the next, and nothing in the process can undo
that. So a copy of the process is set aside before the first case. The copy only waits, and forks
once more for each case that is to be tried alone.
"""

import gc
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from pathlib import Path
from typing import Any, NoReturn

from reference.conformance.suite import Case

_TIME_LIMIT_SECONDS = 60


@contextmanager
def saved_process(passes: Callable[[Case], bool]) -> Iterator[Callable[[Case], bool | None]]:
    """Give a function that calls `passes` in a copy of the process as it is now.

    That function returns None if no copy could be made safely, or if a copy has hung or crashed.
    """
    pipe, far_end = Pipe()
    copy = None
    with suppress(OSError):
        if _is_safe_to_fork():
            # Python warns of the idle threads of libraries such as OpenBLAS. No other Python thread
            # exists to see the filter change.
            with warnings.catch_warnings(action="ignore"):
                copy = os.fork()
    if copy == 0:
        _serve(passes, far_end)
    far_end.close()
    is_serving = copy is not None

    def passes_alone(case: Case) -> bool | None:
        nonlocal is_serving
        if is_serving:
            with suppress(OSError, EOFError):
                pipe.send(case)
                return bool(pipe.recv())
        is_serving = False  # Sending to a copy that has ended would raise SIGPIPE.
        return None

    try:
        yield passes_alone
    finally:
        pipe.close()
        if copy:
            for kill in os.kill, os.killpg:  # The copy itself, and then all that it started.
                with suppress(OSError):
                    kill(copy, signal.SIGKILL)
            with suppress(OSError):
                os.waitpid(copy, 0)


def _is_safe_to_fork() -> bool:
    """A copy has none of the other threads, and GNU OpenMP would wait for its own for ever."""
    if sys.platform != "linux" or threading.active_count() > 1:
        return False
    has_native_threads = len(os.listdir("/proc/self/task")) > 1
    return not (has_native_threads and b"libgomp" in Path("/proc/self/maps").read_bytes())


def _serve(passes: Callable[[Case], bool], pipe: Any) -> NoReturn:
    """In the copy: answer for each case that arrives, until one hangs or crashes."""
    try:
        _detach_from_the_caller(keep=pipe.fileno())
        while True:
            case = pipe.recv()
            if (child := os.fork()) == 0:
                signal.alarm(_TIME_LIMIT_SECONDS)
                pipe.close()
                os._exit(0 if passes(case) else 1)
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            if status not in (0, 1):
                break
            pipe.send(status == 0)
    finally:
        os._exit(2)  # Never return into the caller's program, or run its exit handlers.


def _detach_from_the_caller(keep: int) -> None:
    """Stop the copy from using the caller's files, signal handlers and finalizers.

    Otherwise it could write the caller's buffered output again, or clean up the caller's files.
    """
    gc.freeze()
    os.setsid()
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)) or number in (signal.SIGALRM, signal.SIGCHLD):
            signal.signal(number, signal.SIG_DFL)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in {*map(int, os.listdir("/proc/self/fd"))} - {keep, nowhere}:
        os.dup2(nowhere, descriptor)
