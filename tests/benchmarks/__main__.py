"""Measure, and rewrite the tables of docs/performance.md: `python -m tests.benchmarks [TABLE ...]`.

The tables are peers, growth, a4 and pages. Needs the extra `test`, and Debian's jbigkit-bin,
jbigkit-testdata, jbig2dec and time. Run it on an idle machine with at least two cores.
"""

import compileall
import os
import re
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks import peers, scaling
from tests.benchmarks.inputs import FAX
from tests.benchmarks.measuring import process
from tests.markdown import table

ROOT = Path(__file__).parents[2].resolve()
TABLES = {
    "peers": peers.rows,
    "growth": scaling.growth,
    "a4": scaling.a4_page,
    "pages": scaling.pages,
}


def shown(rows):
    for row in rows:
        print(*row, sep="\t", flush=True)
        yield row


def main(names):
    page = ROOT / "docs/performance.md"
    os.environ["PYTHONPATH"] = str(ROOT)
    compileall.compile_dir(ROOT / "reference", quiet=1)  # As installing would.
    with TemporaryDirectory() as folder, chdir(folder):
        process("jbgtopbm", FAX, "page.pbm")()
        for name in names:
            measured = table(list(shown(TABLES[name]())))
            text = page.read_text(encoding="utf-8")
            place = rf"(<!-- {name} -->\n\n)(\|.*\n)*"
            page.write_text(re.sub(place, rf"\g<1>{measured}", text), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:] or TABLES) if set(sys.argv[1:]) <= set(TABLES) else sys.exit(__doc__)
