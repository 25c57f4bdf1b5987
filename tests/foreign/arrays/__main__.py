"""Score the suite on the planted mistakes: `python -m tests.foreign.arrays [NUMBER ...]`.

Each mistake gets one run of its operations' cases, the quick ones first, up to the first failure.
So a race between threads counts as caught only if it strikes in that run. The number 0 runs the
version without a mistake, which must pass. docs/conformance.md has the scores.
"""

import sys
from collections import Counter

import numpy

from reference.tools.conformance.functions.calling import Functions
from reference.tools.conformance.runner import run_cases
from reference.tools.conformance.suite import load_suite

from . import OPERATIONS, mistakes


def first_failure(functions):
    suite, named = load_suite(), {name.replace("_", "-"): f for name, f in functions.items()}
    cases = sorted(suite.only(list(named)).cases, key=lambda case: case.large and not case.tiny)
    outcomes = run_cases(suite, cases, Functions(named, numpy.asarray, strict=True))
    return next((outcome for outcome in outcomes if outcome.is_bad), None)


def score(numbers):
    tally = Counter()
    for number in numbers:
        with numpy.errstate():  # One of the mistakes changes these settings.
            failure = first_failure(mistakes.load(number) if number else OPERATIONS)
        if failure:
            case, found = failure.case, failure.difference.message
            tally["by a large case" if case.large and not case.tiny else "by a quick case"] += 1
            print(number, case.id, found, failure.ending.when, sep="\t", flush=True)
        else:
            tally["passed every case"] += 1
            print(number, "PASSED", sep="\t", flush=True)
    print(*(f"{count} {fate}" for fate, count in sorted(tally.items())), sep=", ")


if __name__ == "__main__":
    score(list(map(int, sys.argv[1:])) or range(41))
