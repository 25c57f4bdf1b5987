"""Worker processes: when they end, and what is said if they cannot start."""

import errno
import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event

import pytest

from reference.tools.library import coplanar, shrink
from reference.tools.operations import workers
from reference.tools.operations.workers import WorkerKilledError, in_parallel
from tests.tools.cli.samples import PAGE, SCAN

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


def test_a_worker_of_the_callers_own_pool_works_alone():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(partial(coplanar, jobs=2), [SCAN]) == coplanar(SCAN)


def test_a_system_without_locks_works_alone(monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor", refuse)
    assert list(in_parallel(abs, range(-9, 0), 2)) == list(range(9, 0, -1))


@pytest.mark.parametrize(
    ("cores", "quota", "jobs"),
    [(3, None, 3), (64, None, 8), (4, "max 100000\n", 4), (4, "150000 100000\n", 2)],
)
def test_the_default_follows_the_cores_and_a_containers_quota(
    monkeypatch, tmp_path, cores, quota, jobs
):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(cores), raising=False)
    monkeypatch.setattr(workers, "_CPU_QUOTA", tmp_path / "cpu.max")
    if quota:
        (tmp_path / "cpu.max").write_text(quota)
    assert workers.default_jobs() == jobs


@pytest.fixture
def pools(monkeypatch, tmp_path):
    """On a machine of three cores, the size of each pool that is asked for. None is started."""
    sizes = []
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(3), raising=False)
    monkeypatch.setattr(workers, "_CPU_QUOTA", tmp_path / "cpu.max")
    monkeypatch.setattr(workers, "_new_pool", sizes.append)
    return sizes


@pytest.mark.parametrize(
    ("line", "sizes"),
    [
        ("page.png out.pdf", []),
        ("page.png page.png page.png page.png out.pdf", [3]),
        ("page.png page.png page.png page.png out.pdf --jobs 2", [2]),
        ("page.png page.png out.pdf --jobs 1", []),
        ("page.png scan.pgm --into out", [2]),
    ],
)
def test_shrink_uses_the_cores_for_several_pages(inkspec, pools, line, sizes):
    inkspec(f"shrink {line}")
    assert pools == sizes


def test_the_function_shrink_starts_no_process(pools, tmp_path):
    shrink([PAGE, PAGE], tmp_path / "out.pdf")
    assert pools == []


@pytest.mark.parametrize(
    ("line", "large_from", "sizes"),
    [
        ("coplanar scan.pgm out.pgm", None, []),
        ("coplanar scan.pgm out.pgm", 1, [3]),
        ("coplanar scan.pgm out.pgm --force", 1, [3]),
        ("coplanar scan.pgm out.pgm --jobs 1", 1, []),
        ("coplanar scan.pgm out.pgm --jobs 2", None, [2]),
        ("--definitions coplanar scan.pgm out.pgm", 1, []),
    ],
)
def test_coplanar_uses_the_cores_for_a_large_image(
    inkspec, pools, monkeypatch, line, large_from, sizes
):
    if large_from:
        monkeypatch.setattr("reference.tools.operations.grey.PIXELS_FOR_A_WORKER", large_from)
    inkspec(line)
    coplanar(SCAN)  # The function starts none.
    assert pools == sizes
