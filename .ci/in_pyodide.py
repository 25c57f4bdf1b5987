"""What a notebook in a browser does with inkspec. `.ci/pyodide` runs this."""

import sys
import warnings
from pathlib import Path

import inkspec

from reference.tools.conformance.suite import load_suite
from reference.tools.exercises.starter import starter

assert sys.platform == "emscripten"
warnings.simplefilter("ignore", inkspec.InkspecWarning)

# Every operation passes a sample of the suite, and a wrong function is caught.
cases = [case for case in load_suite().cases if case.expected and not case.large]
names = {case.operation.replace("-", "_") for case in cases}
sample = [case.id for case in cases[::12]] + ["decode/big-padded", "decode/refuse-stray-bytes"]
report = inkspec.check(**{name: getattr(inkspec, name) for name in names}, only=sample, strict=True)
assert str(report).endswith(f" {len(sample)} passed"), report
assert "NOT CHECKED safety from threads" in str(report)
try:
    inkspec.check(glf=lambda page: page, only=["glf/blank", "glf/page"])
except AssertionError as error:
    assert "FAILED glf/page" in str(error)
else:
    raise AssertionError("a wrong function passed")

# Files, and `jobs` without processes.
page = inkspec.load(Path(inkspec.__file__).parents[1] / "reference/tools/demos/pages/letter.jbg")
inkspec.save(page, "page.pbm")
assert inkspec.load("page.pbm") == page
assert len(inkspec.shrink(["page.pbm", page], "pages.pdf", lossless=True, jobs=2)) == 2
grey = inkspec.Graymap(bytes(x * y % 256 for x in range(20)) for y in range(200))
assert inkspec.coplanar(grey, jobs=2) == inkspec.coplanar(grey)

# The exercises: the starter fails, the solution passes, and an endless loop is stopped.
notebook = {}
exec(starter(), notebook)
assert inkspec.grade(notebook).passed == []
exec(Path("solution.py").read_text(encoding="utf-8"), notebook)
graded = inkspec.grade(notebook)
assert graded.passed == list(range(1, 17)), graded
exec("def pixel(*arguments):\n    while True:\n        pass", notebook)
assert inkspec.grade(notebook, 1, seconds=0.5).passed == []

print(f"Python {sys.version.split()[0]}: {len(sample)} cases and 16 exercises passed")
