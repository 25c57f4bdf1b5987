"""The small cases alone catch every mistake of the catalogue."""

import re

import pytest

from reference.tools.conformance.faults import Fault
from reference.tools.conformance.implementations import REFUSED
from reference.tools.conformance.runner import Verdict
from reference.tools.conformance.suite import load_suite
from tests.tools.conformance.mistakes import BLEND, MISTAKES, SEGMENTS, STREAM
from tests.tools.conformance.patched import PACKAGE, Patched, run_case

SUITE = load_suite()
SHOWN_BY = {
    "16-bit coder counters": "code/counting-long-run",
    "16-bit context counters": "context/large-counts",
    "16-bit denoising counters": "denoise/large-counts",
    "16-bit gain-loss counters": "glf/large-counts",
    "16-bit training counters": "train/large-counts",
    "colour sought before the flip": "guarded-glf/line-end",
    "colours of the pass's input": "guarded-glf/line-end",
    "guarded threshold 0.3": "guarded-glf/page",
    "no paper found outside": "guarded-glf/not-simple",
}
"""The case to try first, for the mistakes whose search would be long."""

pytestmark = pytest.mark.slow


def words_of(text):
    return set(re.findall(r"[a-z]{4,}|[mq]{2}|\d+", text.lower()))


def failures(sources, operation, mistake=""):
    """The outcome of each failed case. To save time, the likely and the small cases come first.

    A case is likely if its id or its purpose shares words with the mistake or the mistake's file.
    """
    words = words_of(f"{mistake} {list(sources)}")

    def rank(case):
        shared = len(words & words_of(case.id)) + len(words & words_of(case.catches))
        size = sum((SUITE.folder / name).stat().st_size for name in case.inputs)
        return case.id != SHOWN_BY.get(mistake), -shared, size

    cases = sorted((c for c in SUITE.only([f"{operation}/*"]).cases if not c.large), key=rank)
    with Patched(sources) as implementation:
        for case in cases:
            if (outcome := run_case(SUITE, implementation, case)).verdict != Verdict.PASSED:
                yield outcome


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_gives_a_wrong_answer_and_not_just_a_crash(name):
    operation, path, *edits = MISTAKES[name]
    source = (PACKAGE / path).read_text(encoding="utf-8")
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert source.count(old) == 1, f"the catalogue no longer fits {path}"
        source = source.replace(old, new)

    def is_a_wrong_answer(outcome):
        if outcome.ending.status == REFUSED:  # That counts for a mistake in parsing a file.
            return path in (STREAM, SEGMENTS)
        if outcome.difference.fault == Fault.UNREADABLE:  # Other rings do not fit their window.
            return path == BLEND
        return outcome.difference.fault == Fault.WRONG_VALUES

    assert any(map(is_a_wrong_answer, failures({path: source}, operation, name)))


def test_without_a_mistake_nothing_fails():
    source = (PACKAGE / "coplanar.py").read_text(encoding="utf-8")
    assert list(failures({"coplanar.py": source}, "coplanar")) == []


BY_GENERATED_CASES = {
    "context/gen-default-*": ("context/simple.py", "SHARE = 0.1", "SHARE = 0.1001"),
    "decode/gen-pairs-*": (  # Then only a moved adaptive pixel sees the rows above a reset.
        "coding/jbig.py",
        "range(run[0].rows.start, run[-1].rows.stop)",
        "range(run[-1].rows.stop)[-2:]",
    ),
    "decode-jbig2/gen-pairs-*": (SEGMENTS, "pack(width, height, x,", "pack(width, most, x,"),
}


@pytest.mark.parametrize("glob", BY_GENERATED_CASES)
def test_generated_cases_catch_a_mistake_that_needs_an_edge_or_a_pair(glob):
    path, old, new = BY_GENERATED_CASES[glob]
    source = (PACKAGE / path).read_text(encoding="utf-8")
    assert source.count(old) == 1
    with Patched({path: source.replace(old, new)}) as implementation:
        found = (run_case(SUITE, implementation, c).difference for c in SUITE.only([glob]).cases)
        assert any(difference and difference.fault == Fault.WRONG_VALUES for difference in found)
