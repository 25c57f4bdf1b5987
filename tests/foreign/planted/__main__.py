"""Score the suite on planted mistakes: `python -m tests.foreign.planted SET [NUMBER ...]`.

SET.patch puts mistakes into the C version, and the variable MISTAKE switches one on. The first
three columns of SET.tsv give each one's number, operations and nature. A mistake is caught if a
case of its operations fails that passes without it. The cases of `--quick` run first, and the
others only if it escapes those. Needs cc and patch. docs/conformance.md has the scores.
"""

import argparse
import shutil
import subprocess
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from reference.tools.conformance.implementations import Program
from reference.tools.conformance.runner import Verdict, run_cases
from reference.tools.conformance.suite import load_suite

HERE = Path(__file__).parent
SUITE = load_suite()


def build(name, folder):
    shutil.copytree(HERE.parent / "c", folder, dirs_exist_ok=True)
    subprocess.run(["patch", "-sp2", "-i", HERE / f"{name}.patch"], cwd=folder, check=True)
    subprocess.run(["cc", "-O2", "-o", folder / "planted", *folder.glob("*.c"), "-lm"], check=True)
    return folder / "planted"


def mistakes(name):
    """The number, the operations and the description of each mistake of a set."""
    for line in (HERE / f"{name}.tsv").read_text(encoding="utf-8").splitlines()[1:]:
        number, operations, description, *_ = line.split("\t")
        yield number, operations.split(), description


def first_failure(command, cases):
    outcomes = run_cases(SUITE, cases, Program(command, timeout=5))
    return next((outcome for outcome in outcomes if outcome.verdict == Verdict.FAILED), None)


def score(name, numbers, quick, only, edition):
    tally, suite = Counter(), SUITE.only(only, quick)
    with TemporaryDirectory() as folder:
        program = build(name, Path(folder))
        for number, operations, description in mistakes(name):
            if numbers and number not in numbers:
                continue
            cases = [c for c in suite.cases if c.operation in operations and c.edition <= edition]
            cases.sort(key=lambda case: not case.is_quick)
            if failure := first_failure(f"env MISTAKE={number} {program}", cases):
                assert not first_failure(str(program), [failure.case]), "it fails anyway"
                tally["by --quick" if failure.case.is_quick else "only by a large case"] += 1
                print(number, failure.case.id, failure.difference.message, sep="\t", flush=True)
            else:
                tally["missed"] += 1
                print(number, "MISSED", description, sep="\t", flush=True)
    print(*(f"{count} {fate}" for fate, count in sorted(tally.items())), sep=", ")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", help="a name in this folder, or an absolute path less its .patch")
    parser.add_argument("numbers", nargs="*", help="only these mistakes")
    parser.add_argument("--quick", action="store_true", help="never run the large cases")
    parser.add_argument("--only", action="append", default=[], metavar="GLOB", help="these cases")
    parser.add_argument("--edition", type=int, default=SUITE.edition, help="no later cases")
    options = parser.parse_args()
    score(options.set, options.numbers, options.quick, options.only, options.edition)
