"""Make docs/results.md from real data, and the record of it that the demos quote.

Needs the extra `dev`, a C compiler, and Debian's tesseract-ocr, unpaper, fonts-liberation,
netpbm and djvulibre-bin.
"""

import json
import shutil
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

from reference.demos.results import RECORD, recorded
from tests.scripts.results import cache, page

SECTIONS = {
    "boolean": "boolean",
    "blend": "blending",
    "coplanar": "binarization",
    "context": "compression",
    "shrink": "shrinking",
    "keeping": "keeping",
}
"""Each section's module. Its `results(data)` returns a list of `Result`."""

PROGRAMS = "cc", "tesseract", "unpaper", "pnmtotiff", "cjb2", "ddjvu"


def main():
    parser = ArgumentParser("python -m tests.scripts.results", description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER")
    parser.add_argument("--only", choices=SECTIONS, help="keep the other sections as they are")
    parser.add_argument("--cache", type=Path, metavar="DIR", help=cache.__doc__)
    parser.add_argument("--print", action="store_true", help="show the results, and write nothing")
    options = parser.parse_args()
    if missing := [program for program in PROGRAMS if not shutil.which(program)]:
        parser.error(f"install {' and '.join(missing)} first")
    if not (options.data / "more/dibco").is_dir():
        parser.error(f"{options.data} is not the data folder; docs/testing.md lists what it holds")
    cache.folder = options.cache
    for name in [options.only] if options.only else SECTIONS:
        results = import_module(f"tests.scripts.results.{SECTIONS[name]}").results(options.data)
        if options.print:
            print(*map(page.experiment, results), sep="\n")
        else:
            record({**recorded(), name: results})


def record(sections):
    fields = {name: [result._asdict() for result in sections[name]] for name in sorted(sections)}
    RECORD.write_text(json.dumps(fields, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
    page.PATH.write_text(page.markdown(sections), encoding="utf-8")


if __name__ == "__main__":
    main()
