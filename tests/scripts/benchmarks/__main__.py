"""Measure time and memory, and rewrite the tables of docs/performance.md.

Needs the extra `test`, git, cc, and Debian's jbigkit-bin, jbigkit-testdata, jbig2dec and time.
Run it on an idle machine with at least two cores. The exit status is 1 if a target is missed.
"""

import compileall
import os
import re
import sys
from argparse import ArgumentParser
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.helpers.markdown import table
from tests.scripts.benchmarks import peers, scaling
from tests.scripts.benchmarks.inputs import FAX
from tests.scripts.benchmarks.measuring import process

ROOT = Path(__file__).parents[3].resolve()
TABLES = {
    "peers": peers.TABLE,
    "growth": scaling.GROWTH,
    "a4": scaling.A4_PAGE,
    "pages": scaling.PAGES,
}


def with_rows(text, name, measured):
    """The text with new figures in one of its tables. A row that was not measured stays."""
    place = re.search(rf"<!-- {name} -->\n\n((\|.*\n)*)", text)
    old = (
        line.removeprefix("| ").removesuffix(" |").split(" | ") for line in place[1].splitlines()
    )
    rows = {row[0]: row for row in (*old, *measured)}
    heading, jobs = TABLES[name]
    new = table([heading, *(rows[job] for job in jobs if job in rows)])
    return text[: place.start(1)] + new + text[place.end(1) :]


def measured_rows(name, jobs):
    heading, measures = TABLES[name]
    print(*heading, sep="\t")
    with TemporaryDirectory() as folder, chdir(folder):
        process("jbgtopbm", FAX, "page.pbm")()
        for job in jobs:
            row = job, *measures[job]()
            print(*row, sep="\t", flush=True)
            yield row


def main():
    parser = ArgumentParser("python -m tests.scripts.benchmarks", description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"only {', '.join(TABLES)}")
    parser.add_argument(
        "--row", action="append", metavar="TEXT", help="only rows whose first cell holds this text"
    )
    parser.add_argument("--print", action="store_true", help="leave the page as it is")
    options = parser.parse_args()
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"there is no table {unknown.pop()}; choose from {', '.join(TABLES)}")
    chosen = {
        name: [job for job in TABLES[name].jobs if any(text in job for text in options.row or [""])]
        for name in options.tables or TABLES
    }
    if not any(chosen.values()):
        parser.error("no row holds that text; docs/performance.md lists the rows")
    page, missed = ROOT / "docs/performance.md", False
    os.environ["PYTHONPATH"] = str(ROOT)
    compileall.compile_dir(ROOT / "reference", quiet=1)  # As installing would.
    for name in filter(chosen.get, chosen):
        rows = list(measured_rows(name, chosen[name]))
        missed |= any(row[-1] == "no" for row in rows)
        if not options.print:
            text = with_rows(page.read_text(encoding="utf-8"), name, rows)
            page.write_text(text, encoding="utf-8")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
