"""Timing a function, and timing and weighing a process."""

import subprocess
import sys
import time
from collections.abc import Callable
from tempfile import NamedTemporaryFile
from typing import NamedTuple

INKSPEC = [sys.executable, "-m", "reference"]


class Table(NamedTuple):
    """`jobs` maps each row's first cell to a function that measures the other cells."""

    heading: tuple[str, ...]
    jobs: dict[str, Callable]


def verdict(figure, target):
    """The last two cells of a row: the target, and whether the figure is within it."""
    return (target, "yes" if figure <= target else "no") if target else ("none", "")


class OwnTime(float):
    """The seconds that a job measured by itself, without its preparations."""


def seconds(job):
    start = time.perf_counter()
    result = job()
    return result if isinstance(result, OwnTime) else time.perf_counter() - start


def race(ours, peer, rounds):
    """The best time of each, taken in turns so that both meet the same load."""
    return map(min, zip(*((seconds(ours), seconds(peer)) for _ in range(rounds))))


def process(*command):
    return lambda: subprocess.run(command, check=True, capture_output=True)


def weigh(arguments):
    """The seconds and the peak resident megabytes of one command of ours, by GNU time."""
    with NamedTemporaryFile("r") as report:
        elapsed = seconds(process("time", "-f", "%M", "-o", report.name, *INKSPEC, *arguments))
        return elapsed, int(report.read()) * 1024 / 1e6
