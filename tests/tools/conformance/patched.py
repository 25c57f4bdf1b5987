"""The definitions with some modules' source replaced, as an implementation to check.

They run in a forked process, so the runner and its comparisons stay unpatched.
"""

import importlib
import multiprocessing
import sys
from dataclasses import asdict
from importlib.machinery import SourceFileLoader
from pathlib import Path

import pytest

from reference.tools.conformance.implementations import Ending
from reference.tools.conformance.runner import attempt, judge

PACKAGE = Path(__file__).parents[3] / "reference"


def run_case(suite, implementation, case):
    return judge(suite, case, attempt(suite, implementation, case))


class Patched:
    """`sources` maps paths under reference/ to their new text."""

    def __init__(self, sources, timeout=120):
        if sys.platform != "linux":
            pytest.skip("the patched copy needs fork and /proc")
        self.timeout, (self.pipe, far_end) = timeout, multiprocessing.Pipe()
        context = multiprocessing.get_context("fork")
        self.process = context.Process(target=_serve, args=(sources, far_end))
        self.process.start()
        far_end.close()

    def __call__(self, case, folder):
        try:
            self.pipe.send((asdict(case), folder))
            return Ending(*self.pipe.recv() if self.pipe.poll(self.timeout) else ["timed out"])
        except (EOFError, OSError):
            return Ending("crashed")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.join()


def _serve(sources, pipe):
    import resource

    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + 2**30,) * 2)
    patches, unpatched = (
        {str(PACKAGE / p): s for p, s in sources.items()},
        SourceFileLoader.get_code,
    )

    def get_code(loader, name):
        if loader.path in patches:
            return compile(patches[loader.path], loader.path, "exec")
        return unpatched(loader, name)

    SourceFileLoader.get_code = get_code
    for name in [name for name in sys.modules if name.partition(".")[0] == "reference"]:
        del sys.modules[name]
    try:
        patched = importlib.import_module("reference.tools.conformance.implementations")
    except Exception:
        return
    while True:
        fields, folder = pipe.recv()
        pipe.send(tuple(patched.Package(definitions=True)(patched.Case(**fields), folder)))
