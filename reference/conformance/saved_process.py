"""Running a case as if no other had come before it.

A Python function can keep state from one case to the next, and nothing in the process can undo
that. So a copy of the process is set aside before the first case. The copy only waits, and forks
once more for each case that is to be tried alone.
"""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from typing import Any, NoReturn

from reference.conformance.suite import Case

_SECONDS = 60


@contextmanager
def saved_process(passes: Callable[[Case], bool]) -> Iterator[Callable[[Case], bool | None]]:
    """Gives `passes` as it would answer in the process as it is now, or None if that is unknown.

    It is unknown wherever forking is unsafe: outside Linux, and while other threads run.
    """
    pipe, far_end = Pipe()
    copy = None
    if sys.platform == "linux" and threading.active_count() == 1:
        # Python warns of the idle threads of libraries such as OpenBLAS. No other Python thread
        # exists to see the filter change.
        with suppress(OSError), warnings.catch_warnings(action="ignore"):
            copy = os.fork()
    if copy == 0:
        pipe.close()
        _serve(passes, far_end)
    far_end.close()

    def passes_alone(case: Case) -> bool | None:
        if copy:
            with suppress(OSError, EOFError):
                pipe.send(case)
                return bool(pipe.recv())
        return None

    try:
        yield passes_alone
    finally:
        pipe.close()
        if copy:
            with suppress(OSError):
                os.kill(copy, signal.SIGKILL)
                os.waitpid(copy, 0)


def _serve(passes: Callable[[Case], bool], pipe: Any) -> NoReturn:
    """Answer for each case that arrives. Give up for good when one hangs or crashes."""
    try:
        for descriptor in 1, 2:
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        while True:
            case = pipe.recv()
            if (child := os.fork()) == 0:
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
                signal.alarm(_SECONDS)
                os._exit(0 if passes(case) else 1)
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            pipe.send({0: True, 1: False}[status])
    finally:
        os._exit(2)
