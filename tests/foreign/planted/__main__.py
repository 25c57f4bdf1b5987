"""Score the suite on planted mistakes: `python -m tests.foreign.planted SET [NUMBER ...]`.

SET.patch puts 40 mistakes into the C version, and the variable MISTAKE switches one on. SET.tsv
says what each is, and which real page it spoils. A mistake is caught if a case of its operations
fails that passes without it. Needs cc and patch. docs/conformance.md has the scores.
"""

import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from reference.conformance.implementations import Program
from reference.conformance.runner import Verdict, run_cases
from reference.conformance.suite import load_suite

HERE = Path(__file__).parent
SUITE = load_suite()


def build(name, folder):
    shutil.copytree(HERE.parent / "c", folder, dirs_exist_ok=True)
    subprocess.run(["patch", "-sp2", "-i", HERE / f"{name}.patch"], cwd=folder, check=True)
    subprocess.run(["cc", "-O2", "-o", folder / "planted", *folder.glob("*.c"), "-lm"], check=True)
    return folder / "planted"


def first_failure(command, cases):
    outcomes = run_cases(SUITE, cases, Program(command, timeout=5))
    return next((outcome for outcome in outcomes if outcome.verdict == Verdict.FAILED), None)


def score(name, numbers):
    tally = Counter()
    with TemporaryDirectory() as folder:
        program = build(name, Path(folder))
        for line in (HERE / f"{name}.tsv").read_text(encoding="utf-8").splitlines()[1:]:
            number, operations, mistake, *_ = line.split("\t")
            if numbers and number not in numbers:
                continue
            cases = sorted(SUITE.only(operations.split()).cases, key=lambda case: case.large)
            if failure := first_failure(f"env MISTAKE={number} {program}", cases):
                assert not first_failure(str(program), [failure.case]), "it fails anyway"
                tally["by a large case" if failure.case.large else "by a small case"] += 1
                print(number, failure.case.id, failure.difference.message, sep="\t", flush=True)
            else:
                tally["missed"] += 1
                print(number, "MISSED", mistake, sep="\t", flush=True)
    print(*(f"{count} {fate}" for fate, count in sorted(tally.items())), sep=", ")


if __name__ == "__main__":
    score(sys.argv[1], sys.argv[2:]) if sys.argv[1:] else sys.exit(__doc__)
