"""Peers that are no other program: an earlier release, our C version, and bare loops."""

import io
import os
import subprocess
import sys
import tarfile
from functools import cache
from math import exp
from pathlib import Path

from reference.coding.jbig import THREE_LINE_TEMPLATE
from reference.coding.qm_states import STATES
from reference.internal.sliding import pattern_rows
from tests.scripts.benchmarks.measuring import OwnTime

ROOT = Path(__file__).parents[3].resolve()
RELEASE = "472e28b"
"""Release 0.4.0. The checkout needs its history."""

_TIMED = """
import time, inkspec
inputs = [inkspec.load_filter(n) if n.endswith(".filter") else inkspec.load(n) for n in {names}]
start = time.perf_counter()
inkspec.{function}(*inputs)
print(time.perf_counter() - start)
"""


@cache
def _release():
    archive = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASE, "reference"])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall("release")
    return Path("release").resolve()


def now_and_released(function, *names):
    """The call of a function of `inkspec` on these files, today and in the release."""
    script = _TIMED.format(names=names, function=function)

    def timed(root):
        (alias,) = root.glob("reference/**/alias")
        variables = os.environ | {"PYTHONPATH": os.pathsep.join([str(root), str(alias)])}
        return lambda: OwnTime(
            subprocess.check_output([sys.executable, "-c", script], env=variables)
        )

    return timed(ROOT), timed(_release())


@cache
def c_version():
    sources = sorted(ROOT.glob("tests/foreign/c/*.c"))
    subprocess.run(["cc", "-O2", "-o", "c-version", *sources, "-lm"], check=True)
    return Path("c-version").resolve()


def least_coding(page):
    """A look-up, a subtraction and a comparison for each pixel whose context is not blank.

    The contexts are ready beforehand, no state changes, and no byte is written or read.
    """
    contexts = [c for row in pattern_rows(page, THREE_LINE_TEMPLATE) for c in row if c]
    sizes = [STATES[3].lps_size] * 1024

    def loop():
        size = 0x10000
        for context in contexts:
            size -= sizes[context]
            if size < 0x8000:
                size *= 2

    return loop


def least_coplanar(image):
    """The 40 exponentials of each pixel, and their two sums. No matrix is made."""
    planes = [(0.01 * n, 100.0 + n, 0.5) for n in range(8)]

    def loop():
        for estimate in image.tobytes():
            for _ in range(5):
                above = below = 1e-300
                for spread, height, scale in planes:
                    step = estimate - height
                    weight = scale * exp(-spread * step * step)
                    above += weight * height
                    below += weight
                estimate = above / below

    return loop
