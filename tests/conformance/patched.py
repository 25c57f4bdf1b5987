"""The definitions with some modules' source replaced, as an implementation to check.

They run in a forked process, so the runner and its comparisons stay unpatched.
"""

import importlib
import multiprocessing
import resource
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

from reference.conformance.implementations import Ending, InProcess

PACKAGE = Path(__file__).parents[2] / "reference"


class Patched:
    """`sources` maps paths under reference/ to their new text."""

    def __init__(self, sources, timeout=120):
        self.timeout, (self.pipe, far_end) = timeout, multiprocessing.Pipe()
        context = multiprocessing.get_context("fork")
        self.process = context.Process(target=_serve, args=(sources, far_end))
        self.process.start()
        far_end.close()

    def __call__(self, arguments):
        try:
            self.pipe.send(arguments)
            return Ending(self.pipe.recv() if self.pipe.poll(self.timeout) else "timed out")
        except (EOFError, OSError):
            return Ending("crashed")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.join()


def _serve(sources, pipe):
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
        definitions = InProcess(
            importlib.import_module("reference.cli.main").main, ["--definitions"]
        )
    except Exception:
        return
    while True:
        pipe.send(definitions(pipe.recv()).status)
