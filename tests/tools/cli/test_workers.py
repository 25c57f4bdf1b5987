"""Worker processes: when they end, and what is said if they cannot start."""

import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from reference.tools.operations.workers import WorkerKilledError, in_parallel

METHODS = multiprocessing.get_all_start_methods()

SCRIPT = """
import multiprocessing, os, time
from reference.tools.operations.workers import in_parallel

def work(seconds):
    os.write(1, b"working\\n")
    time.sleep(seconds)

if __name__ == "__main__":
    multiprocessing.set_start_method("{method}")
if {guard}:
    list(in_parallel(work, [100, 100], 2))
"""


def start(tmp_path, method, guard):
    script = tmp_path / "script.py"
    script.write_text(SCRIPT.format(method=method, guard=guard))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, script], text=True, **pipes)


@pytest.mark.parametrize("method", METHODS)
def test_workers_end_when_their_parent_is_killed(tmp_path, method):
    parent = start(tmp_path, method, '__name__ == "__main__"')
    assert [parent.stdout.readline() for _ in range(2)] == ["working\n"] * 2
    parent.kill()
    assert parent.communicate(timeout=60)[0] == ""  # The pipe closes when its last holder ends.


@pytest.mark.parametrize("method", [method for method in METHODS if method != "fork"])
def test_a_missing_guard_is_named(tmp_path, method):
    errors = start(tmp_path, method, "True").communicate(timeout=60)[1]
    (refusal,) = [line for line in errors.splitlines() if "WorkerKilledError: " in line]
    assert 'under `if __name__ == "__main__":`' in refusal


@pytest.mark.skipif(METHODS[0] == "fork", reason="a forked worker does not import the script")
def test_a_missing_guard_is_named_by_shrink(tmp_path):
    script = "import inkspec; inkspec.shrink([inkspec.Bitmap(8, [1, 2])] * 2, 'out.pdf', jobs=2)"
    (tmp_path / "script.py").write_text(script)
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True)
    assert b"out.pdf: not done, as no worker could start" in done.stderr


def die(_):
    os._exit(9)


def test_a_killed_worker_is_not_blamed_on_the_guard():
    with pytest.raises(WorkerKilledError, match="fewer --jobs"):
        list(in_parallel(die, [1, 2], 2))


def test_giving_up_in_one_thread_leaves_the_workers_of_another():
    started, closed = Event(), Event()

    def other():
        results = in_parallel(abs, range(-40, 0), 2)
        first = next(results)
        started.set()
        closed.wait(60)
        return [first, *results]

    given_up = in_parallel(time.sleep, [0, 100, 100], 2)
    next(given_up)
    with ThreadPoolExecutor(1) as thread:
        results = thread.submit(other)
        started.wait(60)
        given_up.close()
        closed.set()
        assert results.result() == list(range(40, 0, -1))
